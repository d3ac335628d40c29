"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ....base import limits
from ....base.errors import InputError
from .sheet import Sheet

DELIMITERS = "\t;,|"
_COMMENT = re.compile(r"%|#(?:\s|$)")
_NO_DELIMITER = "\0"  # which no text file has


class _Preamble(NamedTuple):
    """The comments and blank lines before a table."""

    lines: int
    letters: int
    #: What a line `sep=;` among them declares.
    delimiter: str | None


def parse(text: str, path: Path, *, may_be_names: bool = False) -> Sheet:
    """Split a text into cells. With `may_be_names`, it may be one column of names with spaces in them."""
    if re.match(r'\s*(?:\{\s*"|<(?:!doctype|html|table|\?xml))', text[:200], re.IGNORECASE):
        raise InputError(f"{path}: looks like JSON or a web page, not a table; name JSON .json, and save a page as CSV")
    file = _lines_of(text)
    skipped, start, delimiter = _preamble(file)
    file.seek(0)
    first_lines = [line[:100_000] for line in islice(file, skipped, skipped + 200) if line.strip()]
    if not delimiter:
        terminator = _terminator(first_lines)
        if terminator:
            text = re.sub(rf"(?<!{terminator}){terminator}++[ \t]*+(?=[\r\n]|\Z)", "", text)
            file = _lines_of(text)
            first_lines = [line.rstrip().rstrip(terminator) + "\n" for line in first_lines]
    delimiter = delimiter or _delimiter(first_lines)
    if delimiter == " " and may_be_names and not _are_names_with_numbers(first_lines):
        delimiter = _NO_DELIMITER
    limits.within(text.count(delimiter), limits.CELLS, f"{path}: cells")
    file.seek(0)
    lines: Iterator[str] = islice(file, skipped, None)
    if delimiter == " ":
        lines = ("" if _COMMENT.match(line) else line.replace("\t", " ").strip() for line in lines)
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    except ValueError:
        raise InputError(f"{path}: {delimiter!r} cannot separate cells") from None
    try:
        with _cells_of_any_length():
            sheet = Sheet.of_rows(str(path), reader, skipped + 1)
    except csv.Error as error:
        raise InputError(f"{path}, line {skipped + reader.line_num}: not valid CSV: {error}") from None
    if '"' in text and _ends_inside_quotes(text[start:], delimiter):
        row = sheet.row.max(initial=skipped + 1)
        raise InputError(f"{path}, row {row}: a quotation mark is never closed; is the file cut short?")
    return sheet


def _lines_of(text: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(text.encode(errors="surrogatepass")), "utf-8", "surrogatepass", newline="")


@contextmanager
def _cells_of_any_length() -> Iterator[None]:
    before = csv.field_size_limit(limits.FILE_BYTES)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _ends_inside_quotes(text: str, delimiter: str) -> bool:
    """The csv module's strict mode would also refuse a harmless space after a closing mark."""
    cell = rf'(?:^|(?<=[{re.escape(delimiter)}\r\n])) *+"(?:[^"]++|"")*+'
    closed = re.match(rf'(?:{cell}"|(?!{cell})(?:[^{re.escape(delimiter)}\r\n]++|.))*+', text, re.DOTALL)
    return closed is not None and closed.end() < len(text)


def _terminator(lines: list[str]) -> str | None:
    """A semicolon or a comma that ends every row, perhaps but for the header, and separates nothing."""
    rows = [row.rstrip() for row in re.sub(r'"[^"]*"', "q", "".join(lines)).splitlines()]
    for mark in ";,":
        if len(rows) > 1 and all(row.endswith(mark) for row in rows[1:]):
            bare = [row.rstrip(mark) for row in rows]
            is_split_otherwise = any(all(other in row for row in bare) for other in DELIMITERS)
            if is_split_otherwise and not any(mark in row for row in bare):
                return mark
    return None


def _delimiter(lines: list[str]) -> str:
    """The one that splits most rows, and most evenly. A decimal comma or a list in a cell does neither."""
    bare = re.sub(r'"[^"]*"', "q", "".join(lines))
    rows = bare.splitlines()

    def merit(delimiter: str) -> tuple[int, bool, int]:
        counts = [row.count(delimiter) for row in rows if delimiter in row]
        decimal = delimiter == "," and not re.search(r"\D,|,\D", bare)
        return len(counts), not decimal, max(Counter(counts).values(), default=0)

    best = max(DELIMITERS, key=merit)
    for other in DELIMITERS:
        if other != best and merit(other) == merit(best) and _only_splits_lists(best, other, rows):
            return other
    split, not_decimal, _ = merit(best)
    spaced = sum(" " in line.strip() for line in lines)
    titled = best in lines[0] if lines else False
    splits_enough = 2 * split >= spaced or (titled and split > 1)
    return best if split and splits_enough and (not_decimal or split >= spaced) else " "


def _only_splits_lists(inner: str, outer: str, rows: list[str]) -> bool:
    """Whether a delimiter only separates list items: in `ann,A;B` what follows the comma recurs, and in `Lee,
    Ann;A;B` not.
    """
    cells = [row.split(inner) for row in rows]
    items = {item.strip() for _, *rest in cells for item in rest}
    tails = [first.rpartition(outer)[2].strip() for first, *_ in cells if outer in first]
    again = sum(tail in items for tail in tails)
    return len(tails) == len(rows) and 2 * again >= len(rows) and not any(outer in item for item in items)


def _are_names_with_numbers(lines: list[str]) -> bool:
    """`Robots 2` is a name and its capacity, but `Project 1`, `Project 2` and `Deep Sea` are names."""
    rows = [line.split() for line in lines]
    firsts = [row[0] for row in rows]
    numbered = sum(len(row) > 1 and any(map(str.isdigit, "".join(row[1:]))) for row in rows)
    return 2 * numbered >= len(rows) and len(set(firsts)) == len(firsts)


def _preamble(lines: Iterator[str]) -> _Preamble:
    skipped = 0
    letters = 0
    delimiter = None
    for line in lines:
        declared = re.fullmatch(r'"?sep=(.)"?\s*', line, re.IGNORECASE)
        if declared:
            delimiter = declared[1]
        elif line.strip() and not _COMMENT.match(line):
            break
        skipped += 1
        letters += len(line)
    return _Preamble(skipped, letters, delimiter)
