"""A popular lottery: a symmetric zero-sum game between solutions has an unbeaten mixed strategy."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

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
from ..reductions.equal_agents import equal_agents
from ..reductions.shuffle import Shuffle
from ..task import Task
from .fairness import made_fair
from .merging import merged_mixture
from .mixtures import proper_mixture
from .replies import Graded, Mixture, best_reply, tolerance_of
from .rotations import rotations

SLIVER = 1e-12  # Parts whose probabilities differ only by rounding leave outcomes this unlikely between them.


def lottery(request: Request) -> Lottery:
    run = Run(request.time_limit)
    task = Task.of(request, run)
    problem = task.problem
    try:
        with run:
            reason = infeasibility(task, run)
            if reason:
                return Lottery("infeasible", problem, reason=reason, stats=run.stats())
            return _lottery(task, run, is_fair=request.fair)
    except (Stopped, KeyboardInterrupt):
        return Lottery("unknown", problem, reason=STOPPED, stats=run.stats())
    except TooLarge as error:
        tolerance = tolerance_of(problem.instance.margins)
        text = f"No lottery was found within the tolerance of {tolerance:.1g} votes: {error}."
        return Lottery("unknown", problem, reason=Reason("precision", text), stats=run.stats())


def _lottery(task: Task, run: Run, *, is_fair: bool) -> Lottery:
    problem = task.problem
    tolerance = tolerance_of(problem.instance.margins)
    graded = _mixture(task, run)
    mixture = graded.mixture
    options: list[Array] = []
    if problem.preferences.stand_ins:
        mixture, options = _with_real_options(problem, mixture, run, is_fair=is_fair)
    elif is_fair:
        options_are_agents = setting_of(problem).options_are_agents
        mixture = made_fair(problem, mixture, run, options_are_agents=options_are_agents).likeliest_first()
    has_slivers = not options and not isinstance(mixture.solutions, Turns) and mixture.probabilities[-1] < SLIVER
    if mixture is not graded.mixture or has_slivers or not _fits_floats(mixture):
        with run.overtime() as extra:
            graded = _in_floats_if_close(problem.instance, mixture, tolerance, extra, drops_slivers=has_slivers)
        mixture = graded.mixture
    solutions = mixture.solutions if isinstance(mixture.solutions, Turns) else tuple(mixture.solutions)
    for outcome in *options, *(solutions if isinstance(solutions, tuple) else ()):
        outcome.flags.writeable = False  # The margin is computed from these, once.
    shown = mixture.in_floats() if _fits_floats(mixture) else mixture
    return Lottery(
        "found",
        problem,
        probabilities=tuple(shown.probabilities.tolist()),
        solutions=solutions,
        margin=float(graded.margin),
        tolerance=tolerance,
        stats=run.stats(),
        options=tuple(options),
    )


def _mixture(task: Task, run: Run) -> Graded:
    """A popular mixture in the problem's own numbering, with its margin in the problem itself."""
    instance = task.instance
    whole = task.problem.instance
    popular = find(instance, None, pick_engine(instance, None), run).solution
    if popular is not None:
        return Graded(Mixture.certain(task.chain.solution(popular)), Fraction(0))
    allowed_margin = tolerance_of(whole.margins) / 2
    tolerance = allowed_margin / task.chain.margin(1)
    # Stand-ins are dealt out for each outcome in advance, which would be too many if agents took turns.
    if not task.problem.preferences.stand_ins:
        with suppress(ArithmeticError):
            merged = merged_mixture(task, tolerance, run)
            if merged is not None:
                margin = best_reply(whole, merged, run).margin
                if margin <= allowed_margin:
                    return Graded(merged, margin)
    found, margin = proper_mixture(instance, tolerance, run)
    mixture = Mixture(found.probabilities, list(map(task.chain.solution, found.solutions))).likeliest_first()
    if run.reductions.keys() - {Shuffle.name}:
        with run.overtime() as extra:
            margin = best_reply(whole, mixture, extra).margin
    return Graded(mixture, margin)


def _fits_floats(mixture: Mixture) -> bool:
    return isinstance(mixture.solutions, Turns) or all(float(chance) == chance for chance in mixture.probabilities)


def _in_floats_if_close(
    instance: Instance, mixture: Mixture, tolerance: float, run: Run, *, drops_slivers: bool
) -> Graded:
    """Round the probabilities, unless that misses the tolerance."""
    candidates = [mixture.rounded(), mixture]
    if drops_slivers:
        kept = int((mixture.probabilities >= SLIVER).sum())
        candidates.insert(0, Mixture(mixture.probabilities[:kept], mixture.solutions[:kept]).rounded())
    for candidate in candidates:
        if candidate.probabilities.all():
            margin = best_reply(instance, candidate, run).margin
            if margin <= tolerance:
                return Graded(candidate, margin)
    raise TooLarge("rounding errors are larger than that")


class _Dealt(NamedTuple):
    mixture: Mixture
    #: Per outcome, the number of each agent's option.
    options: list[Array]


def _with_real_options(problem: MatroidProblem, mixture: Mixture, run: Run, *, is_fair: bool) -> _Dealt:
    """Where an element stands for several options, deal those out. For a fair lottery, equal agents pass them round."""
    prefs = problem.preferences
    tables = equal_agents(problem, run) if is_fair else []
    classes = [prefs.owner[table[:, 0]].tolist() for table in tables if len(table) > 1]
    size = len(mixture.solutions) * len(prefs.agents) * max(sum(set(map(len, classes))), 1)
    limits.within(size, limits.LOTTERY, "lottery: its outcomes times the agents")
    dealt = [prefs.chosen(prefs.settled(solution)) for solution in mixture.solutions]
    chances = []
    outcomes = []
    for chance, moved in rotations(classes):
        run.check()
        source = np.arange(len(prefs.agents))
        source[list(moved)] = list(moved.values())
        chances += list(mixture.probabilities * chance)
        outcomes += [options[source] for options in dealt]
    order = sorted(range(len(chances)), key=lambda index: -chances[index])
    outcomes = [outcomes[index] for index in order]
    return _Dealt(Mixture(np.array(chances)[order], list(map(prefs.elements, outcomes))), outcomes)
