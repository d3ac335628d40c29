"""From a file to numbered rows of text."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from ....core import limits
from ....core.errors import InputError
from ....loading import Reading
from ..text import decode, read_bytes
from .workbooks import read_sheet

Rows = list[tuple[int, list[str]]]

DELIMITERS = "\t;,|"
_COMMENT = re.compile(r"%|#(?:\s|$)")


def read_rows(path: Path, reading: Reading, part: str) -> tuple[str, Rows]:
    """The place as messages name it, and the rows that are not empty. The content decides the format."""
    data = read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        place, cells = read_sheet(data, path, reading, part)
        return place, [(number, row) for number, row in enumerate(cells, 1) if "".join(row).strip()]
    if path.suffix.lower() in (".xlsx", ".xlsm", ".ods"):
        raise InputError(f"{path}: is not a workbook, or is damaged; if it is text, name it .csv")
    if reading.sheet is not None:
        raise InputError(f"{path}: is a text file, and has no sheet {reading.sheet!r}")
    text = decode(data, path, reading.encoding)
    del data
    if re.match(r'\s*(?:\{\s*"|<(?:!doctype|html|table|\?xml))', text[:200], re.IGNORECASE):
        raise InputError(f"{path}: looks like JSON or a web page, not a table; name JSON .json, and save a page as CSV")
    return str(path), _parse(text, path)


def _parse(text: str, path: Path) -> Rows:
    file, skipped, delimiter = io.StringIO(text, newline=""), 0, None
    start = 0
    while line := file.readline():
        if declared := re.fullmatch(r'"?sep=(.)"?\s*', line, re.IGNORECASE):
            delimiter = declared[1]
        elif line.strip() and not _COMMENT.match(line):
            break
        skipped, start = skipped + 1, file.tell()
    file.seek(start)
    delimiter = delimiter or _delimiter([line[:100_000] for line in islice(file, 200) if line.strip()])
    file.seek(start)
    limits.within(text.count(delimiter), limits.CELLS, f"{path}: cells")
    lines = (
        file if delimiter != " " else ("" if _COMMENT.match(line) else line.replace("\t", " ").strip() for line in file)
    )
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, number = [], skipped
    seen: dict[str, str] = {}
    try:
        for number, row in enumerate(reader, skipped + 1):
            if "".join(row).strip():
                rows.append((number, list(map(seen.setdefault, row, row))))  # one string per distinct cell
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1}: not valid CSV: {error}; is a quotation mark left open?") from None
    if '"' in text and _ends_inside_quotes(text[start:], delimiter):
        raise InputError(f"{path}, row {number}: a quotation mark is never closed; is the file cut short?")
    return rows


def _ends_inside_quotes(text: str, delimiter: str) -> bool:
    """The csv module's strict mode would also refuse a harmless space after a closing mark."""
    quoted = re.finditer(rf'(?:^|(?<=[{re.escape(delimiter)}\r\n])) *+"(?:[^"]++|"")*+("|\Z)', text)
    return any(not cell[1] for cell in quoted)


def _delimiter(lines: list[str]) -> str:
    """The one that splits most rows, and most evenly. A decimal comma or a list in a cell does neither."""
    bare = re.sub(r'"[^"]*"', "q", "".join(lines))

    def merit(delimiter: str) -> tuple[int, bool, int]:
        counts = [line.count(delimiter) for line in bare.splitlines() if delimiter in line]
        decimal = delimiter == "," and not re.search(r"\D,|,\D", bare)
        return len(counts), not decimal, max(Counter(counts).values(), default=0)

    best = max(DELIMITERS, key=merit)
    split, not_decimal, _ = merit(best)
    spaced = sum(" " in line.strip() for line in lines)
    titled = best in lines[0] if lines else False
    return (
        best if split and (2 * split >= spaced or (titled and split > 1)) and (not_decimal or split >= spaced) else " "
    )
