"""A popular fractional solution where lists are long, from games on a few elements per agent.

The prices of each game show which other elements a rival would use, and those join the next.
"""

from contextlib import suppress

import numpy as np

from ...base.arrays import Array, dense_ranks
from ...base.flows import has_or_tools, min_cost_flow
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ..engines import any_solution
from .interior_point import equilibrium
from .linear_program import popular_point
from .replies import Reply, expected_votes

LONG_LIST = 50  # elements per agent
SMALL_GAME = 20_000  # elements in all
MOST_BOUNDS = 5000  # The interior-point method holds a dense square of this side.
FEW = 6  # the best elements that join at a time, per agent and per house
MANY = 20  # the most that join at a time, per agent
# These slacks are in units of the largest vote.
NEARLY_TIGHT = 0.02
FAR_FROM_TIGHT = 0.1
FLOW_STEPS = 2**44


def has_long_lists(instance: Instance) -> bool:
    return instance.size > max(LONG_LIST * instance.agents, SMALL_GAME)


def point_on_long_lists(instance: Instance, tree: CapacityTree, tolerance: float, run: Run) -> Array:
    """Where the interior-point method is not precise enough, LPs go on from the elements that it has chosen."""
    play = _ElementsInPlay(instance, tree, run)
    point = np.zeros(instance.size)
    with suppress(ArithmeticError, np.linalg.LinAlgError), np.errstate(all="raise", under="ignore"):
        return _on_few_ties(instance, tree, _by_interior_points(instance, tree, play, tolerance, run))
    while True:
        elements = np.flatnonzero(play.mask)
        point[elements] = popular_point(instance.restricted(elements).margins, tree.select(elements), run)
        reply = Reply(instance, point, run)
        if reply.margin <= tolerance / 10 or play.mask[reply.solution].all():
            return point
        run.report(f"{len(elements):,} pairs in play; the best rival still wins by {reply.margin:.3g}")
        play.mask[reply.solution] = True
        play.add_best_few(reply.merits(), ~play.mask)


class _ElementsInPlay:
    """The `mask` of the elements on which the next game is played. It always holds a solution."""

    def __init__(self, instance: Instance, tree: CapacityTree, run: Run) -> None:
        self._owner = instance.owner
        self._node = tree.node
        self._rng = np.random.default_rng(0)
        self.mask = np.zeros(instance.size, bool)
        self.mask[any_solution(instance, run)] = self.mask[instance.start[1:] - 1] = True
        self._may_leave = ~self.mask
        self.add_best_few(-instance.margins.ranks.sum(axis=1), ~self.mask)

    def add_best_few(self, merit: Array, among: Array) -> None:
        """Add the best few elements of each agent and each house. Ties are broken by lot, so that they spread."""
        others = self._rng.permutation(np.flatnonzero(among))
        others = others[np.argsort(-merit[others], kind="stable")]
        self.mask[_first_few(others, self._owner, FEW)] = True
        # Many houses may pick one agent, whose block would then cost the cube of their number.
        self.mask[_first_few(_first_few(others, self._node, FEW), self._owner, MANY)] = True

    def drop(self, useless: Array) -> None:
        """Each element leaves only once, so that the games cannot go round in a circle."""
        leaving = self.mask & self._may_leave & useless
        self.mask[leaving] = self._may_leave[leaving] = False


def _first_few(elements: Array, group: Array, count: int) -> Array:
    """The first so many elements of each group, in their order."""
    groups = group[elements]
    order = np.argsort(groups, kind="stable")
    return elements[np.sort(order[np.arange(len(order)) - groups[order].searchsorted(groups[order]) < count])]


def _by_interior_points(
    instance: Instance, tree: CapacityTree, play: _ElementsInPlay, tolerance: float, run: Run
) -> Array:
    """Each game is solved only as precisely as the elements that it lacks make worthwhile."""
    from scipy import sparse

    run.engines["interior-point"] = None
    elements, rows, sign, limit = tree.inequalities()
    unit = instance.margins.bound
    binding = np.flatnonzero(limit < instance.agents)
    uses = sparse.csr_array((1.0 * sign[rows], (rows, elements)), (len(limit), instance.size))[binding]
    limit = limit[binding]
    gap = instance.agents / 100
    finest = tolerance / unit / 1000
    while True:
        elements = np.flatnonzero(play.mask)
        point = np.zeros(instance.size)
        own = uses[:, elements].tocsr()
        binds = np.flatnonzero((own.sum(axis=1) > limit) | (limit < 0))
        if not 0 < len(binds) <= MOST_BOUNDS:
            raise ArithmeticError("there are no bounds, or too many")
        found = equilibrium(instance.restricted(elements), own[binds], limit[binds], gap, run)
        point[elements] = found.point
        merit = (
            expected_votes(instance.margins, point, run) / unit
            - found.gains[instance.owner]
            - found.prices @ uses[binds]
        )
        lacking = np.maximum.reduceat(np.where(play.mask, 0, merit), instance.start[:-1]).clip(0).sum()
        if max(lacking, gap) <= finest:
            point[elements[found.point < found.slacks]] = 0
            return point
        run.report(f"{len(elements):,} pairs in play; the best rival may still win by {unit * (lacking + gap):.3g}")
        play.add_best_few(merit, ~play.mask & (merit > -NEARLY_TIGHT))
        play.drop(merit < -FAR_FROM_TIGHT)
        gap = max(min(gap, lacking / 30), finest)


def _on_few_ties(instance: Instance, tree: CapacityTree, point: Array) -> Array:
    """An interior point spreads over all ties, and each element in use costs an outcome. Route them as a forest.

    The votes stay the same, as each agent keeps its chance of each tie class, and so do the loads.
    """
    used = np.flatnonzero(point)
    margins = instance.margins
    # Under a table of votes, each element is a tie class of its own.
    own_class = np.where(margins.flat_tables[0][instance.owner[used]] < 0, -1, used)
    keys = np.column_stack([instance.owner[used], own_class, margins.ranks[used]])
    tie = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    ties = int(tie.max()) + 1
    if ties == len(used) or not has_or_tools():
        return point
    node = ties + dense_ranks(tree.node[used])
    amount = np.rint(point[used] * FLOW_STEPS).astype(np.int64)
    supply = np.zeros(node.max() + 1, np.int64)
    np.add.at(supply, np.append(tie, node), np.append(amount, -amount))
    costs = np.random.default_rng(0).integers(0, 1000, len(used))
    flow = min_cost_flow(tie, node, supply[tie], costs, supply)
    assert flow is not None
    point[used] = flow / FLOW_STEPS
    return point
