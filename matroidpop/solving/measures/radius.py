"""`radius`: the most swaps under which a solution stays popular. More swaps only help rivals, so halving finds it."""

import math
from bisect import bisect_left
from typing import Any

from attrs import evolve

from ...base.arrays import Array
from ...base.run import Run, as_timeout
from ...core.margins import MAX
from ...model.request import Request
from ..engines import pick_engine, run_engine
from ..rivals import contest
from ..task import matroid_problem


def radius(request: Request, assignment: Any = None) -> tuple[int | float | None, Array | None]:
    """The radius, with a solution that has it. Without an `assignment`, that is one of the largest radius."""
    problem = matroid_problem(request.problem)
    survivors: dict[int, Array | None] = {}
    with as_timeout("the radius was found"), Run(request.time_limit) as run:
        given = None if assignment is None else problem.solution(assignment)

        def fails(swaps: int) -> bool:
            instance = evolve(problem.instance, layers=(problem.preferences.margins(rule=MAX, swaps=swaps),))
            if given is None:
                survivors[swaps] = run_engine(pick_engine(instance, None), instance, None, run).solution
            else:
                survivors[swaps] = None if contest(instance, given, run).margin else given
            return survivors[swaps] is None

        if fails(0):
            return None, None
        enough = max(int(problem.instance.sizes.max(initial=0)), 1)  # to put any option first
        if enough > 1 and fails(1):
            return 0, survivors[0]
        most = bisect_left(range(enough + 1), True, 1, key=fails) - 1
    return math.inf if most == enough else most, survivors[most]
