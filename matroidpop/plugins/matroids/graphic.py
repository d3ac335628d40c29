"""The graphic matroid: a set of edges is independent if it has no cycle."""

from collections.abc import Collection, Iterable, Mapping, Set
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.arrays import Array, numbered
from ...base.errors import InputError, are_plain, is_graph, label, mapping, ordered, quote, sequence
from ...base.frames import is_frame
from ...core.forms.forest import Forest
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid

if TYPE_CHECKING:
    from networkx import Graph


class OnEdges(Matroid):
    """A matroid whose elements are the edges of a graph."""

    _is_undirected = False

    def __init__(self, edges: "Mapping[Any, Any] | Iterable[Any] | Graph") -> None:
        given: Any = edges
        if is_graph(given):
            given, self._is_undirected = _edges_of(given)
        elif _is_list_of_edges(given):
            given = _listed_edges(given)
            self._is_undirected = True
        super().__init__(list(mapping(given, "matroid.edges")))
        self._vertices, self._numbers = numbered(all_ends(given.values(), self.ground, "matroid.edges"))

    @cached_property
    def _aliases(self) -> Mapping[Any, Any]:
        if not self._is_undirected:
            return {}
        turned = {(edge[1], edge[0], *edge[2:]): edge for edge in self.ground}
        return {alias: edge for alias, edge in turned.items() if alias not in self.position}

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
    edges : mapping, list or networkx graph
        A mapping gives each element's two ends. In a list or a graph, each edge is its own element: `(u, v)`, or
        `(u, v, key)` if it has parallel ones. Loops are allowed, and directions do not count towards cycles. An edge
        may be named either way round, unless the graph is directed or the list has both.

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


def _is_list_of_edges(value: Any) -> bool:
    """The `edges` of a networkx graph are a set of edges, though they are also a mapping to their attributes."""
    if isinstance(value, Mapping):
        return isinstance(value, Set)
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and not is_frame(value)


def _listed_edges(edges: Iterable[Any]) -> dict[Any, Any]:
    """Each edge under its own name. A third entry tells parallel edges apart, as the key in a multigraph does."""
    named = {}
    for number, edge in enumerate(ordered(edges) if isinstance(edges, set | frozenset) else edges):
        place = f"matroid.edges[{number}]"
        name = tuple(label(entry, place) for entry in sequence(edge, place))
        if len(name) not in (2, 3):
            raise InputError(f"{place}: an edge has two ends, got {quote(edge)}")
        if name in named:
            raise InputError(f"{place}: {quote(name)} is listed twice; give parallel edges as (u, v, key)")
        named[name] = name[:2]
    return named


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
