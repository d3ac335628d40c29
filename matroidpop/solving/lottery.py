"""A popular lottery: a symmetric zero-sum game between solutions has an unbeaten mixed strategy."""

from collections.abc import Iterable

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.run import Run, Stopped
from ..core.instance import Instance
from ..core.lottery import Lottery
from ..core.request import Request
from .engines import any_solution, heaviest, pick_engine
from .finding import find
from .fractional import decompose, linear_program, popular_point
from .offers import offered, own_method, setting_for
from .reasons import STOPPED, infeasibility
from .task import Task

TOLERANCE = 1e-6  # expected votes, times the largest vote
GRID = 2**40  # expected votes are rounded to integers of this size for the rival's search
EXTREME_SCORES = 2**58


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
            probabilities, solutions = _likeliest_first(*_mixture(instance, run))
        with run.overtime() as extra:
            margin, _ = _best_reply(instance, probabilities, map(first.against, solutions), extra)
    except (Stopped, KeyboardInterrupt):
        return Lottery("unknown", problem, reason=STOPPED, stats=run.stats())
    outcomes = tuple(map(task.solution, solutions))
    for outcome in outcomes:
        outcome.flags.writeable = False  # the margin is computed from these, once
    tolerance = TOLERANCE * max(first.bound, 1)
    return Lottery(
        "found", problem, tuple(probabilities.tolist()), outcomes, max(margin, 0.0), tolerance, stats=run.stats()
    )


def _likeliest_first(probabilities: Array, solutions: list[Array]) -> tuple[Array, list[Array]]:
    order = [i for i in np.argsort(-probabilities, kind="stable").tolist() if probabilities[i] > 1e-12]
    return probabilities[order] / probabilities[order].sum(), [solutions[i] for i in order]


def _mixture(instance: Instance, run: Run) -> tuple[Array, list[Array]]:
    popular = find(instance, None, pick_engine(instance, None), run).solution
    if popular is not None:
        return np.ones(1), [popular]
    if (tree := instance.tree) is not None:
        return decompose(instance, tree, popular_point(instance, tree, run), run)
    return _play_in_turn(instance, run)


def _play_in_turn(instance: Instance, run: Run) -> tuple[Array, list[Array]]:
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
        margin, reply = _best_reply(instance, probabilities, votes, run)
        if margin <= TOLERANCE / 2 * instance.margins.bound or any((reply == known).all() for known in solutions):
            return probabilities, solutions
        run.report(f"{count:,} solutions in play; the best rival still wins by {margin:.3g}")


def _best_reply(instance: Instance, probabilities: Array, votes: Iterable[Array], run: Run) -> tuple[float, Array]:
    expected = np.zeros(instance.size)
    for probability, against in zip(probabilities, votes):
        run.check()
        expected += probability * against
    grid = min(GRID, EXTREME_SCORES // (instance.agents + 1)) / max(instance.margins.bound, 1)
    reply = heaviest(instance, np.rint(expected * grid).astype(np.int64), run).solution
    assert reply is not None
    return float(expected[reply].sum()), reply
