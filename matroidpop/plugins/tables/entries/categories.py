"""The column of a table of preferences that says what kind of agent each is."""

from attrs import evolve

from ....base.account import Account
from ....base.arrays import Array
from ....base.errors import quote
from ....loading import Reading
from ....loading.names import Spellings, likeness
from ....loading.parts import QuotaRow
from ..cells import contents
from ..header.table import Table


class Categories:
    """Takes the column out of the table before a reading is chosen, since it could pass for preferences."""

    def __init__(self, table: Table, name: str) -> None:
        self._table, self._column = table, table.one_named(name, "--category-column")
        table.refuse_error_cells([self._column])
        self._texts = table.read_column(self._column)
        self.of_agent: dict[str, str] = {}
        table.set_aside(self._column)

    def read(self, agents: Array, rows: Array, reading: Reading, account: Account) -> Account:
        """Fill `of_agent` from these rows and their agents' numbers. Return the account with the column."""
        spelt, column = Spellings(), self._column
        in_quotas = {likeness(row.category) for row in reading.values.get("quotas", ()) if isinstance(row, QuotaRow)}
        for number, row in zip(agents.tolist(), rows.tolist()):
            if contents.is_blank(text := self._texts[row]) and (not text or likeness(text) not in in_quotas):
                continue
            known = self.of_agent.setdefault(agent := reading.agent_names.names[number], spelt(text))
            if likeness(known) != likeness(text):
                self._table.complain(row, column, f"{quote(agent)} already has the category {quote(known)}")
        columns = tuple(sorted([*account.columns, (column.index + 1, column.heading, "category")]))
        return evolve(account, summary=f"{account.summary}; categories in {column}", columns=columns)
