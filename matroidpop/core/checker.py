"""The one checker of certificates. It uses the matroid and the margins, and nothing of any engine.

Levels prove a solution F popular if
1. no agent's vote for one of its elements f over F's exceeds level(F's) - level(f), and
2. no independent set of the same size has a lower total level than F.
Summing 1 over the agents bounds any rival's net vote by F's total level minus its own,
which 2 makes at most 0.
"""

import numpy as np

from ..base.arrays import FAR, Array, rising_order
from ..compiled.checking import Ballots, none_is_blocked
from .elements import Audited
from .instance import Instance
from .margins import MOST_SWAPS, Margins

WORTH_A_KERNEL = 1_000_000  # elements; on fewer, numpy takes less time than compiling does


def is_solution(instance: Instance, solution: Array) -> bool:
    start = instance.start
    if instance.matroid.is_void:
        return False
    if solution.shape != (instance.agents,) or ((solution < start[:-1]) | (solution >= start[1:])).any():
        return False
    return instance.matroid.as_defined.rank_up_to(solution, instance.agents) == instance.agents


def proves_popular(instance: Instance, solution: Array, layers: tuple[Array, ...]) -> bool:
    if len(layers) != len(instance.layers) or not is_solution(instance, solution):
        return False
    for margins, levels in zip(instance.layers, layers):
        if levels.shape != (instance.size,) or levels.dtype.kind != "i":
            return False
        if not (_no_vote_exceeds(margins, levels, solution) and _is_lightest(instance, levels, solution)):
            return False
    return True


def ballots(margins: Margins) -> Ballots:
    ranks = np.ascontiguousarray(margins.ranks)
    swaps = min(margins.swaps, MOST_SWAPS)
    return Ballots(margins.start, margins.rule, swaps, ranks, margins.weight, *margins.flat_tables, margins.score)


def _no_vote_exceeds(margins: Margins, levels: Array, solution: Array) -> bool:
    if len(levels) >= WORTH_A_KERNEL:
        return none_is_blocked(ballots(margins), levels.astype(np.int64, copy=False), solution, size=len(levels))
    return not (margins.against(solution) > levels[solution][margins.owner] - levels).any()


def _is_lightest(instance: Instance, levels: Array, solution: Array) -> bool:
    """Whether the solution has the least total level.

    It is complete at its top level, so only what lies below is tested.
    """
    chosen_levels = levels[solution]
    if instance.matroid.oracle is not None:
        return _spans_each_level(instance.matroid.oracle, levels, solution)
    top = chosen_levels.max(initial=-2 * FAR)
    low = np.flatnonzero(levels < top)
    lightest = instance.matroid.greedy_array(low[rising_order(levels[low])], instance.agents)
    return np.array_equal(levels[lightest], np.sort(chosen_levels[chosen_levels < top]))


def _spans_each_level(oracle: Audited, levels: Array, solution: Array) -> bool:
    """The same by one rank per level of the solution: its part below that level must span all else that is."""
    order = rising_order(levels)
    tops = np.unique(levels[solution])
    ends = levels[order].searchsorted(tops).tolist()
    for top, first, end in zip(tops, [0, *ends], ends):
        lower = solution[levels[solution] < top]
        others = np.setdiff1d(order[first:end], lower)
        if len(others) and oracle.rank_up_to(np.append(lower, others), len(solution)) > len(lower):
            return False
    return True


def lightest_levels(instance: Instance, levels: Array) -> Array:
    """The levels, in rising order, of a lightest independent set with as many elements as agents."""
    return levels[instance.matroid.greedy_array(rising_order(levels), instance.agents)]
