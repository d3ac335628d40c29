"""The graphic matroid of the arcs from agents to parents."""

import numpy as np

from ...base.arrays import Array
from ...compiled.greedy import join_some, kruskal
from ...core.elements import ElementMatroid
from ...core.forest import Forest
from ...core.independent_set import IndependentSet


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
        kruskal(
            self.tail[order], self.head[order], leader, self.root if limit is None else limit, kept, size=len(order)
        )
        return order[kept]

    def fitting(self, order: Array, joins: Array, limit: int) -> Array:
        fits, leader = np.zeros(len(order), bool), np.arange(self.root + 1, dtype=np.int32)
        join_some(self.tail[order], self.head[order], joins, leader, limit, fits, size=len(order))
        return fits
