"""The flow engine's greedy algorithm. The checkers have their own, so that one fault cannot mislead both."""

import numpy as np

from ....base.arrays import Array, mask_of, rising_order
from ....compiled.kernels import Kernel, inline
from ....core.forms.capacity_tree import CapacityTree
from ....core.forms.flow_network import FlowNetwork
from ....core.instance import Instance

DEAD = 2**31 - 1  # This marks a node from which no path leads to the sink. None ever will.
NODES_BETWEEN_PAUSES = 5_000_000


def first_base(instance: Instance, network: CapacityTree | FlowNetwork, levels: Array) -> tuple[Array, Array]:
    """Return a lightest base that has the agents' first elements where it can, and which of those each agent holds."""
    firsts = instance.start[:-1]
    order = rising_order(levels - mask_of(firsts[levels[firsts] == 0], len(levels)))
    base = greedy_flow(network, order, instance.agents)[0]
    return base, np.where(mask_of(base, len(levels))[firsts], firsts, -1)


def greedy_flow(network: CapacityTree | FlowNetwork, order: Array, limit: int) -> tuple[Array, Array]:
    """Return the first `limit` elements of `order` that can each send a unit to the sink, and the arcs' flow."""
    tail, head, capacity = network.arcs()
    nodes = network.sink + 1
    ends = np.column_stack([head, tail]).astype(np.int32).ravel()
    room = np.zeros(2 * len(tail), np.int64)
    room[::2] = capacity
    first = np.full(2 * nodes, -1, np.int32)
    following = np.empty(len(ends), np.int32)
    _link(ends, first, following, size=len(order) + len(ends))
    sources = network.node[order]
    kept = np.zeros(len(order), bool)
    progress = np.array([0, limit])
    marks = np.zeros((3, nodes), np.int32)
    while progress[0] < len(order) and progress[1] > 0:
        _send(sources, ends, room, first, following, marks, progress, kept, size=len(order) + len(ends))
    return order[kept], room[1::2]


@Kernel
def _link(ends: Array, first: Array, following: Array) -> None:
    """Fill the lists of the arcs that leave each node `v`: the forward ones from `first[2v]`, the others after that."""
    for arc in range(len(ends) - 1, -1, -1):
        group = 2 * ends[arc ^ 1] + (arc & 1)
        following[arc] = first[group]
        first[group] = arc


@inline
def _reach_sink(source: int, ends: Array, room: Array, first: Array, following: Array, marks: Array, stamp: int) -> int:
    """Search breadth first, and return how many nodes were queued. Forward arcs go first, as they are the fewer.

    The rows of `marks` get each node's stamp, the arc by which it was reached, and the queue.
    """
    marks[0, source] = stamp
    marks[2, 0] = source
    queued = 1
    ahead = 0
    behind = 0
    while behind < queued and marks[0, -1] != stamp:
        arc = first[2 * marks[2, ahead]] if ahead < queued else first[2 * marks[2, behind] + 1]
        behind += int(ahead == queued)
        ahead += int(ahead < queued)
        while arc >= 0:
            if room[arc] > 0 and marks[0, ends[arc]] < stamp:
                marks[0, ends[arc]] = stamp
                marks[1, ends[arc]] = arc
                marks[2, queued] = ends[arc]
                queued += 1
            arc = following[arc]
    return queued


@Kernel
def _send(
    sources: Array, ends: Array, room: Array, first: Array, following: Array, marks: Array, progress: Array, kept: Array
) -> None:
    """Augment from one source after another, and set `kept`. `progress` has the next index and the units wanted."""
    work = 0
    while progress[0] < len(sources) and progress[1] > 0 and work < NODES_BETWEEN_PAUSES:
        index = progress[0]
        source = sources[progress[0]]
        node = marks.shape[1] - 1
        progress[0] += 1
        if marks[0, source] == DEAD:
            continue
        queued = _reach_sink(source, ends, room, first, following, marks, index + 1)
        kept[index] = marks[0, node] == index + 1
        work += queued
        progress[1] -= int(kept[index])
        for at in range(0 if kept[index] else queued):
            marks[0, marks[2, at]] = DEAD
        while kept[index] and node != source:
            room[marks[1, node]] -= 1
            room[marks[1, node] ^ 1] += 1
            node = ends[marks[1, node] ^ 1]
