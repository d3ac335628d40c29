"""Costs and solutions from tables."""

from collections.abc import Container
from pathlib import Path
from typing import Any

import numpy as np

from ....base.errors import counted, listing, quote
from ....base.showing import option_text
from ....loading import Reading
from ....loading.names import Lookup, option_lookup, tidy
from ..cells import contents
from ..entries.accounts import describe
from ..escaping import unescaped
from ..header.column import Column
from ..header.table import Table
from .bounds import named_columns, whole_number


def read_costs(path: Path, reading: Reading) -> dict[Any, dict[Any, int]]:
    """Rows of agent, option and cost; or a row per agent and a column per option."""
    table = Table.read(path, reading, "costs")
    agents, options = _lookups(reading)
    columns = table.named(reading.columns or (), "--columns") or table.filled
    table.refuse_error_cells(columns)
    if len(columns) < 2:
        raise table.error("expected columns for the agent, the option and the cost")
    first, *rest = columns
    owner = [_label(table, row, first, text, agents) for row, text in enumerate(table.read_column(first))]
    is_grid = len(rest) != 2 or all(options.get(column.heading) is not None for column in rest)
    if is_grid:
        filled = zip(*(values.tolist() for values in table.cells_of(rest)))
        entries = [(row, rest[at], rest[at].heading, rest[at], table.texts[code].strip()) for row, at, code in filled]
        entries = [entry for entry in entries if not contents.is_blank(entry[-1])]
    else:
        pairs = enumerate(zip(*map(table.read_column, rest)))
        entries = [(row, rest[0], option, rest[1], cost) for row, (option, cost) in pairs]
    costs: dict[Any, dict[Any, int]] = {agent: {} for agent in owner}
    for row, named_in, text, column, cost in entries:
        option = _label(table, row, named_in, text, options) if text else None
        if option in costs[owner[row]]:
            table.complain(row, column, "this agent and option already have a cost")
        costs[owner[row]][option] = whole_number(table, row, column, cost)
    table.raise_problems()
    roles = dict(zip(columns, ["agent", *(["numbers"] * len(rest) if is_grid else ["option", "number"])]))
    account = describe(table, roles, [f"numbers for {counted(len(costs), 'agent')} in column {first}"])
    for agent in owner[:1]:
        numbers = (f"{number:,} for {option_text(option)}" for option, number in costs[agent].items())
        account = account.showing(agent, listing(numbers) or "(nothing)")
    reading.record(account)
    return costs


def read_solution(path: Path, reading: Reading) -> dict[Any, Any]:
    """The first two columns are the agent and its option. Names are looked up before they are tidied."""
    sheet = Table.sheet_of(path, reading, "solution")
    agents, options = _lookups(reading)
    top = [cells for cells in map(sheet.cells, np.unique(sheet.row)[:20].tolist()) if "".join(cells.values()).strip()]
    ours = bool(top) and [top[0].get(0), top[0].get(1)] == ["agent", "option"]
    ours = ours and reading.columns is None
    header_rows = 1 if ours else _rows_before_an_agent(top, agents, anywhere=reading.columns is not None)
    table = Table(
        sheet, header_rows if reading.header_rows is None else reading.header_rows, titles=False, footer=False
    )
    if ours and "probability" in top[0].values():
        raise table.error("holds a lottery's chances, not one solution; write one with --draw SEED")
    first, second = table.columns[:2] if ours else [*table.filled, *[Column(len(table.columns), [], {})] * 2][:2]
    first, second = named_columns(table, reading, (2,), "the agent and the option") or (first, second)
    if not ours:  # in a file of our own, any text is a name
        table.refuse_error_cells([first, second])
    is_escaped = ours and sheet.place == str(path)  # a workbook's cells are typed, and need no escape
    # In our files, only its rank tells an option named "" from being left out.
    has_ranks = ours and options.get("") is not None and top[0].get(2) == "rank"
    ranked = {row for row, rank in enumerate(table.read_column(table.columns[2])) if rank} if has_ranks else ()
    return _assignment(table, first, second, ranked, reading, is_escaped=is_escaped)


def _rows_before_an_agent(rows: list[dict[int, str]], agents: Lookup, *, anywhere: bool) -> int:
    """The agent is in a row's first cell, unless it may be `anywhere`."""
    texts = (list(cells.values())[: None if anywhere else 1] for cells in rows)
    is_data = [any(agents.get(unescaped(text)) is not None for text in own) for own in texts]
    return is_data.index(True) if any(is_data) else 0


def _assignment(
    table: Table, first: Column, second: Column, ranked: Container[int], reading: Reading, *, is_escaped: bool
) -> dict[Any, Any]:
    """Read the columns of agents and of options. In the rows that are `ranked`, an empty cell is a name."""
    assert reading.problem is not None
    agents, options = _lookups(reading)
    assignment: dict[Any, Any] = {}
    rows_of: dict[Any, int] = {}
    for row, texts in enumerate(zip(*(table.read_column(column, raw=True) for column in (first, second)))):
        name, text = map(unescaped, texts) if is_escaped else texts
        agent = _agent(table, row, first, name, agents, reading)
        if agent is not None and not reading.problem.gives_lists and rows_of.setdefault(agent, row) != row:
            table.complain(row, first, f"{quote(agent)} is also in row {table.numbers[rows_of[agent]]}")
        nothing = (not text and row not in ranked) or (
            options.get(text) is None and tidy(text).lower() in contents.NO_CHOICE
        )
        option = None if nothing else _option(table, row, second, text, options, reading)
        if reading.problem.gives_lists:
            assignment.setdefault(agent, []).extend([] if nothing else [option])
        else:
            assignment[agent] = option
    table.raise_problems()
    return assignment


def _agent(table: Table, row: int, column: Column, text: str, agents: Lookup, reading: Reading) -> Any:
    """An agent who has left may be spelt much like one who has not, so names are matched once all are read."""
    if not reading.keeps_unknown_names:
        return _label(table, row, column, text, agents)
    return next((spelling for spelling in _spellings(table, text) if agents.get(spelling) is not None), text)


def _option(table: Table, row: int, column: Column, text: str, options: Lookup, reading: Reading) -> Any:
    if reading.keeps_unknown_names and all(options.get(spelling) is None for spelling in _spellings(table, text)):
        return text
    return _label(table, row, column, text, options)


def _spellings(table: Table, text: str) -> tuple[str, ...]:
    return text, unescaped(text), table.sheet.padded.get(text, text)


def _lookups(reading: Reading) -> tuple[Lookup, Lookup]:
    assert reading.problem is not None
    prefs = reading.problem.preferences
    return Lookup(prefs.agents, "agent"), option_lookup(prefs)


def _label(table: Table, row: int, column: Column, text: str, lookup: Lookup) -> Any:
    for spelling in _spellings(table, text):
        label = lookup.get(spelling)
        if label is not None:
            return label
    table.complain(row, column, lookup.missing(text) if table.shows_more_problems else "")
    return None
