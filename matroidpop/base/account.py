"""How a file was read, kept with its problem for `inspect` and for reports."""

from attrs import evolve, frozen


@frozen
class Account:
    place: str
    summary: str
    #: Per column in use or filled: its number from 1, its heading and its role.
    columns: tuple[tuple[int, str, str], ...] = ()
    #: The command-line options that select this reading, whatever else the table holds.
    options: tuple[str, ...] = ()

    def role(self, number: int) -> str | None:
        return next((role for column, _, role in self.columns if column == number), None)

    def with_role(self, heading: str, role: str) -> "Account":
        """A copy with a new role for one column, which proved useful once another table had been read."""
        return evolve(
            self, columns=tuple((n, text, role if text == heading else old_role) for n, text, old_role in self.columns)
        )
