"""Nested minimums and capacities as a matroid on a problem's elements. `quota_tree.py` defines it."""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...compiled.greedy import fill_reserved
from ..independent_set import IndependentSet
from .quota_tree import QuotaTree
from .tree_matroid import OnTree


class QuotaMatroid(OnTree):
    tree: QuotaTree

    def __init__(self, tree: QuotaTree) -> None:
        super().__init__(tree)
        self.is_void = tree.is_void

    def bounds_on_solutions(self, agents: int) -> QuotaTree | None:
        """A set that is smaller than the rank, or has free elements, may fall short of a minimum."""
        tree = self.tree
        return tree if tree.capacity[tree.root] == agents and not tree.outside.any() and not self.is_void else None

    def independent_set(self) -> IndependentSet:
        return QuotaSet(self.tree, self.ground)

    def parts(self) -> Array:
        """The root's capacity ties all together."""
        return np.zeros(len(self.ground), np.int64)

    def fitting(self, order: Array, joins: Array, limit: int) -> Array:
        fits = np.zeros(len(order), bool)
        tree = self.tree
        places = tree.reserved.copy(), tree.spare.copy()
        fill_reserved(tree.node[order], joins, tree.parent, *places, limit, fits, size=len(order))
        return fits


class QuotaSet(IndependentSet):
    def __init__(self, tree: QuotaTree, position: Any) -> None:
        super().__init__()
        self._node = tree.node
        self._parent = tree.parent.tolist()
        self._position = position
        self._reserved = tree.reserved.tolist()
        self._spare = tree.spare.tolist()
        self._arriving: Counter[int] = Counter()
        self._in_leaf: dict[int, set[Any]] = defaultdict(set)  # per leaf, its members
        self._overflowing: dict[int, set[int]] = defaultdict(set)  # per node, the children that use spare places

    def _leaf(self, element: Any) -> int:
        return self._node.item(self._position[element])

    def _overflow(self, node: int) -> int:
        return self._arriving[node] - self._reserved[node]

    def add(self, element: Any) -> None:
        super().add(element)
        node = self._leaf(element)
        self._in_leaf[node].add(element)
        self._arriving[node] += 1
        while node >= 0 and self._overflow(node) > 0:
            self._overflowing[self._parent[node]].add(node)
            node = self._parent[node]
            self._arriving[node] += 1

    def remove(self, element: Any) -> None:
        super().remove(element)
        node = self._leaf(element)
        self._in_leaf[node].remove(element)
        self._arriving[node] -= 1
        while node >= 0 and self._overflow(node) >= 0:
            if self._overflow(node) == 0:
                self._overflowing[self._parent[node]].remove(node)
            node = self._parent[node]
            self._arriving[node] -= 1

    def _blocked_path(self, element: Any) -> list[int] | None:
        """The nodes from the element up to a full one, or None if it finds a place first."""
        path = [self._leaf(element)]
        while path[-1] >= 0 and self._overflow(path[-1]) >= 0:
            if self._overflow(path[-1]) >= self._spare[path[-1]]:
                return path
            path.append(self._parent[path[-1]])
        return None

    def fits(self, element: Any) -> bool:
        return self._blocked_path(element) is None

    def circuit(self, element: Any) -> Collection[Any] | None:
        """The members that reach that path without taking a reserved place below it."""
        reached = self._blocked_path(element)
        if reached is None:
            return None
        on_path = set(reached)
        for node in reached:
            reached += self._overflowing[node] - on_path
        return set[Any]().union(*(self._in_leaf[node] for node in reached))
