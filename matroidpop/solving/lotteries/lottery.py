"""A popular lottery: a symmetric zero-sum game between solutions has an unbeaten mixed strategy."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from ...base import limits
from ...base.arrays import Array
from ...base.errors import TooLarge
from ...base.run import Run, Stopped
from ...core.instance import Instance
from ...model.lottery import Lottery
from ...model.problem import MatroidProblem
from ...model.request import Request
from ...model.result import Reason
from ...model.turns import Turns
from ..conditions import setting_of
from ..engines import pick_engine
from ..finding import find
from ..reasons import STOPPED, infeasibility
from ..task import Task
from .fairness import interchangeable, made_fair, turns
from .merging import merged_mixture
from .mixtures import proper_mixture
from .replies import Mixture, best_reply, tolerance_of

SLIVER = 1e-12  # Parts whose probabilities differ only by rounding leave outcomes this unlikely between them.


def lottery(request: Request) -> Lottery:
    run, task = Run(request.time_limit), Task(request)
    problem, first = task.problem, task.instance.margins
    try:
        with run:
            if reason := infeasibility(task, run):
                return Lottery("infeasible", problem, reason=reason, stats=run.stats())
            return _lottery(task, request.fair, setting_of(problem).options_are_agents, run)
    except (Stopped, KeyboardInterrupt):
        return Lottery("unknown", problem, reason=STOPPED, stats=run.stats())
    except TooLarge as error:
        text = f"No lottery was found within the tolerance of {tolerance_of(first):.1g} votes: {error}."
        return Lottery("unknown", problem, reason=Reason("precision", text), stats=run.stats())


def _lottery(task: Task, is_fair: bool, options_are_agents: bool, run: Run) -> Lottery:
    problem, tolerance = task.problem, tolerance_of(task.instance.margins)
    mixture, margin = _mixture(task, tolerance / 2, run)
    checked = mixture
    options: list[Array] = []
    if problem.preferences.stand_ins:
        mixture, options = _with_real_options(problem, mixture, is_fair, run)
    elif is_fair:
        mixture = made_fair(problem, mixture, options_are_agents, run).likeliest_first()
    has_slivers = not options and not isinstance(mixture.solutions, Turns) and mixture.probabilities[-1] < SLIVER
    if mixture is not checked or has_slivers or not _fits_floats(mixture):
        with run.overtime() as extra:
            mixture, margin = _in_floats_if_close(problem.instance, mixture, has_slivers, tolerance, extra)
    solutions = mixture.solutions if isinstance(mixture.solutions, Turns) else tuple(mixture.solutions)
    for outcome in *options, *(solutions if isinstance(solutions, tuple) else ()):
        outcome.flags.writeable = False  # The margin is computed from these, once.
    probabilities = tuple((mixture.in_floats() if _fits_floats(mixture) else mixture).probabilities.tolist())
    outcomes = probabilities, solutions
    return Lottery("found", problem, *outcomes, float(margin), tolerance, stats=run.stats(), options=tuple(options))


def _mixture(task: Task, tolerance: float, run: Run) -> tuple[Mixture, Fraction]:
    """A popular mixture in the problem's own numbering, with its margin."""
    instance = task.instance
    if (popular := find(instance, None, pick_engine(instance, None), run).solution) is not None:
        return Mixture.certain(task.solution(popular)), Fraction(0)
    with suppress(ArithmeticError):
        # Stand-ins are dealt out for each outcome in advance, which would be too many if agents took turns.
        merged = None if task.problem.preferences.stand_ins else merged_mixture(task, tolerance, run)
        if merged and (margin := best_reply(task.problem.instance, merged, run)[1]) <= tolerance:
            return merged, margin
    found, margin = proper_mixture(instance, tolerance, run)
    return Mixture(found.probabilities, list(map(task.solution, found.solutions))).likeliest_first(), margin


def _fits_floats(mixture: Mixture) -> bool:
    return isinstance(mixture.solutions, Turns) or all(float(chance) == chance for chance in mixture.probabilities)


def _in_floats_if_close(
    instance: Instance, mixture: Mixture, drops_slivers: bool, tolerance: float, run: Run
) -> tuple[Mixture, Fraction]:
    """Round the probabilities, unless that misses the tolerance. Return the mixture with its margin."""
    kept = int((mixture.probabilities >= SLIVER).sum()) if drops_slivers else 0
    shorter = [Mixture(mixture.probabilities[:kept], mixture.solutions[:kept]).rounded()] if kept else []
    for candidate in *shorter, mixture.rounded(), mixture:
        if candidate.probabilities.all() and (margin := best_reply(instance, candidate, run)[1]) <= tolerance:
            return candidate, margin
    raise TooLarge("rounding errors are larger than that")


def _with_real_options(
    problem: MatroidProblem, mixture: Mixture, is_fair: bool, run: Run
) -> tuple[Mixture, list[Array]]:
    """Where an element stands for several options, return the mixture and the options that each outcome gives.

    For a fair lottery, interchangeable agents pass those options round.
    """
    prefs, tree = problem.preferences, problem.instance.tree
    assert tree is not None
    classes = [prefs.owner[rows[:, 0]].tolist() for rows in interchangeable(problem, tree, run)] if is_fair else []
    size = len(mixture.solutions) * len(prefs.agents) * max(sum(set(map(len, classes))), 1)
    limits.within(size, limits.LOTTERY, "lottery: its outcomes times the agents")
    dealt, chances, outcomes = [prefs.chosen(prefs.settled(solution)) for solution in mixture.solutions], [], []
    for chance, moved in turns(classes):
        run.check()
        source = np.arange(len(prefs.agents))
        source[list(moved)] = list(moved.values())
        chances += list(mixture.probabilities * chance)
        outcomes += [options[source] for options in dealt]
    chances, outcomes = map(list, zip(*sorted(zip(chances, outcomes), key=lambda outcome: -outcome[0])))
    return Mixture(np.array(chances), list(map(prefs.elements, outcomes))), outcomes
