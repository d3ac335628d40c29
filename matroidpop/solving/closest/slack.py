"""Small margins of assignments, by guessing where a certificate is slack.

A margin of at most k is a certificate with k units of slack (Kavitha, Király, Matuschke, Schlotter and
Schmidt-Kraepelin, arXiv:2110.10984). A unit lies at an element that is held, or at the price of an empty place. Each
guess makes an instance whose popular solutions have that slack.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np
from attrs import evolve

from ...base.arrays import Array
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.forms.tree_matroid import TreeMatroid
from ...core.instance import Instance
from ...core.separation import binding_nodes
from ..engines import pick_engine, run_engine
from ..reductions.common_weight import least_vote

MOST_GUESSES = 30_000


def can_guess(instance: Instance, margin: int) -> bool:
    """Whether guesses can settle that margin. They need one layer, and houses with no groups or minimums."""
    tree = instance.tree
    if instance.free_exit or len(instance.layers) > 1 or type(tree) is not CapacityTree or not tree.is_flat:
        return False
    units = margin // least_vote(instance)
    return 0 < units <= 3 and math.comb(instance.size + tree.root * units + units - 1, units) <= MOST_GUESSES


def guesses(instance: Instance, allowed: Array | None, margin: int, run: Run) -> Iterator[Array | None]:
    """Yield for each guess a solution whose margin is at most this one, or None.

    If no solution has a smaller margin, some guess finds one whenever there is one.
    """
    tree = instance.tree
    assert tree is not None
    unit = least_vote(instance)
    units = margin // unit
    is_allowed = np.ones(instance.size, bool) if allowed is None else allowed
    elements = np.flatnonzero(is_allowed & ~instance.matroid.loops())
    houses = np.flatnonzero(binding_nodes(tree, np.arange(instance.size), instance.agents))
    # A spot is an element, or a house with the number of one of its empty places.
    spots = [(int(element), None) for element in elements]
    places = [(int(house), place) for house in houses for place in range(min(units, tree.capacity[house]))]
    for guess in combinations_with_replacement([*spots, *places], units):
        run.check()
        slack = Counter(guess)
        held = {element: count * unit for (element, place), count in slack.items() if place is None}
        empty = [(house, count * unit) for (house, place), count in slack.items() if place is not None]
        if len(set(instance.owner[list(held)].tolist())) == len(held):
            changed, usable = _with_slack(instance, tree, is_allowed, held, empty)
            solution = run_engine(pick_engine(changed, None), changed, usable, run.aside()).solution
            yield None if solution is None else solution[: instance.agents]


def _with_slack(
    instance: Instance, tree: CapacityTree, allowed: Array, held: dict[int, int], empty: list[tuple[int, int]]
) -> tuple[Instance, Array]:
    """The instance of a guess, and a mask of the elements that it allows.

    An agent with slack must hold its element, and votes that much less for any other. An empty place goes to a new
    agent, who prefers it by its slack to a house of its own.
    """
    margins = instance.margins
    new_agents = len(empty)
    allowed = np.append(allowed, np.tile(np.array([True, False]), new_agents))
    weight = np.append(margins.weight, np.ones(new_agents, np.int64))
    tables = dict(margins.tables)
    for element, slack in held.items():
        agent = int(instance.owner[element])
        own = np.arange(instance.start[agent], instance.start[agent + 1])
        is_held = own == element
        votes = np.where(is_held, 0, margins.vote(own, np.full_like(own, element)) - slack)
        tables[agent] = np.outer(votes, is_held) - np.outer(is_held, votes)
        weight[agent] = 1
        allowed[own] = is_held
    nodes = []
    for index, (house, slack) in enumerate(empty):
        tables[instance.agents + index] = np.array([[0, slack], [-slack, 0]])
        nodes += [house, tree.root + index]
    root = tree.root + new_agents
    larger = CapacityTree(
        np.append(tree.node, nodes).astype(np.int32),
        np.append(np.full(root, root), -1).astype(np.int32),
        np.insert(tree.capacity, tree.root, np.ones(new_agents, np.int64)),
    )
    start = np.append(margins.start, instance.size + 2 * np.arange(1, new_agents + 1))
    ranks = np.vstack([margins.ranks, np.zeros((2 * new_agents, margins.ranks.shape[1]), margins.ranks.dtype)])
    changed = evolve(margins, start=start, ranks=ranks, weight=weight, tables=tables)
    return Instance(TreeMatroid(larger), (changed,)), allowed
