"""Running CP-SAT under the clock and Ctrl-C. Every exact search goes through here."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from attrs import frozen

from ...base.arrays import Array
from ...base.errors import TooLarge
from ...base.flows import require_or_tools
from ...base.run import Run


@cache
def _library() -> Any:
    from ortools.sat.python import cp_model

    return cp_model


def new_model() -> Any:
    """An empty model. Without OR-Tools, the error says what to install."""
    require_or_tools("exact search")
    return _library().CpModel()


def dot(variables: Sequence[Any], weights: Sequence[int]) -> Any:
    return _library().LinearExpr.weighted_sum(variables, weights)


def total(variables: Sequence[Any]) -> Any:
    return _library().LinearExpr.sum(variables)


@frozen
class Answer:
    """`finished` means that `values` are optimal, or that there are none."""

    values: Array | None
    finished: bool
    bound: float


def solve_model(model: Any, wanted: list[Any], run: Run, linearization: int, effort: float = math.inf) -> Answer:
    """`effort` is in CP-SAT's deterministic seconds, so that it stops at the same point every time.

    `linearization`, from 0 to 2, is how much it leans on the LP: good for bounds, and a drag on pure logic.
    """
    if run.seconds_left <= 0:
        return Answer(None, finished=False, bound=-math.inf)
    run.engines["cp-sat"] = None
    run.counts["models"] += 1
    cp_model = _library()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = run.seconds_left
    solver.parameters.max_deterministic_time = effort
    solver.parameters.num_workers = 1  # several would race, and the answer would vary
    solver.parameters.linearization_level = linearization
    solver.parameters.absolute_gap_limit = 0  # a gap is measured in doubles, which miss a few units past 2^53
    solver.parameters.catch_sigint_signal = False  # its handler would replace Python's for good
    status = run.wait_for(lambda: solver.solve(model), "searching exactly", solver.stop_search)
    if status == cp_model.MODEL_INVALID:
        raise TooLarge("the weights or costs are too large for exact search in 64-bit integers; scale them down")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None, status == cp_model.INFEASIBLE, solver.best_objective_bound)
    values = np.array([solver.value(variable) for variable in wanted], np.int64)
    return Answer(values, status == cp_model.OPTIMAL, solver.best_objective_bound)
