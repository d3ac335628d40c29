"""Keeping what a table says of its agents beside their rankings, for the workbook that is sent out."""

import numpy as np

from ....base.account import AgentCells, Cells
from ....base.arrays import Array
from ..candidates.plan import Plan
from ..header.table import Table
from .layouts import Entries


def other_columns(whole: Table, plan: Plan, agent_of_row: Array, agents: list[str]) -> AgentCells:
    """`whole` has the columns that were set aside too. `agent_of_row` is -1 for a row that does not count.

    Where an agent has several rows, a column that differs between them is about the rows, and is dropped.
    """
    used = {column.index for column in (*plan.columns, *(plan.agent if len(plan.agent) == 1 else ()))}
    used |= {part.index for column in plan.columns for part in column.parts}
    columns = [column for column in whole.filled if column.index not in used]
    if not columns:
        return AgentCells(agents)
    row, place, code = whole.cells_of(columns)
    counts = agent_of_row[row] >= 0
    agent = agent_of_row[row[counts]]
    place = place[counts]
    code = code[counts]
    varying = np.zeros(0, np.int64)
    if (agent_of_row >= 0).sum() > len(agents):
        _, first, same = np.unique(agent * len(columns) + place, return_index=True, return_inverse=True)
        varying = place[code != code[first][same]]
        agent = agent[first]
        place = place[first]
        code = code[first]
    kept = ~np.isin(place, varying)
    headings = [column.heading or f"column {column.index + 1}" for column in columns]
    texts, index = whole.distinct(code[kept])
    return AgentCells(agents, Cells(agent[kept].astype(np.int32), place[kept], headings, index, texts))


def given_values(table: Table, plan: Plan, agent_of_row: Array, entries: Entries, options: list[str]) -> Cells:
    """The cell in which each agent graded each option. `entries` are those of a grid, or of a long table."""
    if plan.layout == "grid":
        code = table.cells_of(plan.value_columns).code
    else:
        code = table.codes(plan.value_columns[0])[entries.row]
    texts, index = table.distinct(code)
    return Cells(agent_of_row[entries.row].astype(np.int32), entries.option, options, index, texts)
