"""A table of quotas with a row per option and a column per category."""

import re

from ....base.errors import listing, quote, warn
from ....loading.names import likeness, tidy
from ...stated import QuotaRow
from .. import words
from ..header.column import Column
from ..header.table import Table
from . import bounds

_BOUND = re.compile(rf"{words.MINIMUM.pattern}|{words.AT_MOST.pattern}|\bmax(?:im\w+)?\b\.?|\bat\b|\bquotas?\b", re.I)


def is_grid(table: Table) -> bool:
    """Whether all that stands beside the options is numbers, and no heading says that they name categories."""
    others = [column for column in table.columns[1:] if column.heading]
    are_numbers = all(column.kind in ("number", "empty") for column in others)
    is_long = any(column.is_called(words.CATEGORY) for column in table.columns) or table.columns[0].repeats > 0
    bare = [column for column in others if not _category(column)]
    return bool(others) and are_numbers and not is_long and not (bare and len(others) - len(bare) <= 1)


def read_grid(table: Table) -> tuple[list[QuotaRow], dict[Column, str]]:
    """The quotas, and each column's role. A number is a maximum, unless its heading says that it is a minimum."""
    option, *others = (column for column in table.columns if column.heading or not column.index)
    columns = [column for column in others if _category(column)]
    table.refuse_error_cells([option, *columns])
    unsaid = [column for column in columns if not _BOUND.search(column.wording.replace("_", " "))]
    if unsaid:
        warn(
            f"{table.place}: the numbers under {listing(unsaid)} are read as maximums; for minimums, add 'min' "
            "to a heading"
        )
    roles = {option: "option"}
    stated: dict[str, dict[bool, list[int | None]]] = {}
    spelt = {likeness(_category(column)): _category(column) for column in reversed(columns)}
    for column in columns:
        is_minimum = bool(words.MINIMUM.search(column.wording))
        category = spelt[likeness(_category(column))]
        roles[column] = f"{'minimum' if is_minimum else 'maximum'} for {category}"
        if is_minimum in stated.setdefault(category, {}):
            raise table.error(f"two columns give the {'minimum' if is_minimum else 'maximum'} for {quote(category)}")
        texts = table.read_column(column)
        stated[category][is_minimum] = [bounds.bound(table, row, column, text) for row, text in enumerate(texts)]
    quotas = []
    for row, name in enumerate(map(tidy, table.read_column(option))):
        if not name:
            table.complain(row, option, "is empty; * stands for every one")
        for category, numbers in stated.items():
            least, most = (numbers[is_minimum][row] if is_minimum in numbers else None for is_minimum in (True, False))
            if least is not None or most is not None:
                quotas.append(QuotaRow(f"{table.place}, row {table.numbers[row]}", name, category, least, most))
    return quotas, roles


def _category(column: Column) -> str:
    """The heading without its word for a bound. It is empty for a column that bounds the option as a whole."""
    heading = column.wording
    if _BOUND.search(heading.replace("_", " ")):
        spans = [match.span() for match in _BOUND.finditer(heading.replace("_", " "))]
        heading = "".join(letter for at, letter in enumerate(heading) if not any(a <= at < b for a, b in spans))
        heading = heading.strip(" _:,.()[]-")
    return (
        ""
        if words.CAPACITY.fullmatch(heading) or words.TOTAL.fullmatch(heading) or heading.lower() == "capacity"
        else tidy(heading)
    )
