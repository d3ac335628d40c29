"""Union-find kernels that the graphic engine and Edmonds' algorithm share."""

import numpy as np

from ....base.arrays import FAR, Array, rising_order
from ....compiled.kernels import Kernel
from ....compiled.union_find import components, find
from ....core.forms.graph_matroid import GraphMatroid


def spanning_forest(graph: GraphMatroid, order: Array) -> Array:
    """The edges of `order` that close no cycle with those before them."""
    kept = np.empty(graph.vertices, np.int64)
    leader = np.arange(graph.vertices, dtype=np.int32)
    return kept[: _span(graph.tail, graph.head, order, leader, kept, size=len(order))]


def bottlenecks(graph: GraphMatroid, forest: Array, keys: Array, edges: Array) -> Array:
    """For each of the `edges`, the largest key on the path between its ends in a spanning forest; -FAR for a loop."""
    order = rising_order(keys)
    vertices = graph.vertices
    result = np.empty(len(edges), np.int64)
    links = np.arange(vertices, dtype=np.int32), np.full(vertices, FAR), np.ones(vertices, np.int32)
    _bottlenecks(graph.tail, graph.head, forest[order], keys[order], *links, edges, result, size=len(graph.tail))
    return result


def edges_between_trees(graph: GraphMatroid, forest: Array) -> Array:
    edges = np.empty(len(graph.tail), np.int64)
    tree = components(graph.tail[forest], graph.head[forest], graph.vertices, size=len(edges))
    return edges[: _between(graph.tail, graph.head, tree, edges, size=len(edges))]


@Kernel
def _span(tail: Array, head: Array, order: Array, leader: Array, kept: Array) -> int:
    """Kruskal's algorithm: write a spanning forest of the edges in `order` to `kept`, and return its size."""
    count = 0
    for edge in order:
        if count == len(leader) - 1:
            break
        u = find(leader, tail[edge])
        v = find(leader, head[edge])
        if u != v:
            leader[u] = v
            kept[count] = edge
            count += 1
    return count


@Kernel
def _between(tail: Array, head: Array, tree: Array, edges: Array) -> int:
    """Write the edges that join different trees to `edges`, and return their number."""
    count = 0
    for edge in range(len(tail)):
        edges[count] = edge
        count += int(tree[tail[edge]] != tree[head[edge]])
    return count


@Kernel
def _bottlenecks(
    tail: Array,
    head: Array,
    tree: Array,
    keys: Array,
    up: Array,
    linked: Array,
    size: Array,
    edges: Array,
    result: Array,
) -> None:
    """Union by size without compression: a vertex's links then have rising keys, and are at most log n."""
    for index in range(len(tree)):
        u, v = tail[tree[index]], head[tree[index]]
        while up[u] != u:
            u = up[u]
        while up[v] != v:
            v = up[v]
        if size[u] > size[v]:
            u, v = v, u
        up[u] = v
        linked[u] = keys[index]
        size[v] += size[u]
    for u in range(len(up)):
        while linked[up[u]] == linked[u] and up[u] != u:  # skip links that one key made
            up[u] = up[up[u]]
    for index in range(len(edges)):
        u = tail[edges[index]]
        v = head[edges[index]]
        key = -FAR
        while u != v:
            if linked[u] > linked[v]:
                u, v = v, u
            key = linked[u]
            u = up[u]
        result[index] = key
