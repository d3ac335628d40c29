"""A laminar matroid as flat arrays."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from attrs import evolve, fields, frozen

from ...base.arrays import Array
from ...base.flows import Arcs

UNLIMITED = 2**31  # more places than there can be agents


class Inequalities(NamedTuple):
    """Pairs of an element and a row; and per row a sign and a limit on the signed count of its elements."""

    element: Array
    row: Array
    sign: Array
    limit: Array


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
    def sink(self) -> int:
        """The sink of the network that `arcs` gives."""
        return self.root

    @property
    def is_flat(self) -> bool:
        """Are there only houses, and no groups?"""
        return bool((self.parent[:-1] == self.root).all())

    @property
    def least_loads(self) -> Array:
        return np.zeros(len(self.parent), np.int64)

    @cached_property
    def generations(self) -> list[Array]:
        """The nodes below the root by their depth, deepest first."""
        depth = self._depths()
        return [np.flatnonzero(depth == d) for d in range(depth.max(), 0, -1)]

    def _depths(self) -> Array:
        nodes = CapacityTree(np.arange(self.root + 1), self.parent, self.capacity)
        return np.bincount(nodes.incidence()[0], minlength=self.root + 1)

    def ancestors(self, elements: Array) -> Iterator[tuple[Array, Array]]:
        """Walk up the tree, and yield at each step the elements that are not yet at the root, with their nodes."""
        nodes = self.node[elements]
        while (below := nodes != self.root).any():
            elements = elements[below]
            nodes = nodes[below]
            yield elements, nodes
            nodes = self.parent[nodes]

    def incidence(self) -> tuple[Array, Array]:
        """All pairs of an element and a node that limits it."""
        none = np.zeros(0, np.int64)
        elements, nodes = zip((none, none), *self.ancestors(np.arange(len(self.node))))
        return np.concatenate(elements), np.concatenate(nodes)

    def inequalities(self) -> Inequalities:
        """The bounds as rows of a linear program.

        The first rows are the nodes' capacities. A node's minimum, if it has one, is a further row with the sign -1.
        """
        elements, nodes = self.incidence()
        least = self.least_loads
        floors = np.flatnonzero(least[:-1])
        floored = least[nodes] > 0
        rows = np.append(nodes, len(least) + np.searchsorted(floors, nodes[floored]))
        sign = np.repeat([1, -1], [len(least), len(floors)])
        return Inequalities(
            np.append(elements, elements[floored]), rows, sign, np.append(self.capacity, -least[floors])
        )

    def arcs(self) -> Arcs:
        """Tails, heads and capacities of a network that carries the independent sets to the `sink`."""
        return Arcs(np.arange(self.root), self.parent[:-1], self.capacity[:-1])

    def load(self, elements: Array) -> Array:
        load = np.zeros(len(self.parent), np.int64)
        for _, nodes in self.ancestors(elements):
            load += np.bincount(nodes, minlength=len(load))
        return load

    def closed(self) -> Array:
        """A mask of the nodes at or under a capacity of 0."""
        closed = self.capacity == 0
        newly = closed
        while newly.any():
            newly = closed[self.parent] & ~closed
            closed |= newly
        return closed

    def select(self, elements: Array) -> Self:
        return evolve(self, node=self.node[elements])

    def pruned(self, elements: Array) -> tuple["CapacityTree", Array]:
        """The capacities on these elements, with only the nodes above them; and those nodes' old numbers."""
        kept = np.unique(np.concatenate([[self.root], *(nodes for _, nodes in self.ancestors(elements))]))
        node, parent = (kept.searchsorted(old).astype(np.int32) for old in (self.node[elements], self.parent[kept]))
        parent[-1] = -1
        return CapacityTree(node, parent, self.capacity[kept]), kept

    def shuffled(self, rng: np.random.Generator) -> Self:
        """The same tree, with the nodes of each depth in random order."""
        depth = self._depths()
        old = np.lexsort((rng.random(len(depth)), -depth))
        new = np.append(np.argsort(old), -1).astype(np.int32)
        per_node = {field.name: getattr(self, field.name)[old] for field in fields(type(self))[2:]}
        return evolve(self, node=new[self.node], parent=new[self.parent[old]], **per_node)
