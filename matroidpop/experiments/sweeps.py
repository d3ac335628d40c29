"""Running the trials of a spec that a results file still lacks."""

import os
import sys
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from pathlib import Path
from typing import Any

from .. import registry
from ..base.errors import InputError, integer
from ..hookspecs import Engine
from .executors import local_executor
from .results import Results, locked
from .specs import Spec
from .trials import Row, blank_row, run_trials

BATCH_SECONDS = 0.25
IN_FLIGHT = 256  # tasks, on an executor of unknown size


def sweep(
    spec: Spec | Mapping[str, Any] | str | Path,
    output: str | Path,
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    plugins: Sequence[str | Path] = (),
    progress: bool = False,
) -> list[Row]:
    """Run or resume a sweep, on `jobs` local processes or on any executor. Returns all rows in order.

    `plugins` are files for the workers to load.
    """
    if not isinstance(spec, Spec):
        spec = Spec.from_dict(spec) if isinstance(spec, Mapping) else Spec.read(spec)
    jobs = integer((os.cpu_count() or 1) if jobs is None else jobs, "jobs", 1, 1024)
    if sys.platform == "win32":
        jobs = min(jobs, 61)  # ProcessPoolExecutor refuses more there
    if spec.engine is not None:
        registry.current().get(Engine, spec.engine)
    with locked(Path(output)):
        return _complete(Results(spec, Path(output)), spec, executor or jobs, plugins, progress)


def _complete(
    results: Results, spec: Spec, workers: Executor | int, plugins: Sequence[str | Path], progress: bool
) -> list[Row]:
    from tqdm import tqdm

    with tqdm(total=spec.rows, initial=len(results.rows), unit="trial", disable=not progress, mininterval=0.5) as bar:

        def save(rows: list[Row]) -> None:
            results.add(rows)
            bar.update(len(rows))

        todo = deque(row for row in range(spec.rows) if row not in results.rows)
        runner = _Runner(spec, [str(Path(path).resolve()) for path in plugins], save)
        if isinstance(workers, int):
            runner.on_processes(workers, todo)
        else:
            runner.on_executor(workers, todo)
    results.rewrite()
    return list(results.rows.values())


class _Runner:
    def __init__(self, spec: Spec, plugins: list[str], save: Callable[[list[Row]], None]) -> None:
        self._spec, self._plugins, self._save = spec, plugins, save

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
        while todo:
            with local_executor(jobs) as pool:
                suspects = deque(self._drain(pool, todo, 2 * jobs))
            if suspects:
                with local_executor(1) as pool:
                    if pool.submit(int).exception():
                        raise InputError(
                            "worker processes cannot start; a script must call sweep under `if __name__ == '__main__':`"
                        )
            while suspects:
                with local_executor(1) as pool:
                    self._record(self._drain(pool, suspects, 1, singly=True))

    def _record(self, failures: Mapping[int, BaseException]) -> None:
        for row, error in failures.items():
            self._save(
                [
                    blank_row(self._spec, row)
                    | {"status": "error", "error": f"the worker failed: {type(error).__name__}"}
                ]
            )

    def _drain(
        self, executor: Executor, todo: deque[int], width: int, singly: bool = False
    ) -> dict[int, BaseException]:
        """Run trials from `todo` until it is empty or the executor breaks. Returns those whose task failed.

        Quick trials go in batches, which never span two points of the grid and are sized by that point's pace.
        """
        running: dict[Future[tuple[list[Row], float]], list[int]] = {}
        failures: dict[int, BaseException] = {}
        pace: dict[int, float] = {}
        trials, broken = self._spec.trials, False
        try:
            while running or (todo and not broken):
                while todo and not broken and len(running) < width:
                    point = todo[0] // trials
                    size = 1 if singly else BATCH_SECONDS / pace.get(point, BATCH_SECONDS)
                    batch = [todo.popleft()]
                    while todo and len(batch) + 1 <= size and todo[0] // trials == point:
                        batch.append(todo.popleft())
                    try:
                        running[executor.submit(run_trials, self._spec, batch, self._plugins)] = batch
                    except BrokenExecutor:
                        todo.extendleft(reversed(batch))
                        broken = True
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    batch = running.pop(future)
                    if error := (BrokenExecutor() if future.cancelled() else future.exception()):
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
