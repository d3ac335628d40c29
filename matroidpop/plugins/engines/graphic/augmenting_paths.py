"""Augmenting paths in the level graph.

Without its fillers, the forest falls into trees. A usable edge between two of them frees its owner, whose held edge is
cut. A usable edge across that cut frees its owner in turn, and reaching an agent who holds nothing gives an augmenting
path. Each edge is charged to the first cut that separates its ends, so the exchanges are triangular and valid all
together. A cut costs the smaller of the two trees that it makes, so cuts that stay cost O(m log n) in all.

The cuts of a failed search stay for the rest of the pass. Those of a successful one are undone, so that few passes are
needed, until that has wasted a few passes' work.
"""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array
from ....compiled.kernels import Kernel, inline
from ....compiled.union_find import find

OUTSIDE, STANDING, CUT = range(3)
NO_CAUSE = -1
BETWEEN_TREES = -2
STAMP, WORK, CHARGES, CUTS = range(4)  # the slots of `Search.tally`
WASTED_PASSES = 3


class LevelGraph(NamedTuple):
    """The usable edges and the forest's edges, in order of level. Edge `i` has the ends `2i` and `2i + 1`."""

    usable: Array
    state: Array
    owner: Array
    node: Array  # per end
    ends: Array  # by node: an edge and its other node
    first: Array  # per node, into `ends`
    held: Array  # per agent, an edge
    at_top: int  # the first edge of the top level
    above_top: int


class Search(NamedTuple):
    cause: Array  # per edge, the cut that separated its ends
    charged: Array  # the edges that were given a cause, in order
    escape: Array  # per agent, the edge that freed it
    ends: Array  # the agents at which paths end, whose exchanges are still to make
    cuts: Array  # in order
    tree: Array  # per node, as a union-find
    side: Array  # per node, the last walk to reach it
    walks: Array  # the nodes reached from each end of a cut
    tally: Array


def new_search(agents: int, nodes: int, edges: int) -> Search:
    return Search(
        cause=np.empty(edges, np.int32),
        charged=np.empty(edges, np.int32),
        escape=np.empty(agents, np.int32),
        ends=np.empty(agents, np.int32),
        cuts=np.empty(agents, np.int32),
        tree=np.empty(nodes, np.int32),
        side=np.zeros(nodes, np.int64),
        walks=np.empty((2, nodes), np.int32),
        tally=np.zeros(CUTS + 1, np.int64),
    )


@inline
def _degree(graph: LevelGraph, node: int) -> int:
    """The number of edge ends at a node."""
    return graph.first[node + 1] - graph.first[node]


@inline
def _smaller_side(graph: LevelGraph, work: Search, edge: int) -> tuple[int, int]:
    """Walk both trees that cutting `edge` leaves, at equal cost. Returns the one that ends first, and its size."""
    work.tally[STAMP] += 2
    for side in range(2):
        work.walks[side, 0] = graph.node[2 * edge + side]
        work.side[work.walks[side, 0]] = work.tally[STAMP] + side
    side = 0
    done = 0
    count = 1
    cost = _degree(graph, work.walks[0, 0])
    other_done = 0
    other_count = 1
    other_cost = _degree(graph, work.walks[1, 0])
    while True:
        if other_cost < cost:
            side, done, other_done = 1 - side, other_done, done
            count, other_count, cost, other_cost = other_count, count, other_cost, cost
        node = work.walks[side, done]
        stamp = work.tally[STAMP] + side
        for at in range(graph.first[node], graph.first[node + 1]):
            other = graph.ends[at, 1]
            if graph.state[graph.ends[at, 0]] == STANDING and work.side[other] != stamp:
                work.side[other] = stamp
                work.walks[side, count] = other
                count += 1
        done += 1
        if done == count:
            work.tally[WORK] += cost
            return side, count
        cost += _degree(graph, work.walks[side, done])


@inline
def _search_from(graph: LevelGraph, work: Search, start: int) -> int:
    """Cut breadth first. Returns the agent at the end of a path, or -1.

    The levels below the top must be filled, so a path from there may also end at one who gives up an edge of the top.
    """
    yielding = graph.at_top if start < graph.at_top else graph.above_top
    agent = graph.owner[start]
    work.escape[agent] = work.charged[work.tally[CHARGES]] = start
    work.tally[CHARGES] += 1
    if graph.held[agent] < 0 or graph.held[agent] >= yielding:
        return agent
    done = work.tally[CUTS]
    found = -1
    work.cuts[done] = graph.held[agent]
    queued = done + 1
    while done < queued and found < 0:
        cut = work.cuts[done]
        done += 1
        graph.state[cut] = CUT
        side, count = _smaller_side(graph, work, cut)
        stamp = work.tally[STAMP] + side
        for index in range(count):
            node = work.walks[side, index]
            for at in range(graph.first[node], graph.first[node + 1]):
                edge = graph.ends[at, 0]
                if work.side[graph.ends[at, 1]] == stamp or work.cause[edge] != NO_CAUSE:
                    continue
                work.cause[edge] = cut
                work.charged[work.tally[CHARGES]] = edge
                agent = graph.owner[edge]
                work.tally[CHARGES] += 1
                if graph.usable[edge] and work.escape[agent] < 0 and found < 0:
                    work.escape[agent] = edge
                    if graph.held[agent] < 0 or graph.held[agent] >= yielding:
                        found = agent
                    else:
                        work.cuts[queued] = graph.held[agent]
                        queued += 1
    for index in range(done, queued):  # not cut after all, so another search may still free them
        work.escape[graph.owner[work.cuts[index]]] = -1
    work.tally[CUTS] = done
    return found


