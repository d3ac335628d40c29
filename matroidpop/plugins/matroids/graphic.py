"""The graphic matroid: a set of edges is independent if it has no cycle."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.arrays import Array, numbered
from ...base.errors import InputError, are_plain, is_graph, label, mapping, quote, sequence
from ...core.forms.forest import Forest
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid

if TYPE_CHECKING:
    from networkx import Graph


class OnEdges(Matroid):
    """A matroid whose elements are the edges of a graph."""

    _is_undirected = False

    def __init__(self, edges: "Mapping[Any, Any] | Graph") -> None:
        graph = edges
        if is_graph(graph):
            edges, self._is_undirected = _edges_of(graph)
        super().__init__(list(mapping(edges, "matroid.edges")))
        self._vertices, self._numbers = numbered(all_ends(edges.values(), self.ground, "matroid.edges"))

    @cached_property
    def _aliases(self) -> Mapping[Any, Any]:
        if not self._is_undirected:
            return {}
        return {(edge[1], edge[0], *edge[2:]): edge for edge in self.ground if edge[0] != edge[1]}

    @cached_property
    def _ends(self) -> dict[Any, tuple[int, int]]:
        return dict(zip(self.ground, zip(self._numbers[::2], self._numbers[1::2])))

    @cached_property
    def _graph(self) -> Array:
        return np.array(self._numbers, np.int32).reshape(-1, 2)

    def _named_ends(self) -> dict[Any, list[Any]]:
        return {edge: [self._vertices[end] for end in ends] for edge, ends in self._ends.items()}


class Graphic(OnEdges):
    """The forests of a graph: a set of edges is independent if it has no cycle.

    Parameters
    ----------
    edges : mapping or networkx graph
        Maps each element to its two ends. Loops and parallel edges are allowed. A graph's elements are its `edges`:
        `(u, v)`, or `(u, v, key)` in a multigraph. Directions do not count towards cycles. An undirected edge is
        one element, whichever way round it is written.

    Raises
    ------
    InputError
        If an edge has not two ends.

    Examples
    --------
    >>> Graphic({"ab": ["a", "b"], "ba": ["b", "a"]}).rank()
    1
    >>> import networkx as nx
    >>> Graphic(nx.cycle_graph(3))
    <Graphic of rank 2 on 3 elements: (0, 1), (0, 2), (1, 2)>
    """

    trusted = True

    def _description(self) -> dict[str, Any]:
        return {"type": "graphic", "edges": self._named_ends()}

    def independent_set(self) -> IndependentSet:
        return Forest(self._ends)

    def _vertex_names(self) -> list[Any] | None:
        return self._vertices if type(self).graphic_form is Graphic.graphic_form else None

    def graphic_form(self) -> Array | None:
        return self._graph.copy() if self._answers_as(Graphic) else None


def _edges_of(graph: "Graph") -> tuple[dict[Any, Any], bool]:
    """The graph's edges, and whether they are undirected."""
    return {edge: edge[:2] for edge in graph.edges}, not graph.is_directed()


def all_ends(pairs: Collection[Any], keys: Iterable[Any], place: str) -> list[Any]:
    """The ends of all these edges in one list. An error names an edge by its key."""
    is_usual = set(map(type, pairs)) <= {list, tuple} and set(map(len, pairs)) <= {2}
    if is_usual:
        ends = list(chain.from_iterable(pairs))
        if are_plain(ends):
            return ends
    return [end for key, pair in zip(keys, pairs) for end in _two_ends(pair, f"{place}[{quote(key)}]")]


def _two_ends(value: Any, place: str) -> list[Any]:
    ends = sequence(value, place)
    if len(ends) != 2:
        raise InputError(f"{place}: an edge has two ends, got {quote(value)}")
    return [label(end, place) for end in ends]
