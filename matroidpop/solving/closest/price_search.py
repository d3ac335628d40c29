"""Branch and bound on the prices. Each range of prices gets a bound from the relaxation, in exact integers."""

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np
from attrs import define

from ...base.arrays import Array
from ...base.errors import ChildError
from ...base.run import Run
from ...core.bound_checker import Branch, Entries, Multipliers, PriceProof, Pricing, Ranges
from .price_program import SCALE, PriceProgram, Relaxed

MOST_ENTRIES = 1_500_000  # A larger program would take many minutes.
ROUNDINGS_AT_THE_ROOT = 12  # of each of the two kinds
ROUNDINGS = 3
FRACTIONAL = 1e-6
_NO_ENTRIES = Entries(*np.zeros((3, 0), np.int64))


@define(eq=False)
class _Node:
    """A range of prices, with its bound. The first has no program, and its only child is the solved root."""

    ranges: Ranges
    multipliers: Multipliers
    scaled_bound: int
    at_least: Array | None = None
    basis: Any = None
    branch: Branch | None = None
    children: tuple["_Node", ...] = ()


class PriceSearch:
    """Tries to show that no margin is below `aim`. It shows each rounded solution's prices to `on_prices`."""

    def __init__(self, pricing: Pricing, aim: int, on_prices: Callable[[Array], None] | None, run: Run) -> None:
        self.pricing = pricing
        self.aim = aim
        self._on_prices = on_prices
        self._rng = np.random.default_rng(0)
        self._order = count()
        self._root = _Node(pricing.all_prices(aim), Multipliers(_NO_ENTRIES, _NO_ENTRIES, _NO_ENTRIES), 0)
        self._leaves = [(0, next(self._order), self._root)]
        self._program = PriceProgram(pricing, self._root.ranges.high, run)
        self.entries = self._program.entries
        self._is_stuck = pricing.tree.root == 0 or self.entries > MOST_ENTRIES

    @property
    def can_go_on(self) -> bool:
        """Whether more steps may raise the bound."""
        return not self._is_stuck and self.lower_bound < self.aim

    @property
    def lower_bound(self) -> int:
        return min(self._bound_of(self._leaves[0][2]), self.aim)

    def _bound_of(self, node: _Node) -> int:
        return -(-node.scaled_bound // SCALE) * self.pricing.unit

    def step(self) -> None:
        """Solve the root, or split the leaf of least bound and solve its halves. The bound is true at every moment."""
        leaf = self._leaves[0][2]
        branch = None if leaf.at_least is None else self._branch(leaf.at_least)
        if leaf.at_least is not None and branch is None:  # The bound is a solution's own margin.
            self._is_stuck = True
            return
        cases = [leaf.ranges] if branch is None else list(self.pricing.halves(leaf.ranges, branch))
        try:
            answers = [self._program.solve(ranges, leaf.basis) for ranges in cases]
        except (ArithmeticError, ChildError):
            self._is_stuck = True
            return
        nodes = [self._solved(leaf, ranges, relaxed) for ranges, relaxed in zip(cases, answers)]
        leaf.branch = branch
        leaf.children = tuple(nodes)
        leaf.basis = None
        for node in nodes[1:]:
            heapq.heappush(self._leaves, (node.scaled_bound, next(self._order), node))
        heapq.heapreplace(self._leaves, (nodes[0].scaled_bound, next(self._order), nodes[0]))
        for node, relaxed in zip(nodes, answers):
            if self._on_prices and (branch is None or self._bound_of(node) < self.aim):
                for prices in self._roundings(relaxed.at_least, ROUNDINGS_AT_THE_ROOT if branch is None else ROUNDINGS):
                    self._on_prices(prices)

    def _solved(self, parent: _Node, ranges: Ranges, relaxed: Relaxed) -> _Node:
        scaled_bound = self.pricing.scaled_bound(relaxed.multipliers, ranges, SCALE)
        if scaled_bound <= parent.scaled_bound:  # The parent's multipliers hold here too.
            return _Node(ranges, parent.multipliers, parent.scaled_bound, relaxed.at_least, relaxed.basis)
        return _Node(ranges, relaxed.multipliers, scaled_bound, relaxed.at_least, relaxed.basis)

    def _branch(self, at_least: Array) -> Branch | None:
        """The price that is most in doubt, counting each place of its node."""
        doubt = np.minimum(at_least, 1 - at_least)
        if doubt.max() < FRACTIONAL:
            return None
        worth = np.where(doubt < FRACTIONAL, 0, doubt * self.pricing.tree.capacity[:-1, None])
        node, price = np.unravel_index(worth.argmax(), worth.shape)
        return Branch(int(node), int(price) + 1)

    def _roundings(self, at_least: Array, most: int) -> Iterator[Array]:
        """Prices per node: from cuts at the fractions, and then from a random cut for each node."""
        tree = self.pricing.tree
        fractions = np.unique(np.append(at_least[at_least > FRACTIONAL].round(5), 1)) - 1e-5
        cuts = list(fractions[np.unique(np.linspace(0, len(fractions) - 1, most).astype(int))])
        if len(fractions) > 1:
            cuts += list(self._rng.random((most, tree.root, 1)))
        for cut in cuts:
            prices = np.append((at_least >= cut).sum(axis=1), 0)
            for nodes in reversed(tree.generations):
                prices[nodes] = np.maximum(prices[nodes], prices[tree.parent[nodes]])
            yield prices

    def proof(self, bound: int) -> PriceProof:
        """The proof of a bound that has been reached, without the branches that it does not need."""
        items: list[Branch | Multipliers] = []
        waiting = [self._root]
        while waiting:
            node = waiting.pop()
            if not node.children or self._bound_of(node) >= bound:
                items.append(node.multipliers)
                continue
            if node.branch is not None:
                items.append(node.branch)
            waiting += reversed(node.children)
        return PriceProof(self.pricing.unit, SCALE, items)
