"""The gammoid: a set of vertices is independent if disjoint paths lead to it."""

from collections.abc import Iterable
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.arrays import numbered
from ...base.errors import is_graph, sequence
from ...core.forms.flow_network import FlowNetwork
from ...core.forms.network_set import NetworkSet
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid, ground_set
from .graphic import all_ends

if TYPE_CHECKING:
    from networkx import Graph


class Gammoid(Matroid):
    """Vertices of a directed graph are independent if vertex-disjoint paths lead to them from the sources.

    Parameters
    ----------
    elements : iterable
        The ground set. Paths may also pass through other vertices.
    arcs : iterable or networkx graph
        The pairs `[tail, head]`. An edge of an undirected graph leads both ways.
    sources : iterable
        The vertices where paths start. A source that is an element is a path to itself.

    Raises
    ------
    InputError
        If an arc has not two ends, or an element or a source is repeated.

    Examples
    --------
    >>> docks = Gammoid(["north", "east"], [["sea", "lock"], ["lock", "north"], ["lock", "east"]], ["sea", "east"])
    >>> docks.rank()
    2
    """

    trusted = True

    def __init__(self, elements: Iterable[Any], arcs: "Iterable[Any] | Graph", sources: Iterable[Any]) -> None:
        super().__init__(ground_set(elements, "matroid.elements"))
        pairs = _arcs_of(arcs) if is_graph(arcs) else sequence(arcs, "matroid.arcs")
        self._ends = all_ends(pairs, count(), "matroid.arcs")
        self._sources = ground_set(sources, "matroid.sources")
        vertices, numbers = numbered([*self.ground, *self._sources, *self._ends])
        ground, starts, ends = np.split(np.array(numbers, np.int64), np.cumsum([len(self.ground), len(self._sources)]))
        # A unit runs against the arcs. It enters vertex v at node v, and leaves it at node n + v.
        n = len(vertices)
        every = np.arange(len(vertices))
        tail = np.concatenate([every, n + starts, n + ends[1::2]])
        head = np.concatenate([n + every, np.full(len(starts), 2 * n), ends[::2]])
        self._network = FlowNetwork(ground, tail, head, np.ones_like(tail), 2 * n)

    def _description(self) -> dict[str, Any]:
        arcs = list(map(list, zip(self._ends[::2], self._ends[1::2])))
        return {"type": "gammoid", "elements": list(self.ground), "arcs": arcs, "sources": self._sources}

    def independent_set(self) -> IndependentSet:
        return NetworkSet(self._network, self.position)

    def network_form(self) -> FlowNetwork | None:
        return self._network if self._answers_as(Gammoid) else None


def _arcs_of(graph: "Graph") -> list[Any]:
    return [(tail, head) for tail, heads in graph.adjacency() for head in heads]
