"""The table of groups: options that share a capacity or a minimum."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ....base.errors import counted, listing, quote, suggestion
from ....loading import Reading
from ....loading.names import Spellings, likeness, tidy
from .. import words
from ..cells import contents
from ..entries.accounts import describe
from ..header.column import Column
from ..header.table import Table
from . import bounds

PLURALS = {"minimum": "minimums", "capacity": "capacities"}
Groups = dict[str, dict[str, Any]]


def read_groups(path: Path, reading: Reading) -> Groups:
    """A row per group with its houses in one cell or several, or a row per house; or the capacities name the groups."""
    table = Table.read(path, reading, "groups")
    is_numbered_houses = [c for c in table.filled if c.says(words.OPTION) and not c.says(words.CAPACITY)]
    number = bounds.capacity_column(table, words.GROUP, [c for c in table.filled if c not in is_numbered_houses])
    least = bounds.minimum_column(table, words.GROUP)
    numbers = {key: column for key, column in (("minimum", least), ("capacity", number)) if column}
    others = [column for column in table.filled if column is not number and not bounds.is_minimum(column)]
    if not numbers or not others:
        raise table.error(
            "expected columns for the group, its capacity or minimum, and its houses; a table that only says "
            "which group each option is in belongs in --capacities"
        )
    numbers = _without_the_options(numbers, table, reading)
    name = next((column for column in others if any(map(words.GROUP.search, column.headings))), others[0])
    houses = _house_columns([column for column in others if column is not name], reading)
    table.refuse_error_cells([name, *numbers.values(), *houses])
    groups = _read(table, name, numbers, houses)
    table.raise_problems()
    source = f"their options in {listing(houses, 5)}" if houses else _add_members(groups, table, reading)
    bounds.warn_of_unused_bounds(table, [name, number, least, *houses])
    roles = {name: "group"} | {column: key for key, column in numbers.items()} | dict.fromkeys(houses, "options")
    where = [f"{PLURALS[key]} in {column}" for key, column in numbers.items()]
    reading.record(describe(table, roles, [f"{counted(len(groups), 'group')} in column {name}", *where, source]))
    return groups


def _without_the_options(numbers: dict[str, Column], table: Table, reading: Reading) -> dict[str, Column]:
    """Drop the columns that bound the options, since one table may serve for the capacities and the groups."""
    accounts = [account for account in reading.workspace.accounts or () if account.place == table.place]
    unused = {key: c for key, c in numbers.items() if all(account.role(c.index + 1) != key for account in accounts)}
    for key, column in numbers.items():
        if key not in unused and not unused:
            raise table.error(
                f"column {column} holds the options' {PLURALS[key]}; the groups need a column of their own"
            )
    return unused


def _house_columns(columns: list[Column], reading: Reading) -> list[Column]:
    """The columns that are called houses or have no heading. Any other must name an option that is ranked."""

    def is_called_so(column: Column) -> bool:
        is_other = column.says(words.CAPACITY) or column.kind == "email" or column.says(words.NAME) and len(columns) > 1
        return not column.heading or (column.says(words.OPTION) and not is_other)

    if all(map(is_called_so, columns)):
        return columns
    ranked = bounds.ranked_names(reading)
    ranked |= {likeness(option) for details in _details(reading).values() for option in details}

    def names_options(column: Column) -> bool:
        found = (likeness(house) for text in column.sample.values() for house in _houses(text))
        return not column.says(words.CAPACITY) and not ranked.isdisjoint(found)

    called_so = [column for column in columns if is_called_so(column)]
    found = [c for c in columns if c in called_so or (names_options(c) and (c.kind == "text" or not called_so))]
    plain = [column for column in columns if column.kind != "email" and not column.says(words.DESCRIPTION)]
    return found or ([] if _details(reading) else plain)


def _read(table: Table, name: Column, numbers: dict[str, Column], houses: list[Column]) -> Groups:
    groups: Groups = {}
    spelt = Spellings()
    members = [table.read_column(column) for column in houses]
    stated = {key: table.read_column(column) for key, column in numbers.items()}
    for row, text in enumerate(table.read_column(name)):
        if not text:
            table.complain(row, name, "the group has no name")
        group = groups.setdefault(spelt(text), {"houses": []})
        for key, column in numbers.items():
            value = bounds.bound(table, row, column, stated[key][row])
            if value is not None and group.setdefault(key, value) != value:
                table.complain(row, column, f"an earlier row gave this group the {key} {group[key]}")
        if len(group) == 1:
            group[key] = bounds.whole_number(table, row, column, stated[key][row], least=0)
        group["houses"] += [house for column in members for house in _houses(column[row])]
    return groups


def _houses(text: str) -> list[str]:
    if re.fullmatch(r"[\d ]+", text):
        return text.split()
    return list(filter(None, map(tidy, [text] if contents.number(text) else re.split(r"[;|,\n]", text))))


def _add_members(groups: Groups, table: Table, reading: Reading) -> str:
    """Add members from the capacities table's column that names most of the groups, and return a note that says so."""
    spelt = {likeness(name): name for name in groups}
    matches = {
        heading: (len(spelt.keys() & map(likeness, details.values())), bool(words.GROUP.search(heading)))
        for heading, details in _details(reading).items()
    }
    heading = max(matches, key=matches.__getitem__, default=None)
    if heading is None or not any(matches[heading]):
        raise table.error(
            "does not say which options each group has; add a column of them, or give --capacities a column that "
            "names each option's group"
        )
    for option, group in _details(reading)[heading].items():
        if likeness(group) in spelt:
            groups[spelt[likeness(group)]]["houses"].append(option)
        elif not contents.is_blank(group):
            raise table.error(
                f"has no row for {quote(group)}{suggestion(group, groups)}, which the capacities give as the "
                f"{quote(heading)} of {quote(option)}"
            )
    if reading.workspace.accounts:  # the first is that of the capacities
        reading.workspace.accounts[0] = reading.workspace.accounts[0].with_role(heading, "group")
    return f"their options from the capacities' column {quote(heading)}"


def _details(reading: Reading) -> Mapping[str, Mapping[str, str]]:
    """The further columns of the table of capacities, if there is one."""
    return getattr(reading.values.get("capacities"), "details", {})
