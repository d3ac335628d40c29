"""From rows to a table: titles, headings and data told apart, and the problems found in it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from ....core.errors import InputError, counted, listing, quote, suggestion, warn
from ....loading import Reading
from ....loading.names import likeness, tidy
from . import words
from .delimited import Rows, read_rows

SAMPLE = 2_000  # rows on which a table's shape is judged
PROBLEMS_SHOWN = 50
HEADING_WORDS = (
    words.OPTION,
    words.RANK,
    words.SCORE,
    words.VALUE,
    words.GROUP,
    words.PROFILE,
    words.BARE_ID,
    words.AGENT,
)


class Table:
    """`rows` are the data rows with their numbers in the file. Cells are stripped, and rows may be ragged."""

    def __init__(
        self, place: str, rows: Rows, header_rows: int | None = None, needs_header: bool = False, footers: bool = True
    ) -> None:
        self.place, self._more_problems = place, 0
        self._problems: list[str] = []
        if not rows:
            raise InputError(f"{place}: the file is empty")
        for _, cells in rows:
            cells[:] = map(str.strip, cells)
        self.width = max(len(cells) for _, cells in rows)
        self.skipped = [number for number, _ in rows[: _count_titles(rows)]] if header_rows != 0 else []
        rows = rows[len(self.skipped) :]
        if header_rows is None:
            header_rows = int(needs_header or self._is_heading(rows))
            while 0 < header_rows < 3 and _is_subheading(rows[header_rows : header_rows + SAMPLE]):
                header_rows += 1
        self._header, self.rows = [cells for _, cells in rows[:header_rows]], rows[header_rows:]
        if len(self.rows) > 1 and words.TOTAL.fullmatch(last := next(filter(None, self.rows[-1][1]))) and footers:
            warn(f"{place}: the last row, {self.rows.pop()[0]} ({quote(last)}), is not taken as data")
        self.header_rows, self.has_header = len(self._header), bool(self._header)
        self.filled = sorted({index for _, cells in self.rows for index, cell in enumerate(cells) if cell})

    @classmethod
    def read(cls, path: Path, reading: Reading, part: str) -> "Table":
        if part != "problem":
            return cls(*read_rows(path, reading, part))
        return cls(*read_rows(path, reading, part), reading.header_rows, reading.layout == "grid")

    def headings(self, column: int) -> list[str]:
        found = (cell(cells, column) for cells in self._header)
        return [text for text in found if text and not words.SURVEY_FILLER.fullmatch(text)]

    def heading(self, column: int) -> str:
        """The lowest, which is the most specific."""
        return next(reversed(self.headings(column)), "")

    def says(self, column: int, pattern: re.Pattern[str]) -> bool:
        return any(map(pattern.search, self.headings(column)))

    def name(self, column: int) -> str:
        return quote(self.heading(column)) if self.heading(column) else str(column + 1)

    def sample(self, column: int) -> list[str]:
        """The cells that say something, from rows spread over the table."""
        found = (cell(cells, column) for _, cells in self.rows[:: len(self.rows) // SAMPLE + 1])
        return [text for text in found if not words.is_blank(text)]

    def kind(self, column: int) -> str:
        return _kind(self.sample(column))

    def column(self, name: str, option: str) -> int:
        """A column that the user names, by its heading or its number from 1."""
        for column in range(self.width):
            if likeness(str(name)) in map(likeness, self.headings(column)):
                return column
        if str(name).isdecimal() and len(str(name)) < 9 and 1 <= int(name) <= self.width:
            return int(name) - 1
        known = [self.heading(column) for column in range(self.width) if self.heading(column)]
        raise self.error(
            f"{option}: there is no column {quote(name)}{suggestion(name, known)}; the columns are {listing(known, 20)}"
        )

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    @property
    def shows_more_problems(self) -> bool:
        return len(self._problems) < PROBLEMS_SHOWN

    def complain(self, row: int, column: int, message: str) -> None:
        if self.shows_more_problems:
            heading = f" ({quote(self.heading(column))})" if self.heading(column) else ""
            self._problems.append(f"row {row}, column {column + 1}{heading}: {message}")
        else:
            self._more_problems += 1

    def raise_problems(self) -> None:
        if len(self._problems) == 1:
            raise InputError(f"{self.place}, {self._problems[0]}")
        if self._problems:
            more = [f"and {self._more_problems:,} more"] if self._more_problems else []
            count = counted(len(self._problems) + self._more_problems, "problem")
            raise InputError("\n  ".join([f"{self.place} has {count}:", *self._problems, *more]))

    def _is_heading(self, rows: Rows) -> bool:
        (number, first), body = rows[0], [cells for _, cells in rows[1:SAMPLE]]
        used = [column for column in range(len(first)) if any(cell(cells, column) for cells in (first, *body))]
        texts, recurring = [first[column] for column in used], _recurring(first, body, used)
        named = [
            text for text in texts if not any(map(str.isdigit, text)) and any(w.fullmatch(text) for w in HEADING_WORDS)
        ]
        if (
            not texts[0]
            or not body
            or _mismatches(first, body, used)
            or (named and (texts[0] in named or not recurring))
        ):
            return True
        if recurring or any(words.kind(text) != "text" for text in texts):
            return False
        stems = Counter(words.stem(text) for text in texts if words.ordinal(text) is not None)
        if not (any(map(words.CHOICE.search, texts)) or max(stems.values(), default=0) > 1):
            warn(
                f"{self.place}: row {number} ({listing(texts, 4)}) is taken as the header; if it is data, add "
                "--header-rows 0"
            )
        return True


def cell(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _kind(texts: Iterable[str]) -> str:
    """The kind of most of the cells, so that one typing error does not change it."""
    kinds = Counter(map(words.kind, texts))
    kind, count = kinds.most_common(1)[0] if kinds else ("empty", 0)
    return kind if 3 * count >= 2 * kinds.total() else "text"


def _recurring(row: list[str], body: list[list[str]], used: Sequence[int]) -> bool:
    """Do the row's cells, after its first, come again as data?"""
    own = {likeness(cell(row, column)) for column in used[1:]} - words.NO_CHOICE
    return not own.isdisjoint(map(likeness, {text for cells in body for text in cells}))


