"""Cleaning up at the end of a block, even if a signal ends the process there."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_pending: list[Callable[[], object]] = []


@contextmanager
def cleaning_up(action: Callable[[], object]) -> Iterator[None]:
    """Call `action` when the block ends, or just before SIGTERM or SIGHUP ends the process.

    Only the main thread can hear signals. One that the program handles or ignores is left alone.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in _ENDING_SIGNALS if is_main and signal.getsignal(number) == signal.SIG_DFL]
    _pending.append(action)
    for number in taken:
        signal.signal(number, _end_cleanly)
    try:
        yield
    finally:
        with suppress(OSError):
            action()
        _pending.remove(action)
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _end_cleanly(number: int, frame: object) -> None:
    for action in _pending[::-1]:
        with suppress(OSError):
            action()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
