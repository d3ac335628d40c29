"""The table of groups: options that share a capacity or a minimum."""

import re
from pathlib import Path
from typing import Any

from ....base.account import Account
from ....base.errors import counted, listing, quote, suggestion
from ....loading import Reading
from ....loading.names import Spellings, likeness, tidy
from .. import words
from ..cells import contents
from ..entries.accounts import describe
from ..header.column import Column
from ..header.table import Table
from . import bounds
from .joins import chosen_join, details_of

PLURALS = {"minimum": "minimums", "capacity": "capacities"}
Groups = dict[str, dict[str, Any]]


def read_groups(path: Path, reading: Reading) -> Groups:
    """A row per group with its houses in one cell or several, or a row per house; or the capacities name the groups."""
    table = bounds.read_table(Table.sheet_of(path, reading, "groups"), reading)
    pinned = bounds.pinned(table, reading)
    number, least = pinned[1:] if pinned else _bound_columns(table, reading)
    numbers = {key: column for key, column in (("minimum", least), ("capacity", number)) if column}
    others = [column for column in table.filled if column not in (number, least) and not bounds.is_minimum(column)]
    if not numbers or not others:
        raise table.error(
            "expected columns for the group, its capacity or minimum, and its houses; a table that only says "
            "which group each option is in belongs in --capacities"
        )
    numbers = _without_the_options(numbers, table, reading)
    name = pinned.name if pinned else next((c for c in others if any(map(words.GROUP.search, c.headings))), others[0])
    rest = [column for column in others if column is not name and column not in name.parts]
    houses = [] if reading.group_column is not None else _house_columns(rest, reading)
    join = None
    if not houses:
        join = chosen_join(table, [name] if pinned else [name, *rest], list(numbers.values())[::-1], reading)
        name = join.column
    table.refuse_error_cells([name, *numbers.values(), *houses])
    groups = _read(table, name, numbers, houses)
    table.raise_problems()
    source = _add_members(groups, table, join.heading, reading) if join else f"their options in {listing(houses, 5)}"
    bounds.warn_of_unused_bounds(table, table.filled if pinned else [name, number, least, *houses])
    roles = {name: "group"} | {column: key for key, column in numbers.items()} | dict.fromkeys(houses, "options")
    where = [f"{PLURALS[key]} in {column}" for key, column in numbers.items()]
    account = describe(table, roles, [f"{counted(len(groups), 'group')} in column {name}", *where, source])
    reading.record(_with_first_group(account, groups))
    return groups


def _bound_columns(table: Table, reading: Reading) -> tuple[Column | None, Column | None]:
    """The columns of capacities and of minimums. Numbers under a heading for options are options."""
    columns = [c for c in table.filled if not c.says(words.OPTION) or c.says(words.CAPACITY)]
    return bounds.capacity_column(table, reading, words.GROUP, columns), bounds.minimum_column(table, words.GROUP)


def _with_first_group(account: Account, groups: Groups) -> Account:
    for name, group in groups.items():
        places = bounds.places_text(group.get("capacity"), group.get("minimum"))
        return account.showing(name, f"{places}, shared by {listing(group['houses']) or 'no option'}")
    return account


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
    ranked |= {likeness(option) for details in details_of(reading).values() for option in details}

    def names_options(column: Column) -> bool:
        found = (likeness(house) for text in column.sample.values() for house in _houses(text))
        is_serial = list(column.numbers.values()) == list(range(1, len(column.sample) + 1)) and details_of(reading)
        return not column.says(words.CAPACITY) and not is_serial and not ranked.isdisjoint(found)

    called_so = [column for column in columns if is_called_so(column)]
    found = [c for c in columns if c in called_so or (names_options(c) and (c.kind == "text" or not called_so))]
    plain = [column for column in columns if column.kind != "email" and not column.says(words.DESCRIPTION)]
    return found or ([] if details_of(reading) else plain)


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


def _add_members(groups: Groups, table: Table, heading: str, reading: Reading) -> str:
    """Add members from a column of the capacities, and return a note that says so."""
    spelt = {likeness(name): name for name in groups}
    for option, group in details_of(reading)[heading].items():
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
