"""A sheet cut into headings and data, with the problems found in it."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from pathlib import Path

import numpy as np

from ....base import limits
from ....base.arrays import Array, mask_of
from ....base.errors import InputError, counted, listing, quote, suggestion, warn
from ....loading import Reading
from ....loading.files import Frame
from ....loading.names import likeness
from .. import words
from ..cells import contents
from ..cells.merges import Cells, with_merges
from ..cells.sheet import Sheet
from ..cells.sources import read_sheet
from . import detection, notes
from .column import Column
from .detection import Row, lacks_first_heading

# A table's shape is judged on this many rows and cells at most.
SAMPLE_ROWS = 2_000
SAMPLE_CELLS = 100_000
SAMPLE_RUNS = 10  # of neighbouring rows, since the rows of one agent are often neighbours
PROBLEMS_SHOWN = 50


class Table:
    """Data rows count from 0, and `numbers` gives their numbers in the file. Cell `i` reads `texts[code[i]]`."""

    def __init__(
        self,
        sheet: Sheet,
        header_rows: int | None = None,
        *,
        needs_header: bool = False,
        titles: bool = True,
        footer: bool = True,
        is_known: Callable[[str], bool] = lambda name: False,
    ) -> None:
        """With `footer`, a last row of totals and a block of notes are passed over.

        `is_known` says whether another table has a name. A block with such a name is never taken for notes.
        """
        self.sheet = sheet
        self.place = sheet.place
        self.texts = sheet.texts
        self._problems: list[str] = []
        self._more_problems = 0
        said = ~np.fromiter(map(str.isspace, self.texts), bool, len(self.texts))[sheet.code]
        rows = sheet.row[said]
        numbers = rows[np.flatnonzero(np.diff(rows, prepend=0))]
        if not len(numbers):
            raise InputError(f"{self.place}: the file is empty")
        self._sample_size = max(detection.MOST_TITLES * 2, min(SAMPLE_ROWS, SAMPLE_CELLS * len(numbers) // len(rows)))
        top = list(map(self._row, numbers[: self._sample_size].tolist()))
        above = detection.count_titles(top) if titles and header_rows != 0 and sheet.header_rows is None else 0
        if footer:
            numbers = numbers[: above + self._rows_before_notes(numbers[above:], top[above:], is_known)]
            top = top[: len(numbers)]
        if header_rows is None:
            header_rows = self._count_header_rows(top[above:], numbers[above], needs_header=needs_header)
        self.titles: list[int] = numbers[:above].tolist()
        self.header_numbers: list[int] = numbers[above:][:header_rows].tolist()
        self.header = list(map(self._row, self.header_numbers))
        self.numbers = numbers[above + len(self.header) :]
        if footer and len(self) > 1:
            last = next(iter(self._row(numbers[-1]).values()))
            if words.TOTAL.fullmatch(last):
                warn(f"{self.place}: the last row, {numbers[-1]} ({quote(last)}), is not taken as data")
                self.numbers = self.numbers[:-1]
        data = said & (sheet.row >= self.numbers[0]) & (sheet.row <= self.numbers[-1]) if len(self) else said & False
        self.row = np.cumsum(np.diff(sheet.row[data], prepend=0) > 0, dtype=np.int32) - 1
        self.column = sheet.column[data]
        self.code = sheet.code[data]
        if sheet.merged:
            self.row, self.column, self.code = with_merges(sheet, self.numbers, self.row, self.column, self.code)
        self.columns = self._columns()
        self._joined: dict[str, Column] = {}

    @classmethod
    def read(cls, source: Path | Frame, reading: Reading, part: str) -> "Table":
        sheet = cls.sheet_of(source, reading, part)
        return cls.of_preferences(sheet, reading) if part == "problem" else cls(sheet, reading.header_rows)

    @classmethod
    def of_preferences(cls, sheet: Sheet, reading: Reading) -> "Table":
        def is_known(name: str) -> bool:
            return likeness(name) in map(likeness, reading.known_options)

        table = cls(sheet, reading.header_rows, needs_header=reading.layout == "grid", is_known=is_known)
        if len(table.header) == 1 and lacks_first_heading(table.header[0], table.columns, table.sampled):
            table._head_from_second_column(reading)
        return table

    def _head_from_second_column(self, reading: Reading) -> None:
        """Move the headings one column on, unless the user's options speak of them where they stand."""
        first = self.header[0][0]
        named = [likeness(name) for name in reading.columns or ()]
        passes_over = named and likeness(first) not in named and all(name in self._by_heading for name in named)
        if not detection.heads_agents(first) and (
            passes_over or likeness(str(reading.agent_column)) == likeness(first)
        ):
            warn(f"{self.place}: the header is one cell short; as the options suggest, the last column has no heading")
            return
        warn(f"{self.place}: the header is one cell short, so {quote(first)} is taken to head the second column")
        self.header = [{index + 1: text for index, text in self.header[0].items()}]
        self.columns = self._columns()
        self.__dict__.pop("_by_heading", None)

    def start(self, rows: int) -> "Table":
        """A copy with only the first data rows, and with no problems noted."""
        table = copy(self)
        end = np.searchsorted(self.row, rows)
        table.columns = list(self.columns)
        table._joined = dict(self._joined)
        table.numbers = self.numbers[:rows]
        table._problems = []
        table._more_problems = 0
        table.row = self.row[:end]
        table.column = self.column[:end]
        table.code = self.code[:end]
        return table

    @staticmethod
    def sheet_of(source: Path | Frame, reading: Reading, part: str) -> Sheet:
        """A number that is shown as 007 is the option 007, or the option 7 where only that is known."""
        sheet = read_sheet(source, reading, part)
        for shown, plain in sheet.padded.items():
            reading.option_names.equate(shown, plain)
        return sheet.transposed() if reading.transpose else sheet

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def filled(self) -> list[Column]:
        return [column for column in self.columns if column.filled]

    @cached_property
    def sampled(self) -> int:
        """How many rows the columns' samples are from."""
        return int(self._sampled.sum())

    def codes(self, column: Column) -> Array:
        """Per data row, the column's code; 0 where it is empty."""
        codes = np.zeros(len(self), np.int32)
        in_column = self.column == column.index
        codes[self.row[in_column]] = self.code[in_column]
        return codes

    def read_column(self, column: Column, *, raw: bool = False) -> list[str]:
        """The column's cells, stripped. With `raw` they stay as written, even if they hold only spaces."""
        codes = self.codes(column)
        if not raw:
            return list(map(str.strip, map(self.texts.__getitem__, codes.tolist())))
        in_column = (self.sheet.column == column.index) & np.isin(self.sheet.row, self.numbers)
        codes[np.searchsorted(self.numbers, self.sheet.row[in_column])] = self.sheet.code[in_column]
        return list(map(self.texts.__getitem__, codes.tolist()))

    def cells_of(self, columns: Sequence[Column]) -> Cells:
        """The filled cells of these columns, row by row: their rows, their places in `columns`, and their codes."""
        places = np.full(len(self.columns), -1, np.int32)
        places[[column.index for column in columns]] = np.arange(len(columns))
        place = places[self.column]
        is_wanted = place >= 0
        return Cells(self.row[is_wanted], place[is_wanted], self.code[is_wanted])

    def distinct(self, codes: Array) -> tuple[list[str], Array]:
        """The texts that these codes stand for, each once, and every code's index among them."""
        used = mask_of(codes, len(self.texts))
        texts = list(map(self.texts.__getitem__, np.flatnonzero(used).tolist()))
        return texts, (np.cumsum(used, dtype=np.int32) - 1)[codes]

    def find(self, name: str) -> Column | None:
        """A column by its heading, or else by its number from 1. Where a heading is 3, "#3" is the number."""
        name = str(name)
        number = re.fullmatch(r"#?([0-9]{1,8})", name.strip())
        numbered = self.columns[int(number[1]) - 1] if number and 1 <= int(number[1]) <= len(self.columns) else None
        return self._by_heading.get(likeness(name)) or numbered

    def one_named(self, name: str, option: str) -> Column:
        column = self.find(name)
        if column is None:
            known = [column.heading for column in self.columns if column.heading]
            others = f"the columns are {listing(known, 20)}" if known else f"there are {len(self.columns)} columns"
            raise self.error(f"{option}: there is no column {quote(name)}{suggestion(name, known)}; {others}")
        return column

    def named(self, names: Iterable[str], option: str) -> tuple[Column, ...]:
        """The columns that a user names with `option`, ranges included. For A+B, the table gains a joined column."""
        parts = {name: self._parts(name, option) for name in names}
        uses = Counter(column for columns in parts.values() for column in columns)
        for name, columns in parts.items():
            if columns and name not in self._joined:
                self._joined[name] = self._join(columns, shared={column for column in columns if uses[column] > 1})
        found = (
            [self._joined[name]] if columns else self._range(name, option) or [self.one_named(name, option)]
            for name, columns in parts.items()
        )
        return tuple(dict.fromkeys(column for columns in found for column in columns))

    def _parts(self, name: str, option: str) -> list[Column]:
        pieces = name.split("+")
        is_joined = len(pieces) > 1 and all(map(str.strip, pieces)) and self.find(name) is None
        return [self.one_named(piece, option) for piece in pieces] if is_joined else []

    def _join(self, parts: list[Column], shared: set[Column]) -> Column:
        """Add a column of the parts' cells with a space between. A part that is `shared` makes no name by itself."""
        names = []
        halves = []
        for number, cells in zip(self.numbers.tolist(), zip(*map(self.read_column, parts))):
            given = {part: cell for part, cell in zip(parts, cells) if not contents.is_blank(cell)}
            names.append("" if given.keys() <= shared else " ".join(given.values()))
            if names[-1] and len(given) < len(parts):
                halves.append(number)
        if halves:
            warn(f"{self.place}: only some of {listing(parts)} are filled in rows {listing(halves)}, and make the name")
        codes = {name: code for code, name in enumerate(dict.fromkeys(names), len(self.texts))}
        rows = np.flatnonzero(list(map(bool, names)))
        at = np.searchsorted(self.row, rows, side="right")
        self.texts = [*self.texts, *codes]
        self.row = np.insert(self.row, at, rows)
        self.column = np.insert(self.column, at, len(self.columns))
        self.code = np.insert(self.code, at, [codes[name] for name in names if name])
        sample = {row: names[row] for row in np.flatnonzero(self._sampled[: len(self)]).tolist() if names[row]}
        column = Column(
            len(self.columns), ["+".join(part.heading or str(part) for part in parts)], sample, filled=bool(len(rows))
        )
        column.parts = tuple(parts)
        self.columns.append(column)
        return column

    def set_aside(self, column: Column) -> None:
        """Count the column as empty from now on, so that no reading takes it."""
        self.columns[column.index] = Column(column.index, [], {}, filled=False)
        kept = self.column != column.index
        self.row = self.row[kept]
        self.column = self.column[kept]
        self.code = self.code[kept]
        self.__dict__.pop("_by_heading", None)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    @property
    def shows_more_problems(self) -> bool:
        return len(self._problems) < PROBLEMS_SHOWN

    def complain(self, row: int, column: Column, message: str) -> None:
        """Note a problem in a data row, to be raised together with the others."""
        if self.shows_more_problems:
            heading = f" ({column})" if column.heading else ""
            self._problems.append(f"row {self.numbers[row]}, column {column.index + 1}{heading}: {message}")
        else:
            self._more_problems += 1

    def raise_problems(self) -> None:
        if len(self._problems) == 1:
            raise InputError(f"{self.place}, {self._problems[0]}")
        if self._problems:
            more = [f"and {self._more_problems:,} more"] if self._more_problems else []
            count = counted(len(self._problems) + self._more_problems, "problem")
            raise InputError("\n  ".join([f"{self.place} has {count}:", *self._problems, *more]))

    @contextmanager
    def blaming_error_cells(self) -> Iterator[None]:
        """Blame the table's error cells, if it has any, when no reading fits: they are the likelier cause."""
        try:
            yield
        except InputError:
            self.refuse_error_cells(self.columns)
            raise

    def refuse_error_cells(self, used: Iterable[Column]) -> None:
        """A spreadsheet's error hides a value, so it is refused where values are read, and reported elsewhere."""
        if not self.sheet.errors:
            return
        sheet = self.sheet
        indices = {part.index for column in used for part in column.parts or (column,)}
        broken = np.array([text in sheet.errors for text in self.texts])[sheet.code]
        found: dict[bool, list[str]] = {True: [], False: []}
        for row, column, code in zip(*(values[broken].tolist() for values in (sheet.row, sheet.column, sheet.code))):
            is_read = len(self) > 0 and row <= self.numbers[-1] and row not in self.titles
            matters = is_read and (column in indices or not self.columns[column].sample)
            what = (
                "a formula with no stored value" if self.texts[code] == contents.NO_STORED_VALUE else self.texts[code]
            )
            found[matters].append(f"{contents.address(row, column)} ({what})")
        if found[True]:
            raise self.error(
                f"these cells hold no value: {listing(found[True], 20)}; mend or clear them in a spreadsheet, and save"
            )
        warn(f"{self.place}: these cells hold no value, but are not used: {listing(found[False])}")

    def _row(self, number: int) -> Row:
        return {column: stripped for column, text in self.sheet.cells(number).items() if (stripped := text.strip())}

    def _rows_before_notes(self, numbers: Array, top: list[Row], is_known: Callable[[str], bool]) -> int:
        """How many of these rows are the table's own. Notes stand below a blank row."""
        first = max(len(numbers) - notes.MOST_NOTES, 1)
        for count in (first + np.flatnonzero(np.diff(numbers[first - 1 :]) > 1)).tolist():
            block = list(map(self._row, numbers[count:].tolist()))
            if notes.are_notes(block, top[:count], is_known):
                rows = f"rows {numbers[count]} to {numbers[-1]}" if len(block) > 1 else f"row {numbers[count]}"
                warn(f"{self.place}: passed over as notes below the table: {rows} ({listing(block[0].values(), 3)})")
                return count
        return len(numbers)

    def _count_header_rows(self, rows: list[Row], number: int, *, needs_header: bool) -> int:
        count = self.sheet.header_rows or int(needs_header or detection.is_header(rows))
        if count and not (self.sheet.header_rows or needs_header or detection.is_plainly_header(rows)):
            warn(
                f"{self.place}: row {number} ({listing(rows[0].values(), 4)}) is taken as the header; if it is data, "
                "add --header-rows 0"
            )
        while 0 < count < min(detection.MOST_HEADER_ROWS, len(rows)) and detection.is_subheader(
            rows[count - 1], rows[count:]
        ):
            count += 1
        return count

    def _columns(self) -> list[Column]:
        width = int(self.sheet.column.max()) + 1
        limits.within(width, limits.COLUMNS, f"{self.place}: columns")
        filled = mask_of(self.column, width)
        sampled = self._sampled[self.row]
        sampled |= ~mask_of(self.column[sampled], width)[self.column]  # a sparse column must not pass for empty
        samples: dict[int, dict[int, str]] = defaultdict(dict)
        for row, column, code in zip(*(values[sampled].tolist() for values in (self.row, self.column, self.code))):
            text = self.texts[code].strip()
            if not contents.is_blank(text) and text not in self.sheet.errors:
                samples[column][row] = text
        return [
            Column(index, self._headings(index), samples[index], filled=bool(filled[index])) for index in range(width)
        ]

    @cached_property
    def _sampled(self) -> Array:
        if len(self) <= self._sample_size:
            return np.ones(len(self), bool)
        run = self._sample_size // SAMPLE_RUNS
        starts = np.linspace(0, len(self) - run, SAMPLE_RUNS).astype(np.int64)
        return mask_of((starts[:, None] + np.arange(run)).ravel(), len(self))

    def _headings(self, index: int) -> list[str]:
        texts = [row[index] for row in self.header if index in row and not words.SURVEY_FILLER.fullmatch(row[index])]
        return texts[:1] + [text for text in texts[1:] if not words.PLACEHOLDER.fullmatch(text)]

    @cached_property
    def _by_heading(self) -> dict[str, Column]:
        return {likeness(text): column for column in reversed(self.columns) for text in column.headings}

    def _range(self, name: str, option: str) -> list[Column] | None:
        """2-4 is the columns headed 2, 3 and 4 if there are such, and otherwise counts columns."""
        ends = re.fullmatch(r"\s*#?([0-9]{1,8}) *[-\u2013] *(?:#?([0-9]{1,8}))?\s*", name)
        if not ends or likeness(name) in self._by_heading:
            return None
        if ends[2] is None:
            start = self.one_named(name.strip()[:-1].strip(), option)
            return [column for column in self.columns[start.index :] if column.filled or column.heading]
        first, last = int(ends[1]), int(ends[2])
        numbers = range(first, last + 1) if first <= last else range(first, last - 1, -1)
        if "#" not in name and all(str(number) in self._by_heading for number in numbers):
            return [self._by_heading[str(number)] for number in numbers]
        if min(first, last) < 1 or max(first, last) > len(self.columns):
            raise self.error(f"{option}: the range {name.strip()} is outside the columns 1-{len(self.columns)}")
        return [self.columns[number - 1] for number in numbers]
