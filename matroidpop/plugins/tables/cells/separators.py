"""Finding what separates the items of a list, where the capacities say what the items can be."""

import re
from collections.abc import Collection, Iterator, Sequence

from ....loading.names import likeness

LONGEST_NAME = 8  # pieces, for a name that holds the separator
LONGEST_SEPARATOR = 8  # letters
LETTERS_TRIED = 200  # of a list, for the end of its first name


def split_keeping(text: str, separator: str, known: Collection[str]) -> list[str]:
    """Split at a regular expression. A known name stays whole, even if it holds the separator."""
    if not known:
        return re.split(separator, text)
    pieces = re.split(f"({separator})", text)
    items = []
    at = 0
    while at < len(pieces):
        ends = range(min(len(pieces), at + 2 * LONGEST_NAME - 1), at + 1, -2)
        end = next((end for end in ends if likeness("".join(pieces[at:end])) in known), at + 1)
        items.append("".join(pieces[at:end]))
        at = end + 1
    return items


def separator_of_known(texts: Sequence[str], known: Collection[str]) -> str | None:
    """A separator, as a regular expression, that cuts the texts into known names. None of them is one already."""
    if not known or not texts:
        return None
    for separator in dict.fromkeys(_after_a_name(max(texts[:20], key=len), known)):
        pieces = (likeness(item) for text in texts for item in split_keeping(text, separator, known))
        if all(piece in known for piece in pieces if piece):
            return separator
    return None


def _after_a_name(text: str, known: Collection[str]) -> Iterator[str]:
    """What may follow a known name at the start of the text. A word must stand between spaces."""
    for end in range(1, min(len(text), LETTERS_TRIED)):
        if likeness(text[:end]) in known:
            for size in range(1, LONGEST_SEPARATOR + 1):
                mark = text[end : end + size]
                if mark.strip() and (not any(map(str.isalnum, mark)) or mark[0] == mark[-1] == " "):
                    yield re.escape(mark)
