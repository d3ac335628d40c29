"""How a file was read, kept with its problem for `inspect` and for reports."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from attrs import evolve, field, frozen

from .arrays import Array
from .errors import one_line

FIRST_SHOWN = 15
LAST_SHOWN = 5
LONGEST_NAME = 60


def _short(name: Any) -> str:
    text = str(name)
    return text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - 13]}...{text[-10:]}"


class Cells(NamedTuple):
    """Some cells of a table. Cell `i` is about `agent[i]`, is headed `names[column[i]]`, and reads `texts[code[i]]`."""

    agent: Array
    column: Array
    names: list[str]
    code: Array
    texts: list[str]


class AgentCells(NamedTuple):
    """What a table of preferences says of its agents, beside their rankings."""

    agents: list[str]
    #: The columns that hold no preferences.
    others: Cells | None = None
    #: The score, rank or grade that each agent gave each option, and a word for those.
    values: Cells | None = None
    value_heading: str = ""


@frozen
class Account:
    place: str
    summary: str
    #: Per column in use or filled: its number from 1, its heading and its role.
    columns: tuple[tuple[int, str, str], ...] = ()
    #: The command-line options that select this reading, whatever else the table holds.
    options: tuple[str, ...] = ()
    #: The first row as it was read, such as "ann: Maps > Robots = Music" or "Maps: 4 places".
    first_row: str = ""
    cells: AgentCells | None = field(default=None, eq=False, repr=False, kw_only=True)

    def with_first_row(self, agent: str, ranking: Sequence[Any]) -> "Account":
        """A copy that shows this ranking. Of a long one, both ends are kept, since a stray column is often the last."""
        ties = [tie if isinstance(tie, list) else [tie] for tie in ranking]
        parts = [f"{'>' if at == 0 else '='} {_short(name)}" for tie in ties for at, name in enumerate(tie)]
        hidden = len(parts) - FIRST_SHOWN - LAST_SHOWN
        if hidden > 1:
            parts[FIRST_SHOWN:-LAST_SHOWN] = [f"... ({hidden:,} more) ..."]
        return self.showing(agent, " ".join(parts)[2:] or "(nothing)")

    def showing(self, name: Any, text: str) -> "Account":
        """A copy whose first row says this of that name."""
        return evolve(self, first_row=one_line(f"{_short(name)}: {text}"))

    def role(self, number: int) -> str | None:
        return next((role for column, _, role in self.columns if column == number), None)

    def with_role(self, heading: str, role: str) -> "Account":
        """A copy with a new role for one column, which proved useful once another table had been read."""
        return evolve(
            self, columns=tuple((n, text, role if text == heading else old_role) for n, text, old_role in self.columns)
        )
