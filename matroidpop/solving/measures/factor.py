"""`factor`: the largest ratio of the votes for a rival to those against it, by Dinkelbach's method.

A rival has a ratio above p/q if q times the votes for it, less p times those against, is positive. The best such rival
gives the next ratio to try. Its best independent exchange is a rival too, with a ratio no lower and in smaller numbers.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.limits import VOTE_SUM
from ...base.run import Run, as_timeout
from ...core.instance import Instance
from ...model.request import Request
from ..engines import heaviest
from ..large_scores import heaviest_exactly
from ..task import matroid_problem


def factor(request: Request, assignment: Any) -> Fraction | float:
    problem = matroid_problem(request.problem)
    with as_timeout("the factor was found"), Run(request.time_limit) as run:
        return factor_of(problem.instance, problem.solution(assignment), run)


def factor_of(instance: Instance, solution: Array, run: Run) -> Fraction | float:
    """The solution's unpopularity factor in its worst layer."""
    return max(_in_layer(instance.layer(index), solution, run) for index in range(len(instance.layers)))


def _in_layer(instance: Instance, solution: Array, run: Run) -> Fraction | float:
    votes = instance.margins.against(solution)
    trial = Fraction(1)
    best = Fraction(0)
    while True:
        run.check()
        rival = _best_rival(instance, votes, trial, run)
        totals = np.zeros((instance.agents, 2), np.int64)
        np.add.at(totals, (instance.exchange_of(solution, rival), (votes[rival] < 0).astype(int)), np.abs(votes[rival]))
        for gained, lost in set(map(tuple, totals[totals[:, 0] > 0].tolist())):
            if not lost:
                return math.inf
            best = max(best, Fraction(gained, lost))
        if best == trial:
            return best
        trial = best


def _best_rival(instance: Instance, votes: Array, ratio: Fraction, run: Run) -> Array:
    against, in_favour = ratio.as_integer_ratio()
    if (against + in_favour) * max(instance.margins.bound, 1) * instance.agents <= VOTE_SUM // 4:
        rival = heaviest(instance, votes * np.where(votes > 0, in_favour, against), run).solution
        assert rival is not None
        return rival
    return heaviest_exactly(
        instance, np.where(votes > 0, votes.astype(object) * in_favour, votes.astype(object) * against), run
    )
