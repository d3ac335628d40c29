"""The plainest proof, for a problem with few solutions: each one, with a rival that beats it."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError
from ...base.run import as_timeout, side_run
from ...model.problem import Problem
from ...model.request import Request
from ...model.result import Verdict
from ..backtracking import tries
from ..task import allowed_elements

MOST_SOLUTIONS = 200
MOST_ELEMENTS = 1_000
MOST_TRIES = 200_000


def defeats(request: Request, verify: Callable[[Request, Any], Verdict]) -> list[tuple[dict[Any, Any], Verdict]]:
    problem = request.problem
    prefs = request.problem.preferences
    allowed = allowed_elements(prefs, request.require, request.forbid)
    with as_timeout("every solution was tried"), side_run() as run:
        solutions = list(islice(_solutions(problem, allowed), MOST_SOLUTIONS + 1))
        if len(solutions) > MOST_SOLUTIONS:
            raise _too_many()
        assignments = map(prefs.assignment, solutions)
        return [(each, verify(Request(problem, time_limit=run.seconds_left), each)) for each in assignments]


def _too_many() -> InputError:
    return InputError(f"the problem is too large to list its solutions; the limit is {MOST_SOLUTIONS} of them")


def _solutions(problem: Problem, allowed: Array | None) -> Iterator[Array]:
    start = problem.preferences.start.tolist()
    if start[-1] > MOST_ELEMENTS:
        raise _too_many()
    for count, solution in enumerate(tries(problem.solution_matroid, start, allowed)):
        if count == MOST_TRIES:
            raise _too_many()
        if solution is not None:
            yield np.array(solution, np.int64)
