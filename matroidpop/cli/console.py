"""Answers go to standard output; warnings, notes on how files were read, and progress go to standard error."""

import io
import logging
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from typing import Any, TextIO

from ..base.errors import InputError, InputWarning, one_line

CLEAR_LINE = "\r\x1b[K"


def printable(lines: Iterable[str]) -> str:
    return "\n".join(map(one_line, lines))


def tell(message: str) -> None:
    with suppress(OSError):  # there is nowhere left to report it
        _write(sys.stderr, (CLEAR_LINE if sys.stderr.isatty() else "") + printable(message.split("\n")))


def show(text: str) -> bool:
    """Print an answer, in place of any progress line. False if the reader has just left, as `head` does."""
    if sys.stdout is None:
        raise InputError("standard output is closed")
    if sys.stderr.isatty():
        print(CLEAR_LINE, end="", file=sys.stderr, flush=True)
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
            print(CLEAR_LINE + record.getMessage(), end="", file=sys.stderr, flush=True)
        else:
            if self.reports % 10 == 0:
                tell(record.getMessage())
            self.reports += 1


@contextmanager
def console() -> Iterator[None]:
    def show_warning(message: Any, *_: Any, **__: Any) -> None:
        tell(one_line(f"warning: {message}"))

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logger, handler = logging.getLogger("matroidpop"), _Handler()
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
