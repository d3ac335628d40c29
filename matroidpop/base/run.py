"""The clock, the counters and the progress messages of one call."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Real
from threading import Thread
from time import monotonic
from typing import TypeVar

from attrs import frozen

from .arrays import Array
from .errors import InputError, quote

T = TypeVar("T")

progress = logging.getLogger("matroidpop.progress")


class Stopped(Exception):
    """The time ran out, or the user pressed Ctrl-C during a search."""


@contextmanager
def as_timeout(goal: str) -> Iterator[None]:
    """For calls whose answer has no status in which to say that they were stopped."""
    try:
        yield
    except Stopped:
        raise TimeoutError(f"stopped before {goal}") from None


@frozen(eq=False)
class Round:
    """One round of a level algorithm: the elements' levels, those picked and those raised."""

    levels: Array
    picked: Array
    raised: Array


class Run:
    def __init__(self, time_limit: float | None = None, record: bool = False) -> None:
        if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
            raise InputError(f"time_limit: expected seconds, 0 or more, got {quote(time_limit)}")
        self.deadline = math.inf if time_limit is None else monotonic() + time_limit
        self.counts: Counter[str] = Counter()
        self.engines: dict[str, None] = {}
        self.rounds: list[Round] = []
        self.on_round: Callable[[Round], object] | None = self.rounds.append if record else None
        self.interrupted = False
        self._next_report = monotonic() + 1

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - monotonic())

    def check(self) -> None:
        if self.seconds_left <= 0:
            raise Stopped

    def report(self, message: str) -> None:
        """Log progress, at most once a second."""
        if monotonic() >= self._next_report:
            self._next_report = monotonic() + 1
            progress.info(message)

    def wait_for(self, work: Callable[[], T], message: str, stop: Callable[[], None] | None = None) -> T:
        """Run native code in a thread, so that this one can report progress and hear Ctrl-C.

        After Ctrl-C, `stop` makes the work return early. Without it the work is abandoned.
        """
        from concurrent.futures import Future, wait

        job: Future[T] = Future()

        def attempt() -> None:
            try:
                job.set_result(work())
            except BaseException as error:
                job.set_exception(error)

        Thread(target=attempt, daemon=True).start()
        while not job.done():
            try:
                wait([job], timeout=0.1)
                self.report(message)
            except KeyboardInterrupt:
                self.interrupted = True
            if self.interrupted:
                if stop is None:
                    raise Stopped
                stop()
        return job.result()

    def aside(self, share: float = 1) -> "Run":
        """A run on a share of the time left, for side work whose rounds and counts nobody reads."""
        side = Run(self.seconds_left * share)
        side._next_report = math.inf
        return side

    def stats(self) -> dict[str, object]:
        return {"engine": "+".join(self.engines), "rounds": 0, **self.counts}
