"""Nested capacities as a matroid on a problem's elements."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, Self

import numpy as np

from ...base.arrays import Array
from ...compiled.greedy import fill_tree
from ..elements import ElementMatroid
from ..independent_set import IndependentSet, Memo
from .capacity_tree import UNLIMITED, CapacityTree


def with_leaves(tree: CapacityTree, capacities: Array, option: Array) -> CapacityTree:
    """Make each element of `tree` a leaf node, and add a last leaf, under the root, for being left out."""
    leaves = len(tree.node) + 1
    parent = np.concatenate([tree.node, [tree.root], tree.parent], dtype=np.int32) + leaves
    parent[-1] = -1
    return CapacityTree(option, parent, np.concatenate([capacities, [UNLIMITED], tree.capacity], dtype=np.int64))


class OnTree(ElementMatroid):
    """A matroid whose elements sit on the nodes of a tree."""

    trusted = True

    def __init__(self, tree: CapacityTree) -> None:
        super().__init__(range(len(tree.node)))
        self.tree = tree

    def select(self, elements: Array) -> Self:
        return type(self)(self.tree.select(elements))

    def shuffled(self, agents: Array, elements: Array, rng: np.random.Generator) -> Self:
        return type(self)(self.tree.select(elements).shuffled(rng))

    def loops(self) -> Array:
        closed = self.tree.closed()
        if not closed.any():  # This spares a plain problem a pass over all its elements.
            return np.zeros(len(self.tree.node), bool)
        return closed[self.tree.node]


class TreeMatroid(OnTree):
    """A laminar matroid on a problem's elements."""

    def capacity_tree(self) -> CapacityTree:
        return self.tree

    def independent_set(self) -> IndependentSet:
        return TreeSet(self.tree, self.ground)

    def parts(self) -> Array:
        """An element's label is the highest node above it that could be overfull, or else its own."""
        tree = self.tree
        every = np.arange(len(self.ground))
        binds = tree.load(every) > tree.capacity
        label = len(tree.parent) + every
        for elements, nodes in tree.ancestors(every):
            label[elements[binds[nodes]]] = nodes[binds[nodes]]
        return np.where(self.loops(), len(tree.parent) + every, label)

    def part(self, agents: Array, elements: Array) -> "TreeMatroid":
        return TreeMatroid(self.tree.pruned(elements)[0])

    def fitting(self, order: Array, joins: Array, limit: int) -> Array:
        fits = np.zeros(len(order), bool)
        tree = self.tree
        room = np.minimum(tree.capacity, len(order) + 1).astype(np.int32)
        fill_tree(tree.node[order], joins, tree.parent, room, limit, fits, size=len(order))
        return fits


class TreeSet(IndependentSet):
    def __init__(self, tree: CapacityTree, position: Any) -> None:
        super().__init__()
        self._tree = tree
        self._position = position
        self._inside: dict[int, dict[Any, None]] = defaultdict(dict)  # per node, its members in order

    def _nodes(self, element: Any) -> Iterator[int]:
        node = self._tree.node.item(self._position[element])
        while (parent := self._tree.parent.item(node)) >= 0:
            yield node
            node = parent

    def add(self, element: Any) -> None:
        super().add(element)
        for node in self._nodes(element):
            self._inside[node][element] = None

    def remove(self, element: Any) -> None:
        super().remove(element)
        for node in self._nodes(element):
            del self._inside[node][element]

    def circuit(self, element: Any) -> Collection[Any] | None:
        """The members of the smallest full block around the element."""
        for node in self._nodes(element):
            if len(self._inside[node]) >= self._tree.capacity.item(node):
                return self._inside[node]
        return None

    def _circuit_beyond(self, element: Any, memo: Memo) -> Collection[Any] | None:
        given = memo.setdefault(self, set())
        block = self.circuit(element)
        if block is not None and id(block) in given:
            return ()
        given.add(id(block))
        return block