@inline
def _exchange(graph: LevelGraph, work: Search, agent: int) -> None:
    """Shift the agents along the path back to its start."""
    while True:
        entering = graph.held[agent] = work.escape[agent]
        graph.state[entering] = STANDING
        vacated = work.cause[entering]
        if vacated == BETWEEN_TREES:
            return
        graph.state[vacated] = OUTSIDE
        agent = graph.owner[vacated]


@inline
def _undo(graph: LevelGraph, work: Search, cuts: int, charges: int) -> None:
    """Take back the cuts and charges of a search, down to the given counts."""
    for index in range(cuts, work.tally[CUTS]):
        graph.state[work.cuts[index]] = min(graph.state[work.cuts[index]], STANDING)
    for index in range(charges, work.tally[CHARGES]):
        edge = work.charged[index]
        work.cause[edge] = min(work.cause[edge], NO_CAUSE)
        if work.escape[graph.owner[edge]] == edge:
            work.escape[graph.owner[edge]] = -1
    work.tally[CUTS] = cuts
    work.tally[CHARGES] = charges


@inline
def _join(graph: LevelGraph, work: Search, edge: int) -> bool:
    """Returns whether the edge was between two trees."""
    u = find(work.tree, graph.node[2 * edge])
    v = find(work.tree, graph.node[2 * edge + 1])
    work.tree[max(u, v)] = min(u, v)
    return u != v


@inline
def _is_between_trees(graph: LevelGraph, work: Search, edge: int) -> bool:
    """Whether the edge joins two different trees of the search's forest."""
    return find(work.tree, graph.node[2 * edge]) != find(work.tree, graph.node[2 * edge + 1])


@Kernel
def take_out(graph: LevelGraph, work: Search, fillers: Array) -> None:
    """Leave the forest's trees without these of its edges."""
    for node in range(len(work.tree)):
        work.tree[node] = node
    for edge in range(graph.above_top):
        graph.state[edge] = min(graph.state[edge], STANDING)
        work.cause[edge] = BETWEEN_TREES
    for edge in fillers:
        graph.state[edge] = OUTSIDE
    for edge in range(graph.above_top):
        if graph.state[edge] == STANDING:
            _join(graph, work, edge)


@Kernel
def put_back(graph: LevelGraph, work: Search, fillers: Array) -> None:
    """Make the forest span again, with as many of these edges as it needs. They count as cut."""
    for edge in fillers:
        if _join(graph, work, edge):
            graph.state[edge] = CUT


@Kernel
def search(graph: LevelGraph, work: Search, room: int) -> bool:
    """One pass. The base has `room` for so many more edges of the top level.

    Returns whether it found a path; if not, `state` marks the cuts.
    """
    for edge in range(graph.above_top):
        graph.state[edge] = min(graph.state[edge], STANDING)
        is_between = work.cause[edge] == BETWEEN_TREES and _is_between_trees(graph, work, edge)
        work.cause[edge] = BETWEEN_TREES if is_between else NO_CAUSE
    for agent in range(len(graph.held)):
        work.escape[agent] = -1
    work.tally[CUTS] = work.tally[CHARGES] = paths = wasted = joined = 0
    for edge in range(graph.above_top):
        if edge >= graph.at_top and room == 0:
            break
        if work.cause[edge] != BETWEEN_TREES or not graph.usable[edge] or work.escape[graph.owner[edge]] >= 0:
            continue
        if joined and not _is_between_trees(graph, work, edge):
            continue
        cuts = work.tally[CUTS]
        charges = work.tally[CHARGES]
        began = work.tally[WORK]
        agent = _search_from(graph, work, edge)
        if agent < 0:
            continue
        joined += _join(graph, work, edge)
        room += int(graph.held[agent] >= 0) - int(edge >= graph.at_top)
        wasted += work.tally[WORK] - began
        if wasted > WASTED_PASSES * len(graph.state):
            work.ends[paths] = agent
            paths += 1
        else:
            _exchange(graph, work, agent)
            _undo(graph, work, cuts, charges)
    for path in range(paths):
        _exchange(graph, work, work.ends[path])
    return joined > 0
