"""Many rounds at once: Dijkstra's method, for large votes and long ladders.

A node rises by one per unit of time from the moment that it joins the region. The heap holds,
for each arc of the region, a lower bound on the time at which it opens. An element is tested in
full only when its time comes. The leap ends when an arc opens to a spare unit.
"""

from ....base.arrays import FAR
from ....compiled.admissible import blocker
from ....compiled.heap import pop, push
from ....compiled.kernels import inline, subroutine
from ....compiled.votes import vote
from ....core.margins import Votes
from .state import STAMP, WORK, Network, Scratch


@inline
def _rises(net: Network, scratch: Scratch, v: int) -> bool:
    """Whether the node has joined the set that rises in this search."""
    return scratch.seen[v] == net.tally[STAMP]


@inline
def _level(net: Network, scratch: Scratch, v: int, time: int) -> int:
    """The node's level at the given time of the search."""
    return net.level[v] + (time - scratch.joined[v] if _rises(net, scratch, v) else 0)


@inline
def _opens(net: Network, scratch: Scratch, votes: Votes, e: int, f: int, time: int) -> int:
    """The time at which `f` stops blocking `e`, which is rising."""
    gap = _level(net, scratch, net.node[f], time) - _level(net, scratch, net.node[e], time)
    gap += vote(votes, net.owner[e], f, e)
    if gap <= 0:
        return time
    return FAR if _rises(net, scratch, net.node[f]) else time + gap


@subroutine
def _blocker(net: Network, scratch: Scratch, votes: Votes, e: int, time: int) -> int:
    """The element that blocks `e` at the given time of the search. The work is added to the tally."""
    agent = net.owner[e]
    first = votes.start[agent]
    end = votes.start[agent + 1]
    for f in range(first, end):
        scratch.list_level[f - first] = _level(net, scratch, net.node[f], time)
    net.tally[WORK] += end - first
    return blocker(votes, agent, e, scratch.list_level, first)


@subroutine
def _scan(net: Network, scratch: Scratch, votes: Votes, v: int, time: int, horizon: int) -> int:
    """Queue the arcs of a node that has joined. Returns the time by which the leap surely ends."""
    up = net.parent[v]
    if up >= 0 and not _rises(net, scratch, up) and net.flow[v] > net.minimum[v]:
        meeting = time + net.level[up] - net.level[v]
        if up == len(net.parent) - 1:
            horizon = min(horizon, meeting)
        else:
            push(scratch.heap, meeting, ~up)
    net.tally[WORK] += 4 * (net.first[v + 1] - net.first[v])
    for at in range(net.first[v], net.first[v + 1]):
        arc = net.arcs[at]
        if arc < 0:
            if ~arc < v and net.flow[~arc] < net.capacity[~arc] and not _rises(net, scratch, ~arc):
                push(scratch.heap, time + max(net.level[~arc] - net.level[v], 0), arc)
            continue
        held = net.held[net.owner[arc]]
        if net.allowed[arc] and held != arc:
            opening = _opens(net, scratch, votes, arc, held if held >= 0 else scratch.rival[net.owner[arc]], time)
            if opening < horizon:
                push(scratch.heap, opening, arc)
    return horizon


@subroutine
def leap(net: Network, scratch: Scratch, votes: Votes, reached: int) -> int:
    """Raise the region as far as needed. Returns its new size, or 0 if it could rise for ever."""
    region = scratch.region
    heap = scratch.heap
    horizon = FAR
    scanned = 0
    time = 0
    heap[0, 0] = 0
    for index in range(reached):
        scratch.joined[region[index]] = 0
    while True:
        while scanned < reached:
            horizon = _scan(net, scratch, votes, region[scanned], time, horizon)
            scanned += 1
        if heap[0, 0] == 0 or heap[1, 0] >= horizon:
            time = horizon
            break
        time, arc = pop(heap)
        v = ~arc
        if arc >= 0:
            f = _blocker(net, scratch, votes, arc, time)
            if f >= 0:
                scratch.rival[net.owner[arc]] = f
                opening = _opens(net, scratch, votes, arc, f, time)
                if opening < horizon:
                    push(heap, opening, arc)
                continue
            held = net.held[net.owner[arc]]
            if held < 0 or _blocker(net, scratch, votes, held, time) >= 0:
                break
            v = net.node[held]
        if not _rises(net, scratch, v):
            scratch.seen[v] = net.tally[STAMP]
            scratch.joined[v] = time
            region[reached] = v
            reached += 1
    if time == FAR:
        return 0
    for index in range(reached):
        net.level[region[index]] += time - scratch.joined[region[index]]
    return reached
