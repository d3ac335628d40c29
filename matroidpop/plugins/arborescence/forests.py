"""Union-find kernels that the graphic engine and Edmonds' algorithm share."""

import numpy as np

from ...base.arrays import FAR, Array, rising_order
from ...compiled.kernels import Kernel, inline
from .arcs import ArcMatroid


@inline
def find(leader: Array, vertex: int) -> int:
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex


def bottlenecks(arcs: ArcMatroid, tree: Array, keys: Array) -> Array:
    """Per arc, the largest key on the path between its ends in a spanning tree; -FAR for a loop."""
    order, vertices = rising_order(keys), arcs.root + 1
    up, linked, size = np.arange(vertices, dtype=np.int32), np.full(vertices, FAR), np.ones(vertices, np.int32)
    result = np.empty(len(arcs.tail), np.int64)
    _bottlenecks(arcs.tail, arcs.head, tree[order], keys[order], up, linked, size, result, size=len(result))
    return result


@Kernel
def _bottlenecks(
    tail: Array, head: Array, tree: Array, keys: Array, up: Array, linked: Array, size: Array, result: Array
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
        up[u], linked[u] = v, keys[index]
        size[v] += size[u]
    for u in range(len(up)):
        while linked[up[u]] == linked[u] and up[u] != u:  # skip links that one key made
            up[u] = up[up[u]]
    for arc in range(len(tail)):
        u, v, key = tail[arc], head[arc], -FAR
        while u != v:
            if linked[u] > linked[v]:
                u, v = v, u
            key, u = linked[u], up[u]
        result[arc] = key
