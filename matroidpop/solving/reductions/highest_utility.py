"""Finding the highest utility, before any other question is put to a problem that has utilities."""

from weakref import WeakKeyDictionary

from ...base.arrays import Array
from ...base.run import Run
from ...model.problem import MatroidProblem, Problem
from ...model.utilities import BestOnly
from ..engines import heaviest

_found: WeakKeyDictionary[Problem, tuple[Array, Array]] = WeakKeyDictionary()


def best_only(problem: Problem, run: Run) -> Problem:
    """The problem with only its solutions of highest utility; or itself, if it has no utilities or no solution."""
    if problem.element_utilities is None or isinstance(problem, BestOnly):
        return problem
    assert isinstance(problem, MatroidProblem)
    if problem not in _found:
        if problem.obstacle() or (best := heaviest(problem.instance, problem.element_utilities, run)).solution is None:
            return problem
        _found[problem] = best.solution, best.levels()[0]
    return BestOnly.of(problem, *_found[problem])
