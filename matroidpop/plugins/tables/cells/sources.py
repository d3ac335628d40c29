"""From a file or a DataFrame to its sheet. The content decides the format."""

import os
from collections.abc import Hashable
from pathlib import Path

from ....base.errors import InputError
from ....loading import Reading
from ....loading.files import Frame
from ....loading.text import decode, read_bytes
from . import delimited
from .sheet import Sheet

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_sheet(source: Path | Frame, reading: Reading, part: str) -> Sheet:
    """What is parsed stays in `reading.workspace.parsed`, since a pipe can be read only once."""
    if isinstance(source, Path) and isinstance(reading.workspace.parsed.get(source, b""), bytes):
        reading.workspace.parsed[source] = _parse(source, reading, part)
    parsed = (
        reading.workspace.parsed[source]
        if isinstance(source, Path)
        else _frame(source, is_grid=reading.layout == "grid")
    )
    if not isinstance(parsed, Sheet):
        return parsed.sheet(reading, part)
    if reading.sheet is not None:
        raise InputError(f"{source}: is not a workbook, and has no sheet {reading.sheet!r}")
    return parsed


def identity(source: Path | Frame, sheet: Sheet) -> Hashable:
    """A key that is the same wherever one sheet is given, however its path is spelt."""
    if isinstance(source, Frame):
        return id(source.data)
    return os.path.realpath(source), sheet.place.removeprefix(str(source))


def _frame(source: Frame, *, is_grid: bool) -> Sheet:
    from .frames import read_frame

    return read_frame(source, is_grid=is_grid)


def _parse(path: Path, reading: Reading, part: str) -> object:
    data = reading.workspace.parsed[path] if path in reading.workspace.parsed else read_bytes(path)
    if data.startswith(_WORKBOOK_MARKS):
        from .workbooks import Workbook

        return Workbook(data, path)
    if path.suffix.lower() in (".xlsx", ".xlsm", ".ods"):
        raise InputError(f"{path}: is not a workbook, or is damaged; if it is text, name it .csv")
    return delimited.parse(decode(data, path, reading.encoding), path, may_be_names=part == "capacities")
