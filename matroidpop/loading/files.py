"""Handing files to their formats."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

from attrs import evolve, frozen

from .. import registry
from ..base.cleanup import cleaning_up
from ..base.errors import InputError, blaming, quote
from ..hookspecs import FileFormat
from .reading import Reading

ANY_TEXT = ".txt"  # a file of unknown suffix is read as a table


@frozen(eq=False)
class Frame:
    """A table of pandas, polars or pyarrow where a reader expects a path."""

    data: Any
    name: str

    def __str__(self) -> str:
        return self.name


def split_sheet(source: str | os.PathLike[str], beside: tuple[Path, ...] = ()) -> tuple[Path, str | None]:
    """`book.xlsx#Places` is a sheet of a workbook, and `#Places` one of the preferences' workbook."""
    text = os.fspath(source)
    file, mark, sheet = text.rpartition("#")
    if not mark or os.path.exists(text):
        return Path(text), None
    return (beside[0] if beside and not file else Path(file)), sheet


def suffix_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_part(source: str | os.PathLike[str] | Frame, part: str, reading: Reading) -> Any:
    reading = evolve(reading, source=str(source), **(reading.per_file or {}).get(str(source), {}))
    if part != "problem":
        unpinned: dict[str, Any] = {"sheet": None, "header_rows": None, "columns": None, "transpose": False}
        reading = evolve(reading, **unpinned | dict(reading.pins.get(str(source), {})))
    if isinstance(source, Frame):
        return registry.current().get(FileFormat, "text").readers[part](cast(Path, source), reading)
    path, sheet = split_sheet(source, reading.sources)
    suffix = suffix_of(path)
    formats = registry.current().all(FileFormat)
    claiming = [f for f in formats if suffix in f.suffixes] or [f for f in formats if ANY_TEXT in f.suffixes]
    reader = next((f.readers[part] for f in reversed(claiming) if part in f.readers), None)
    if reader is None:
        raise InputError(f"{path}: a {suffix} file cannot be read as the {part}")
    with blaming(path):
        return reader(path, reading if sheet is None else evolve(reading, sheet=sheet))


def writer_for(path: Path, part: str, inputs: Iterable[Path | str]) -> Any:
    """Refuses a bad target, so that this can be asked before any long work."""
    formats = [f for f in registry.current().all(FileFormat) if part in f.writers]
    check_target(path, inputs)
    for file_format in reversed(formats):
        if path.suffix.lower() in file_format.suffixes:
            return file_format.writers[part]
    suffixes = ", ".join(f.suffixes[0] for f in formats)
    raise InputError(f"{path}: the {part} can be written as {suffixes}")


def check_target(path: Path, inputs: Iterable[Path | str] = ()) -> None:
    """Refuse a path that cannot be written, or that is one of the inputs."""
    if "\0" in str(path):
        raise InputError(f"{quote(str(path))}: a file name cannot have a NUL character")
    with blaming(path, "cannot be written"):
        try:
            is_regular = stat.S_ISREG(path.stat().st_mode)
        except (FileNotFoundError, NotADirectoryError):
            if not path.parent.is_dir():
                raise InputError(f"{path}: the folder {path.parent} does not exist") from None
            return
    if not is_regular:
        raise InputError(f"{path}: is not a regular file")
    if any(is_same_file(path, source) for source in inputs):
        raise InputError(f"{path}: is an input file, and will not be replaced; choose another name")


def is_same_file(path: Path | str, other: Path | str) -> bool:
    """A path that leads nowhere is the same as no file."""
    try:
        return os.path.samefile(path, other)
    except (OSError, ValueError):
        return False


def write(value: Any, path: Path, part: str) -> None:
    writer = writer_for(path, part, ())
    with atomically(path) as draft:
        writer(value, draft)


def write_text(text: str, path: Path) -> None:
    with atomically(path) as draft:
        draft.write_text(text, encoding="utf-8")


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """A draft beside `path`, which replaces it only once it is whole."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".draft-{os.getpid()}-{os.urandom(4).hex()}{path.suffix[:20]}")
    with blaming(path, "cannot be written"), cleaning_up(draft.unlink):
        yield draft
        if target.exists():
            draft.chmod(target.stat().st_mode & 0o777)
        draft.replace(target)
