"""Writing a command's output, which never replaces a file that the command has read."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from ..loading import files
from .console import tell

_watchers: list[set[str]] = []


@contextmanager
def watching_inputs() -> Iterator[None]:
    """Note every file that Python opens for reading. That includes those which a plugin opens by itself."""
    _listen()
    _watchers.append(set())
    try:
        yield
    finally:
        _watchers.pop()


@cache
def _listen() -> None:
    """Add the hook once, as Python cannot remove one."""

    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _watchers and not isinstance(arguments[0], int) and not arguments[2] & os.O_WRONLY:
            _watchers[-1].add(os.fsdecode(arguments[0]))

    sys.addaudithook(hear)


def check_output(path: Path | None) -> None:
    """Refuse a path that cannot be written, or that has been read so far."""
    if path is not None:
        files.check_target(path, [name for inputs in _watchers for name in list(inputs)])


def write(value: Any, path: Path | None, part: str) -> None:
    """Write a problem, an answer or a comparison, if there is a path for it."""
    if path is not None:
        check_output(path)
        files.write(value, path, part)
        tell(f"wrote {path}")


def write_json(fields: dict[str, Any], path: Path | None) -> None:
    if path is not None:
        check_output(path)
        files.write_text(json.dumps(fields) + "\n", path)
        tell(f"wrote {path}")
