"""Tables as `tabular` environments that fit on a page."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ...base import limits
from .escaping import escaped, printed_length

# TeX's memory and its largest length hold no more than this.
MOST_ROWS = 10_000
MOST_LETTERS = 50_000
LINES_PER_PAGE = 40
LETTERS_PER_LINE = 66
# These widths are in letters.
INDENT = 4
BETWEEN_COLUMNS = 3
NARROWEST = 6
LONGEST_WORD = 20


class Cell(NamedTuple):
    """LaTeX, with about how many letters it prints."""

    latex: str
    letters: int

    @classmethod
    def of(cls, value: object) -> "Cell":
        """Any other value is text. A long word may break between its pieces."""
        if isinstance(value, Cell):
            return value
        text = "" if value is None else str(value)
        if isinstance(value, int) and value < 0:
            return cls(f"${value}$", len(text))
        if max(map(len, text.split(" "))) <= LONGEST_WORD:
            return cls(escaped(text), printed_length(text))
        pieces = (escaped(text[first : first + NARROWEST]) for first in range(0, len(text), NARROWEST))
        return cls(r"\allowbreak{}".join(pieces), printed_length(text))


def joined(separator: str | Cell, values: Iterable[object]) -> Cell:
    cells = list(map(Cell.of, values))
    between, letters = Cell.of(separator)
    return Cell(between.join(c.latex for c in cells), sum(c.letters for c in cells) + letters * max(len(cells) - 1, 0))


class Table(NamedTuple):
    header: Sequence[object]
    rows: Iterable[Sequence[object]]


def tabulars(table: Table) -> Iterator[str]:
    """A `tabular` cannot break across pages, so a long table becomes several, each with the header."""
    header = list(map(Cell.of, table.header))
    rows = [list(map(Cell.of, row)) for row in islice(table.rows, MOST_ROWS + 1)]
    limits.within(len(rows), MOST_ROWS, "to_latex: the rows of a table")
    natural = [max(cell.letters for cell in column) for column in zip(header, *rows)]
    limits.within(max(natural), MOST_LETTERS, "to_latex: the letters in one cell")
    widths = _fitted(natural)
    columns = "".join(
        "l" if width >= letters else rf"p{{{width / LETTERS_PER_LINE:.2f}\linewidth}}"
        for width, letters in zip(widths, natural)
    )

    def line(row: list[Cell]) -> str:
        ragged = ((r"\raggedright " if w < n else "") + cell.latex for cell, w, n in zip(row, widths, natural))
        return " & ".join(ragged) + (r" \\" if widths[-1] >= natural[-1] else r" \tabularnewline")

    pages = [list[str]()]
    used = 0
    for row in (part for whole in rows for part in _continued(whole, widths)):
        height = _height(row, widths)
        if used + height > LINES_PER_PAGE and pages[-1]:
            pages = [*pages, []]
            used = 0
        pages[-1].append(line(row))
        used += height
    for lines in pages:
        body = [r"\hline", line(header), r"\hline", *lines]
        if lines:
            body.append(r"\hline")
        yield "\n".join([rf"\begin{{tabular}}{{{columns}}}", *body, r"\end{tabular}"])


def _height(row: list[Cell], widths: list[int]) -> int:
    """About how many lines a row takes. A wrapped line is not quite full."""
    return max(
        1 if cell.letters <= width else math.ceil(1.25 * cell.letters / width) for cell, width in zip(row, widths)
    )


def _continued(row: list[Cell], widths: list[int]) -> Iterator[list[Cell]]:
    """A row that is taller than a page becomes several. Each cell is cut at its spaces."""
    parts = math.ceil(_height(row, widths) / LINES_PER_PAGE)
    words = [cell.latex.split(" ") for cell in row]
    for part in range(parts):
        cuts = (slice(math.ceil(len(w) * part / parts), math.ceil(len(w) * (part + 1) / parts)) for w in words)
        yield [Cell(" ".join(w[cut]), cell.letters * len(w[cut]) // len(w)) for cell, w, cut in zip(row, words, cuts)]


def _fitted(natural: list[int]) -> list[int]:
    """Column widths, of which the widest are narrowed until a line fits."""
    room = LETTERS_PER_LINE - INDENT - BETWEEN_COLUMNS * len(natural)
    widest = next((w for w in range(room, NARROWEST, -1) if sum(min(n, w) for n in natural) <= room), NARROWEST)
    return [min(letters, widest) for letters in natural]
