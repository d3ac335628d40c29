"""Answers go to standard output; warnings, notes on how files were read, and progress go to standard error."""

import io
import logging
import os
import shutil
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from typing import Any, TextIO

from ..base import provenance
from ..base.errors import InputError, InputWarning, one_line


class _ProgressLine:
    """The line that progress rewrites on a terminal. Spaces clear it, because cmd.exe may not know escape codes."""

    def __init__(self) -> None:
        self._width = 0

    def show(self, text: str) -> None:
        self.clear()
        text = text[: shutil.get_terminal_size().columns - 1]  # A line that wraps could not be cleared.
        self._width = len(text)
        print(text, end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            blanks = " " * self._width
            self._width = 0
            print(f"\r{blanks}\r", end="", file=sys.stderr, flush=True)


_progress_line = _ProgressLine()


def printable(lines: Iterable[str]) -> str:
    return "\n".join(map(one_line, lines))


def tell(message: str) -> None:
    with suppress(OSError):  # there is nowhere left to report it
        _progress_line.clear()
        _write(sys.stderr, printable(message.split("\n")))


def show(text: str) -> bool:
    """Print an answer, in place of any progress line. False if the reader has just left, as `head` does."""
    if sys.stdout is None:
        raise InputError("standard output is closed")
    _progress_line.clear()
    try:
        _write(sys.stdout, text)
    except BrokenPipeError:
        return False
    except OSError as error:
        raise InputError(f"standard output cannot be written: {error.strerror or error}") from None
    return True


def _write(stream: TextIO, line: str) -> None:
    try:
        print(line, file=stream, flush=True)
    except OSError:
        # Python flushes again as it exits, and a failure there would replace our exit status.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


class _Handler(logging.Handler):
    """Shows progress by rewriting one line on a terminal, and by a line every ten seconds in a log."""

    reports = 0

    def emit(self, record: logging.LogRecord) -> None:
        if record.name != "matroidpop.progress":
            tell(one_line(record.getMessage()))
        elif sys.stderr.isatty():
            _progress_line.show(record.getMessage())
        else:
            if self.reports % 10 == 0:
                tell(record.getMessage())
            self.reports += 1


@contextmanager
def console() -> Iterator[None]:
    def show_warning(message: Any, *_: Any, **__: Any) -> None:
        provenance.current().warnings.append(one_line(str(message)))
        tell(one_line(f"warning: {message}"))

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logger = logging.getLogger("matroidpop")
    handler = _Handler()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings(), redirect_stderr(sys.stderr or io.StringIO()):
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show_warning
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
