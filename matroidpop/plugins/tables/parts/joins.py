"""Joining a table of groups to the options, through a column of the capacities that names each option's group."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ....base.errors import listing, quote, suggestion, warn
from ....base.shell import command_line, options
from ....loading import Reading
from ....loading.names import likeness
from .. import words
from ..candidates.plan import spell_columns
from ..cells import contents
from ..header.column import Column
from ..header.table import Table


class Join(NamedTuple):
    """A column of the groups, and the heading of a column of the capacities that has the same names."""

    column: Column
    heading: str
    #: Per option that has a group, that group's first row, or None if it has none.
    rows: tuple[int | None, ...]

    @property
    def is_whole(self) -> bool:
        return None not in self.rows

    @property
    def is_by_names(self) -> bool:
        """Whether the column holds names. Numbers match by chance, and names do not."""
        return self.column.kind != "number"

    @property
    def has_group_heading(self) -> bool:
        return bool(words.GROUP.search(self.heading))

    @property
    def merits(self) -> tuple[bool, bool]:
        return self.is_by_names, self.has_group_heading


def details_of(reading: Reading) -> Mapping[str, Mapping[str, str]]:
    """The further columns of the table of capacities, if there is one. Each maps the options to their cells."""
    return getattr(reading.values.get("capacities"), "details", {})


def chosen_join(table: Table, names: Sequence[Column], numbers: Sequence[Column], reading: Reading) -> Join:
    """`names` are the columns that could name the groups, the likeliest first. `numbers` are for the advice."""
    joins = _joins(table, names, reading)
    if not joins:
        raise table.error(
            "does not say which options each group has; add a column of them, or give --capacities a column that "
            "names each option's group"
        )
    best = [join for join in joins if all(_is_no_worse(join, other) for other in joins)]
    is_pinned = reading.group_column is not None and len(joins) == 1
    if len(best) != 1 or (_could_be_chance(best[0]) and not is_pinned):
        lines = (f"  {_words(join)}\n      {_flags(join, table, numbers, reading)}" for join in joins[:6])
        raise table.error(
            "\n".join(["cannot tell which options each group has; add the options that you mean:", *lines])
        )
    for other in joins:
        if other is not best[0]:
            warn(
                f"{table.place}: not joined by {_words(other)}; to do so, add {_flags(other, table, numbers, reading)}"
            )
    return best[0]


def _joins(table: Table, names: Sequence[Column], reading: Reading) -> list[Join]:
    """The joins that differ. One that misses some options is kept for its error, if that may be a typing slip."""
    found: dict[tuple[int | None, ...], Join] = {}
    of_capacities = _columns_of_capacities(table, reading)
    for column in (column for column in names if column is names[0] or not column.repeats):
        row_of = {likeness(text): row for row, text in reversed(list(enumerate(table.read_column(column))))}
        for heading, cells in of_capacities.items():
            named = (
                likeness(text) for text in cells.values() if not contents.is_blank(text) or likeness(text) in row_of
            )
            join = Join(column, heading, tuple(map(row_of.get, named)))
            is_expected = column is names[0] and (join.has_group_heading or reading.group_column is not None)
            if is_expected or 2 * join.rows.count(None) <= len(join.rows) > 0:
                found.setdefault(join.rows, join)
    joins = list(found.values())
    slips = [j for j in joins if not j.is_whole and j.is_by_names and 2 * j.rows.count(None) <= len(j.rows)]
    whole = [join for join in joins if join.is_whole and join.rows]
    if any(join.is_by_names for join in whole):
        return whole
    return [*slips[:1], *whole] or sorted(joins, key=lambda join: join.rows.count(None))[:1]


def _columns_of_capacities(table: Table, reading: Reading) -> Mapping[str, Mapping[str, str]]:
    details = details_of(reading)
    if reading.group_column is None:
        return details
    wanted = str(reading.group_column)
    found = {heading: cells for heading, cells in details.items() if likeness(heading) == likeness(wanted)}
    if not found:
        others = f"their further columns are {listing(map(quote, details))}" if details else "they have no further one"
        raise table.error(
            f"--group-column: the capacities have no column {quote(wanted)}{suggestion(wanted, details)}; {others}"
        )
    return found


def _is_no_worse(join: Join, other: Join) -> bool:
    return all(ours >= theirs for ours, theirs in zip(join.merits, other.merits))


def _could_be_chance(join: Join) -> bool:
    """Numbers that give every option a group of its own are likelier two serial numbers."""
    return join.is_whole and not any(join.merits) and len(set(join.rows)) == len(join.rows)


def _words(join: Join) -> str:
    return f"its column {join.column} and the capacities' column {quote(join.heading)}"


def _flags(join: Join, table: Table, numbers: Sequence[Column], reading: Reading) -> str:
    columns = spell_columns(table, [join.column, *numbers])
    return command_line(options({"group_column": join.heading, "for": reading.source, "columns": columns}))
