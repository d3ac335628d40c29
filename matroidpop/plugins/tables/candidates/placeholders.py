"""Telling a form's placeholder, such as "-- Select --", from an option, by where it stands in the rows."""

import re
from collections import Counter
from collections.abc import Collection

from ..cells import contents

LEAST_ROWS = 6  # for a doubt about a name that only ends rows
_BETWEEN_DASHES = re.compile(r"[-\u2013\u2014]+[^-\u2013\u2014].*[-\u2013\u2014]|-{2,}.*")
_DECORATED = re.compile(r"\(.*\)|\[.*\]|<.*>|.*(?:\.\.\.|\u2026)")


def placeholders(rows: Collection[list[str]]) -> frozenset[str]:
    """Nobody repeats an option within a row, or fills up a row with it. A row is its choices, best first."""
    holding = Counter(name for row in rows for name in set(row))
    repeating = Counter(name for row in rows for name, count in Counter(row).items() if count > 1)
    leading = Counter(row[0] for row in rows if row)
    followed = _followed(rows)
    decorated = [name for name in holding if _BETWEEN_DASHES.fullmatch(name) or _DECORATED.fullmatch(name)]
    found = set()
    for name, count in holding.items():
        if name in decorated[:1] and len(decorated) == 1 < len(holding) - 1:
            is_last = not followed[name] and leading[name] < count
            is_placeholder = bool(_BETWEEN_DASHES.fullmatch(name) or repeating[name] or is_last)
        else:
            only_it_repeats = 4 * repeating[name] >= 3 * repeating.total() and repeating[name] > 1
            is_padding = 5 * followed[name] <= count and 2 * leading[name] < count
            is_placeholder = only_it_repeats and is_padding and len(holding) > 3 and contents.kind(name) != "number"
        if is_placeholder:
            found.add(name)
    return frozenset(found)


def doubtful(rows: Collection[list[str]]) -> list[str]:
    """The names that often end a row and never come before another. Each is a placeholder, or nobody's favourite."""
    holding = Counter(name for row in rows if len(row) > 1 for name in set(row))
    followed = _followed(rows)
    is_complete = all(count == len(rows) for count in holding.values())
    found = [name for name, count in holding.items() if count >= LEAST_ROWS and not followed[name]]
    return [] if is_complete or len(found) > 2 else [name for name in found if contents.kind(name) == "text"]


def _followed(rows: Collection[list[str]]) -> Counter[str]:
    """Per name, the number of rows in which another name comes after it."""
    followed = Counter[str]()
    for row in rows:
        end = len(row)
        while end and row[end - 1] == row[-1]:
            end -= 1
        followed.update(set(row[:end]))
    return followed
