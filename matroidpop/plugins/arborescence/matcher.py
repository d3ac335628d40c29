"""One round of the level algorithm on a graph, in kernels.

The level matroid of a graph is graphic too: at each level, contract what the lower levels
connect. In that *level graph* the base is a spanning forest. A pass cuts the fillers out of the
forest. An admissible arc across a cut frees its owner, whose held arc is cut in turn; reaching an
agent who holds nothing gives an augmenting path. Each arc is charged to the first cut that
separates its ends, so the exchanges of a pass are triangular and valid all together. A cut costs
the smaller of the two trees that it makes, so a pass is O(m log n).
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, mask_of, rising_order
from ...base.run import Run
from ...compiled.kernels import Kernel, inline, subroutine
from ...core.instance import Instance
from .arcs import ArcMatroid
from .forests import bottlenecks, find

OUTSIDE, STANDING, CUT = range(3)


class _LevelGraph(NamedTuple):
    """Its edges are the admissible arcs and the base. Edge `i` has the ends `2i` and `2i + 1`."""

    owner: Array
    usable: Array
    state: Array
    node: Array  # per end
    first: Array  # per node, into `ends`
    ends: Array
    held: Array  # per agent, an edge


class _Pass(NamedTuple):
    cause: Array  # per edge, the cut that separated its ends
    ends: Array  # the agents at which paths end
    escape: Array  # per agent, the edge that freed it
    queue: Array
    cuts: Array  # in order; the last entry counts them
    side: Array  # per node, the last walk to reach it
    walks: Array  # the nodes reached from each end of a cut
    at: Array  # per walk: the node in hand, its next end, and how many nodes there are


class GraphMatcher:
    def __init__(self, instance: Instance, levels: Array) -> None:
        arcs, start = instance.matroid, instance.start
        assert isinstance(arcs, ArcMatroid)
        self._arcs = arcs
        firsts = start[:-1][levels[start[:-1]] == 0]
        order, kept = np.concatenate([firsts, rising_order(levels)]), np.empty(arcs.root, np.int64)
        leader = np.arange(arcs.root + 1, dtype=np.int32)
        self.base = kept[: _span(arcs.tail, arcs.head, order, leader, kept, size=len(order))]
        self.held = np.where(mask_of(self.base, len(levels))[start[:-1]], start[:-1], -1)

    def match(self, levels: Array, usable: Array, run: Run) -> None:
        arcs, agents, size = self._arcs, len(self.held), len(levels)
        in_base = mask_of(self.base, size)
        edges = np.flatnonzero(usable | in_base)
        edges = edges[rising_order(levels[edges])]
        count, nodes, owner = len(edges), 2 * agents + 1, arcs.tail[edges]
        held = np.full(agents, -1, np.int32)

        def ints(*shape: int) -> Array:
            return np.zeros(shape, np.int32)

        graph = _LevelGraph(
            owner,
            usable[edges],
            in_base[edges].astype(np.int8),
            ints(2 * count),
            ints(nodes + 2),
            ints(2 * count),
            held,
        )
        leader = np.arange(agents + 1, dtype=np.int32)
        _contract(graph, arcs.head[edges], levels[edges], leader, ints(agents + 1) - 1, size=size)
        _carry_over(graph, edges, self.held, size=size)
        work = _Pass(
            cause=ints(count),
            ends=ints(agents),
            escape=ints(agents),
            queue=ints(agents + 1),
            cuts=ints(agents + 1),
            side=ints(nodes),
            walks=ints(2, nodes),
            at=ints(2, 3),
        )
        while _search(graph, work, -1, size=size):
            run.check()
            run.counts["searches"] += 1
        self.held = np.where(held >= 0, edges[held], -1)
        self.base, self._last = edges[graph.state != OUTSIDE], (graph, work, edges)

    def unspanned(self, levels: Array, run: Run, filler: int = -1) -> Array:
        """An arc is unspanned if a highest arc on its path in the base was cut."""
        graph, work, edges = self._last
        if filler >= 0:
            _search(graph, work, int((edges == filler).argmax()), size=len(levels))
        cut = graph.state[graph.state != OUTSIDE] == CUT
        keys = bottlenecks(self._arcs, self.base, 2 * levels[self.base] + cut)
        return (keys.astype(np.int8) & 1).view(bool)

    def moves(self) -> tuple[Array, Array]:
        graph, work, edges = self._last
        cuts = work.cuts[: work.cuts[-1]]
        held = cuts[graph.held[graph.owner[cuts]] == cuts]
        return edges[held], edges[work.escape[graph.owner[held]]]


@Kernel
def _span(tail: Array, head: Array, order: Array, leader: Array, kept: Array) -> int:
    count = 0
    for arc in order:
        u, v = find(leader, tail[arc]), find(leader, head[arc])
        if u != v:
            leader[u], kept[count] = v, arc
            count += 1
    return count


@Kernel
def _contract(graph: _LevelGraph, head: Array, level: Array, leader: Array, number: Array) -> None:
    """Number the level graph's nodes, a level at a time, and sort the ends by node."""
    low = nodes = 0
    while low < len(head):
        high, first_node = low, nodes
        while high < len(head) and level[high] == level[low]:
            for end in range(2):
                cluster = find(leader, head[high] if end else graph.owner[high])
                if number[cluster] < first_node:
                    number[cluster] = nodes
                    nodes += 1
                graph.node[2 * high + end] = number[cluster]
                graph.first[number[cluster] + 2] += 1
            high += 1
        for edge in range(low, high):
            if graph.state[edge] == STANDING:
                leader[find(leader, graph.owner[edge])] = find(leader, head[edge])
        low = high
    for node in range(nodes):
        graph.first[node + 2] += graph.first[node + 1]
    for end in range(len(graph.node)):
        graph.ends[graph.first[graph.node[end] + 1]] = end
        graph.first[graph.node[end] + 1] += 1


