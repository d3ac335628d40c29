"""The table of groups: options that share a capacity."""

import re
from pathlib import Path
from typing import Any

from ....base.errors import counted, listing, quote, suggestion
from ....loading import Reading
from ....loading.names import Spellings, likeness, tidy
from . import bounds, cells, words
from .accounts import describe
from .column import Column
from .table import Table

Groups = dict[str, dict[str, Any]]


def read_groups(path: Path, reading: Reading) -> Groups:
    """A row per group with its houses in one cell or several, or a row per house; or the capacities name the groups."""
    table = Table.read(path, reading, "groups")
    is_numbered_houses = [c for c in table.filled if c.says(words.OPTION) and not c.says(words.CAPACITY)]
    number = bounds.capacity_column(table, words.GROUP, [c for c in table.filled if c not in is_numbered_houses])
    others = [column for column in table.filled if column is not number and not bounds.is_minimum(column)]
    if number is None or not others:
        raise table.error(
            "expected columns for the group, its capacity and its houses; a table that only says which group each "
            "option is in belongs in --capacities"
        )
    if any(
        account.place == table.place and account.role(number.index + 1) == "capacity"
        for account in reading.accounts or ()
    ):
        raise table.error(f"column {number} holds the options' capacities; the groups need a column of their own")
    name = next((column for column in others if any(map(words.GROUP.search, column.headings))), others[0])
    houses = _house_columns([column for column in others if column is not name], reading)
    table.refuse_error_cells([name, number, *houses])
    groups = _read(table, name, number, houses)
    table.raise_problems()
    source = f"their options in {listing(houses, 5)}" if houses else _add_members(groups, table, reading)
    bounds.warn_of_unused_bounds(table, [name, number, *houses])
    roles = {name: "group", number: "capacity"} | dict.fromkeys(houses, "options")
    reading.record(
        describe(table, roles, [f"{counted(len(groups), 'group')} in column {name}", f"capacities in {number}", source])
    )
    return groups


def _house_columns(columns: list[Column], reading: Reading) -> list[Column]:
    """Those that are called so or have no heading. Any other must name an option that is ranked."""

    def is_called_so(column: Column) -> bool:
        is_other = column.says(words.CAPACITY) or column.kind == "email" or column.says(words.NAME) and len(columns) > 1
        return not column.heading or (column.says(words.OPTION) and not is_other)

    if all(map(is_called_so, columns)):
        return columns
    ranked = bounds.ranked_names(reading)
    ranked |= {likeness(option) for details in reading.option_details.values() for option in details}

    def names_options(column: Column) -> bool:
        found = (likeness(house) for text in column.sample.values() for house in _houses(text))
        return not column.says(words.CAPACITY) and not ranked.isdisjoint(found)

    called_so = [column for column in columns if is_called_so(column)]
    found = [c for c in columns if c in called_so or (names_options(c) and (c.kind == "text" or not called_so))]
    plain = [column for column in columns if column.kind != "email" and not column.says(words.DESCRIPTION)]
    return found or ([] if reading.option_details else plain)


def _read(table: Table, name: Column, number: Column, houses: list[Column]) -> Groups:
    groups: Groups = {}
    spelt, members = Spellings(), [table.read_column(column) for column in houses]
    for row, (text, places) in enumerate(zip(table.read_column(name), table.read_column(number))):
        if not text:
            table.complain(row, name, "the group has no name")
        group = groups.setdefault(spelt(text), {"houses": [], "capacity": None})
        if places or group["capacity"] is None:
            capacity = bounds.whole_number(table, row, number, places, least=0)
            if group["capacity"] not in (None, capacity):
                table.complain(row, number, f"an earlier row gave this group the capacity {group['capacity']}")
            group["capacity"] = capacity
        group["houses"] += [house for column in members for house in _houses(column[row])]
    return groups


def _houses(text: str) -> list[str]:
    if re.fullmatch(r"[\d ]+", text):
        return text.split()
    return list(filter(None, map(tidy, [text] if cells.number(text) else re.split(r"[;|,\n]", text))))


def _add_members(groups: Groups, table: Table, reading: Reading) -> str:
    """From the column of the capacities table that names most of the groups. Returns words for that."""
    spelt = {likeness(name): name for name in groups}
    matches = {
        heading: (len(spelt.keys() & map(likeness, details.values())), bool(words.GROUP.search(heading)))
        for heading, details in reading.option_details.items()
    }
    heading = max(matches, key=matches.__getitem__, default=None)
    if heading is None or not any(matches[heading]):
        raise table.error(
            "does not say which options each group has; add a column of them, or give --capacities a column that "
            "names each option's group"
        )
    for option, group in reading.option_details[heading].items():
        if likeness(group) in spelt:
            groups[spelt[likeness(group)]]["houses"].append(option)
        elif not cells.is_blank(group):
            raise table.error(
                f"has no row for {quote(group)}{suggestion(group, groups)}, which the capacities give as the "
                f"{quote(heading)} of {quote(option)}"
            )
    if reading.accounts:  # the first is that of the capacities
        reading.accounts[0] = reading.accounts[0].with_role(heading, "group")
    return f"their options from the capacities' column {quote(heading)}"
