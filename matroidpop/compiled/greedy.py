"""The checkers' greedy algorithm, on nested capacities and on graphs. No engine calls it.

Each kernel takes elements in order, and sets `fits` for those that are independent of the ones that have joined. One
joins only if `joins` says so, and at most `limit` do.
"""

from ..base.arrays import Array
from .kernels import Kernel


@Kernel
def fill_tree(nodes: Array, joins: Array, parent: Array, room: Array, limit: int, fits: Array) -> None:
    """The greedy algorithm on a capacity tree. Set `fits` for each element, and use up `room` if it also `joins`."""
    for index in range(len(nodes)):
        if limit == 0:
            break
        node = nodes[index]
        while node >= 0 and room[node] > 0:
            node = parent[node]
        fits[index] = node < 0
        if node < 0 and joins[index]:
            limit -= 1
            node = nodes[index]
            while node >= 0:
                room[node] -= 1
                node = parent[node]


@Kernel
def fill_reserved(
    nodes: Array, joins: Array, parent: Array, reserved: Array, spare: Array, limit: int, fits: Array
) -> None:
    """The greedy algorithm under minimums.

    Set `fits`; an element that joins uses `spare` places up to a `reserved` one.
    """
    for index in range(len(nodes)):
        if limit == 0:
            break
        end = nodes[index]
        while end >= 0 and reserved[end] == 0 and spare[end] > 0:
            end = parent[end]
        fits[index] = end < 0 or reserved[end] > 0
        if fits[index] and joins[index]:
            limit -= 1
            node = nodes[index]
            while node != end:
                spare[node] -= 1
                node = parent[node]
            if end >= 0:
                reserved[end] -= 1


@Kernel
def kruskal(tail: Array, head: Array, joins: Array, leader: Array, limit: int, fits: Array) -> None:
    """Kruskal's algorithm. Set `fits` for each edge, and merge its ends' trees in `leader` if it also `joins`."""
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
