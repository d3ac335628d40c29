"""Reading one sheet of a workbook."""

import io
import os
import re
import signal
from pathlib import Path
from zipfile import ZipFile

import cloudpickle
import numpy as np
from attrs import evolve

from .....base import limits
from .....base.child import in_child
from .....base.errors import ChildError, InputError, listing, quote, warn
from .....base.run import Run
from .....base.shell import command_line, option
from .....loading import Reading
from .....loading.files import is_same_file
from .....loading.names import likeness
from .....loading.text import too_large_unpacked, unpacked_limit
from ...words import CAPACITY
from ..contents import address, as_text
from ..sheet import Sheet
from . import child, ods, xlsx
from .marks import Marks

#: The statuses of a process that aborts or overflows its stack, on POSIX and on Windows.
CRASHES = (-signal.SIGABRT, -signal.SIGSEGV, 0xC0000409, 0xC00000FD)
Rows = dict[int, list[str | float]]

#: How a sheet's name says what it holds.
SHEET_NAMES = {
    "capacities": CAPACITY,
    "groups": re.compile("group|grupp|grupo|supervisor", re.IGNORECASE),
    "costs": re.compile("cost|kosten|coût", re.IGNORECASE),
    "quotas": re.compile("quota|quote|cuota", re.IGNORECASE),
    "fixed": re.compile("fixed|fest|pre-?assign|pre-?allocat", re.IGNORECASE),
    "solution": re.compile("allocation|solution|assignment", re.IGNORECASE),
    "notes": re.compile("notes|read ?me|instructions|about|info|cover", re.IGNORECASE),
}


class Workbook:
    def __init__(self, data: bytes, path: Path) -> None:
        self._data = data
        self._path = path
        self._sheets = _read_all(data, path)

    def sheet(self, reading: Reading, part: str) -> Sheet:
        filled = [name for name, (shown, rows) in self._sheets.items() if shown and rows]
        name = _choose(list(self._sheets), filled, self._path, reading, part)
        place = f"{self._path}, sheet {quote(name)}"
        return _as_shown(place, self._sheets[name][1], self._marks(name, place))

    def _marks(self, name: str, place: str) -> Marks:
        try:
            if not self._data.startswith(b"PK"):
                from . import xls

                return xls.read_marks(self._data, name)
            archive = ZipFile(io.BytesIO(self._data))
            return (ods if "content.xml" in archive.namelist() else xlsx).read_marks(archive, name)
        except Exception as error:  # three parsers, each with many ways to fail
            warn(
                f"{place}: error cells and merged cells could not be looked for, and would be read as blanks "
                f"({quote(str(error))}); to be sure, save it again as .xlsx"
            )
            return Marks()


def _as_shown(place: str, values: Rows, marks: Marks) -> Sheet:
    rows = {number: list(map(as_text, row)) for number, row in values.items()}
    padded = {}
    for (row, column), digits in marks.digits.items():
        value = values[row][column] if column < len(values.get(row, ())) else None
        if isinstance(value, int | float):
            plain = rows[row][column]
            if plain.isdecimal() and len(plain) < digits:
                rows[row][column] = plain.zfill(digits)
                padded[plain.zfill(digits)] = plain
    for (row, column), text in (marks.texts | marks.errors).items():
        limits.within(max(row, column), limits.WORKBOOK_CELLS, f"{place}: cells")
        cells = rows.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
    absent = [address(*cell) for cell, error in marks.errors.items() if error == "#N/A"]
    if absent:
        warn(f"{place}: #N/A is read as an empty cell, in {listing(absent)}")
    hidden = [row for row in marks.hidden_rows if row in rows]
    if hidden:
        warn(f"{place}: hidden rows are read like the others: {listing(hidden)}")
    numbers = sorted(rows)
    sheet = Sheet.of_rows(place, map(rows.__getitem__, numbers), first=0)
    errors = frozenset(marks.errors.values()) - {"#N/A"}
    row_numbers = np.array(numbers, np.int32)[sheet.row]
    return evolve(sheet, row=row_numbers, merged=marks.merged, padded=padded, typed_errors=errors)


def _read_all(data: bytes, path: Path) -> dict[str, tuple[bool, Rows]]:
    """Read the sheets in a child process, because the native reader aborts if a damaged file asks for too
    much memory.
    """
    if data.startswith(b"PK"):
        try:
            unpacked = sum(member.file_size for member in ZipFile(io.BytesIO(data)).infolist())
        except Exception as error:  # zipfile raises half a dozen kinds
            raise InputError(f"{path}: the workbook is damaged or cut short ({error})") from None
        if unpacked > unpacked_limit(len(data)):
            raise too_large_unpacked(path, len(data))
    cloudpickle.register_pickle_by_value(child)
    try:
        answer = in_child(child.read, (data, limits.WORKBOOK_CELLS, os.getpid()), Run(), f"reading {path}")
    except ChildError as error:
        if error.status not in CRASHES:
            raise
        answer = "it is damaged, or spans too many cells"
    if isinstance(answer, str):
        raise InputError(f"{path}: the workbook cannot be read: {answer}")
    return answer


def _choose(names: list[str], filled: list[str], path: Path, reading: Reading, part: str) -> str:
    if reading.sheet is not None:
        for name in sorted(names, key=lambda name: name != reading.sheet):
            if likeness(name) == likeness(str(reading.sheet)):
                return name
        raise InputError(f"{path}: has no sheet {quote(reading.sheet)}; its sheets are {listing(map(quote, names))}")
    if not filled:
        raise InputError(f"{path}: the workbook is empty")
    plain = [name for name in filled if not any(words.search(name) for words in SHEET_NAMES.values())]
    if part == "problem":
        fitting = plain or filled
        if not reading.known_options:
            for name in filter(CAPACITY.search, set(filled) - {fitting[0]}):
                advice = command_line(option("--capacities", f"#{name}"))
                warn(f"{path}: the sheet {quote(name)} is not used; to use it, add {advice}")
    else:
        shared = any(is_same_file(path, source) for source in reading.sources)
        fitting = [name for name in filled if SHEET_NAMES[part].search(name)] or ([] if shared else plain or filled)
    if len(fitting) != 1:
        how = "--sheet NAME" if part == "problem" else command_line(option(f"--{part}", f"{path}#NAME"))
        raise InputError(
            f"{path}: say which sheet holds the {part}, with {how}; its sheets are {listing(map(quote, filled))}"
        )
    return fitting[0]
