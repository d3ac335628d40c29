"""The columns of a table of preferences that describe the agents: their categories, and their priorities."""

from typing import Any

from attrs import evolve

from ....base.account import Account
from ....base.arrays import Array
from ....base.errors import quote
from ....loading import Reading
from ....loading.names import Spellings, likeness
from ...stated import QuotaRow
from ..cells import contents
from ..header.table import Table
from ..parts.bounds import whole_number


class AgentColumn:
    """Takes a column out of the table before a reading is chosen, since it could pass for preferences."""

    #: What one cell holds, what several do, and the key of the document that gets them.
    role = "category"
    plural = "categories"
    key = "categories"

    def __init__(self, table: Table, name: str) -> None:
        self._table = table
        self._column = table.one_named(name, f"--{self.role}-column")
        table.refuse_error_cells([self._column])
        self._texts = table.read_column(self._column)
        self._spelt = Spellings()
        self.of_agent: dict[str, Any] = {}
        table.set_aside(self._column)

    def _value(self, row: int, text: str) -> Any:
        return self._spelt(text)

    def read(self, agents: Array, rows: Array, reading: Reading, account: Account) -> Account:
        """Fill `of_agent` from these rows and their agents' numbers. Return the account with the column."""
        column = self._column
        in_quotas = {likeness(row.category) for row in reading.values.get("quotas", ()) if isinstance(row, QuotaRow)}
        for number, row in zip(agents.tolist(), rows.tolist()):
            text = self._texts[row]
            if contents.is_blank(text) and (not text or likeness(text) not in in_quotas):
                continue
            agent = reading.agent_names.names[number]
            value = self._value(row, text)
            known = self.of_agent.setdefault(agent, value)
            if known != value:
                self._table.complain(row, column, f"{quote(agent)} already has the {self.role} {quote(known)}")
        columns = tuple(sorted([*account.columns, (column.index + 1, column.heading, self.role)]))
        return evolve(account, summary=f"{account.summary}; {self.plural} in {column}", columns=columns)


class Priorities(AgentColumn):
    role = "priority"
    plural = "priorities (higher first)"
    key = "utilities"

    def _value(self, row: int, text: str) -> int:
        return whole_number(self._table, row, self._column, text)


def agent_columns(table: Table, reading: Reading) -> list[AgentColumn]:
    """The columns that the user has named."""
    names = {AgentColumn: reading.category_column, Priorities: reading.priority_column}
    return [kind(table, name) for kind, name in names.items() if name is not None]
