"""Rankings of parents from a networkx graph."""

from itertools import groupby
from numbers import Real
from typing import Any

from ...base.errors import InputError, as_fraction, quote
from ...hookspecs import Document, Key

GRAPH_KEYS = (
    Key("rank", "for a networkx graph: the attribute that orders parents", "NAME"),
    Key("better", "for a networkx graph: whether a higher or a lower value is better"),
    Key("edges", "for a networkx graph: to-parent (default) or to-child", "DIRECTION"),
)

#: For (agent, parent), the graph's own edge: its ends, its key in a multigraph, and its attributes.
Edges = dict[tuple[Any, Any], tuple[Any, ...]]


def read_graph(document: Document) -> tuple[dict[Any, list[Any]], Edges]:
    """Each vertex's ranking. Of parallel edges only the best counts: an agent gains nothing by another."""
    graph = document["agents"]
    direction = document.get("edges", "to-parent")
    if direction not in ("to-parent", "to-child"):
        raise InputError(f"edges: expected 'to-parent' or 'to-child', got {quote(direction)}")
    attribute, sign = _ordering(document)
    best: dict[Any, dict[Any, Any]] = {vertex: {} for vertex in graph}
    edges: Edges = {}
    directed = graph if graph.is_directed() else graph.to_directed(as_view=True)
    for u, v, *key, data in directed.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})):
        value = data.get(attribute)
        if type(value) not in (int, float):
            exact = as_fraction(value)
            if exact is not None:
                value = exact  # The negative of a numpy integer may not fit its type.
        if not isinstance(value, Real) or value != value:
            raise InputError(
                f"edge {quote((u, v))}: its attribute {attribute!r} is {quote(value)}, not a number; "
                "rank= names the attribute that orders the parents, and better= its direction"
            )
        agent, parent = (u, v) if direction == "to-parent" else (v, u)
        if parent not in best[agent] or sign * value < best[agent][parent]:
            best[agent][parent] = sign * value
            edges[agent, parent] = u, v, *key, dict(data)
    rankings = {
        agent: [list(tie) for _, tie in groupby(sorted(values, key=values.__getitem__), key=values.__getitem__)]
        for agent, values in best.items()
    }
    return rankings, edges


def _ordering(document: Document) -> tuple[Any, int]:
    attribute = document.get("rank", "rank")
    better = document.get("better", "lower" if attribute == "rank" else None)
    if better not in ("higher", "lower"):
        raise InputError(f"better: say whether a 'higher' or a 'lower' {attribute!r} is better")
    return attribute, 1 if better == "lower" else -1
