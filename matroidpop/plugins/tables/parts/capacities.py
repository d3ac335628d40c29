"""The table of options: their names, and usually their capacities."""

import os
from pathlib import Path

from ....base.account import Account
from ....base.errors import counted, quote
from ....loading import Reading
from ....loading.names import Spellings, likeness, tidy
from ...stated import CapacityTable
from .. import words
from ..cells.sources import identity
from ..entries.accounts import describe
from ..header import detection
from ..header.column import Column
from ..header.roles import names_agents
from ..header.table import Table
from . import bounds


def read_capacities(path: Path, reading: Reading) -> CapacityTable:
    table = _table(path, reading)
    if not len(table):
        raise table.error("has headings but no options")
    pinned = bounds.pinned(table, reading)
    number = pinned.capacity if pinned else bounds.capacity_column(table, reading, words.OPTION)
    least = pinned.minimum if pinned else bounds.minimum_column(table, words.OPTION)
    others = [column for column in table.filled if column not in (number, least) and not bounds.is_minimum(column)]
    if not others and not pinned:
        raise table.error("expected a column of names beside the numbers")
    # A table of preferences may carry its agents' own capacities.
    key = identity(path, table.sheet)
    reading.workspace.bounds[key] = {column.index for column in (number, least) if column}
    has_preferences = any(key == (os.path.realpath(source), "") for source in reading.sources)
    name = pinned.name if pinned else _name_column(table, others, reading, has_preferences=has_preferences)
    table.refuse_error_cells([name, *filter(None, [number, least])])
    names = _names(table, name)
    found = CapacityTable(zip(names, _places(table, number) if number else [None] * len(names)))
    if least:
        stated = (bounds.bound(table, row, least, text) for row, text in enumerate(table.read_column(least)))
        found.minimums = {option: minimum for option, minimum in zip(names, stated) if minimum is not None}
    table.raise_problems()
    bounds.warn_of_unused_bounds(table, table.filled if has_preferences or pinned else [name, number, least])
    further = (column for column in others if column is not name and column.names)
    found.details = {c.heading or str(c): dict(zip(names, table.read_column(c))) for c in further}
    first = bounds.places_text(found[names[0]], found.minimums.get(names[0]) if least else None)
    reading.record(_account(table, name, number, least).showing(names[0], first))
    return found


def _table(path: Path, reading: Reading) -> Table:
    """Above names alone, nothing but the preferences can tell a heading from one more name."""
    sheet = Table.sheet_of(path, reading, "capacities")
    first = list(sheet.cells(int(sheet.row[0])).values()) if len(sheet.row) else []
    if len(first) != 1 or (sheet.column != sheet.column[0]).any() or sheet.header_rows is not None:
        return bounds.read_table(sheet, reading)
    is_ranked = likeness(first[0]) in bounds.ranked_names(reading)
    is_heading = detection.is_heading_word(first[0].strip()) or words.NAME.search(first[0])
    return bounds.read_table(sheet, reading, 0 if is_ranked else 1 if is_heading else None)


def _name_column(table: Table, columns: list[Column], reading: Reading, *, has_preferences: bool) -> Column:
    """The one that has most of the ranked options; failing that, one whose cells all differ, by its heading."""
    if has_preferences:
        return next(filter(names_agents, columns), columns[0])
    unique = [column for column in columns if not column.repeats] or columns
    by_heading = sorted(unique, key=lambda column: not any(map(words.OPTION.search, column.headings)))
    if len(columns) == 1 or (len(unique) == 1 and by_heading[0].says(words.OPTION)):
        return by_heading[0]
    ranked = bounds.ranked_names(reading)
    return max(by_heading + columns, key=lambda column: bounds.count_known(column, table, ranked) if ranked else 0)


def _names(table: Table, column: Column) -> list[str]:
    texts = table.read_column(column)
    spellings = Spellings()
    rows: dict[int, int] = {}
    for row, number in enumerate(spellings.numbers(texts).tolist()):
        if not spellings.names[number]:
            table.complain(row, column, "the option has no name")
        elif rows.setdefault(number, row) != row:
            cause = f"{quote(tidy(texts[row]))} already has a capacity, in row {table.numbers[rows[number]]}"
            table.complain(row, column, cause)
    return spellings.names


def _places(table: Table, column: Column) -> list[int]:
    return [
        int(text)
        if text.isascii() and text.isdecimal() and len(text) < 19
        else bounds.whole_number(table, row, column, text, 0)
        for row, text in enumerate(table.read_column(column))
    ]


def _account(table: Table, name: Column, number: Column | None, least: Column | None) -> Account:
    roles = {name: "option"}
    summary = [f"{counted(len(table), 'option')} in column {name}"]
    if number:
        roles[number] = "capacity"
        summary.append(f"capacities in {number}")
    if least:
        roles[least] = "minimum"
        summary.append(f"minimums in {least}")
    if not number and not least:
        summary.append("names only")
    return describe(table, roles, summary)
