"""Noticing that one kind of call takes most of the time."""

from time import perf_counter

from .errors import warn

WORTH_SAYING = 0.5  # seconds
LONGEST_PAUSE = 1.0  # seconds


class Stopwatch:
    """Times the blocks that it is entered for, and warns once if they take most of the time that passes."""

    def __init__(self, warning: str) -> None:
        self._warning = warning
        self._since = self._started = self._stopped = self._seconds = 0.0

    def __enter__(self) -> None:
        self._started = perf_counter()
        if not 0 <= self._started - self._stopped <= LONGEST_PAUSE:  # This is a new piece of work.
            self._since = self._started
            self._seconds = 0.0

    def __exit__(self, *_: object) -> None:
        self._stopped = perf_counter()
        self._seconds += self._stopped - self._started
        if self._warning and self._seconds > max(WORTH_SAYING, (self._stopped - self._since) / 2):
            warning = self._warning
            self._warning = ""
            warn(warning)
