"""The greedy algorithm on a flow network: each element sends its unit along an augmenting path."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import FAR, Array
from .kernels import Kernel, inline

NODES_BETWEEN_PAUSES = 5_000_000


class Residual(NamedTuple):
    """Arc `2j` runs along the network's arc `j`, and `2j + 1` against it. The last node is the sink."""

    first: Array  # into `arcs`: node `v` has its forward arcs from entry `2v` on, and its backward ones from the next
    arcs: Array
    head: Array
    room: Array
    seen: Array  # per node, the last search to reach it; FAR once no path leads on, as none ever will
    open_at: Array  # per node, how many elements could still join when a path last led on from it
    way_in: Array
    queue: Array


def send_each(net: Residual, nodes: Array, joins: Array, limit: int, fits: Array) -> None:
    progress = np.array([0, limit])
    while progress[0] < len(nodes) and progress[1] > 0:
        _send_some(net, nodes, joins, progress, fits, size=len(nodes) + len(net.arcs))


@inline
def _search(net: Residual, source: int, stamp: int, known: int) -> tuple[int, int]:
    """Breadth first, and backward arcs last, as a node may have many.

    Returns the sink, or a node that is open at `known`, or -1; and how many nodes it reached.
    """
    net.queue[0] = source
    net.seen[source] = stamp
    reached = 1
    forward = 0
    backward = 0
    if source == len(net.seen) - 1 or net.open_at[source] == known:
        return source, 1
    while backward < reached:
        if forward < reached:
            group = 2 * net.queue[forward]
            forward += 1
        else:
            group = 2 * net.queue[backward] + 1
            backward += 1
        for at in range(net.first[group], net.first[group + 1]):
            arc = net.arcs[at]
            node = net.head[arc]
            if net.room[arc] > 0 and net.seen[node] < stamp:
                net.seen[node] = stamp
                net.way_in[node] = arc
                net.queue[reached] = node
                reached += 1
                if node == len(net.seen) - 1 or net.open_at[node] == known:
                    return node, reached
    return -1, reached


@Kernel
def _send_some(net: Residual, nodes: Array, joins: Array, progress: Array, fits: Array) -> None:
    """`progress` holds the next index, and how many elements may still join."""
    work = 0
    while progress[0] < len(nodes) and progress[1] > 0 and work < NODES_BETWEEN_PAUSES:
        index = progress[0]
        source = nodes[progress[0]]
        progress[0] += 1
        if net.seen[source] == FAR:
            continue
        node, reached = _search(net, source, index + 1, -1 if joins[index] else progress[1])
        fits[index] = node >= 0
        work += reached
        for position in range(reached if node < 0 else 0):
            net.seen[net.queue[position]] = FAR
        while node >= 0 and node != source:
            arc = net.way_in[node]
            net.room[arc] -= int(joins[index])
            net.room[arc ^ 1] += int(joins[index])
            node = net.head[arc ^ 1]
            net.open_at[node] = progress[1]
        progress[1] -= int(fits[index] and joins[index])