def _mismatches(row: list[str], body: list[list[str]], used: Sequence[int]) -> bool:
    """Is the row text in a column of numbers, dates or addresses?"""
    for column in used:
        text, kind = cell(row, column), _kind(t for cells in body[:200] if not words.is_blank(t := cell(cells, column)))
        if kind not in ("text", "empty") and not words.is_blank(text) and words.kind(tidy(text)) == "text":
            return True
    return False


def _count_titles(rows: Rows) -> int:
    """Leading rows of one cell, or of two above a much wider table, whose cells are not data."""
    sizes = [sum(map(bool, cells)) for _, cells in rows[:SAMPLE]]
    for count, size in enumerate(sizes[:20]):
        cells, body = [text for text in rows[count][1] if text], [cells for _, cells in rows[count + 1 : SAMPLE]]
        labelled = size == 2 and (cells[0].endswith(":") or words.kind(cells[1]) == "moment") and max(sizes) > 2
        if (
            not (size == 1 or labelled)
            or not body
            or max(sizes[count + 1 :]) < 2
            or _recurring(cells, body, range(size))
        ):
            return count
    return 0


def _is_subheading(rows: Rows) -> bool:
    """Survey tools put the questions' wording, or their own codes, under the header."""
    if len(rows) < 2:
        return False
    first, body = rows[0][1], [cells for _, cells in rows[1:]]
    used = [column for column in range(len(first)) if any(cell(cells, column) for cells in body)]
    texts = [first[column] for column in used if first[column]]
    if any(map(words.SURVEY_FILLER.fullmatch, texts)):
        return True
    if not texts or _recurring(first, body, used):
        return False
    if not first[used[0]] and len(texts) > 1:
        return True
    if any(words.kind(text) != "text" for text in texts):
        return False
    if len(texts) > 1 and all(any(w.fullmatch(text) for w in HEADING_WORDS) for text in texts):
        return True
    asks = sum(bool(words.CHOICE.search(text) or text.endswith("?")) for text in texts)
    unlike = sum(_mismatches(first, body, [column]) for column in used)
    return asks + unlike > 1 or (
        asks + unlike > 0 and bool(words.AGENT.search(texts[0])) and words.ordinal(texts[0]) is None
    )
