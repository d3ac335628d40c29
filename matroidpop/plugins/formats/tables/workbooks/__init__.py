"""Reading one sheet of a workbook."""

import io
import marshal
import re
import sys
from pathlib import Path

from .....core import limits
from .....core.errors import InputError, listing, quote, warn
from .....loading import Reading
from .....loading.names import likeness
from ...text import too_large_unpacked, unpacked_limit
from ..words import CAPACITY

#: How a sheet's name says what it holds.
SHEET_NAMES = {
    "capacities": CAPACITY,
    "groups": re.compile("group|grupp|grupo|supervisor", re.IGNORECASE),
    "costs": re.compile("cost|kosten|coût", re.IGNORECASE),
    "solution": re.compile("allocation|solution|assignment", re.IGNORECASE),
    "notes": re.compile("notes|read ?me|instructions|about|info|cover", re.IGNORECASE),
}


def read_sheet(data: bytes, path: Path, reading: Reading, part: str) -> tuple[str, list[list[str]]]:
    sheets = _read_all(data, path)
    name = _choose(
        list(sheets), [name for name, (shown, rows) in sheets.items() if shown and rows], path, reading, part
    )
    return f"{path}, sheet {quote(name)}", sheets[name][1]


def _read_all(data: bytes, path: Path) -> dict[str, tuple[bool, list[list[str]]]]:
    """In a child process: the reader is native code, and aborts where a damaged file asks for too much memory."""
    import subprocess
    import zipfile

    if data.startswith(b"PK"):
        try:
            unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        except Exception as error:  # zipfile raises half a dozen kinds
            raise InputError(f"{path}: the workbook is damaged or cut short ({error})") from None
        if unpacked > unpacked_limit(len(data)):
            raise too_large_unpacked(path, len(data))
    command = [sys.executable, "-P", str(Path(__file__).with_name("child.py")), str(limits.WORKBOOK_CELLS)]
    child = subprocess.run(command, input=data, capture_output=True, check=False)
    answer = marshal.loads(child.stdout) if child.returncode == 0 else "it is damaged, or spans too many cells"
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
                warn(f"{path}: the sheet {quote(name)} is not used; to use it, add --capacities '#{name}'")
    else:
        shared = any(source.exists() and path.samefile(source) for source in reading.sources)
        fitting = [name for name in filled if SHEET_NAMES[part].search(name)] or ([] if shared else plain or filled)
    if len(fitting) != 1:
        how = "--sheet NAME" if part == "problem" else f"--{part} '{path.name}#NAME'"
        raise InputError(
            f"{path}: say which sheet holds the {part}, with {how}; its sheets are {listing(map(quote, filled))}"
        )
    return fitting[0]
