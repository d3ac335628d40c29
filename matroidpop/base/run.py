"""The clock, the counters and the progress messages of one call.

Code that is handed a run calls `run.check()`. Oracles and kernels are handed none: they call `check_clock()`, which
asks the innermost run that a `with` has put in force.
"""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar, Token
from threading import Thread
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

from attrs import frozen

from .arrays import Array
from .errors import InputError, as_float, quote

if TYPE_CHECKING:
    from concurrent.futures import Future

T = TypeVar("T")

progress = logging.getLogger("matroidpop.progress")
OVERTIME = 1.0  # seconds past the limit, for finishing an answer that is nearly there
_in_force: ContextVar["Run | None"] = ContextVar("run", default=None)


class Stopped(Exception):
    """The time ran out, or the user pressed Ctrl-C during a search."""


def check_clock() -> None:
    run = _in_force.get()
    if run is not None:
        run.check()


def seconds_for_compiling() -> float:
    """How long the run in force may still wait for the compiler."""
    run = _in_force.get()
    return math.inf if run is None else run.compile_deadline - monotonic()


def wait_for_compiler(job: "Future[Any]") -> None:
    from concurrent.futures import wait

    while not job.done():
        check_clock()
        if seconds_for_compiling() <= 0:
            raise Stopped
        began = monotonic()
        wait([job], timeout=0.1)
        Run.compiling_seconds += monotonic() - began


def in_thread(work: Callable[[], T], *, daemon: bool) -> "Future[T]":
    from concurrent.futures import Future

    job: Future[T] = Future()

    def attempt() -> None:
        try:
            job.set_result(work())
        except BaseException as error:
            job.set_exception(error)

    Thread(target=attempt, daemon=daemon).start()
    return job


def seconds_of(time_limit: object) -> float:
    """A time limit, which may be any real number, as a float."""
    seconds = as_float(int(time_limit) if isinstance(time_limit, bool) else time_limit)
    if seconds is None or not seconds >= 0:
        raise InputError(f"time_limit: expected seconds, 0 or more, got {quote(time_limit)}")
    return seconds


def side_run() -> "Run":
    """A run for work that is put off until it is needed. It has the time left of the run in force, if there is one."""
    run = _in_force.get()
    return Run() if run is None else run.aside()


@contextmanager
def as_timeout(goal: str) -> Iterator[None]:
    """Turn a stop into a TimeoutError, for calls whose answer has no status in which to say that they were stopped."""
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
    #: What the engine counts its levels from.
    first_level: int = 0
    layer: int = 0


class Run:
    #: How long this process has waited for compiled code. Short side runs do not count that.
    compiling_seconds = 0.0

    def __init__(self, time_limit: float | None = None, record: bool = False) -> None:  # noqa: FBT001, FBT002
        self.deadline = math.inf if time_limit is None else monotonic() + seconds_of(time_limit)
        #: No wait for the compiler goes past this, even in a side run whose own clock does not count such waits.
        self.compile_deadline = self.deadline
        self.counts: Counter[str] = Counter()
        self.engines: dict[str, None] = {}
        #: The names of the reductions that have run, in order.
        self.reductions: dict[str, None] = {}
        self.rounds: list[Round] = []
        self.on_round: Callable[[Round], object] | None = self.rounds.append if record else None
        self.layer = 0  # the one that is being solved
        self.interrupted = False
        self._next_report = monotonic() + 1
        self._now: Callable[[], float] = monotonic
        self._tokens: list[Token[Run | None]] = []

    def __enter__(self) -> "Run":
        self._tokens.append(_in_force.set(self))
        return self

    def __exit__(self, *_: object) -> None:
        _in_force.reset(self._tokens.pop())

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - self._now())

    def check(self) -> None:
        if self.interrupted or self._now() >= self.deadline:
            raise Stopped

    def report(self, message: str) -> None:
        """Log progress, at most once a second."""
        if monotonic() >= self._next_report:
            self._next_report = monotonic() + 1
            progress.info(message)

    def wait_for(self, work: Callable[[], T], message: str, stop: Callable[[], None] | None = None) -> T:
        """Run native code in a thread, so that this one can report progress and hear the clock and Ctrl-C.

        Then `stop` asks the work to return early. Without it, or if it is not heard in time, the work is abandoned.
        """
        from concurrent.futures import wait

        job = in_thread(work, daemon=True)
        patience = 10 * OVERTIME  # in waits of a tenth of a second
        while not job.done():
            try:
                wait([job], timeout=0.1)
                self.report(message)
            except KeyboardInterrupt:
                if stop is None:
                    raise
                self.interrupted = True
            if self.seconds_left <= 0 and not job.done():
                patience -= 1
                if stop is None or patience < 0:
                    raise Stopped
                stop()
        return job.result()

    @contextmanager
    def noting_interrupts(self) -> Iterator[None]:
        """Ctrl-C ends the block quietly, and leaves the run no time for anything after it."""
        try:
            yield
        except KeyboardInterrupt:
            self.interrupted = True

    @contextmanager
    def ending_early(self, share: float) -> Iterator[None]:
        """For a while, the run has only a share of the time left. Its running out ends the block quietly."""
        deadline = self.deadline
        self.deadline = self._now() + share * self.seconds_left
        try:
            with suppress(Stopped):
                yield
        finally:
            self.deadline = deadline

    def aside(self, share: float = 1) -> "Run":
        """A run on a share of the time left, for side work whose rounds and counts nobody reads."""
        return self._side(self.seconds_left * share, self._now)

    def briefly(self, seconds: float) -> "Run":
        """A run on at most so many seconds of the time left, not counting any wait for the compiler."""
        return self._side(min(self.seconds_left, seconds), _without_compiling)

    def overtime(self) -> "Run":
        """A run on the time left and a little more, lest an answer be lost for want of its last step."""
        side = self._side(self.seconds_left + OVERTIME, _without_compiling)
        side.compile_deadline = max(self.compile_deadline, monotonic()) + OVERTIME
        return side

    def _side(self, seconds: float, now: Callable[[], float]) -> "Run":
        side = Run()
        side.deadline = now() + seconds
        side._now = now
        side._next_report = math.inf
        side.compile_deadline = self.compile_deadline
        return side

    def stats(self) -> dict[str, object]:
        return {"engine": "+".join(self.engines), "reductions": list(self.reductions), "rounds": 0, **self.counts}


def _without_compiling() -> float:
    return monotonic() - Run.compiling_seconds
