"""The state of the flow engine, and the kernels that keep it consistent.

Flow runs from agents through admissible elements into the capacity tree and up to its root.
Levels belong to nodes, and an element has its node's. Invariants between steps:

- a node's flow is its capacity if its level is below its parent's, and its minimum if it is above;
- a node's flow is its inflow plus its *deficit*: places that it owes but has not filled;
- every held element is admissible;
- the levels are nowhere above those of any certificate.

Searches run against the flow, from a deficit to whoever could fill it. A node's arcs are the
elements that enter it (as `e`) and its tree neighbours (as `~node`). The neighbours and the
admissible elements come first, up to `live[node]`, so that a search sees nothing else.
"""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array
from ....compiled.admissible import mark
from ....compiled.heap import new_heap
from ....compiled.kernels import Kernel, inline, subroutine
from ....core.forms.capacity_tree import CapacityTree
from ....core.instance import Instance
from ....core.margins import Votes

# The slots of `Network.tally`.
FRONT, PENDING, STAMP, WORK, ROUNDS, BATCH, IDLE, CHECKED_AT = range(8)


class Network(NamedTuple):
    # Per element.
    node: Array
    owner: Array
    allowed: Array
    usable: Array
    slot: Array  # its place in `arcs`
    # Per node.
    parent: Array
    capacity: Array
    minimum: Array
    level: Array
    flow: Array
    deficit: Array
    first: Array
    live: Array
    arcs: Array
    pending: Array  # a ring-shaped queue of the nodes with a deficit, the root excepted
    # Per agent.
    held: Array
    tally: Array


class Scratch(NamedTuple):
    seen: Array  # per node, the stamp of the last search to reach it
    depth: Array
    cursor: Array
    joined: Array
    region: Array  # the nodes reached, sources first
    path: Array
    refreshed: Array  # per agent, a stamp
    rival: Array  # per agent, the element that last blocked another
    list_level: Array  # per element of one agent
    list_usable: Array
    heap: Array


def build(instance: Instance, tree: CapacityTree, allowed: Array | None, *, anchored: bool) -> tuple[Network, Scratch]:
    """Make the network for an instance.

    If `anchored`, every agent's last element is at the root's level, which stays fixed.
    """
    size = instance.size
    agents = instance.agents
    nodes = len(tree.parent)
    allowed = np.ones(size, bool) if allowed is None else allowed
    closed = tree.closed()
    if closed.any():
        allowed = allowed & ~closed[tree.node]

    def per_node(dtype: type) -> Array:
        return np.zeros(nodes, dtype)

    net = Network(
        node=tree.node,
        owner=instance.owner,
        allowed=allowed,
        usable=np.zeros(size, bool),
        slot=np.empty(size, np.int32),
        parent=tree.parent,
        capacity=np.where(closed, 0, tree.capacity),
        minimum=tree.least_loads,
        level=per_node(np.int64),
        flow=per_node(np.int32),
        deficit=per_node(np.int32),
        first=np.zeros(nodes + 1, np.int32),
        live=per_node(np.int32),
        arcs=np.empty(size + 2 * nodes, np.int32),
        pending=per_node(np.int32),
        held=np.full(agents, -1, np.int32),
        tally=np.zeros(CHECKED_AT + 1, np.int64),
    )
    longest = int(np.diff(instance.start).max(initial=0))
    scratch = Scratch(
        seen=per_node(np.int64),
        depth=per_node(np.int32),
        cursor=per_node(np.int32),
        joined=per_node(np.int64),
        region=per_node(np.int32),
        path=per_node(np.int32),
        refreshed=np.zeros(agents, np.int64),
        rival=instance.start[:-1].astype(np.int32),
        list_level=np.empty(longest, np.int64),
        list_usable=np.empty(longest, bool),
        heap=new_heap(size + 2 * nodes),
    )
    margins = instance.margins
    _link(net, scratch, size=size)
    _start(net, scratch, margins.votes, margins.agent_bounds, margins.bound, anchored, size=size)
    return net, scratch


