"""What a worker does: trials, each of which gives a row whatever happens."""

from collections.abc import Sequence
from contextlib import suppress
from time import perf_counter
from typing import Any

from .. import api, registry
from .measures import MEASURES, Trial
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
        trial = Trial(problem, result, spec.time_limit, row["seed"])
        for measure in map(MEASURES.__getitem__, spec.measure):
            with suppress(TimeoutError):
                row |= dict(zip(measure.columns, measure.values(trial)))
    except Exception as error:
        row |= {"status": "error", "error": " ".join(f"{type(error).__name__}: {error}".split())[:500]}
    return row
