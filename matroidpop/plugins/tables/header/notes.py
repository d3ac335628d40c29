"""Telling a block of notes below a table from more of the table. A row is its stripped cells, by column."""

from collections import defaultdict
from collections.abc import Callable

from ....loading.names import likeness
from ..cells import contents
from .detection import Row

MOST_NOTES = 100  # rows
WORDS_OF_A_SENTENCE = 4


def are_notes(block: list[Row], above: list[Row], is_known: Callable[[str], bool]) -> bool:
    """Whether rows below a blank one are unlike the table above, and nothing ties them to it.

    `above` starts with the header, if there is one. `is_known` says whether another table has a name.
    """
    body = above[1:]
    if len(body) < 2 or max(map(len, block)) > max(map(len, above)) or len(block) > 2 * len(above):
        return False
    cells = defaultdict(list)
    for row in body:
        for column, text in row.items():
            if contents.says_something(text):
                cells[column].append(text)
    kinds = {column: contents.common_kind(texts) for column, texts in cells.items()}
    if not _is_a_narrower_table(block, body, kinds) and not any(
        _is_a_remark(row) or _misfits(row, kinds) for row in block
    ):
        return False
    if any(row == above[0] or _is_like_values(row, kinds) for row in block):
        return False
    seen = {likeness(text) for row in body for text in row.values()}
    words = [
        text for row in block for text in row.values() if contents.kind(text) == "text" and not contents.is_blank(text)
    ]
    return not any(likeness(text) in seen or is_known(text) for text in words)


def _is_a_narrower_table(block: list[Row], body: list[Row], kinds: dict[int, str]) -> bool:
    """Whether it has several rows, which are all shorter than any above, and no value where those have theirs."""
    has_values = any(contents.kind(text) == kinds.get(c) != "text" for row in block for c, text in row.items())
    return len(block) > 1 and 1 < max(map(len, block)) < min(map(len, body)) and not has_values


def _is_a_remark(row: Row) -> bool:
    first = next(iter(row.values()))
    return first.endswith((":", "\uff1a")) or (len(row) == 1 and len(first.split()) >= WORDS_OF_A_SENTENCE)


def _misfits(row: Row, kinds: dict[int, str]) -> int:
    """How many cells are text in a column of numbers, dates or addresses."""
    typed = (text for column, text in row.items() if kinds.get(column, "text") != "text")
    return sum(contents.says_something(text) and contents.kind(text) == "text" for text in typed)


def _is_like_values(row: Row, kinds: dict[int, str]) -> bool:
    """Whether it has several numbers, dates or addresses where the table has, and at most one typing error."""
    fitting = sum(contents.kind(text) == kinds.get(column) != "text" for column, text in row.items())
    return fitting > 1 and _misfits(row, kinds) <= 1
