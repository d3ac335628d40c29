"""The plainest proof, for a problem with few solutions: each one, with a rival that beats it."""

import sys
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
# These two are per solution that may be listed, and hold for at least MOST_SOLUTIONS of them.
ELEMENTS_EACH = 5
TRIES_EACH = 1_000


def defeats(
    request: Request, verify: Callable[[Request, Any], Verdict], limit: int = MOST_SOLUTIONS
) -> list[tuple[dict[Any, Any], Verdict]]:
    problem = request.problem
    prefs = request.problem.preferences
    allowed = allowed_elements(prefs, request.require, request.forbid)
    with as_timeout("every solution was tried"), side_run() as run:
        solutions = list(islice(_solutions(problem, allowed, limit), min(limit + 1, sys.maxsize)))
        if len(solutions) > limit:
            raise _too_many(limit)
        assignments = map(prefs.assignment, solutions)
        return [(each, verify(Request(problem, time_limit=run.seconds_left), each)) for each in assignments]


def _too_many(limit: int) -> InputError:
    return InputError(f"the problem is too large to list its solutions; the limit is {limit:,} of them")


def _solutions(problem: Problem, allowed: Array | None, limit: int) -> Iterator[Array]:
    start = problem.preferences.start.tolist()
    scale = max(limit, MOST_SOLUTIONS)
    if start[-1] > ELEMENTS_EACH * scale:
        raise _too_many(limit)
    for count, solution in enumerate(tries(problem.solution_matroid, start, allowed)):
        if count == TRIES_EACH * scale:
            raise _too_many(limit)
        if solution is not None:
            yield np.array(solution, np.int64)
