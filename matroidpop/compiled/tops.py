"""For each node of a graph, the highest level of a member that can be reached from it."""

import numpy as np

from ..base.arrays import FAR, Array, rising_order
from .kernels import Kernel


def highest_reached(tail: Array, head: Array, nodes: Array, levels: Array, count: int, size: int) -> Array:
    """Members sit at `nodes` with their `levels`. Return the top of each of `count` nodes, or else -FAR."""
    top = np.full(count, -FAR)
    falling = rising_order(levels)[::-1]
    first = np.full(count, -1, np.int32)
    following, queue = np.empty((2, len(tail) + 1), np.int32)
    ends = (array.astype(np.int32, copy=False) for array in (tail, head, nodes[falling]))
    _spread_tops(*ends, levels[falling].astype(np.int64), top, first, following, queue, size=size)
    return top


@Kernel
def _spread_tops(
    tail: Array, head: Array, nodes: Array, levels: Array, top: Array, first: Array, following: Array, queue: Array
) -> None:
    """Search backwards from the members' `nodes`, which come with their `levels` falling."""
    for arc in range(len(tail)):
        following[arc] = first[head[arc]]
        first[head[arc]] = arc
    for member in range(len(nodes)):
        queue[0] = nodes[member]
        queued = int(top[nodes[member]] == -FAR)
        top[nodes[member]] = max(top[nodes[member]], levels[member])
        while queued > 0:
            queued -= 1
            arc = first[queue[queued]]
            while arc >= 0:
                if top[tail[arc]] == -FAR:
                    top[tail[arc]] = levels[member]
                    queue[queued] = tail[arc]
                    queued += 1
                arc = following[arc]
