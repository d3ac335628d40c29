"""Native code that would not hear the clock or Ctrl-C, run in a process that can be ended."""

import pickle
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from .run import Run

T = TypeVar("T")
_SCRIPT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _serve; _serve()"


def in_child_if(is_large: bool, function: Callable[..., T], arguments: tuple[Any, ...], run: Run, message: str) -> T:
    """Small work ends sooner than a process starts."""
    run.check()
    return in_child(function, arguments, run, message) if is_large else function(*arguments)


def in_child(function: Callable[..., T], arguments: tuple[Any, ...], run: Run, message: str) -> T:
    """`function(*arguments)`, where both can be pickled. Starting takes a few tenths of a second."""
    from subprocess import DEVNULL, PIPE, Popen

    run.check()
    request = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
    try:
        child = Popen([sys.executable, "-c", _SCRIPT, *map(str, sys.path)], stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
    except (OSError, TypeError):  # an embedded interpreter has no program to start
        return run.wait_for(lambda: function(*arguments), message)
    try:
        reply, _ = run.wait_for(lambda: child.communicate(request), message)
    finally:
        child.kill()
        child.wait()
    if child.returncode:
        raise MemoryError(f"the process for {message} ended with status {child.returncode}")
    value, error = pickle.loads(reply)
    if error is not None:
        raise error
    return value


def _serve() -> None:
    import os
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a terminal sends it to the parent too, which then ends this
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(2, 1)  # what a library prints must not mix with the reply
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
            pickle.dump((function(*arguments), None), reply, pickle.HIGHEST_PROTOCOL)
        except Exception as error:
            pickle.dump((None, error), reply)