@Kernel
def _carry_over(graph: _LevelGraph, arc: Array, held_before: Array) -> None:
    for edge in range(len(arc)):
        if graph.usable[edge] & (held_before[graph.owner[edge]] == arc[edge]):
            graph.held[graph.owner[edge]] = edge


@subroutine
def _smaller_side(graph: _LevelGraph, work: _Pass, edge: int, stamp: int) -> int:
    """Walk both trees that cutting `edge` leaves, a step each in turn. Returns the one that ends first."""
    at = work.at
    for side in range(2):
        node = graph.node[2 * edge + side]
        work.walks[side, 0], work.side[node] = node, stamp + side
        at[side, 0], at[side, 1], at[side, 2] = 0, graph.first[node], 1
    side = 0
    while True:
        if at[side, 1] == graph.first[work.walks[side, at[side, 0]] + 1]:
            at[side, 0] += 1
            if at[side, 0] == at[side, 2]:
                return side
            at[side, 1] = graph.first[work.walks[side, at[side, 0]]]
        end = graph.ends[at[side, 1]]
        at[side, 1] += 1
        if graph.state[end >> 1] == STANDING and work.side[graph.node[end ^ 1]] != stamp + side:
            work.side[graph.node[end ^ 1]] = stamp + side
            work.walks[side, at[side, 2]] = graph.node[end ^ 1]
            at[side, 2] += 1
        side ^= 1


@subroutine
def _search_from(graph: _LevelGraph, work: _Pass, filler: int, stamp: int) -> tuple[int, int]:
    """Cut breadth first from one filler. Returns the agent at the end of a path, or -1; and the last stamp."""
    work.queue[0], done, queued, found = filler, 0, 1, -1
    while done < queued and found < 0:
        cut = work.queue[done]
        done, stamp, graph.state[cut] = done + 1, stamp + 2, CUT
        work.cuts[work.cuts[-1]] = cut
        work.cuts[-1] += 1
        side = _smaller_side(graph, work, cut, stamp)
        for index in range(work.at[side, 2]):
            node = work.walks[side, index]
            for at in range(graph.first[node], graph.first[node + 1]):
                edge = graph.ends[at] >> 1
                if work.cause[edge] >= 0 or work.side[graph.node[graph.ends[at] ^ 1]] == stamp + side:
                    continue
                work.cause[edge], agent = cut, graph.owner[edge]
                if graph.usable[edge] and work.escape[agent] < 0 and found < 0:
                    work.escape[agent] = edge
                    if graph.held[agent] < 0:
                        found = agent
                    else:
                        work.queue[queued] = graph.held[agent]
                        queued += 1
    for index in range(done, queued):  # not cut after all, so another search may still free them
        work.escape[graph.owner[work.queue[index]]] = -1
    return found, stamp


@inline
def _exchange(graph: _LevelGraph, work: _Pass, agent: int) -> None:
    """Shift the agents along the path back to its filler."""
    vacated = -1
    while graph.held[agent] == vacated:
        entering = graph.held[agent] = work.escape[agent]
        vacated = work.cause[entering]
        graph.state[vacated] = OUTSIDE
        graph.state[entering] = STANDING
        if vacated == entering:
            return
        agent = graph.owner[vacated]


@Kernel
def _search(graph: _LevelGraph, work: _Pass, only: int) -> bool:
    """One pass, from all fillers or `only` one. Returns whether it augmented; if not, `state` marks what was cut."""
    for edge in range(len(graph.state)):
        work.cause[edge] = -1
        graph.state[edge] = min(graph.state[edge], STANDING)
    for agent in range(len(work.escape)):
        work.escape[agent] = -1
    for node in range(len(work.side)):
        work.side[node] = 0
    stamp = paths = work.cuts[-1] = 0
    for edge in range(max(only, 0), len(graph.state) if only < 0 else only + 1):
        if (graph.state[edge] == STANDING) & (graph.held[graph.owner[edge]] != edge):
            agent, stamp = _search_from(graph, work, edge, stamp)
            if agent >= 0:
                work.ends[paths] = agent
                paths += 1
    for path in range(paths):
        _exchange(graph, work, work.ends[path])
    return paths > 0
