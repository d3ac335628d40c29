"""One way to read a table, and the command-line options that select it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from attrs import frozen

from ....base.errors import listing
from ..header.column import Column
from ..header.table import Table
from .agents import Agent
from .lists import Lists
from .placeholders import placeholders

LONGEST_SPELT = 60  # characters; longer headings are given by number


@frozen(eq=False)
class Plan:
    """`columns` are the choices in order, or the grid's options, or the long layout's option and value."""

    layout: str
    agent: Agent
    columns: tuple[Column, ...]
    profile: Column | None = None
    lists: Lists | None = None
    better: str | None = None  # where the tool that wrote the table is known

    @property
    def value_columns(self) -> tuple[Column, ...]:
        return {"choices": (), "grid": self.columns, "long": self.columns[1:]}[self.layout]

    @cached_property
    def rows(self) -> dict[int, list[str]]:
        """Per sampled row, its names, with lists split. It has no placeholder, and no value of a long table."""
        if not self.placeholders:
            return self._cells
        kept = {row: [name for name in names if name not in self.placeholders] for row, names in self._cells.items()}
        return {row: names for row, names in kept.items() if names}

    @cached_property
    def placeholders(self) -> frozenset[str]:
        return placeholders(self._cells.values()) if self.layout == "choices" and not self.lists else frozenset()

    @cached_property
    def _cells(self) -> dict[int, list[str]]:
        rows: dict[int, list[str]] = {}
        for column in self.columns[:1] if self.layout == "long" else self.columns:
            for row, name in column.names.items():
                rows.setdefault(row, []).extend(self.lists.names([column.sample[row]])[0] if self.lists else [name])
        return rows

    @cached_property
    def used(self) -> set[Column]:
        return set(self.columns)

    @cached_property
    def names(self) -> set[str]:
        return {name for names in self.rows.values() for name in names}

    def __str__(self) -> str:
        columns = listing(self.columns, 5)
        single = len(self.columns) == 1
        if self.layout == "grid":
            return f"options in {columns}"
        if self.layout == "long":
            return f"options, all tied, in {columns}" if single else f"option and value in {columns}"
        if self.lists and single:
            return f"a list, {'all tied' if self.lists.tied else 'best first'}, in {columns}"
        return f"choices, best first, in {columns}" + (
            f", with {'ties' if self.lists.tied else 'rankings'} in cells" if self.lists else ""
        )

    @property
    def whose(self) -> str:
        """Words for where the agents are."""
        return f"in column {' + '.join(map(str, self.agent))}" if self.agent else "by row"

    def conflict_columns(self, table: Table) -> list[Column]:
        """The columns of a long table in which a mark makes the row's option unacceptable."""
        called_so = (column for column in table.filled if column.heading.lower() in ("conflict", "conflicts"))
        return [column for column in called_so if self.layout == "long" and column not in self.columns]

    def options(self, table: Table) -> dict[str, Any]:
        """The options of `load` that select this reading, with None for those that it does not need."""
        return {
            "layout": self.layout,
            "agent_column": spell_agent(table, self.agent),
            "columns": spell_columns(table, self.columns) or None,
            "profile_column": self.profile and _spelt(table, self.profile),
            "lists": self.lists and ("tied" if self.lists.tied else "ranked"),
        }


def spell_agent(table: Table, agent: Agent) -> str:
    """Write columns as `--agent-column` takes them."""
    return "+".join(_spelt(table, column) for column in agent) or "0"


def spell_columns(table: Table, columns: Sequence[Column]) -> list[str]:
    """Write columns as `--columns` takes them: by heading if that is short, and else by number, with ranges."""
    by_heading = [_spelt(table, column) for column in columns[:LONGEST_SPELT]]
    if any(column.parts for column in columns):
        return [_spelt(table, column) for column in columns]
    if len(",".join(by_heading)) <= LONGEST_SPELT:
        return by_heading
    runs: list[list[Column]] = []
    for column in columns:
        if runs and column.index == runs[-1][-1].index + 1:
            runs[-1].append(column)
        else:
            runs.append([column])
    return [_range(table, run) if len(run) > 1 else _numbered(table, run[0]) for run in runs]


def _range(table: Table, run: list[Column]) -> str:
    plain = f"{run[0].index + 1}-{run[-1].index + 1}"
    return plain if list(table.named([plain], "--columns")) == run else f"#{plain}"


def _spelt(table: Table, column: Column) -> str:
    if column.parts:
        return "+".join(_spelt(table, part) for part in column.parts)
    heading = column.heading
    is_safe = heading.isprintable() and not heading.startswith("-") and not set(heading) & set(',"+')
    is_usable = 0 < len(heading) <= LONGEST_SPELT and is_safe and table.find(heading) is column
    return heading if is_usable else _numbered(table, column)


def _numbered(table: Table, column: Column) -> str:
    spellings = (prefix + str(column.index + 1) for prefix in ("", "#", "#0"))
    return next((number for number in spellings if table.find(number) is column), str(column.index + 1))
