"""What the tables of capacities and of groups share: finding their numbers, and reading them."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from ....base.errors import counted, listing, quote, warn
from ....base.shell import command_line, options
from ....loading import Reading
from ....loading.names import likeness
from ...stated import ranked_options
from .. import words
from ..candidates.plan import spell_columns
from ..cells import contents
from ..cells.sheet import Sheet
from ..header import roles
from ..header.column import LONGEST_HEADING, Column
from ..header.table import Table


class Pinned(NamedTuple):
    """The columns that the user has named for a table of capacities or groups."""

    name: Column
    capacity: Column | None = None
    minimum: Column | None = None


def read_table(sheet: Sheet, reading: Reading, header_rows: int | None = None) -> Table:
    """The user's number of header rows comes first. A row that names a ranked option is never a note."""
    header_rows = header_rows if reading.header_rows is None else reading.header_rows
    ranked = cache(partial(ranked_names, reading))
    return Table(sheet, header_rows, is_known=lambda name: likeness(name) in ranked())


def named_columns(table: Table, reading: Reading, counts: Collection[int], what: str) -> tuple[Column, ...]:
    """The columns of `--columns`, if it was given for this table."""
    columns = table.named(reading.columns or (), "--columns")
    if reading.columns is not None and len(columns) not in counts:
        raise table.error(f"--columns: expected {what}, got {counted(len(columns), 'column')}")
    return columns


def pinned(table: Table, reading: Reading) -> Pinned | None:
    columns = named_columns(table, reading, (1, 2, 3), "the name, the capacity and perhaps the minimum")
    return Pinned(*columns) if columns else None


def pin_advice(table: Table, reading: Reading, columns: Sequence[Column]) -> str:
    return command_line(options({"for": reading.source, "columns": spell_columns(table, columns)}))


def places_text(capacity: int | None, minimum: int | None) -> str:
    """Two bounds in words, for the line that shows a first row."""
    most = [] if capacity is None else [counted(capacity, "place")]
    return ", ".join(most + ([] if minimum is None else [f"at least {minimum:,}"])) or "no number of places"


def capacity_column(
    table: Table, reading: Reading, whose: re.Pattern[str], columns: Sequence[Column] | None = None
) -> Column | None:
    """The column of capacities, or None if none could be it. `whose` matches words for their owners."""
    columns = [column for column in (table.filled if columns is None else columns) if not is_minimum(column)]
    called_so = [c for c in columns if any(map(words.CAPACITY.search, c.headings)) and (c.index or c.numbers)]
    called_so += [c for c in table.columns if not c.filled and c.says(words.CAPACITY) and not called_so and len(table)]
    numeric = [c for c in columns if c is not table.filled[0] and _could_count_places(c)]
    found = _likeliest(called_so or numeric, whose, "capacity")
    if len(found) > 1:
        advice = pin_advice(table, reading, [_first_other(table, found), *_largest_first(found)])
        raise table.error(
            f"the capacities could be in columns {listing(found)}; head the right one 'capacity', or give the "
            f"columns of the name, the capacity and perhaps the minimum, as in {advice}"
        )
    return found[0] if found else None


def _first_other(table: Table, numbers: list[Column]) -> Column:
    others = [column for column in table.filled if column not in numbers] or table.filled
    return min(others, key=lambda column: column.kind != "text")


def _largest_first(columns: list[Column]) -> list[Column]:
    """Of two columns of which one is never below the other, both; and otherwise the first."""
    if len(columns) == 2:
        for most, least in columns, columns[::-1]:
            if all(value >= least.numbers.get(row, 0) for row, value in most.numbers.items()):
                return [most, least]
    return columns[:1]


def minimum_column(table: Table, whose: re.Pattern[str]) -> Column | None:
    """Such as "minimum grade" is no bound on the agents, and is left to a warning."""
    found = [column for column in table.filled if is_minimum(column) and not column.says(words.OTHER_MINIMUM)]
    found = _likeliest(found, whose, "minimum")
    if whose is words.OPTION:
        found = [column for column in found if not _is_about_groups(column, table)]
    if len(found) > 1:
        raise table.error(f"the minimums could be in columns {listing(found)}; head the right one alone 'minimum'")
    return found[0] if found else None


def _likeliest(columns: list[Column], whose: re.Pattern[str], word: str) -> list[Column]:
    """Prefer a heading such as "project capacity", then the bare word, then one such as "max per project"."""
    theirs = [column for column in columns if column.says(whose)]
    exact = [column for column in columns if likeness(column.heading) == word]
    return [column for column in theirs if word in column.heading.lower()] or exact or theirs or columns


def _is_about_groups(column: Column, table: Table) -> bool:
    """Whether a bound is for groups, as "supervisor minimum" is beside supervisors.

    "Minimum group size" alone is not.
    """
    return column.says(words.GROUP) and any(c.says(words.GROUP) and c.kind == "text" for c in table.filled[1:])


def is_minimum(column: Column) -> bool:
    """Whether the column's lowest heading that names a bound names a minimum. One below it may give only the unit."""
    headings = (text[:LONGEST_HEADING] for text in reversed(column.headings))
    heading = next((text for text in headings if words.MINIMUM.search(text) or "max" in text.lower()), "")
    holds_numbers = column.kind != "text" or bool(column.numbers) or column.is_called(words.MINIMUM)
    return bool(heading) and "max" not in heading.lower() and holds_numbers


def _could_count_places(column: Column) -> bool:
    is_other = column.says(words.DESCRIPTION) or column.says(words.ID) and not column.is_called(words.BARE_ID)
    is_other |= column.heading.lower() == "id" or (roles.is_about_agent(column) and not column.says(words.LOAD))
    return 2 * len(column.numbers) >= len(column.sample) > 0 and not is_other


def warn_of_unused_bounds(table: Table, used: Collection[Column | None]) -> None:
    for column in (column for column in table.filled if column not in used):
        if is_minimum(column):
            warn(f"{table.place}: column {column} is not used; if it holds the least agents, head it alone 'minimum'")
        elif column.kind == "number" and (column.says(words.CAPACITY) or _could_count_places(column)):
            warn(f"{table.place}: column {column} is not used; if it holds the capacities, head it alone 'capacity'")


def ranked_names(reading: Reading) -> set[str]:
    document = reading.trial_document()
    left = document.get("left")  # The table may be for either side of a market.
    names = [*ranked_options(document.get("agents", left)), *(left if isinstance(left, Mapping) else ())]
    return {likeness(str(name)) for name in names}


def count_known(column: Column, table: Table, known: Collection[str]) -> int:
    return len({likeness(text) for text in table.read_column(column)}.intersection(known))


def bound(table: Table, row: int, column: Column, text: str) -> int | None:
    """Read a cell as a bound, which may be left blank."""
    return None if contents.is_blank(text) else whole_number(table, row, column, text, 0)


def whole_number(table: Table, row: int, column: Column, text: str, least: int | None = None) -> int:
    value = contents.number(text)
    if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text):
        table.complain(row, column, f"{quote(text)} could be thousands or a decimal; write it without a separator")
    elif value is None or not contents.is_whole(value) or (least is not None and value < least):
        wanted = "a whole number" + ("" if least is None else f", {least} or more")
        table.complain(row, column, f"expected {wanted}, got {quote(text) if text else 'an empty cell'}")
    else:
        return int(value)
    return 0
