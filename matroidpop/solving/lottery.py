"""A popular lottery: a symmetric zero-sum game between solutions has an unbeaten mixed strategy."""

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.run import Run, Stopped
from ..core.instance import Instance
from ..core.lottery import Lottery
from ..core.request import Request
from .engines import any_solution, pick_engine
from .fairness import made_fair
from .finding import find
from .fractional import decompose, linear_program, popular_point
from .long_lists import has_long_lists, point_on_long_lists
from .offers import offered, own_method, setting_for
from .reasons import STOPPED, infeasibility
from .replies import TOLERANCE, Mixture, Reply, chances_of
from .task import Task


def lottery(request: Request) -> Lottery:
    setting = setting_for(request, "lottery")
    if setting.methods is not None:
        return own_method(setting, "lottery", request)
    request.problem.preferences.refuse_if_pooled("lottery: with unlisted houses")
    run, task = Run(request.time_limit), Task(request)
    problem, instance, first = task.problem, task.instance, task.instance.layers[0]
    if "lottery" not in offered(problem) or len(instance.layers) > 1 or not first.is_skew_symmetric:
        raise InputError(
            f"a popular lottery need not exist under the model {problem.model}: it is guaranteed only where "
            "one skew-symmetric vote decides, as in single and aggregate; try closest"
        )
    try:
        with run:
            if reason := infeasibility(task, run):
                return Lottery("infeasible", problem, reason=reason, stats=run.stats())
            probabilities, solutions = _mixture(instance, run)
            mixture = _likeliest_first(probabilities, list(map(task.solution, solutions)))
            if request.fair:
                mixture = _likeliest_first(*made_fair(problem, mixture, setting.options_are_agents, run))
        with run.overtime() as extra:
            margin = Reply(problem.instance, chances_of(instance, mixture), extra).margin
    except (Stopped, KeyboardInterrupt):
        return Lottery("unknown", problem, reason=STOPPED, stats=run.stats())
    probabilities, outcomes = mixture.probabilities, tuple(mixture.solutions)
    for outcome in outcomes:
        outcome.flags.writeable = False  # the margin is computed from these, once
    tolerance = TOLERANCE * max(first.bound, 1)
    return Lottery(
        "found", problem, tuple(probabilities.tolist()), outcomes, max(margin, 0.0), tolerance, stats=run.stats()
    )


def _likeliest_first(probabilities: Array, solutions: list[Array]) -> Mixture:
    order = [i for i in np.argsort(-probabilities, kind="stable").tolist() if probabilities[i] > 1e-12]
    return Mixture(probabilities[order] / probabilities[order].sum(), [solutions[i] for i in order])


def _mixture(instance: Instance, run: Run) -> Mixture:
    popular = find(instance, None, pick_engine(instance, None), run).solution
    if popular is not None:
        return Mixture(np.ones(1), [popular])
    if (tree := instance.tree) is None:
        return _play_in_turn(instance, run)
    point = (point_on_long_lists if has_long_lists(instance) else popular_point)(instance, tree, run)
    return decompose(instance, tree, point, run)


def _play_in_turn(instance: Instance, run: Run) -> Mixture:
    """Solve the game among the solutions met so far, add the best reply, and repeat."""
    reply = any_solution(instance, run)
    assert reply is not None
    solutions, votes, game = [], [], np.zeros((0, 0))
    while True:
        solutions.append(reply)
        votes.append(instance.margins.against(reply))
        game = np.pad(game, (0, 1))
        game[-1] = [against[reply].sum() / instance.margins.bound for against in votes]
        game[:, -1] = -game[-1]
        # The game is skew-symmetric, so its value is 0 and any unbeaten mixture will do.
        count = len(solutions)
        probabilities = linear_program(
            np.zeros(count), game, np.zeros(count), np.ones((1, count)), np.ones(1), (0, None), run
        )
        best = Reply(instance, chances_of(instance, mixture := Mixture(probabilities, solutions)), run)
        margin, reply = best.margin, best.solution
        if margin <= TOLERANCE / 2 * instance.margins.bound or any((reply == known).all() for known in solutions):
            return mixture
        run.report(f"{count:,} solutions in play; the best rival still wins by {margin:.3g}")
