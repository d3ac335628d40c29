"""Standard error: warnings, notes on how files were read, and progress."""

import io
import logging
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..base.errors import InputWarning

CLEAR_LINE = "\r\x1b[K"


def printable(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def tell(message: str) -> None:
    print((CLEAR_LINE if sys.stderr.isatty() else "") + printable(message), file=sys.stderr)


def show(text: str) -> None:
    """Print an answer, in place of any progress line."""
    if sys.stderr.isatty():
        print(CLEAR_LINE, end="", file=sys.stderr, flush=True)
    print(text)


class _Handler(logging.Handler):
    """On a terminal, progress rewrites one line. In a log, it gets a line every ten seconds."""

    reports = 0

    def emit(self, record: logging.LogRecord) -> None:
        if record.name != "matroidpop.progress":
            tell(record.getMessage())
        elif sys.stderr.isatty():
            print(CLEAR_LINE + record.getMessage(), end="", file=sys.stderr, flush=True)
        else:
            if self.reports % 10 == 0:
                tell(record.getMessage())
            self.reports += 1


@contextmanager
def console() -> Iterator[None]:
    def show_warning(message: Any, *_: Any, **__: Any) -> None:
        tell(f"warning: {message}")

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logger, handler = logging.getLogger("matroidpop"), _Handler()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show_warning
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
