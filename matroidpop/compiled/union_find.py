"""Connected components."""

import numpy as np

from ..base.arrays import Array
from .kernels import Kernel, inline


@inline
def find(leader: Array, vertex: int) -> int:
    """The leader of the vertex's set. The path to it is halved on the way."""
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex


def components(tail: Array, head: Array, vertices: int, size: int = 0) -> Array:
    """Per vertex, the lowest one that the edges connect it to."""
    leader = np.arange(vertices, dtype=np.int32)
    _connect(tail.astype(np.int32), head.astype(np.int32), leader, size=max(size, len(tail)))
    return leader


@Kernel
def _connect(tail: Array, head: Array, leader: Array) -> None:
    """Set `leader` to the least vertex of each vertex's connected component."""
    for edge in range(len(tail)):
        u = find(leader, tail[edge])
        v = find(leader, head[edge])
        leader[max(u, v)] = min(u, v)
    for vertex in range(len(leader)):
        leader[vertex] = leader[leader[vertex]]


@Kernel
def contract_lower(tail: Array, head: Array, level: Array, in_forest: Array, leader: Array, ends: Array) -> None:
    """For edges in order of level, set `ends` to their ends' leaders once the forest's lower edges are contracted."""
    joined = 0
    for edge in range(len(tail)):
        while level[joined] < level[edge]:
            if in_forest[joined]:
                leader[find(leader, tail[joined])] = find(leader, head[joined])
            joined += 1
        ends[edge, 0], ends[edge, 1] = find(leader, tail[edge]), find(leader, head[edge])
