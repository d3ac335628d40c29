"""A graphic matroid on a problem's elements."""

import numpy as np

from ...base.arrays import Array, dense_ranks, mask_of
from ...compiled.greedy import kruskal
from ...compiled.union_find import components
from ..elements import ElementMatroid
from ..independent_set import IndependentSet
from .forest import Forest

MANY_EDGES = 10_000  # then a list of them all may cost more than the questions asked


class GraphMatroid(ElementMatroid):
    """Element `e` is an edge between `tail[e]` and `head[e]`, which are int32 and below `vertices`."""

    trusted = True

    def __init__(self, tail: Array, head: Array, vertices: int) -> None:
        super().__init__(range(len(tail)))
        self.tail = tail
        self.head = head
        self.vertices = vertices

    @classmethod
    def of_copies(cls, ends: Array, original: Array) -> "GraphMatroid":
        """Element `e` is the edge `ends[original[e]]`. One past the last is free: it gets a vertex of its own."""
        hub = int(ends.max(initial=0)) + 1
        free = (original == len(ends)).nonzero()[0]
        if len(free):
            ends = np.append(ends, np.full((1, 2), hub, np.int32), axis=0)
        tail, head = ends.T.take(original, axis=1)
        tail[free] = np.arange(hub + 1, hub + 1 + len(free))
        return cls(tail, head, hub + 1 + len(free))

    def independent_set(self) -> IndependentSet:
        return Forest(self if len(self.tail) > MANY_EDGES else list(zip(self.tail.tolist(), self.head.tolist())))

    def __getitem__(self, edge: int) -> tuple[int, int]:
        return self.tail.item(edge), self.head.item(edge)

    def select(self, elements: Array) -> "GraphMatroid":
        return GraphMatroid(self.tail[elements], self.head[elements], self.vertices)

    def parts(self) -> Array:
        """A few edges can afford the exact parts, which also end where blocks meet in one vertex."""
        if len(self.tail) <= MANY_EDGES:
            return super().parts()
        is_pendant = np.bincount(self.tail, minlength=self.vertices)[self.tail] == 1
        is_pendant &= ~mask_of(self.head, self.vertices)[self.tail]
        return components(self.tail[~is_pendant], self.head[~is_pendant], self.vertices)[self.tail]

    def part(self, agents: Array, elements: Array) -> "GraphMatroid":
        tail, head = dense_ranks(np.append(self.tail[elements], self.head[elements])).astype(np.int32).reshape(2, -1)
        return GraphMatroid(tail, head, 2 * len(elements))

    def loops(self) -> Array:
        return self.tail == self.head

    def fitting(self, order: Array, joins: Array, limit: int) -> Array:
        fits = np.zeros(len(order), bool)
        leader = np.arange(self.vertices, dtype=np.int32)
        kruskal(self.tail[order], self.head[order], joins, leader, limit, fits, size=len(order))
        return fits
