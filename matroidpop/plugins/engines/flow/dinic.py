"""Filling deficits along admissible arcs: one phase of Dinic's method, run against the flow."""

from ....compiled.kernels import inline, subroutine
from .state import STAMP, WORK, Network, Scratch

SPARE = -1
BLOCKED = -2


@inline
def supplier(net: Network, v: int, arc: int, root_owes: bool) -> int:
    """The node that would lose a unit if `v` gained one by this arc; or SPARE; or BLOCKED."""
    if arc >= 0:
        held = net.held[net.owner[arc]]
        return SPARE if held < 0 else net.node[held]
    other = ~arc
    if other < v:
        return other if net.flow[other] < net.capacity[other] and net.level[other] <= net.level[v] else BLOCKED
    if net.flow[v] == net.minimum[v] or net.level[v] < net.level[other]:
        return BLOCKED
    return SPARE if other == len(net.parent) - 1 and not root_owes else other


@inline
def _pull(net: Network, v: int, arc: int) -> None:
    """Send one unit into `v` along an arc: an agent takes the element `arc`, or the unit comes from the tree
    node `~arc`.
    """
    if arc >= 0:
        net.held[net.owner[arc]] = arc
    elif ~arc < v:
        net.flow[~arc] += 1
    else:
        net.flow[v] -= 1


@subroutine
def explore(net: Network, scratch: Scratch, sources: int) -> tuple[int, bool]:
    """Layer the nodes that the sources reach. Returns how many, and whether a spare unit is among them.

    It stops after a layer once it has seen as many spare units as the sources owe.
    """
    net.tally[STAMP] += 1
    stamp = net.tally[STAMP]
    region = scratch.region
    owed = 0
    root_owes = region[0] == len(net.parent) - 1
    for index in range(sources):
        v = region[index]
        scratch.seen[v] = stamp
        scratch.depth[v] = 0
        scratch.cursor[v] = net.first[v]
        owed += net.deficit[v]
    reached = sources
    done = 0
    layer_end = sources
    spare = 0
    work = 0
    while done < reached:
        v = region[done]
        done += 1
        work += net.live[v] - net.first[v]
        for at in range(net.first[v], net.live[v]):
            other = supplier(net, v, net.arcs[at], root_owes)
            if other == SPARE:
                spare += 1
            elif other != BLOCKED and scratch.seen[other] != stamp:
                scratch.seen[other] = stamp
                scratch.depth[other] = scratch.depth[v] + 1
                scratch.cursor[other] = net.first[other]
                region[reached] = other
                reached += 1
        if done == layer_end:
            if spare >= owed:
                break
            layer_end = reached
    net.tally[WORK] += 2 * work
    return reached, spare > 0


@subroutine
def fill(net: Network, scratch: Scratch, sources: int) -> int:
    """Augment down the layers until no path is left. Keeps the sources that still owe, and counts them."""
    stamp = net.tally[STAMP]
    path = scratch.path
    cursor = scratch.cursor
    owing = 0
    root_owes = scratch.region[0] == len(net.parent) - 1
    for index in range(sources):
        source = path[0] = scratch.region[index]
        depth = 0
        while depth >= 0 and net.deficit[source] > 0:
            v = path[depth]
            if cursor[v] == net.live[v]:
                scratch.depth[v] = -1  # a dead end
                depth -= 1
                continue
            other = supplier(net, v, net.arcs[cursor[v]], root_owes)
            if other == SPARE:
                for step in range(depth + 1):
                    _pull(net, path[step], net.arcs[cursor[path[step]]])
                net.deficit[source] -= 1
                depth = 0
            elif other != BLOCKED and scratch.seen[other] == stamp and scratch.depth[other] == depth + 1:
                depth += 1
                path[depth] = other
            else:
                cursor[v] += 1
        if net.deficit[source] > 0:
            scratch.region[owing] = source
            owing += 1
    return owing
