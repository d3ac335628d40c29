"""Where trials run."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import wait

from ..base.errors import InputError, needs_extra


@contextmanager
def local_executor(jobs: int) -> Iterator[Executor]:
    """Spawned, since forking a process that has threads can deadlock."""
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _watch, (lifeline,))
    try:
        yield pool
        pool.shutdown()
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)


def _watch(lifeline: "multiprocessing.connection.Connection") -> None:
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
