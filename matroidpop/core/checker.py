"""The one checker of certificates. It uses the matroid and the margins, and nothing of any engine.

Levels prove a solution F popular if
1. no agent's vote for one of its elements f over F's exceeds level(F's) - level(f), and
2. no independent set of the same size has a lower total level than F.
Summing 1 over the agents bounds any rival's net vote by F's total level minus its own,
which 2 makes at most 0.
"""

import numpy as np

from ..base.arrays import Array, rising_order
from .instance import Instance


def is_solution(instance: Instance, solution: Array) -> bool:
    start = instance.start
    if solution.shape != (instance.agents,) or ((solution < start[:-1]) | (solution >= start[1:])).any():
        return False
    return len(instance.matroid.greedy_array(solution)) == instance.agents


def proves_popular(instance: Instance, solution: Array, layers: tuple[Array, ...]) -> bool:
    if len(layers) != len(instance.layers) or not is_solution(instance, solution):
        return False
    for margins, levels in zip(instance.layers, layers):
        if levels.shape != (instance.size,) or levels.dtype.kind != "i":
            return False
        if (margins.against(solution) > levels[solution][instance.owner] - levels).any():
            return False
        if not np.array_equal(lightest_levels(instance, levels), np.sort(levels[solution])):
            return False
    return True


def lightest_levels(instance: Instance, levels: Array) -> Array:
    """The levels, in rising order, of a lightest independent set with as many elements as agents."""
    return levels[instance.matroid.greedy_array(rising_order(levels), instance.agents)]
