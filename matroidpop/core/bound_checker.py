"""The checker of lower bounds on the margin, under nested capacities where everyone may be left out.

A solution's margin is the least, over whole prices on the nodes, of what the nodes pay and the agents are charged.
A proof splits the prices into ranges. In each range, multipliers on inequalities that every solution meets leave a
problem that falls apart by agents and nodes. docs/proofs.md has the formulas. All arithmetic is exact.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import FAR, Array, selected_segments
from ..base.run import Run
from .forms.capacity_tree import CapacityTree
from .instance import Instance
from .refutation_checker import expect
from .separation import binding_nodes

MOST_WORK = 30_000_000  # pairs of elements with one owner, times the prices that a node can have


class Entries(NamedTuple):
    """Multipliers, each for an element or a node, and for a price."""

    index: Array  # type: ignore[assignment]
    price: Array
    amount: Array


class Multipliers(NamedTuple):
    """A leaf of a proof. The prices of the `capacity` entries are all 0."""

    envy: Entries
    capacity: Entries
    refund: Entries


class Branch(NamedTuple):
    """In the first of two subtrees the node's price is below this one, and in the second it is not."""

    node: int
    price: int


class PriceProof(NamedTuple):
    """Votes count in multiples of `unit`, and multipliers in units of 1 / `scale`. The `tree` is in preorder."""

    unit: int
    scale: int
    tree: Sequence[Branch | Multipliers]


class Ranges(NamedTuple):
    """Per node, its lowest and its highest price."""

    low: Array
    high: Array

    @property
    def are_empty(self) -> bool:
        return bool((self.low > self.high).any())


