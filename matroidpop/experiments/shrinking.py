"""`shrink`: a greedy search for a smaller counterexample."""

import warnings
from collections.abc import Callable
from typing import Any

from ..base.errors import InputError, InputWarning, callable_of
from ..loading.documents import build_problem
from ..model.problem import Problem
from ..model.request import Request
from .simplifications import KINDS, Edit, editable


def shrink(problem: Problem, holds: Callable[[Problem], Any]) -> Problem:
    """A simpler problem for which a test still holds.

    It drops agents, options, list entries, profiles, rankings and constraints, and lowers weights, capacities and other
    numbers. A simplification that is no valid problem is skipped. Names stay as they are.

    Parameters
    ----------
    problem : Problem
        A counterexample, in any setting.
    holds : callable
        `holds(problem)` says whether a problem is still a counterexample. Whatever it raises passes through.

    Returns
    -------
    Problem
        The test holds for it, and fails after any one further simplification. A smaller one may still exist.

    Raises
    ------
    InputError
        If the test fails for the given problem.

    Examples
    --------
    >>> problem = mp.house_allocation(dict.fromkeys("abcde", ["x", "y", "z", "w"]))
    >>> small = shrink(problem, lambda problem: mp.solve(problem).status == "none")
    >>> small.to_dict()["agents"]
    {'a': ['z', 'w'], 'b': ['z', 'w'], 'c': ['z', 'w']}
    """
    problem = Request(problem).problem
    holds = callable_of(holds, 1, "holds", "one problem")
    if not holds(problem):
        raise InputError("shrink: the test does not hold for the given problem, so there is nothing to keep")
    document = editable(problem.as_stated())
    is_shrinking = True
    while is_shrinking:
        is_shrinking = False
        for kind in KINDS:
            edits = list(kind(document))
            index = 0
            while index < len(edits):
                simpler, candidate = _applied(edits[index], document)
                if candidate is not None and holds(candidate):
                    # The edits before this one have just failed, and get their next try in the next pass.
                    document = simpler
                    problem = candidate
                    edits = list(kind(simpler))
                    is_shrinking = True
                else:
                    index += 1
    return problem


def _applied(edit: Edit, document: dict[str, Any]) -> tuple[dict[str, Any], Problem | None]:
    """An edited copy of the document, and its problem if it is a valid one."""
    simpler = editable(document)
    edit(simpler)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        try:
            return simpler, build_problem(editable(simpler))
        except Exception:  # A plugin's setting may refuse a document in any way.
            return simpler, None
