"""The tables of quotas and of fixed places."""

import re
from pathlib import Path
from typing import NamedTuple

from ....base.errors import counted, listing, quote
from ....base.shell import command_line, options
from ....loading import Reading
from ....loading.names import likeness, tidy
from ...stated import QuotaRow, houses_of
from .. import words
from ..cells import contents
from ..entries.accounts import describe
from ..escaping import unescaped
from ..header.column import Column
from ..header.table import Table
from . import bounds, quota_grids


def read_quotas(path: Path, reading: Reading) -> list[QuotaRow]:
    """A row per option and category, or a row per option with a column per category."""
    table = bounds.read_table(Table.sheet_of(path, reading, "quotas"), reading, 1)
    is_grid = reading.columns is None and quota_grids.is_grid(table)
    quotas, roles = quota_grids.read_grid(table) if is_grid else _read_rows(table, reading)
    table.raise_problems()
    account = describe(table, roles, [", ".join(f"{role} in {column}" for column, role in roles.items())])
    for _, option, category, least, most in quotas[:1]:
        account = account.showing(option, f"{bounds.places_text(most, least)} for {category}")
    reading.record(account)
    return quotas


class _QuotaColumns(NamedTuple):
    option: Column
    category: Column
    #: Each of these has one column or none.
    least: list[Column]
    most: list[Column]


def _read_rows(table: Table, reading: Reading) -> tuple[list[QuotaRow], dict[Column, str]]:
    option, category, least, most = _by_headings(table, reading) if reading.columns is None else _pinned(table, reading)
    table.refuse_error_cells([option, category, *least, *most])
    names = [list(map(tidy, table.read_column(column))) for column in (option, category)]
    numbers = [_bounds_in(table, least), _bounds_in(table, most)]
    for column, texts in zip((option, category), names):
        for row in (row for row, text in enumerate(texts) if not text):
            table.complain(row, column, "is empty; * stands for every one")
    roles = {option: "option", category: "category"} | dict.fromkeys(least, "minimum") | dict.fromkeys(most, "maximum")
    places = [f"{table.place}, row {number}" for number in table.numbers.tolist()]
    return list(map(QuotaRow, places, *names, *numbers)), roles


def _by_headings(table: Table, reading: Reading) -> _QuotaColumns:
    headed = [column for column in table.columns if column.heading]
    least = [column for column in headed if bounds.is_minimum(column)]
    most = [c for c in headed if (c.says(words.CAPACITY) or c.says(words.AT_MOST)) and c not in least]
    if len(least) > 1 or len(most) > 1 or not least + most:
        flags = command_line(options({"for": reading.source, "columns": ["OPTION", "CATEGORY", "MAXIMUM", "MINIMUM"]}))
        raise table.error(f"expected columns headed option, category, and minimum or maximum or both; or add {flags}")
    others = [column for column in table.filled if column not in least + most]
    category = _headed(others, reading.category_column, words.CATEGORY)
    option, category = _both(table, others, (_headed(others, None, words.OPTION), category), "option and category")
    return _QuotaColumns(option, category, least, most)


def _pinned(table: Table, reading: Reading) -> _QuotaColumns:
    """The category may be named after the option. Otherwise it is the column that is left."""
    what = "the option, the category, the maximum and perhaps the minimum"
    option, *rest = bounds.named_columns(table, reading, (2, 3, 4), what)
    left = [column for column in table.filled if column not in (option, *option.parts, *rest)]
    if len(rest) == 3 or (len(rest) == 2 and (rest[0].kind == "text" or not left)):
        return _QuotaColumns(option, rest[0], rest[2:], rest[1:2])
    category = left[0] if len(left) == 1 else _headed(left, reading.category_column, words.CATEGORY)
    if category is None:
        raise table.error(f"--columns: expected {what}")
    return _QuotaColumns(option, category, rest[1:], rest[:1])


def read_fixed(path: Path, reading: Reading) -> dict[str, str]:
    """An agent without an option is not fixed, so that an edited allocation will do. N/A is none, unless a house is."""
    houses = {likeness(str(house)) for house in houses_of(reading.trial_document())}
    table = _without_a_false_header(path, reading, houses)
    if not len(table):
        return {}
    columns = [column for column in table.columns if column.filled or column.heading]
    found = _headed(columns, None, words.AGENT, words.OPTION), _headed(columns, None, words.OPTION)
    pinned = bounds.named_columns(table, reading, (2,), "the agent and the option")
    agent, option = pinned or _both(table, columns, found, "agent and option")
    table.refuse_error_cells([agent, option])
    fixed: dict[str, str] = {}
    for row, texts in enumerate(zip(table.read_column(agent), table.read_column(option))):
        name, house = (tidy(unescaped(text)) for text in texts)
        if not house or (contents.is_blank(house) and likeness(house) not in houses):
            continue
        if not name:
            table.complain(row, agent, "the agent has no name")
        elif likeness(fixed.setdefault(name, house)) != likeness(house):
            table.complain(row, option, f"{quote(name)} is already fixed in {quote(fixed[name])}")
    table.raise_problems()
    summary = [f"{counted(len(fixed), 'fixed agent')} in column {agent}", f"their options in {option}"]
    account = describe(table, {agent: "agent", option: "option"}, summary)
    reading.record(next((account.showing(name, f"fixed in {house}") for name, house in fixed.items()), account))
    return fixed


def _without_a_false_header(path: Path, reading: Reading, houses: set[str]) -> Table:
    """A short table shows too little of itself, so a first row that names a house is data."""
    sheet = Table.sheet_of(path, reading, "fixed")
    first = sheet.cells(int(sheet.row[0])).values() if len(sheet.row) else ()
    is_data = sheet.header_rows is None and not houses.isdisjoint(map(likeness, first))
    return Table(sheet, 0 if is_data and reading.header_rows is None else reading.header_rows, footer=False)


def _headed(
    columns: list[Column], name: str | None, says: re.Pattern[str], but_not: re.Pattern[str] | None = None
) -> Column | None:
    """The column of that name, or else the only one whose heading says so."""
    named = [column for column in columns if name is not None and likeness(column.heading) == likeness(str(name))]
    found = named or [column for column in columns if column.says(says) and not (but_not and column.says(but_not))]
    return found[0] if len(found) == 1 else None


def _both(table: Table, columns: list[Column], found: tuple[Column | None, Column | None], what: str) -> list[Column]:
    """Tell two columns apart by their headings, or else take them in the usual order."""
    rest = [column for column in columns if column not in found]
    if found[0] is found[1] is not None or (None in found and len(columns) != 2):
        raise table.error(f"expected columns headed {what}, but has {listing(columns) or 'no other'}")
    return [column or rest.pop(0) for column in found]


def _bounds_in(table: Table, columns: list[Column]) -> list[int | None]:
    """Each row's bound in the only one of `columns`, or None throughout if there is none."""
    if not columns:
        return [None] * len(table)
    return [bounds.bound(table, row, columns[0], text) for row, text in enumerate(table.read_column(columns[0]))]
