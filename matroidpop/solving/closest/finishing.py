"""Choosing among the solutions of one margin: one that wastes nothing, or the largest or cheapest."""

from contextlib import suppress

import numpy as np

from ...base.arrays import Array, dense_ranks, per_segment
from ...base.errors import OutOfReach
from ...base.limits import VOTE_SUM
from ...base.run import Run, Stopped
from ...core.algorithm.admissible import needs
from ...core.instance import Instance
from ...core.margins import LEFT_OUT_RANK, Margins
from ..engines import heaviest_within
from ..optimising.slackness import Objective
from ..rivals import Contest
from ..task import Task

LARGEST_EXACT_CHOICE = 2000  # elements
EFFORT = 3.0  # in CP-SAT's deterministic seconds


def without_waste(task: Task, best: Contest, run: Run) -> Contest:
    """A solution of no larger margin, which no other improves for some agent while it harms none.

    An element that no vote favours less than the held one cannot raise the margin. Under swaps, an element that is only
    a little better can, so there such an improvement is kept only if the margin allows it.
    """
    instance = task.instance
    height = sum(map(_height, instance.layers), np.zeros(instance.size, np.int64))
    for swaps in sorted({0, *(layer.swaps for layer in instance.layers)}):
        masks = [_no_worse(layer, best.solution, swaps) for layer in instance.layers]
        usable = np.logical_and.reduce(masks if task.allowed is None else [*masks, task.allowed])
        solution = heaviest_within(instance, usable, -height, run)
        assert solution is not None
        if height[solution].sum() == height[best.solution].sum():
            break
        better = task.contest(solution, run)
        if better.margin <= best.margin:
            return better
    return best


def _height(margins: Margins) -> Array:
    """Per element, a number that is lower if it is better in some way, and worse in none."""
    height = np.zeros(len(margins.owner), np.int64)
    for ranks in margins.ranks.T:
        is_out = ranks == LEFT_OUT_RANK
        last = per_segment(np.maximum, np.where(is_out, 0, ranks), margins.start)
        height += np.where(is_out, last[margins.owner] + 1, ranks)
    for agent, table in margins.tables.items():
        height[margins.start[agent] : margins.start[agent + 1]] = dense_ranks(table.sum(axis=0))
    return height


def _no_worse(margins: Margins, solution: Array, swaps: int) -> Array:
    """A mask of the elements that every ranking ties with the held one, or puts over `swaps` classes above it."""
    gain = margins.ranks[solution[margins.owner]].astype(np.int64) - margins.ranks
    mask = ((gain == 0) | (gain > swaps)).all(axis=1)
    for agent, table in margins.tables.items():
        first = margins.start[agent]
        mask[first : margins.start[agent + 1]] = (table <= table[:, [solution[agent] - first]]).all(axis=0)
    return mask


def cheapest(task: Task, best: Contest, objective: Objective, run: Run) -> tuple[Contest, bool]:
    """The best solution that can be reached with no larger margin, and whether none is better."""
    with run.overtime() as last_step:
        hope = heaviest_within(task.instance, task.allowed, -objective.cost, last_step)
        assert hope is not None
    try:
        while objective.of(best.solution) > objective.of(hope):
            with run.overtime() as last_step:
                cheaper = _under_the_same_levels(task, best, objective, last_step)
            if cheaper is None:
                return _by_exact_search(task, best, objective, objective.of(hope), run)
            best = cheaper
            run.check()
    except (Stopped, KeyboardInterrupt):
        pass
    return best, objective.of(best.solution) == objective.of(hope)


def _under_the_same_levels(task: Task, best: Contest, objective: Objective, run: Run) -> Contest | None:
    """The levels that prove a margin prove it for every solution that needs no more of them in all."""
    instance = task.instance
    needed = _needs(instance, best)
    needed -= per_segment(np.minimum, needed, instance.start)[instance.owner]
    if (int(needed.max()) + 1) * objective.outweighing * (instance.agents + 2) > VOTE_SUM:
        return None
    solution = heaviest_within(instance, task.allowed, -needed * objective.outweighing - objective.cost, run)
    assert solution is not None
    if objective.of(solution) >= objective.of(best.solution):
        return None
    cheaper = task.contest(solution, run)
    return cheaper if cheaper.margin <= best.margin else None


def _needs(instance: Instance, best: Contest) -> Array:
    """Per element, the level that it needs, added up over the layers. Loops are put where they block nothing."""
    loops = instance.matroid.loops()
    total = np.zeros(instance.size, np.int64)
    for margins, levels in zip(instance.layers, best.levels()):
        total += needs(margins, np.where(loops, levels[~loops].min() - 2 * margins.bound, levels))
    return total


def _by_exact_search(task: Task, best: Contest, objective: Objective, least: int, run: Run) -> tuple[Contest, bool]:
    if task.instance.size > LARGEST_EXACT_CHOICE or task.problem.preferences.stand_ins:
        return best, False

    from ..optimising.integer_program import ExactSearch

    with suppress(OutOfReach):
        search = ExactSearch(task.instance, task.allowed, run, (best.margin, best.margin))
        search.minimise(objective.cost, least, objective.of(best.solution) - 1)
        is_proved = search.solve(effort=EFFORT, candidates=200)
        return search.best or best, is_proved
    return best, False
