"""Nested minimums and capacities, as flat arrays.

A node's *need* is the larger of its minimum and its children's needs added up. A set is independent if no need passes
its node's capacity. In other words, each node *reserves* the places that its minimum asks for beyond its children's.
An element takes the first free reserved place on its way up, and until then uses a *spare* place of each node.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import frozen

from ...base.arrays import Array, mask_of
from ...base.flows import Arcs
from .capacity_tree import UNLIMITED, CapacityTree


@frozen(eq=False)
class QuotaTree(CapacityTree):
    """Elements sit on leaves. Here the root's capacity counts: it is the size of a set that meets all the minimums."""

    minimum: Array  # per node, int64
    outside: Array  # per node: is it a leaf whose elements are free, and count towards no need?

    @classmethod
    def of(cls, tree: CapacityTree, minimum: Array, rank: int, outside: Sequence[int] = ()) -> "QuotaTree":
        capacity = np.append(tree.capacity[:-1], rank)
        return cls(tree.node, tree.parent, capacity, minimum, mask_of(np.array(outside, np.int64), len(capacity)))

    @property
    def sink(self) -> int:
        return self.root + 1

    @property
    def least_loads(self) -> Array:
        return self.need

    @cached_property
    def need(self) -> Array:
        """The places that each node needs while the set is empty."""
        return self.needs(np.zeros(len(self.parent), np.int64))

    def needs(self, at_leaves: Array) -> Array:
        need = at_leaves.copy()
        for nodes in self.generations:
            need[nodes] = np.maximum(need[nodes], self.minimum[nodes])
            np.add.at(need, self.parent[nodes], need[nodes])
        return need

    @property
    def is_void(self) -> bool:
        """Do the bounds contradict each other, so that not even the empty set is independent?"""
        return bool((self.need > self.capacity).any())

    @cached_property
    def reserved(self) -> Array:
        reserved = self.need.copy()
        np.subtract.at(reserved, self.parent[:-1], self.need[:-1])
        return np.zeros_like(reserved) if self.is_void else np.where(self.outside, UNLIMITED, reserved)

    @cached_property
    def spare(self) -> Array:
        return (self.capacity - self.need) * (not self.is_void)

    def closed(self) -> Array:
        """A mask of the nodes whose elements are loops."""
        blocked = (self.reserved == 0) & (self.spare == 0)
        for nodes in reversed(self.generations):
            blocked[nodes] |= blocked[self.parent[nodes]] & (self.reserved[nodes] == 0)
        return blocked & ((self.need == 0) | self.is_void)

    def arcs(self) -> Arcs:
        """The tree's arcs: each node's spare places lead to its parent, and then each node's reserved ones to
        the sink.
        """
        nodes = np.arange(self.sink)
        head = np.concatenate([self.parent[:-1], np.full(self.sink + 1, self.sink)])
        return Arcs(np.tile(nodes, 2), head, np.concatenate([self.spare, self.reserved]))
