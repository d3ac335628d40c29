"""The graphic matroid of the arcs from agents to parents."""

import numpy as np

from ...base.arrays import Array
from ...compiled.kernels import Kernel
from ...core.elements import ElementMatroid
from ...core.independent_set import IndependentSet
from ..matroids.graphic import Forest


class ArcMatroid(ElementMatroid):
    """Arc `e` leads from vertex `tail[e]` to `head[e]`. Vertex `a` is agent `a`, and the root comes last."""

    trusted = True

    def __init__(self, tail: Array, head: Array, root: int) -> None:
        super().__init__(range(len(tail)))
        self.tail, self.head, self.root = tail, head, root

    def independent_set(self) -> IndependentSet:
        return Forest(self)

    def __getitem__(self, arc: int) -> tuple[int, int]:
        return self.tail.item(arc), self.head.item(arc)

    def select(self, elements: Array) -> "ArcMatroid":
        return ArcMatroid(self.tail[elements], self.head[elements], self.root)

    def shuffled(self, agents: Array, elements: Array, rng: np.random.Generator) -> "ArcMatroid":
        new = np.argsort(np.append(agents, self.root)).astype(np.int32)
        return ArcMatroid(new[self.tail[elements]], new[self.head[elements]], self.root)

    def loops(self) -> Array:
        return self.tail == self.head

    def greedy_array(self, order: Array, limit: int | None = None) -> Array:
        kept, leader = np.zeros(len(order), bool), np.arange(self.root + 1, dtype=np.int32)
        _kruskal(
            self.tail[order], self.head[order], leader, self.root if limit is None else limit, kept, size=len(order)
        )
        return order[kept]

    def fitting(self, order: Array, joins: Array, limit: int) -> Array:
        fits, leader = np.zeros(len(order), bool), np.arange(self.root + 1, dtype=np.int32)
        _join_some(self.tail[order], self.head[order], joins, leader, limit, fits, size=len(order))
        return fits


@Kernel
def _join_some(tail: Array, head: Array, joins: Array, leader: Array, limit: int, fits: Array) -> None:
    for index in range(len(tail)):
        u, v = tail[index], head[index]
        while leader[u] != u:
            leader[u] = leader[leader[u]]
            u = leader[u]
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        fits[index] = limit > 0 and u != v
        if fits[index] and joins[index]:
            leader[min(u, v)] = max(u, v)
            limit -= 1


@Kernel
def _kruskal(tail: Array, head: Array, leader: Array, limit: int, kept: Array) -> None:
    """Rem's union-find: climb from whichever end has the lower leader, splicing on the way."""
    for index in range(len(tail)):
        u, v = tail[index], head[index]
        while limit > 0 and leader[u] != leader[v]:
            if leader[u] > leader[v]:
                u, v = v, u
            above, leader[u] = leader[u], leader[v]
            if above == u:
                kept[index] = True
                limit -= 1
                break
            u = above
