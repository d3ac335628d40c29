"""What a worker does: trials, each of which gives a row whatever happens."""

from collections.abc import Sequence
from contextlib import suppress
from time import perf_counter
from typing import Any, Protocol

from .. import api
from .cells import as_stored
from .measures import MEASURES, Trial
from .specs import Spec

Row = dict[str, Any]


class Order(Protocol):
    def open(self) -> Spec: ...


def run_trials(order: Order, rows: Sequence[int]) -> tuple[list[Row], float]:
    """What was measured in each row, and the seconds that all took."""
    spec = order.open()
    began = perf_counter()
    return [_run(spec, row) for row in rows], perf_counter() - began


def failure(error: BaseException, place: str = "") -> Row:
    return {"status": "error", "error": " ".join(f"{place}{type(error).__name__}: {error}".split())[:500]}


def _run(spec: Spec, number: int) -> Row:
    row: Row = {"row": number}
    place = ""
    try:
        problem = spec.problem(number)
        began = perf_counter()
        result = api.solve(problem, engine=spec.engine, time_limit=spec.time_limit)
        row |= {
            "status": result.status,
            "size": result.size,
            "rounds": result.stats.get("rounds"),
            "time": round(perf_counter() - began, 6),
        }
        if result.status == "found" and not result.check():
            raise AssertionError("the certificate does not check")
        trial = Trial(problem, result, spec.time_limit, spec.seed_of(number))
        for measure in map(MEASURES.__getitem__, spec.measure):
            with suppress(TimeoutError):
                row |= dict(zip(measure.columns, measure.values(trial)))
        for column, function in spec.own_measures.items():
            place = f"measure {column}: "
            with suppress(TimeoutError):
                row[column] = as_stored(function(problem, result))
    except Exception as error:
        row |= failure(error, place)
    return row
