"""A graph's edges by vertex, with those of a spanning forest in front, and walks through that forest."""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array
from ....compiled.kernels import Kernel, inline
from ....core.forms.graph_matroid import GraphMatroid

INDEX = np.uint32  # numba tests each signed index for being negative, which would cost the leaps a quarter


class Incidence(NamedTuple):
    """Vertex `v` has the rows `first[v]:first[v + 1]` of `ends`, and those before `beyond[v]` are the forest's."""

    first: Array
    beyond: Array
    ends: Array  # per row, an edge and its other vertex
    row: Array  # per edge, its two rows
    side: Array  # per vertex, the last walk to reach it
    walks: Array  # the vertices reached from each end of a cut
    stamp: Array


def incidence_of(graph: GraphMatroid) -> Incidence:
    """The matroid's graph as incidence lists, with an empty forest."""
    vertices = graph.vertices
    edges = len(graph.tail)
    incidence = Incidence(
        first=np.zeros(vertices + 1, INDEX),
        beyond=np.empty(vertices, INDEX),
        ends=np.empty((2 * edges, 2), INDEX),
        row=np.empty((edges, 2), INDEX),
        side=np.zeros(vertices, np.int64),
        walks=np.empty((2, vertices), INDEX),
        stamp=np.zeros(1, np.int64),
    )
    _sort_ends(incidence, graph.tail, graph.head, size=edges)
    return incidence


@Kernel
def _sort_ends(graph: Incidence, tail: Array, head: Array) -> None:
    """Fill the graph's incidence lists by a counting sort, with no edge in the forest."""
    for edge in range(len(tail)):
        graph.first[tail[edge]] += 1
        graph.first[head[edge]] += 1
    for vertex in range(len(graph.beyond)):
        graph.first[vertex + 1] += graph.first[vertex]
    for edge in range(len(tail)):
        vertex = tail[edge]
        other = head[edge]
        for end in range(2):
            graph.first[vertex] -= 1
            row = graph.row[edge, end] = graph.first[vertex]
            graph.ends[row, 0] = edge
            graph.ends[row, 1] = other
            vertex, other = other, vertex
    for vertex in range(len(graph.beyond)):
        graph.beyond[vertex] = graph.first[vertex]


@inline
def end_of(graph: Incidence, edge: int, end: int) -> int:
    """The vertex at end 0 or 1 of an edge."""
    return graph.ends[graph.row[edge, 1 - end], 1]


@inline
def is_in_forest(graph: Incidence, edge: int) -> bool:
    """Whether the edge is in the forest, whose edges come first in each incidence list."""
    return graph.row[edge, 0] < graph.beyond[end_of(graph, edge, 0)]


@inline
def toggle(graph: Incidence, edge: int) -> None:
    """Put an edge into the forest, or take it out."""
    entering = int(not is_in_forest(graph, edge))
    for end in range(2):
        vertex = end_of(graph, edge, end)
        row = graph.row[edge, end]
        border = graph.beyond[vertex] + entering - 1
        graph.beyond[vertex] = border + entering
        other = graph.ends[border, 0]
        graph.row[other, int(graph.row[other, 1] == border)] = row
        graph.row[edge, end] = border
        for column in range(2):
            graph.ends[row, column], graph.ends[border, column] = graph.ends[border, column], graph.ends[row, column]


@inline
def _degree(graph: Incidence, vertex: int) -> int:
    """The number of edge ends at a vertex."""
    return graph.first[vertex + 1] - graph.first[vertex]


@inline
def smaller_side(
    graph: Incidence, cut: int, level: Array, below: int, key: Array, its_key: int
) -> tuple[int, int, int]:
    """Walk from both ends of `cut`, at equal cost, along edges of a level `below` that and of a `key` below its own.

    Returns the walk that ends first, its length and its cost. Its vertices' `side` is `stamp` plus that number.
    """
    graph.stamp[0] += 2
    for side in range(2):
        graph.walks[side, 0] = end_of(graph, cut, side)
        graph.side[graph.walks[side, 0]] = graph.stamp[0] + side
    side = 0
    done = 0
    count = 1
    cost = _degree(graph, graph.walks[0, 0])
    other_done = 0
    other_count = 1
    other_cost = _degree(graph, graph.walks[1, 0])
    while True:
        if other_cost < cost:
            side, done, other_done = 1 - side, other_done, done
            count, other_count, cost, other_cost = other_count, count, other_cost, cost
        vertex = graph.walks[side, done]
        stamp = graph.stamp[0] + side
        for row in range(graph.first[vertex], graph.beyond[vertex]):
            edge = graph.ends[row, 0]
            other = graph.ends[row, 1]
            if graph.side[other] != stamp and level[edge] < below and key[edge] < its_key and edge != cut:
                graph.side[other] = stamp
                graph.walks[side, count] = other
                count += 1
        done += 1
        if done == count:
            return side, count, cost
        cost += _degree(graph, graph.walks[side, done])
