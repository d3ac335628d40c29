"""Handing trials to workers, some of which may die."""

import multiprocessing
import sys
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from functools import partial

from ..base.child import is_run_by_python
from ..base.errors import InputError, listing, quote
from .executors import local_executor
from .jobs import Job
from .trials import Row, failure, run_trials

BATCH_SECONDS = 0.25
IN_FLIGHT = 256  # tasks, on an executor of unknown size


class Runner:
    def __init__(self, job: Job, save: Callable[[list[Row]], None]) -> None:
        self._job = job
        self._save = save

    def on_executor(self, executor: Executor, todo: deque[int]) -> None:
        """A failed task's trials are tried again one by one, and recorded as errors if they fail again."""
        failures = self._drain(executor, todo, IN_FLIGHT)
        if not any(isinstance(error, BrokenExecutor) for error in failures.values()):
            failures = self._drain(executor, deque(failures), IN_FLIGHT, singly=True)
        if todo or any(isinstance(error, BrokenExecutor) for error in failures.values()):
            raise InputError(
                "the executor has stopped working; the rows so far are saved, and the sweep can be resumed"
            )
        self._record(failures)

    def on_processes(self, jobs: int, todo: deque[int]) -> None:
        """A trial that kills its process breaks the pool. Each suspect then runs alone, to find which."""
        can_spawn = is_run_by_python() or getattr(sys, "frozen", False)
        if multiprocessing.current_process().daemon or not can_spawn:
            with ThreadPoolExecutor(1) as thread:
                self.on_executor(thread, todo)
            return
        if todo:
            _ = self._job.parcel  # refuses what cannot be sent, before a process starts
        processes = partial(local_executor, imports_script=bool(self._job.unsent))
        while todo:
            with processes(jobs) as pool:
                suspects = deque(self._drain(pool, todo, 2 * jobs))
            if suspects:
                with processes(1) as pool:
                    if pool.submit(int).exception():
                        raise InputError(f"worker processes cannot start{self._advice()}")
            while suspects:
                with processes(1) as pool:
                    self._record(self._drain(pool, suspects, 1, singly=True))

    def _advice(self) -> str:
        if not self._job.unsent:
            return "; threads as `executor` need none"
        return (
            f"; they run your script to get what cannot be pickled (plugins: {listing(map(quote, self._job.unsent))}), "
            "so it must call sweep under `if __name__ == '__main__':`"
        )

    def _record(self, failures: Mapping[int, BaseException]) -> None:
        for row, error in failures.items():
            self._save([{"row": row} | failure(error, "the worker failed: ")])

    def _drain(
        self, executor: Executor, todo: deque[int], width: int, *, singly: bool = False
    ) -> dict[int, BaseException]:
        """Run trials from `todo` until it is empty or the executor breaks. Returns those whose task failed.

        Quick trials go in batches, which never span two points of the grid and are sized by that point's pace.
        """
        running: dict[Future[tuple[list[Row], float]], list[int]] = {}
        failures: dict[int, BaseException] = {}
        pace: dict[int, float] = {}
        trials = self._job.open().trials
        broken = False
        try:
            while running or (todo and not broken):
                while todo and not broken and len(running) < width:
                    size = 1 if singly else BATCH_SECONDS / pace.get(todo[0] // trials, BATCH_SECONDS)
                    batch = _take_batch(todo, size, trials)
                    try:
                        running[executor.submit(run_trials, self._job, batch)] = batch
                    except BrokenExecutor:
                        todo.extendleft(reversed(batch))
                        broken = True
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    batch = running.pop(future)
                    error = BrokenExecutor() if future.cancelled() else future.exception()
                    if error:
                        failures |= dict.fromkeys(batch, error)
                        broken |= isinstance(error, BrokenExecutor)
                    else:
                        rows, seconds = future.result()
                        pace[batch[0] // trials] = max(seconds / len(batch), 1e-3)
                        self._save(rows)
        finally:
            for future in running:
                future.cancel()
        return failures


def _take_batch(todo: deque[int], size: float, trials: int) -> list[int]:
    """Take the next trials of one point of the grid: at least one, and at most `size`."""
    point = todo[0] // trials
    batch = [todo.popleft()]
    while todo and len(batch) + 1 <= size and todo[0] // trials == point:
        batch.append(todo.popleft())
    return batch
