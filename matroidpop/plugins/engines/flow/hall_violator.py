"""A small crowded set of houses, to explain a "none"."""

from collections import defaultdict
from heapq import heapify, heappop, heappush

import numpy as np
from attrs import evolve

from ....base.arrays import Array
from ....core.algorithm.levels import find_crowd
from ....core.forms.capacity_tree import CapacityTree
from ....core.forms.quota_tree import QuotaTree
from ....core.forms.tree_matroid import TreeMatroid
from ....core.instance import Crowd, Instance

PEELED_FROM = 10  # agents; a smaller crowd is small enough


def small_crowd(instance: Instance, level: Array, usable: Array, held: Array) -> Crowd | None:
    """What one failed search reaches is minimal, but with large capacities it is often far from the smallest."""
    tree = instance.tree
    assert tree is not None
    if isinstance(tree, QuotaTree):
        if not tree.is_flat:
            return None
        # A house above the root takes no more than its minimum.
        tree = CapacityTree(tree.node, tree.parent, np.where(level > level[-1], tree.need, tree.capacity))
        instance = evolve(instance, matroid=TreeMatroid(tree))
    crowd = find_crowd(instance, level[tree.node], usable, held[held >= 0], held)
    if crowd is None or len(crowd.agents) < PEELED_FROM or tree.capacity[tree.node[crowd.elements]].max() == 1:
        return crowd
    elements = np.flatnonzero(usable)
    agents = _peel(instance.owner[elements].tolist(), tree.node[elements].tolist(), tree.capacity.tolist())
    if not agents or len(agents) >= len(crowd.agents):
        return crowd
    return Crowd(np.array(agents), elements[np.isin(instance.owner[elements], agents)], len(agents) - 1)


def no_crowd() -> None:
    """Give no crowd: while a minimum is unmet, no set of houses is to blame for having too few places."""


def _peel(owners: list[int], houses: list[int], capacity: list[int]) -> list[int]:
    """Drop the least crowded house and all who can use it, again and again. Keep the last overfull set."""
    users = defaultdict(set)
    options = defaultdict(list)
    for agent, house in zip(owners, houses):
        users[house].add(agent)
        options[agent].append(house)
    places = sum(capacity[house] for house in users)
    best = (0, 0)
    dropped: list[int] = []
    heap = [(len(agents) - capacity[house], house) for house, agents in users.items()]
    heapify(heap)
    while heap:
        _, house = heappop(heap)
        if house not in users:
            continue
        if len(options) - len(dropped) > places:
            best = len(dropped), places + 1
        places -= capacity[house]
        for agent in sorted(users.pop(house)):
            dropped.append(agent)
            for other in filter(users.__contains__, options[agent]):
                users[other].remove(agent)
                heappush(heap, (len(users[other]) - capacity[other], other))
    return sorted(dropped[best[0] :][::-1][: best[1]])
