"""The sheets of the workbook that an office sends out. Each is a header and rows."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base import provenance
from ..base.account import AgentCells, Cells
from ..base.errors import warn
from ..base.shell import command_line
from . import views

MOST_ROWS = 1_048_576  # of a sheet
MOST_COPIED_COLUMNS = 1_000
LONGEST_NOTE = 30_000
#: A column of these names would change how the sheet is read back.
RESERVED = "agent", "option", "rank", "probability"
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,8})(\.[0-9]{0,5}[1-9])?")


def fitting(item: Any) -> Any:
    """A text from the input may be longer than a workbook's cell, and is then cut."""
    return item[:LONGEST_NOTE] + "..." if isinstance(item, str) and len(item) > LONGEST_NOTE else item


def allocation(answer: views.Answer) -> Iterator[list[Any]]:
    """The answer's own columns, then the value that each agent gave its option, then the input's other columns."""
    columns = views.columns(answer)
    header = list(columns)
    values = list(columns.values())
    cells = next((account.cells for account in answer.problem.accounts if account.cells), None)
    for heading, column in _from_the_input(cells, columns["agent"], columns["option"]) if cells else ():
        is_taken = heading.strip().lower() in RESERVED or heading in header
        header.append(fitting(f"{heading} (input)" if is_taken else heading))
        values.append(column)
    yield header
    yield from map(list, zip(*values))


def _from_the_input(cells: AgentCells, agents: list[str], options: list[str]) -> Iterator[tuple[str, list[Any]]]:
    number = {agent: index for index, agent in enumerate(cells.agents)}
    owners = np.array([number.get(agent, -1) for agent in agents], np.int64)
    if cells.values is not None:
        column_of = {name: index for index, name in reversed(list(enumerate(cells.values.names)))}
        columns = np.array([column_of.get(option, -1) for option in options], np.int64)
        yield cells.value_heading, list(map(_number_or_text, _Finder(cells.values).texts(owners, columns)))
    if cells.others is not None:
        finder = _Finder(cells.others)
        present = np.unique(cells.others.column).tolist()
        if len(present) > MOST_COPIED_COLUMNS:
            warn(f"the workbook has only the first {MOST_COPIED_COLUMNS:,} of the input's other columns")
        for column in present[:MOST_COPIED_COLUMNS]:
            yield cells.others.names[column], finder.texts(owners, np.full(len(owners), column))


class _Finder:
    """Finds cells by their agent and their column."""

    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        keys = cells.agent.astype(np.int64) * len(cells.names) + cells.column
        self._order = np.argsort(keys, kind="stable")
        self._keys = np.append(keys[self._order], np.iinfo(np.int64).max)

    def texts(self, agents: Any, columns: Any) -> list[str | None]:
        """A cell that is empty, or whose agent or column is -1, gives None."""
        cells = self._cells
        wanted = agents * len(cells.names) + columns
        places = np.searchsorted(self._keys, wanted)
        is_found = (self._keys[places] == wanted) & (agents >= 0) & (columns >= 0)
        codes = np.full(len(wanted), -1)
        codes[is_found] = cells.code[self._order[places[is_found]]]
        return [None if code < 0 else fitting(cells.texts[code].strip()) for code in codes.tolist()]


def _number_or_text(text: str | None) -> Any:
    return float(text) if text and _PLAIN_NUMBER.fullmatch(text) else text


def has_members(answer: views.Answer) -> bool:
    """Is there one allocation, whose list of members fits a sheet?"""
    options = len(answer.problem.preferences.options)
    return answer.solution is not None and len(answer.solution) + options < MOST_ROWS


def members(answer: views.Answer) -> Iterator[list[Any]]:
    """Option by option, a row for each member. An option with none has one row."""
    columns = views.columns(answer)
    in_option = defaultdict(list)
    for agent, option, rank in zip(columns["agent"], columns["option"], columns["rank"]):
        in_option[option].append((agent, rank))
    _, *loads = views.loads(answer)
    yield ["option", "member", "rank", "capacity", "free places"]
    for option, load, capacity, *_ in loads:
        free = None if capacity is None else capacity - round(load)
        for agent, rank in in_option[option] or [(None, None)]:
            yield [option, agent, rank, capacity, free]


def run() -> Iterator[list[Any]]:
    """What it takes to repeat the run, and what it warned of."""
    recorded = provenance.current()
    yield ["run", ""]
    yield ["version", f"matroidpop {recorded.version}"]
    yield ["seed", "none" if recorded.seed is None else str(recorded.seed)]
    if recorded.words:
        yield ["command", fitting(command_line(["matroidpop", *recorded.words]))]
    yield from (["warning", fitting(text)] for text in dict.fromkeys(recorded.warnings or ["none"]))