@Kernel
def _link(net: Network, scratch: Scratch) -> None:
    """Sort the arcs by node, and cut each capacity to one more than could ever arrive."""
    root = len(net.parent) - 1
    cursor = scratch.cursor
    below = scratch.joined
    for e in range(len(net.node)):
        cursor[net.node[e]] += 1
    for v in range(root + 1):
        below[v] += cursor[v]
        if v < root:
            net.capacity[v] = max(min(net.capacity[v], below[v] + 1, len(net.held) + 1), net.minimum[v])
            below[net.parent[v]] += below[v]
            net.live[net.parent[v]] += 1
            net.live[v] += 1
        net.first[v + 1] = net.first[v] + net.live[v] + cursor[v]
        net.live[v] = net.first[v]
    for v in range(root):
        up = net.parent[v]
        net.arcs[net.live[up]] = ~v
        net.arcs[net.live[v]] = ~up
        net.live[up] += 1
        net.live[v] += 1
    for v in range(root + 1):
        cursor[v] = net.live[v]
    for e in range(len(net.node)):
        net.slot[e] = cursor[net.node[e]]
        cursor[net.node[e]] += 1
    for e in range(len(net.node)):
        net.arcs[net.slot[e]] = e


@Kernel
def _start(net: Network, scratch: Scratch, votes: Votes, bounds: Array, top: int, anchored: bool) -> None:
    """An anchored root stays at `top`, and a subtree starts as low as any of its agents would go."""
    root = len(net.parent) - 1
    price = scratch.joined
    if anchored:
        for v in range(root + 1):
            price[v] = 0
        for agent in range(len(net.held)):
            for e in range(votes.start[agent], votes.start[agent + 1] - 1):
                price[net.node[e]] = max(price[net.node[e]], bounds[agent])
        for v in range(root):
            price[net.parent[v]] = max(price[net.parent[v]], price[v])
        net.level[root] = top
    for v in range(root - 1, -1, -1):
        net.level[v] = net.level[net.parent[v]]
        net.flow[v] = net.minimum[v]
        if net.capacity[v] == 0:
            net.level[v] = -max(top, 1)
        elif anchored and net.parent[v] == root and price[v] > 0:
            net.level[v] = top - price[v]
            net.flow[v] = net.capacity[v]
    inflow = scratch.cursor
    for v in range(root + 1):
        inflow[v] = 0
    for v in range(root):
        inflow[net.parent[v]] += net.flow[v]
    for v in range(root - 1, -1, -1):
        if net.flow[v] > inflow[v]:
            owe(net, v, net.flow[v] - inflow[v])
    net.tally[BATCH] = root + 1
    for agent in range(len(net.held)):
        refresh(net, scratch, votes, agent)


@inline
def owe(net: Network, v: int, places: int) -> None:
    """Add to a node's deficit, and queue the node if it had none. The root never has a deficit."""
    if v < len(net.parent) - 1:
        if net.deficit[v] == 0:
            net.pending[(net.tally[FRONT] + net.tally[PENDING]) % len(net.pending)] = v
            net.tally[PENDING] += 1
        net.deficit[v] += places


@inline
def refresh(net: Network, scratch: Scratch, votes: Votes, agent: int) -> None:
    """Bring an agent's admissible elements up to date, and evict it if it holds another."""
    first = votes.start[agent]
    end = votes.start[agent + 1]
    for e in range(first, end):
        scratch.list_level[e - first] = net.level[net.node[e]]
    mark(votes, agent, scratch.list_level, first, scratch.list_usable)
    for e in range(first, end):
        usable = scratch.list_usable[e - first] and net.allowed[e]
        if usable == net.usable[e]:
            continue
        v = net.node[e]
        net.usable[e] = usable
        border = net.live[v] - 1 + int(usable)
        net.live[v] += 2 * int(usable) - 1
        other = net.arcs[border]
        net.arcs[net.slot[e]] = other
        net.slot[other] = net.slot[e]
        net.arcs[border] = e
        net.slot[e] = border
        if net.held[agent] == e:
            net.held[agent] = -1
            owe(net, v, 1)


@subroutine
def refresh_region(net: Network, scratch: Scratch, votes: Votes, reached: int) -> None:
    """Refresh every agent with an element in the region."""
    net.tally[STAMP] += 1
    stamp = net.tally[STAMP]
    arcs = 0
    for index in range(reached):
        v = scratch.region[index]
        arcs += net.first[v + 1] - net.first[v]
    net.tally[WORK] += 4 * arcs
    everyone = arcs > len(net.held)  # then a pass in memory order is the faster
    agents = len(net.held) if everyone else 0
    # The agents are listed first, in the idle heap, because refreshing reorders the arcs.
    for index in range(0 if everyone else reached):
        v = scratch.region[index]
        for at in range(net.first[v], net.first[v + 1]):
            if net.arcs[at] >= 0 and scratch.refreshed[net.owner[net.arcs[at]]] != stamp:
                scratch.refreshed[net.owner[net.arcs[at]]] = stamp
                scratch.heap[agents, 1] = net.owner[net.arcs[at]]
                agents += 1
    for index in range(agents):
        refresh(net, scratch, votes, index if everyone else scratch.heap[index, 1])
