"""Where trials run."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType

from ..base.errors import InputError, needs_extra


class _ProcessWithoutScript(SpawnProcess):
    """Spawning runs the caller's script again in the child. Hidden from it, a script needs no guard, nor a file."""

    def start(self) -> None:
        script = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            super().start()
        finally:
            sys.modules["__main__"] = script


class _ContextWithoutScript(SpawnContext):
    Process = _ProcessWithoutScript


@contextmanager
def local_executor(jobs: int, *, imports_script: bool) -> Iterator[Executor]:
    """Spawned, since forking a process that has threads can deadlock."""
    context = SpawnContext() if imports_script else _ContextWithoutScript()
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _watch, (lifeline,))
    try:
        yield pool
        pool.shutdown()
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)


def _watch(lifeline: Connection) -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent lets go or is killed."""

    def leave() -> None:
        wait([lifeline])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave, daemon=True).start()


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    try:
        client = needs_extra("distributed", "dask").Client(address, timeout=10)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
