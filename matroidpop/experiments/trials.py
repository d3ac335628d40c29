"""What a worker does: trials, each of which gives a row whatever happens."""

from collections.abc import Sequence
from time import perf_counter
from typing import Any

from .. import api, registry
from ..core.problem import Problem
from ..core.result import Result
from .specs import Spec

Row = dict[str, Any]


def run_trials(spec: Spec, rows: Sequence[int], plugins: Sequence[str]) -> tuple[list[Row], float]:
    """The rows, and the seconds that they took."""
    began = perf_counter()
    for path in plugins:
        registry.current().add_file(path)
    return [_run(spec, row) for row in rows], perf_counter() - began


def blank_row(spec: Spec, row: int) -> Row:
    return {
        "row": row,
        **spec.point(row),
        "trial": row % spec.trials,
        "seed": spec.seed_of(row),
        "spec": spec.fingerprint,
    }


def _run(spec: Spec, number: int) -> Row:
    row = blank_row(spec, number)
    try:
        problem = spec.problem(number)
        began = perf_counter()
        result = api.solve(problem, engine=spec.engine, time_limit=spec.time_limit)
        row |= {
            "status": result.status,
            "size": result.size,
            "rounds": result.stats["rounds"],
            "time": round(perf_counter() - began, 6),
        }
        if result.status == "found" and not result.check():
            raise AssertionError("the certificate does not check")
        for name in spec.measure:
            row |= _measure(name, problem, result, spec.time_limit)
    except Exception as error:
        row |= {"status": "error", "error": " ".join(f"{type(error).__name__}: {error}".split())[:500]}
    return row


def _measure(name: str, problem: Problem, result: Result, time_limit: float | None) -> Row:
    """What is not known for certain within the time limit stays empty."""
    if name == "margin" and result.status != "infeasible":
        closest = api.closest(problem, 60 if time_limit is None else time_limit)
        return {"margin": closest.margin, "lower_bound": closest.lower_bound}
    if name == "count":
        try:
            return {name: sum(1 for _ in api.solutions(problem, time_limit=time_limit))}
        except TimeoutError:
            return {}
    if result.solution is None:
        return {}
    if name == "largest":
        largest = api.solve(problem, largest=True, time_limit=time_limit)
        return {name: largest.size} if largest.optimal else {}
    return {name: int((problem.preferences.ranks[result.solution, 0] == 0).sum())}
