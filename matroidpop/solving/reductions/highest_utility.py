"""Keeping only the solutions of highest utility. This comes first, so that nothing after it knows of utilities."""

from typing import NamedTuple, Self
from weakref import WeakKeyDictionary

import numpy as np
from attrs import field, frozen

from ...base.arrays import Array
from ...base.run import Run
from ...model.problem import MatroidProblem, Problem
from ...model.utilities import HIGHEST_UTILITY, BestOnly
from ..engines import any_solution, heaviest
from .reduction import Reduction


class _Highest(NamedTuple):
    """A solution of highest utility, and the levels that prove it."""

    solution: Array
    levels: Array


_found: WeakKeyDictionary[Problem, _Highest] = WeakKeyDictionary()


@frozen(eq=False)
class HighestUtility(Reduction):
    """The matroid becomes the level matroid of a solve under the utilities.

    Worse solutions are no rivals either, so this step changes what a proof must show, and has no way back. Answers are
    for its `problem`, which carries the proof of the highest utility, and checkers rebuild the matroid from that.
    """

    name = HIGHEST_UTILITY

    problem: BestOnly = field(kw_only=True)

    @classmethod
    def of_problem(cls, problem: Problem, run: Run) -> Self | None:
        """Return the step, or None if the problem has no utilities or no solution."""
        if problem.element_utilities is None:
            return None
        assert isinstance(problem, MatroidProblem)
        if not isinstance(problem, BestOnly):
            highest = _found.get(problem) or _highest(problem, problem.element_utilities, run)
            if highest is None:
                return None
            _found[problem] = highest
            problem = BestOnly.of(problem, highest.solution, highest.levels)
        return cls(problem.whole.instance, problem.instance, problem=problem)


def _highest(problem: MatroidProblem, utilities: Array, run: Run) -> _Highest | None:
    instance = problem.instance
    if problem.obstacle():
        return None
    if np.array_equal(utilities, utilities[instance.start[instance.owner]]):  # All solutions have the same utility.
        solution = any_solution(instance, run)
        return None if solution is None else _Highest(solution, np.zeros(instance.size, np.int64))
    outcome = heaviest(instance, utilities, run)
    return None if outcome.solution is None else _Highest(outcome.solution, outcome.levels()[0])
