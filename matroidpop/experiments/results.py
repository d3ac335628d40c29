"""The results file: CSV with one line per trial, appended as trials finish."""

import csv
import io
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..loading.files import atomically, check_target
from ..plugins.formats.escaping import escaped, unescaped
from .specs import Spec
from .trials import Row


def read_results(path: str | Path) -> list[Row]:
    """The rows of a results file, with numbers as numbers and empty cells as None."""
    return _parse(Path(path))[1]


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """The lock is a file of its own, since rewriting replaces the results file. A killed sweep holds none."""
    from filelock import FileLock, Timeout

    check_target(path)
    target = path.resolve()
    lock = FileLock(target.with_name(f".{target.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"{path}: another sweep is writing it; wait for that, or choose another -o") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    try:
        yield
    finally:
        with suppress(OSError):  # Windows removes no open file, but there releasing does
            os.unlink(lock.lock_file)
        lock.release()


class Results:
    """Opening checks what is there against the spec, and drops a last line that a kill cut short."""

    def __init__(self, spec: Spec, path: Path) -> None:
        self._columns, self._path = spec.columns, path
        self.rows: dict[int, Row] = {}
        if path.exists() and path.stat().st_size:
            header, rows = _parse(path)
            if header != self._columns or {row["spec"] for row in rows} - {spec.fingerprint}:
                raise InputError(
                    f"{path}: was not written by this spec, so it cannot be resumed; choose another -o, or remove it"
                )
            self.rows = {row["row"]: row for row in rows}
        self.rewrite()

    def add(self, rows: list[Row]) -> None:
        try:
            with self._path.open("a", encoding="utf-8", newline="") as file:
                file.write(self._lines(rows))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            cause = error.strerror or error
            raise InputError(f"{self._path}: cannot be written: {cause}; the sweep can be resumed") from None
        self.rows |= {row["row"]: {column: row.get(column) for column in self._columns} for row in rows}

    def rewrite(self) -> None:
        """In row order, so that the file does not depend on which worker finished first."""
        self.rows = dict(sorted(self.rows.items()))
        header = dict(zip(self._columns, self._columns))
        with atomically(self._path) as draft:
            draft.write_text(self._lines([header, *self.rows.values()]), encoding="utf-8", newline="")

    def _lines(self, rows: Iterable[Row]) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [_cell(row.get(column)) for column in self._columns] for row in rows
        )
        return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, str) and value.isprintable() and _value(value) == value:
        return escaped(value)
    return "" if value is None else json.dumps(value, default=str)


def _value(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return unescaped(text) or None


def _parse(path: Path) -> tuple[list[str], list[Row]]:
    try:
        data = path.read_bytes()
        header, *lines = csv.reader(io.StringIO(data[: data.rfind(b"\n") + 1].decode("utf-8-sig"), newline=""))
    except (OSError, ValueError, csv.Error):
        raise InputError(f"{path}: is not a results file that can be read") from None
    rows = [dict(zip(header, map(_value, line))) for line in lines]
    for number, (line, row) in enumerate(zip(lines, rows), 2):
        if len(line) != len(header) or type(row.get("row")) is not int:
            raise InputError(f"{path}, line {number}: is not a row of results")
    return header, rows
