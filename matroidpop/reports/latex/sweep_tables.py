"""A sweep's rows as booktabs tables: a row per point of the grid, with shares, means and their intervals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

from ...base import limits
from ...base.errors import InputError, quote, sequence
from .. import sweeps
from ..sweeps import FOUND, Rows
from .escaping import escaped
from .tabular import LINES_PER_PAGE, MOST_ROWS, Cell

NO_MEASURES = "row", "trial", "seed", "status", "error", "spec"
ON_REQUEST = "rounds", "time"
#: In the small type of these tables, and with the gap between two columns counted as two letters.
LETTERS_PER_LINE = 78
PLAIN_POWERS = range(-3, 6)  # A number of any other size is written with a power of ten.
MISSING = Cell("--", 2)


class Column(NamedTuple):
    align: str
    header: Cell
    cells: list[Cell]

    @property
    def width(self) -> int:
        return 2 + max(cell.letters for cell in (self.header, *self.cells))


def is_sweep(subject: Any) -> bool:
    return isinstance(subject, list | tuple) and bool(subject) and isinstance(subject[0], Mapping)


def sweep_tables(rows: Rows, columns: Any) -> str:
    """A table that is wider or longer than a page becomes several, each with the grid's columns."""
    if not all(isinstance(row, Mapping) and row.keys() >= {"row", "trial", "status"} for row in rows):
        raise InputError("to_latex: expected the rows of a sweep, each with its row, trial and status")
    keys = list(rows[0])
    parameters = keys[keys.index("row") + 1 : keys.index("trial")]
    grid = [name for name in parameters if len({repr(row.get(name)) for row in rows}) > 1]
    points = defaultdict(list)
    for row in rows:
        points[tuple(repr(row.get(name)) for name in grid)].append(row)
    limits.within(len(points), MOST_ROWS, "to_latex: the rows of a table")
    groups: list[Rows] = list(points.values())
    measures = _measures(rows, parameters, columns)
    lead = [_of_parameter(name, groups) for name in grid]
    trials = [sum(map(sweeps.is_decided, group)) for group in groups]
    if len(set(trials)) > 1:
        lead.append(Column("r", Cell.of("trials"), [Cell.of(f"{count:,}") for count in trials]))
    notes = [
        "It needs the package booktabs.",
        *(f"{name} = {rows[0][name]}" for name in parameters if name not in grid),
        f"{trials[0]:,} trials a point." if len(set(trials)) == 1 else "The trials are those that were decided.",
        "The intervals are at 0.95: Wilson's for a share, and the normal one for a mean. A mean skips empty cells.",
        *sweeps.omissions(rows, measures),
    ]
    estimates = [_of_measure(name, groups, as_share=sweeps.is_share(rows, name)) for name in measures]
    tables = (table for part in _side_by_side(lead, estimates) for table in _pages(part))
    return "".join(f"% {escaped(note)}\n" for note in notes) + "\n\\par\\medskip\n".join(tables)


def _measures(rows: Rows, parameters: list[str], asked: Any) -> list[str]:
    known = [FOUND, *(key for key in rows[0] if key not in (*parameters, *NO_MEASURES, FOUND))]
    if asked is None:
        numeric = (name for name in known if all(isinstance(row.get(name), Real | None) for row in rows))
        return [name for name in numeric if name not in ON_REQUEST and (name == FOUND or sweeps.sample(rows, name))]
    names = [asked] if isinstance(asked, str) else sequence(asked, "columns")
    if not names or any(name not in known for name in names):
        raise InputError(f"columns: expected some of {', '.join(map(str, known))}, got {quote(asked)}")
    for name in names:
        sweeps.check_numbers(rows, name, "columns")
    return list(dict.fromkeys(names))


def _of_parameter(name: str, groups: list[Rows]) -> Column:
    values = [group[0].get(name) for group in groups]
    align = "r" if all(isinstance(value, Real) for value in values) else "l"
    return Column(align, Cell.of(name), list(map(Cell.of, values)))


def _of_measure(name: str, groups: list[Rows], *, as_share: bool) -> Column:
    samples = (sweeps.sample(group, name) for group in groups)
    cell = _share if as_share else _mean
    return Column("r", Cell.of(name), [cell(values) if values else MISSING for values in samples])


def _share(values: list[Any]) -> Cell:
    share, low, high = map(float, sweeps.estimate(values, as_share=True))
    digits = 2 if len(values) <= 1000 else 3
    return Cell.of(f"{share:.{digits}f} [{low:.{digits}f}, {high:.{digits}f}]")


def _mean(values: list[Any]) -> Cell:
    """The interval's half width has two significant digits, and the mean as many places. One value has no interval."""
    estimate = sweeps.estimate(values, as_share=False)
    mean = _decimal(estimate.value)
    half = _decimal(estimate.high - estimate.value)
    size = max(abs(mean), half).adjusted() if mean or half else 0
    power = 0 if size in PLAIN_POWERS else size
    last_digit = max(half.adjusted() - 1, size - 7) if half else size - 2
    places = max(power - last_digit, 0)
    numbers = [f"{number.scaleb(-power):.{places}f}" for number in ((mean, half) if len(values) > 1 else (mean,))]
    latex = r" \pm ".join(numbers)
    letters = len(" + ".join(numbers))
    if not power:
        return Cell(f"${latex}$", letters)
    return Cell(rf"$({latex}) \times 10^{{{power}}}$", letters + 7 + len(str(power)))


def _decimal(number: Fraction) -> Decimal:
    return Decimal(number.numerator) / Decimal(number.denominator)


def _side_by_side(lead: list[Column], estimates: list[Column]) -> Iterator[list[Column]]:
    taken: list[Column] = []
    for column in estimates:
        if taken and sum(each.width for each in (*lead, *taken, column)) > LETTERS_PER_LINE:
            yield lead + taken
            taken = []
        taken.append(column)
    yield lead + taken


def _pages(columns: list[Column]) -> Iterator[str]:
    header, *lines = (
        " & ".join(cell.latex for cell in cells) + r" \\" for cells in zip(*((c.header, *c.cells) for c in columns))
    )
    opening = r"{\footnotesize\setlength{\tabcolsep}{4pt}%"
    alignment = "".join(column.align for column in columns)
    for first in range(0, len(lines), LINES_PER_PAGE):
        body = [r"\toprule", header, r"\midrule", *lines[first : first + LINES_PER_PAGE], r"\bottomrule"]
        yield "\n".join([opening, rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}}"])
