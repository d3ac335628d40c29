"""`radius`: the most swaps under which a solution stays popular. More swaps only help rivals, so halving finds it."""

import math
from bisect import bisect_left
from typing import Any, NamedTuple

from attrs import evolve

from ...base.arrays import Array
from ...base.run import Run, as_timeout
from ...core.margins import MAX
from ...model.request import Request
from ..engines import simplify_and_solve
from ..rivals import contest
from ..task import matroid_problem


class Radius(NamedTuple):
    swaps: int | float | None
    #: A solution that has this radius, unless that is None.
    solution: Array | None


def radius(request: Request, assignment: Any = None) -> Radius:
    """The radius, with a solution that has it. Without an `assignment`, that is one of the largest radius."""
    problem = matroid_problem(request.problem)
    survivors: dict[int, Array | None] = {}
    with as_timeout("the radius was found"), Run(request.time_limit) as run:
        given = None if assignment is None else problem.solution(assignment)

        def fails(swaps: int) -> bool:
            instance = evolve(problem.instance, layers=(problem.preferences.margins(rule=MAX, swaps=swaps),))
            if given is None:
                survivors[swaps] = simplify_and_solve(instance, run).solution
            else:
                survivors[swaps] = None if contest(instance, given, run).margin else given
            return survivors[swaps] is None

        if fails(0):
            return Radius(None, None)
        enough = max(int(problem.instance.sizes.max(initial=0)), 1)  # So many swaps put any option first.
        if enough > 1 and fails(1):
            return Radius(0, survivors[0])
        most = bisect_left(range(enough + 1), x=True, lo=1, key=fails) - 1
    return Radius(math.inf if most == enough else most, survivors[most])
