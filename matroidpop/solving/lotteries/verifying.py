"""`verify` of a lottery: the largest expected net vote of a rival."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from ...base.errors import InputError
from ...base.run import Run, as_timeout
from ...model.lottery import Lottery
from ...model.problem import MatroidProblem
from ...model.request import Request
from ...model.result import Verdict
from ...model.subjects import as_assignment, outcomes_of
from ...model.turns import Turns
from .replies import Mixture, best_reply, tolerance_of


class _Given(NamedTuple):
    mixture: Mixture
    is_exact: bool


def verify_lottery(request: Request, lottery: Any) -> Verdict:
    """The vote is computed exactly. Where the probabilities are floats, a margin within the tolerance holds."""
    problem = request.problem
    if not isinstance(problem, MatroidProblem):
        raise InputError(f"verify: a lottery is judged in one-sided settings, not in {problem.setting}")
    layers = problem.instance.layers
    if not all(layer.is_skew_symmetric for layer in layers):
        raise InputError(f"verify: under the model {problem.model} the votes are not fixed, so a lottery has no margin")
    with as_timeout("the best rival was found"), Run(request.time_limit) as run:
        mixture, is_exact = _read(problem, lottery, run)
        outranked = None if isinstance(mixture.solutions, Turns) else _outranked(problem, mixture)
        if outranked is not None:
            return outranked
        replies = [best_reply(evolve(problem.instance, layers=(layer,)), mixture, run) for layer in layers]
    worst = max(range(len(layers)), key=lambda layer: replies[layer].margin)
    rival, margin = replies[worst]
    holds = margin <= (0 if is_exact else min(map(tolerance_of, layers)))
    shown: Any = margin if is_exact else float(margin)
    utility = problem.highest_utility
    return Verdict(
        holds=holds,
        margin=shown,
        rival=None if holds else problem.assignment(rival),
        layer=None if holds or len(layers) == 1 else worst,
        utility=utility,
        highest_utility=utility,
    )


def _read(problem: MatroidProblem, lottery: Any, run: Run) -> _Given:
    """A lottery of this very problem is taken as it is kept, as its outcomes may be too many to list."""
    if isinstance(lottery, Lottery):
        if lottery.status != "found":
            raise InputError(f"verify: a lottery with status {lottery.status!r} has no outcomes")
        is_own = getattr(lottery.problem, "whole", lottery.problem) is getattr(problem, "whole", problem)
        if is_own and isinstance(lottery.solutions, Turns) and not lottery._shown:
            probabilities = np.array(list(map(Fraction, lottery.probabilities)))
            return _Given(Mixture(probabilities, lottery.solutions), is_exact=False)
    outcomes = outcomes_of(lottery)
    solutions = []
    for number, assignment in enumerate(outcomes.assignments):
        run.check()
        try:
            solutions.append(problem._candidate(as_assignment(problem, assignment)))
        except InputError as error:
            raise InputError(f"lottery[{number}]: {error}") from None
    is_exact = outcomes.is_exact and not isinstance(lottery, Lottery)
    return _Given(Mixture(np.array(outcomes.probabilities), solutions), is_exact)


def _outranked(problem: MatroidProblem, mixture: Mixture) -> Verdict | None:
    """The verdict on the first outcome whose utility is not the highest, if there is one."""
    for solution in mixture.solutions:
        better = problem._outranking(solution)
        if better is not None:
            return Verdict(
                holds=False,
                margin=0,
                rival=problem.assignment(better),
                utility=problem.utility_of(solution),
                highest_utility=problem.highest_utility,
            )
    return None
