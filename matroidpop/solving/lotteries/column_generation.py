"""A popular fractional solution where lists are long, by LPs on a few elements per agent.

Each LP's point meets its best reply among all elements, and those that such a reply could use join the next LP.
"""

import numpy as np

from ...base.arrays import Array, per_segment
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ..engines import any_solution
from .linear_program import NOBODY, popular_point
from .replies import Reply

LONG_LIST, SMALL_GAME = 50, 20_000  # elements: per agent, and in all
FEW = 2  # per agent and per house, that join at a time


def has_long_lists(instance: Instance) -> bool:
    return instance.size > max(LONG_LIST * instance.agents, SMALL_GAME)


def point_on_long_lists(instance: Instance, tree: CapacityTree, tolerance: float, run: Run) -> Array:
    rng, point = np.random.default_rng(0), np.zeros(instance.size)
    any_house = _last_resorts(instance, tree, rng)
    in_play = np.zeros(instance.size, bool)
    in_play[any_solution(instance, run)] = in_play[instance.start[1:] - 1] = in_play[any_house] = True
    for _ in range(2):
        _add_best_few(in_play, -instance.margins.ranks.sum(axis=1), (instance.owner, tree.node), rng)
    while True:
        elements = np.flatnonzero(in_play)
        part = instance.restricted(elements)
        point[elements] = popular_point(part, tree.select(elements), run, elements.searchsorted(any_house))
        reply = Reply(instance, point, run)
        is_exhausted = in_play[reply.solution].all()
        if reply.margin <= tolerance / 10 or (is_exhausted and not len(any_house)):
            return point
        run.report(f"{len(elements):,} pairs in play; the best rival still wins by {reply.margin:.3g}")
        any_house = NOBODY if is_exhausted else any_house  # they may have asked too much
        in_play[reply.solution] = True
        _add_best_few(in_play, reply.merits(), (instance.owner, tree.node), rng)


def _last_resorts(instance: Instance, tree: CapacityTree, rng: np.random.Generator) -> Array:
    """For each agent who ranks nearly every house, one from its last tie class.

    A rival can give such an agent the cheapest house, whichever that is. LPs that do not know this keep making
    another one cheap.
    """
    if not (instance.free_exit and instance.margins.has_one_ranking and tree.is_flat):
        return NOBODY
    rank = np.where(instance.exits, -1, instance.margins.ranks[:, 0])
    is_last = (rank == per_segment(np.maximum, rank, instance.start)[instance.owner]) & ~instance.exits
    last = rng.permutation(np.flatnonzero(is_last & (instance.sizes > 0.9 * tree.root)[instance.owner]))
    return last[np.unique(instance.owner[last], return_index=True)[1]]


def _add_best_few(in_play: Array, merit: Array, groupings: tuple[Array, ...], rng: np.random.Generator) -> None:
    """Add the best few elements of each group. Ties are broken by lot, so that they spread."""
    others = rng.permutation(np.flatnonzero(~in_play))
    others = others[np.argsort(-merit[others], kind="stable")]
    for group in groupings:
        order = others[np.argsort(group[others], kind="stable")]
        in_play[order[np.arange(len(order)) - group[order].searchsorted(group[order]) < FEW]] = True
