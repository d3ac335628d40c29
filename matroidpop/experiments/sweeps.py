"""Running the trials of a spec that its results still lack."""

import os
import sys
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from .. import registry
from ..base.errors import InputError, counted, integer, quote
from ..hookspecs import Engine
from .results import Results, locked
from .specs import Spec
from .trials import Row

FIRST_TRIALS = 8


def sweep(
    spec: Spec | Mapping[str, Any] | str | Path,
    output: str | Path | None = None,
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    plugins: Sequence[str | Path] = (),
    progress: bool = False,
    keep_failed: bool = False,
    allow_edits: bool = False,
) -> list[Row]:
    """Solve random problems over a grid of parameters, or resume doing so.

    Workers are sent the spec's functions and the caller's plugins, from a script and from a notebook alike.

    Parameters
    ----------
    spec : Spec, mapping or path
        What to run. A mapping has the keys of `Spec.from_dict`, and a path is a TOML file with the same.
    output : path, optional
        A CSV file that rows are saved in as they finish. Those that it has are not run again, unless they failed.
    jobs : int, optional
        How many local processes to start. By default, one per core.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Run there instead.
    plugins : sequence of paths
        Plugin files to load first.
    progress : bool
        Show a progress bar.
    keep_failed : bool
        Treat a failed trial like any other: keep its saved row, and go on even if the first trials all fail.
    allow_edits : bool
        Resume although the code of the spec's functions has changed. The `spec` column tells the versions apart.

    Returns
    -------
    list of dict
        A row per trial, in order.

    Raises
    ------
    InputError
        If the spec is wrong, `output` is another spec's, or the first trials all fail.

    Examples
    --------
    >>> from matroidpop.experiments import sweep
    >>> def shuffled(rng, agents):
    ...     return mp.house_allocation({agent: rng.permutation(3).tolist() for agent in range(agents)})
    >>> measure = {"listed": lambda problem, result: len(problem.preferences.options)}
    >>> rows = sweep({"generator": shuffled, "trials": 2, "grid": {"agents": [1, 2]}, "measure": measure}, jobs=1)
    >>> [(row["agents"], row["status"], row["listed"]) for row in rows]
    [(1, 'found', 3), (1, 'found', 3), (2, 'found', 3), (2, 'found', 3)]
    """
    from tqdm import tqdm

    from .jobs import Job
    from .running import Runner

    for file in plugins:
        if Path(file).name not in registry.current().plugins:
            registry.current().add_file(file)
    spec = Spec.of(spec)
    workers = _workers(jobs, executor)
    if spec.engine is not None:
        registry.current().get(Engine, spec.engine)
    path = None if output is None else Path(output)
    with nullcontext() if path is None else locked(path):
        results = Results(spec, path, keep_failed=keep_failed, allow_edits=allow_edits)
        todo = [row for row in range(spec.rows) if row not in results.rows]
        first = [] if results.rows or keep_failed else _spread(todo)
        with tqdm(total=spec.rows, initial=len(results.rows), unit="trial", disable=not progress) as bar:

            def save(rows: list[Row]) -> None:
                results.add(rows)
                bar.update(len(rows))

            runner = Runner(Job(spec, plugins), _Probation(first, save))
            queue = deque([*first, *(row for row in todo if row not in first)])
            if isinstance(workers, int):
                runner.on_processes(workers, queue)
            else:
                runner.on_executor(workers, queue)
        results.rewrite()
    return list(results.rows.values())


def _workers(jobs: int | None, executor: Any) -> Executor | int:
    jobs = integer((os.cpu_count() or 1) if jobs is None else jobs, "jobs", 1, 1024)
    if executor is None:
        return min(jobs, 61) if sys.platform == "win32" else jobs  # ProcessPoolExecutor refuses more there
    if hasattr(executor, "get_executor"):
        return executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise InputError(f"executor: expected a concurrent.futures.Executor or a Dask client, got {quote(executor)}")
    return executor


def _spread(rows: list[int]) -> list[int]:
    """The first trials come from all over the grid, so that one bad point does not stop the sweep."""
    last = len(rows) - 1
    return sorted({rows[last * step // (FIRST_TRIALS - 1)] for step in range(FIRST_TRIALS)}) if rows else []


class _Probation:
    """Holds failed rows back until one succeeds, and stops the sweep if the `first` all fail before that."""

    def __init__(self, first: list[int], save: Callable[[list[Row]], None]) -> None:
        self._first = first
        self._save = save
        self._held: dict[int, Row] = {}

    def __call__(self, rows: list[Row]) -> None:
        self._held |= {row["row"]: row for row in rows}
        if not self._first or any(row["status"] != "error" for row in rows):
            self._save(list(self._held.values()))
            self._first = []
            self._held = {}
        elif all(row in self._held for row in self._first):
            row = self._held[self._first[0]]
            trials = counted(len(self._first), "trial")
            raise InputError(f"the sweep is stopped, as its first {trials} failed; row {row['row']}: {row['error']}")
