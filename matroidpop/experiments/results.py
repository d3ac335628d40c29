"""The results file: CSV with one line per trial, appended as trials finish."""

import csv
import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..base.cleanup import cleaning_up
from ..base.errors import InputError
from ..loading.files import atomically, check_target
from .cells import cell_of, value_of
from .specs import Spec
from .trials import Row


def read_results(path: str | Path) -> list[Row]:
    """Read the rows that a sweep saved.

    Parameters
    ----------
    path : str or Path
        The sweep's `output`. The sweep may still be running.

    Returns
    -------
    list of dict
        Numbers are numbers, and empty cells are None. `pandas.DataFrame` takes the list as it is.

    Raises
    ------
    InputError
        If it is no results file.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from matroidpop.experiments import read_results, sweep
    >>> spec = {"generator": "uniform", "trials": 3, "parameters": {"agents": 5}}
    >>> sweep(spec, "rows.csv", executor=ThreadPoolExecutor(1)) == read_results("rows.csv")
    True
    """
    return _parse(Path(path))[1]


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """The lock is a file of its own, since rewriting replaces the results file. A killed sweep holds none."""
    from filelock import FileLock, Timeout

    check_target(path)
    target = path.resolve()
    lock = FileLock(target.with_name(f".{target.name[-200:]}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"{path}: another sweep is writing it; wait for that, or choose another -o") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    try:
        with cleaning_up(Path(lock.lock_file).unlink):  # Windows removes no open file, but there releasing does.
            yield
    finally:
        lock.release()


class Results:
    """Opening checks what is there against the spec, and drops a last line that a kill cut short."""

    def __init__(self, spec: Spec, path: Path | None, *, keep_failed: bool, allow_edits: bool) -> None:
        self._spec = spec
        self._columns = spec.columns
        self._fingerprint = spec.fingerprint
        self._path = path
        saved = self._saved(path, allow_edits=allow_edits) if path and path.exists() and path.stat().st_size else []
        self.rows: dict[int, Row] = {row["row"]: row for row in saved if keep_failed or row["status"] != "error"}
        self.rewrite()

    def _saved(self, path: Path, *, allow_edits: bool) -> list[Row]:
        header, rows = _parse(path)
        if not rows and header[-2:] == self._columns[-2:]:
            return []
        others = {str(row.get("spec")) for row in rows} - {self._fingerprint}
        if header != self._columns or set(map(_without_code, others)) - {_without_code(self._fingerprint)}:
            raise InputError(
                f"{path}: was not written by this spec, so it cannot be resumed; choose another -o, or remove it"
            )
        if others and not allow_edits:
            raise InputError(
                f"{path}: was written by another version of the spec's functions; "
                "choose another file, or pass allow_edits=True to keep its rows"
            )
        return rows

    def add(self, measured: list[Row]) -> None:
        rows = list(map(self._whole, measured))
        if self._path:
            try:
                with self._path.open("a", encoding="utf-8", newline="") as file:
                    file.write(self._lines(rows))
                    file.flush()
                    os.fsync(file.fileno())
            except OSError as error:
                cause = error.strerror or error
                raise InputError(f"{self._path}: cannot be written: {cause}; the sweep can be resumed") from None
        self.rows |= {row["row"]: row for row in rows}

    def _whole(self, measured: Row) -> Row:
        spec = self._spec
        number = measured["row"]
        known = {"trial": number % spec.trials, "seed": spec.seed_of(number), "spec": self._fingerprint}
        return dict.fromkeys(self._columns) | spec.point(number) | known | measured

    def rewrite(self) -> None:
        """Write the file again in row order, so that it does not depend on which worker finished first."""
        self.rows = dict(sorted(self.rows.items()))
        if self._path:
            header = dict(zip(self._columns, self._columns))
            with atomically(self._path) as draft:
                draft.write_text(self._lines([header, *self.rows.values()]), encoding="utf-8", newline="")

    def _lines(self, rows: Iterable[Row]) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [cell_of(row.get(column)) for column in self._columns] for row in rows
        )
        return text.getvalue()


def _without_code(fingerprint: str) -> str:
    return fingerprint.partition("+")[0]


def _parse(path: Path) -> tuple[list[str], list[Row]]:
    try:
        data = path.read_bytes()
        header, *lines = csv.reader(io.StringIO(data[: data.rfind(b"\n") + 1].decode("utf-8-sig"), newline=""))
    except (OSError, ValueError, csv.Error):
        raise InputError(f"{path}: is not a results file that can be read") from None
    header = [str(value_of(cell)) for cell in header]
    rows = [dict(zip(header, map(value_of, line))) for line in lines]
    for number, (line, row) in enumerate(zip(lines, rows), 2):
        if len(line) != len(header) or type(row.get("row")) is not int:
            raise InputError(f"{path}, line {number}: is not a row of results")
    return header, rows
