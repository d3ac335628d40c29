"""Columns whose headings number them, as the choices of one list."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher

from .. import words
from ..header import roles
from ..header.column import Column
from . import pools
from .facts import Facts

MOST_FAMILIES = 20  # that are compared with each other


def numbered_choices(facts: Facts) -> list[list[Column]]:
    """Headings that number the choices. Two wordings are one list if their numbers fit together."""
    by_stem: dict[str, dict[int, Column]] = defaultdict(dict)
    for column in facts.open:
        number = column.choice_number
        if number is not None:
            stem = words.stem(column.wording)
            while number in by_stem[stem]:
                stem += "'"
            by_stem[stem][number] = column
    families: list[dict[int, Column]] = []
    for numbered in sorted(by_stem.values(), key=len, reverse=True):
        joined = next((family for family in families[:MOST_FAMILIES] if _fit_together(family, numbered)), None)
        if joined is None:
            families.append(numbered)
        else:
            joined |= numbered
    for family in families[:MOST_FAMILIES]:
        family |= _misspelt(facts, family)
    return [[family[number] for number in sorted(family)] for family in families]


def _fit_together(family: dict[int, Column], others: dict[int, Column]) -> bool:
    is_apart = set(others.values()) & set(pools.strangers([*family.values(), *others.values()]))
    is_alike = len({words.asks_for_preferences(c.wording) for c in (*family.values(), *others.values())}) == 1
    return family.keys().isdisjoint(others) and (is_alike or not is_apart)


def _misspelt(facts: Facts, family: dict[int, Column]) -> dict[int, Column]:
    """Headings such as "chioce 3", which fill a gap in the numbers or continue them."""
    stem = words.stem(next(iter(family.values())).wording)[:100]
    found: dict[int, Column] = {}
    for column in (column for column in facts.open if column.choice_number is None and not column.says(words.REASON)):
        number = words.ordinal(column.wording)
        if number is None or number in family or number > len(family) + len(found) + 2:
            continue
        its_stem = words.stem(column.wording)[:100]
        if its_stem and (sorted(its_stem) == sorted(stem) or SequenceMatcher(None, stem, its_stem).ratio() >= 0.8):
            found[number] = column
    return found


def numbered_alike(facts: Facts) -> list[list[Column]]:
    """Headings such as c1, c2, c3, over text that could be one pool."""
    by_stem = defaultdict(list)
    for column in facts.open:
        if column.kind in ("text", "empty") and not roles.is_about_agent(column) and not column.says(words.REASON):
            by_stem[words.stem(column.wording)].append(column)
    found = []
    for stem, siblings in by_stem.items():
        numbers = set(numbers_of(siblings)) if len(siblings) > 1 else {None}
        is_numbered = (
            None not in numbers and len(numbers) == len(siblings) and any(column.filled for column in siblings)
        )
        are_options = words.OPTION.fullmatch(stem) or (not stem and all(column.heading for column in siblings))
        if (
            is_numbered
            and not any(map(facts.holds_values, siblings))
            and (are_options or not pools.strangers(siblings))
        ):
            found.append(in_order(siblings))
    return found


def with_overflow(facts: Facts, family: list[Column]) -> list[Column]:
    """Rows may run on into columns that have no heading."""
    columns = facts.table.columns
    at = max(column.index for column in family) + 1
    end = next((column.index for column in columns[at:] if column.heading), len(columns))
    return family + [column for column in columns[at:end] if column.filled and column not in facts.records]


def numbers_of(columns: Sequence[Column]) -> list[int | None]:
    """The number in each heading. Where all end in the same one, such as a year, it is the one in which they differ."""
    numbers = [words.ordinal(column.wording) for column in columns]
    if len(set(numbers)) == 1:
        for digits in zip(*(re.findall(r"[0-9]{1,6}", column.wording) for column in columns)):
            if len(set(digits)) == len(columns):
                return list(map(int, digits))
    return numbers


def in_order(columns: list[Column]) -> list[Column]:
    """Sort columns by the numbers in their headings, if each has its own."""
    numbers = dict(zip(numbers_of(columns), columns))
    if None in numbers or len(numbers) < len(columns):
        return columns
    return [numbers[number] for number in sorted(number for number in numbers if number is not None)]
