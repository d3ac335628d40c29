"""The graphic matroid of the arcs from agents to parents."""

import numpy as np

from ...base.arrays import Array
from ...compiled.union_find import components
from .graph_matroid import GraphMatroid


class ArcMatroid(GraphMatroid):
    """Arc `e` leads from its owner `tail[e]` to `head[e]`. Vertex `a` is agent `a`, and the root comes last."""

    def __init__(self, tail: Array, head: Array, root: int) -> None:
        super().__init__(tail, head, root + 1)
        self.root = root

    def select(self, elements: Array) -> "ArcMatroid":
        return ArcMatroid(self.tail[elements], self.head[elements], self.root)

    def shuffled(self, agents: Array, elements: Array, rng: np.random.Generator) -> "ArcMatroid":
        new = np.argsort(np.append(agents, self.root)).astype(np.int32)
        return ArcMatroid(new[self.tail[elements]], new[self.head[elements]], self.root)

    def parts(self) -> Array:
        inner = self.head != self.root
        return components(self.tail[inner], self.head[inner], self.vertices)[self.tail]

    def part(self, agents: Array, elements: Array) -> "ArcMatroid":
        tail, head = (agents.searchsorted(ends[elements]).astype(np.int32) for ends in (self.tail, self.head))
        return ArcMatroid(tail, head, len(agents))