def can_be_priced(instance: Instance, unit: int) -> bool:
    """Whether a price proof applies to an instance of one layer, and is small enough to check."""
    if not instance.free_exit or type(instance.tree) is not CapacityTree or (instance.margins.weight % unit).any():
        return False
    return int((instance.sizes**2).sum()) * (2 * (instance.margins.bound // unit) + 1) <= MOST_WORK


def priced_tree(tree: CapacityTree, agents: int) -> CapacityTree:
    """The tree of the nodes that bind, without those that have no more places above them than in them."""
    is_kept = binding_nodes(tree, np.arange(len(tree.node)), agents)
    is_kept[tree.root] = True
    places_above = np.full(tree.root + 1, FAR)
    lowest_kept = np.arange(tree.root + 1)
    for nodes in reversed(tree.generations):
        parents = tree.parent[nodes]
        is_kept[nodes] &= tree.capacity[nodes] < places_above[parents]
        places_above[nodes] = np.where(is_kept[nodes], tree.capacity[nodes], places_above[parents])
        lowest_kept[nodes] = np.where(is_kept[nodes], nodes, lowest_kept[parents])
    number = (np.cumsum(is_kept) - 1)[lowest_kept]
    parent = np.append(number[tree.parent[is_kept][:-1]], -1)
    return CapacityTree(number[tree.node], parent, np.append(tree.capacity[is_kept][:-1], 0))


class Pricing:
    """An instance that `can_be_priced` and has no loops, with its votes in multiples of `unit`."""

    def __init__(self, instance: Instance, allowed: Array | None, unit: int) -> None:
        assert instance.tree is not None
        self.instance = instance
        self.allowed = np.ones(instance.size, bool) if allowed is None else allowed
        self.unit = unit
        self.tree = priced_tree(instance.tree, instance.agents)
        self.largest_vote = instance.margins.bound // unit
        self.top = 2 * self.largest_vote
        #: For each held element in turn, all elements of its owner and the votes for them.
        self.first_pair, self.other = selected_segments(instance.start, instance.owner)
        self.held = np.repeat(np.arange(instance.size), np.diff(self.first_pair))
        self.vote = instance.margins.vote(self.other, self.held) // unit

    def all_prices(self, bound: int) -> Ranges:
        """The prices that a margin below `bound` may need. What a node pays beyond the largest vote is not refunded."""
        tree = self.tree
        high = np.zeros(tree.root + 1, np.int64)
        for nodes in reversed(tree.generations):
            refunded = np.maximum(high[tree.parent[nodes]], self.largest_vote)
            high[nodes] = np.minimum(refunded + (bound - 1) // self.unit // tree.capacity[nodes], self.top)
        return Ranges(np.zeros_like(high), high)

    def halves(self, ranges: Ranges, branch: Branch) -> tuple[Ranges, Ranges]:
        """The ranges on both sides of a branch. No node is cheaper than its parent."""
        tree = self.tree
        low = ranges.low.copy()
        low[branch.node] = max(low[branch.node], branch.price)
        for nodes in reversed(tree.generations):
            low[nodes] = np.maximum(low[nodes], low[tree.parent[nodes]])
        high = ranges.high.copy()
        high[branch.node] = min(high[branch.node], branch.price - 1)
        for nodes in tree.generations:
            np.minimum.at(high, tree.parent[nodes], high[nodes])
        return Ranges(ranges.low, high), Ranges(low, ranges.high)

    def charges(self, prices: Array) -> Array:
        """Per element, what its owner is charged for holding it: the most that a vote for another exceeds its price."""
        return np.maximum.reduceat(self.vote - prices[self.tree.node[self.other]], self.first_pair[:-1])

    def scaled_bound(self, multipliers: Multipliers, ranges: Ranges, scale: int) -> int:
        """At these prices, no solution's margin in units is below this divided by `scale`."""
        tree = self.tree
        # No sum below passes this, so machine integers will do if it is small.
        largest = scale + sum(sum(entries.amount.tolist()) for entries in multipliers)
        largest *= 4 * (self.top + 1) * (self.instance.agents + int(tree.capacity.sum()) + 1)
        kind = np.int64 if largest < FAR else object
        envy = self._up_to_each_price(multipliers.envy, self.instance.size, kind)
        refund = self._up_to_each_price(multipliers.refund, tree.root + 1, kind)
        place = self._up_to_each_price(multipliers.capacity, tree.root + 1, kind)[:, 0]
        # A column is a price, and holds all multipliers up to it, of a node and of those above it.
        from_above = refund + place[:, None]
        for nodes in reversed(tree.generations):
            from_above[nodes] += from_above[tree.parent[nodes]]
        agents = self._of_agents(envy, from_above, ranges, scale, largest)
        nodes_pay = self._of_nodes(envy, refund, from_above, ranges, scale, largest)
        return agents + nodes_pay - int((place * tree.capacity).sum())

    def _up_to_each_price(self, entries: Entries, count: int, kind: type) -> Array:
        table: Array = np.zeros((count, self.top + 1), kind)
        np.add.at(table, (entries.index, entries.price), entries.amount.astype(kind))
        return np.cumsum(table, axis=1)

    def _of_agents(self, envy: Array, from_above: Array, ranges: Ranges, scale: int, never: int) -> int:
        """Each agent takes its cheapest element and charge."""
        least = self.charges(ranges.high)
        most = self.charges(ranges.low)
        cheapest = np.full(self.instance.size, never, envy.dtype)
        for extra in range(int((most - least).max()) + 1):
            charge = np.minimum(least + extra, most)
            needed = np.maximum(self.vote - charge[self.held], 0)
            cost = np.add.reduceat(envy[self.other, needed], self.first_pair[:-1])
            cost += from_above[self.tree.node, np.maximum(-charge, 0)] + charge.astype(envy.dtype) * scale
            cheapest = np.minimum(cheapest, cost)
        cheapest[~self.allowed] = never
        return sum(np.minimum.reduceat(cheapest, self.instance.start[:-1]).tolist())

    def _of_nodes(self, envy: Array, refund: Array, from_above: Array, ranges: Ranges, scale: int, never: int) -> int:
        """The nodes take their cheapest prices, by one pass up the tree."""
        tree = self.tree
        prices = np.arange(self.top + 1)
        capacity = tree.capacity[:, None]
        paid = capacity * (prices.astype(envy.dtype) * scale - (from_above - from_above[:, :1]))
        # Per node and price, the least cost of all that is at or under the node, but for what the node itself pays.
        below = np.zeros_like(refund)
        np.subtract.at(below, tree.node, envy)
        for nodes in tree.generations:
            is_too_high = prices > ranges.high[nodes, None]
            is_outside = is_too_high | (prices < ranges.low[nodes, None])
            own = below[nodes] + paid[nodes]
            own[is_outside] = never
            from_each_price_on = np.minimum.accumulate(own[:, ::-1], axis=1)[:, ::-1]
            given_the_parent = from_each_price_on - paid[nodes] - capacity[nodes] * refund[nodes]
            np.add.at(below, tree.parent[nodes], np.where(is_too_high, 0, given_the_parent))
        return int(below[tree.root, 0])

    def check(self, proof: PriceProof, bound: int, run: Run) -> None:
        """Raise `Unsound` unless the proof shows that no allowed solution has a margin below `bound`."""
        expect(proof.scale > 0, "its scale must be 1 or more")
        waiting = [self.all_prices(bound)]
        for item in proof.tree:
            run.check()
            expect(bool(waiting), "its tree has too many leaves")
            ranges = waiting.pop()
            if isinstance(item, Branch):
                expect(0 <= item.node < self.tree.root and 0 < item.price <= self.top, "it branches on no price")
                waiting += reversed(self.halves(ranges, item))
            elif not ranges.are_empty:
                self._check_entries(item)
                units = -(-self.scaled_bound(item, ranges, proof.scale) // proof.scale)
                expect(units * self.unit >= bound, f"its multipliers prove only {units * self.unit:,}")
        expect(not waiting, "its tree leaves some prices out")

    def _check_entries(self, multipliers: Multipliers) -> None:
        for entries in multipliers:
            expect(bool((entries.amount >= 0).all()), "a multiplier is negative")
        for entries in multipliers.envy, multipliers.refund:
            expect(bool(((entries.price > 0) & (entries.price <= self.top)).all()), "a multiplier is for no price")
