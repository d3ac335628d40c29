"""A laminar matroid as flat arrays."""

from collections.abc import Iterator

import numpy as np
from attrs import frozen

from ..base.arrays import Array


@frozen(eq=False)
class CapacityTree:
    """Nested capacities. An element uses a place in its node and in each node above that.

    A node's parent has a higher number than the node. The last node is the root, which has
    parent -1 and limits nothing.
    """

    node: Array  # per element, int32
    parent: Array  # per node, int32
    capacity: Array  # per node, int64

    @property
    def root(self) -> int:
        return len(self.parent) - 1

    @property
    def is_flat(self) -> bool:
        """Are there only houses, and no groups?"""
        return bool((self.parent[:-1] == self.root).all())

    def ancestors(self, elements: Array) -> Iterator[tuple[Array, Array]]:
        """One step up at a time: the elements not yet at the root, and their nodes."""
        nodes = self.node[elements]
        while (below := nodes != self.root).any():
            elements, nodes = elements[below], nodes[below]
            yield elements, nodes
            nodes = self.parent[nodes]

    def incidence(self) -> tuple[Array, Array]:
        """All pairs of an element and a node that limits it."""
        none = np.zeros(0, np.int64)
        elements, nodes = zip((none, none), *self.ancestors(np.arange(len(self.node))))
        return np.concatenate(elements), np.concatenate(nodes)

    def load(self, elements: Array) -> Array:
        load = np.zeros(len(self.parent), np.int64)
        for _, nodes in self.ancestors(elements):
            load += np.bincount(nodes, minlength=len(load))
        return load

    def closed(self) -> Array:
        """A mask of the nodes at or under a capacity of 0."""
        closed = self.capacity == 0
        while (newly := closed[self.parent] & ~closed).any():
            closed |= newly
        return closed

    def select(self, elements: Array) -> "CapacityTree":
        return CapacityTree(self.node[elements], self.parent, self.capacity)
