"""Capacities, groups, costs and solutions from tables."""

import re
from pathlib import Path
from typing import Any

from ....core.errors import listing, quote
from ....loading import Reading
from ....loading.names import Lookup, Spellings, tidy
from ..escaping import unescaped
from . import words
from .delimited import read_rows
from .table import Table, cell


def read_capacities(path: Path, reading: Reading) -> dict[str, int]:
    table = Table.read(path, reading, "capacities")
    number = _capacity_column(table)
    others = [column for column in table.filled if column != number]
    name = next((column for column in others if table.says(column, words.OPTION)), others[0])
    capacities, spelt = {}, Spellings()
    rows: dict[str, int] = {}
    for row, cells in table.rows:
        option = spelt(cell(cells, name))
        if not option:
            table.complain(row, name, "the option has no name")
        elif rows.setdefault(option, row) != row:
            table.complain(row, name, f"{quote(option)} already has a capacity, in row {rows[option]}")
        capacities[option] = _whole(table, row, cells, number, least=0)
    table.raise_problems()
    return capacities


def read_groups(path: Path, reading: Reading) -> dict[str, Any]:
    """A row per group with its houses in one cell or several, or a row per house."""
    table = Table.read(path, reading, "groups")
    number = _capacity_column(table)
    others = [column for column in table.filled if column != number]
    name = next((column for column in others if table.says(column, words.GROUP)), others[0])
    if len(others) < 2:
        raise table.error("expected columns for the group, its capacity and its houses")
    groups: dict[str, Any] = {}
    spelt = Spellings()
    for row, cells in table.rows:
        if not cell(cells, name):
            table.complain(row, name, "the group has no name")
        group = groups.setdefault(spelt(cell(cells, name)), {"houses": [], "capacity": None})
        if cell(cells, number) or group["capacity"] is None:
            capacity = _whole(table, row, cells, number, least=0)
            if group["capacity"] not in (None, capacity):
                table.complain(row, number, f"an earlier row gave this group the capacity {group['capacity']}")
            group["capacity"] = capacity
        for text in (cell(cells, column) for column in others if column != name):
            houses = (
                text.split()
                if re.fullmatch(r"[\d ]+", text)
                else [tidy(text)]
                if words.number(text)
                else re.split(r"[;|,\n]", text)
            )
            group["houses"] += filter(None, map(tidy, houses))
    table.raise_problems()
    return groups


def read_costs(path: Path, reading: Reading) -> dict[Any, dict[Any, int]]:
    """Rows of agent, option and cost; or a row per agent and a column per option."""
    table, (agents, options) = Table.read(path, reading, "costs"), _lookups(reading)
    if len(table.filled) < 2:
        raise table.error("expected columns for the agent, the option and the cost")
    first, *rest = table.filled
    is_grid = len(rest) != 2 or all(options.get(table.heading(column)) is not None for column in rest)
    costs: dict[Any, dict[Any, int]] = {}
    for row, cells in table.rows:
        own = costs.setdefault(_label(table, row, first, cell(cells, first), agents), {})
        entries = [(table.heading(c), c, c) for c in rest] if is_grid else [(cell(cells, rest[0]), rest[0], rest[1])]
        for text, named_in, column in entries:
            if is_grid and words.is_blank(cell(cells, column)):
                continue
            option = _label(table, row, named_in, text, options) if text else None
            if option in own:
                table.complain(row, column, "this agent and option already have a cost")
            own[option] = _whole(table, row, cells, column)
    table.raise_problems()
    return costs


def read_solution(path: Path, reading: Reading) -> dict[Any, Any]:
    """The first two columns are the agent and its option. Names are looked up before they are tidied."""
    (place, rows), (agents, options) = read_rows(path, reading, "solution"), _lookups(reading)
    raw = {row: list(cells) for row, cells in rows}
    ours = bool(rows) and rows[0][1][:2] == ["agent", "option"]
    if ours and "probability" in rows[0][1]:
        raise Table(place, rows, 1).error("holds a lottery's chances, not one solution; write one with --draw SEED")
    is_data = [agents.get(unescaped(next(filter(None, cells)))) is not None for _, cells in rows[:20]]
    above = 1 if ours else is_data.index(True) if any(is_data) else 0
    table = Table(place, rows[max(above - 1, 0) :], min(above, 1), footers=False)
    first, second = (0, 1) if ours else [*table.filled, table.width, table.width][:2]
    is_escaped = ours and place == str(path)  # a workbook's cells are typed, and need no escape
    assignment = {}
    rows_of: dict[Any, int] = {}
    for row, _ in table.rows:
        name, text = (unescaped(cell(raw[row], c)) if is_escaped else cell(raw[row], c) for c in (first, second))
        agent = _label(table, row, first, name, agents)
        if agent is not None and rows_of.setdefault(agent, row) != row:
            table.complain(row, first, f"{quote(agent)} is also in row {rows_of[agent]}")
        nothing = not text or (options.get(text) is None and tidy(text).lower() in words.NO_CHOICE)
        assignment[agent] = None if nothing else _label(table, row, second, text, options)
    table.raise_problems()
    return assignment


def _lookups(reading: Reading) -> tuple[Lookup, Lookup]:
    assert reading.problem is not None
    prefs = reading.problem.preferences
    return Lookup(prefs.agents, "agent"), Lookup(prefs.options, "option")


def _label(table: Table, row: int, column: int, text: str, lookup: Lookup) -> Any:
    if (label := lookup.get(text)) is None and (label := lookup.get(unescaped(text))) is None:
        table.complain(row, column, lookup.missing(text) if table.shows_more_problems else "")
    return label


def _capacity_column(table: Table) -> int:
    if len(table.filled) < 2:
        raise table.error("expected at least a column of names and a column of capacities")
    numeric = [column for column in table.filled[1:] if table.kind(column) == "number"]
    called_so = [
        column
        for column in table.filled
        if table.says(column, words.CAPACITY) and not table.heading(column).lower().startswith("min")
    ]
    candidates = called_so or numeric or table.filled[1:]
    if len(candidates) > 1:
        raise table.error(
            f"the capacities could be in columns {listing(map(table.name, candidates))}; head the right one 'capacity'"
        )
    return candidates[0]


def _whole(table: Table, row: int, cells: list[str], column: int, least: int | None = None) -> int:
    text = cell(cells, column)
    value = words.number(text)
    if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text):
        table.complain(row, column, f"{quote(text)} could be thousands or a decimal; write it without a separator")
    elif value is None or value != value.to_integral_value() or (least is not None and value < least):
        wanted = "a whole number" + ("" if least is None else f", {least} or more")
        table.complain(row, column, f"expected {wanted}, got {quote(text) if text else 'an empty cell'}")
    else:
        return int(value)
    return 0
