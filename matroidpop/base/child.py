"""Native code that would not hear the clock or Ctrl-C, or that may abort, run in a process that can be ended."""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

from . import child_side
from .cleanup import cleaning_up
from .errors import ChildError, one_line
from .run import Run

if TYPE_CHECKING:
    from subprocess import Popen

T = TypeVar("T")
_SCRIPT = f"import sys; sys.path[:] = sys.argv[1:]; from {child_side.__name__} import serve; serve({{parent}})"
KILLED = -9  # The status of a process that SIGKILL ended.


def is_run_by_python() -> bool:
    """Whether `sys.executable` is a Python. Under uWSGI and other hosts it is the host, which must not be started."""
    name = os.path.basename(sys.executable or "").lower()
    return "python" in name or name.startswith("pypy")


def in_child_if_large(
    function: Callable[..., T], arguments: tuple[Any, ...], run: Run, message: str, *, is_large: bool
) -> T:
    """Use a child only for large work, as small work ends sooner than a process starts."""
    run.check()
    return in_child(function, arguments, run, message) if is_large else function(*arguments)


def in_child(function: Callable[..., T], arguments: tuple[Any, ...], run: Run, message: str) -> T:
    """Return `function(*arguments)` from a child that has this process's `sys.path`, and ends when this process does.

    Where Python is embedded and has no program to start, the function runs in a thread instead.
    """
    from subprocess import PIPE, STDOUT, Popen

    import cloudpickle

    run.check()
    child = None
    if is_run_by_python() and not getattr(sys, "frozen", False):
        command = [sys.executable, "-c", _SCRIPT.format(parent=os.getpid()), *map(str, sys.path)]
        with suppress(OSError):
            child = Popen(command, stdin=PIPE, stdout=PIPE, stderr=STDOUT)
    if child is None:
        return run.wait_for(lambda: function(*arguments), message)
    with child, cleaning_up(child.kill):
        request = cloudpickle.dumps((function, arguments))
        printed, mark, reply = run.wait_for(lambda: _exchange(child, request), message).partition(child_side.REPLY)
        if child.wait() or not mark:
            raise _failure(child.returncode, printed, message)
    value, error = pickle.loads(reply)
    if error is not None:
        raise error
    return value


def _exchange(child: "Popen[bytes]", request: bytes) -> bytes:
    """Send the request while reading all that the child prints, so that neither waits for the other."""
    from threading import Thread

    def send() -> None:
        with suppress(OSError, ValueError):  # The child has ended, and its status will say why.
            unsent = memoryview(request)
            while unsent:
                unsent = unsent[child.stdin.raw.write(unsent) :]  # type: ignore[union-attr]

    assert child.stdout is not None
    Thread(target=send, daemon=True).start()
    return child.stdout.read()


def _failure(status: int, printed: bytes, message: str) -> ChildError:
    last_words = one_line(printed.decode(errors="replace").strip().rpartition("\n")[2][-200:])
    if status == KILLED:
        return ChildError(f"the process for {message} was killed, as a system that runs out of memory does", status)
    return ChildError(
        f"the process for {message} ended with status {status}" + (f": {last_words}" if last_words else ""), status
    )
