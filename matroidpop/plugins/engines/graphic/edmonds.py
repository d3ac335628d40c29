"""A heaviest arborescence in O(m log n): Edmonds' algorithm, with Tarjan's mergeable heaps.

From each vertex, follow cheapest arcs until the path meets the root, an earlier path or itself.
A cycle becomes a new node. A node's *price* is the cost of its cheapest arc, and is taken off
all its arcs. The prices are the dual solution, and give the levels of a certificate.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ....base.arrays import Array, per_segment
from ....compiled.kernels import Kernel, inline, subroutine
from ....compiled.union_find import find
from ....core.forms.arc_matroid import ArcMatroid
from ....core.instance import Outcome
from .forests import bottlenecks


class _Heaps(NamedTuple):
    """Skew heaps of arcs. A cost is stored relative to the parent's, so adding to a heap is O(1)."""

    cost: Array
    left: Array
    right: Array
    top: Array  # per node


class _Nodes(NamedTuple):
    leader: Array
    cycle: Array  # the node that it was contracted into
    arc: Array
    price: Array
    walk: Array  # the vertex whose path reached it


def heaviest_arborescence(arcs: ArcMatroid, start: Array, score: Array) -> Outcome:
    size = len(score)
    room = 2 * arcs.root + 2

    def unset(count: int) -> Array:
        return np.full(count, -1, np.int32)

    cost = per_segment(np.maximum, score, start)[arcs.tail] - score
    heaps = _Heaps(cost, unset(size), unset(size), unset(room))
    nodes = _Nodes(np.arange(room, dtype=np.int32), unset(room), unset(room), np.zeros(room, np.int64), unset(room))
    count = _contract(arcs.tail, arcs.head, arcs.root, heaps, nodes, size=size)
    if count < 0:
        return Outcome(None)
    solution = np.empty(arcs.root, np.int64)
    level = np.empty(arcs.root, np.int64)
    _expand(arcs.tail, arcs.root, count, nodes, solution, level, size=size)
    return Outcome(solution, partial(_levels, arcs, solution, level, score))


def _levels(arcs: ArcMatroid, solution: Array, level: Array, score: Array) -> tuple[Array, ...]:
    floor = level.min(initial=0) - int(np.ptp(score)) - 1 if len(score) else 0  # for loops
    return (np.maximum(bottlenecks(arcs, solution, level, np.arange(len(score))), floor),)


@inline
def _add(heaps: _Heaps, top: int, amount: int) -> None:
    """Add an amount to every cost in a heap. Costs are stored relative to their parent's, so only the top changes."""
    if top >= 0:
        heaps.cost[top] += amount


@subroutine
def _merge(heaps: _Heaps, a: int, b: int) -> int:
    """Merge two skew heaps, of which -1 is the empty one, and return the new top."""
    if a < 0 or b < 0:
        return max(a, b)
    if heaps.cost[b] < heaps.cost[a]:
        a, b = b, a
    top = a
    while True:
        heaps.cost[b] -= heaps.cost[a]
        below = heaps.right[a]
        heaps.right[a] = heaps.left[a]
        if below < 0:
            heaps.left[a] = b
            return top
        if heaps.cost[b] < heaps.cost[below]:
            below, b = b, below
        heaps.left[a] = below
        a = below


@Kernel
def _contract(tail: Array, head: Array, root: int, heaps: _Heaps, nodes: _Nodes) -> int:
    """Returns the number of nodes, or -1 if some vertex cannot reach the root."""
    for arc in range(len(tail)):
        heaps.top[tail[arc]] = _merge(heaps, heaps.top[tail[arc]], arc)
    nodes.walk[root] = root
    count = root + 1
    for walk in range(root):
        node = find(nodes.leader, walk)
        while nodes.walk[node] < 0:
            arc = heaps.top[node]
            if arc < 0:
                return -1
            inside = find(nodes.leader, head[arc]) == node
            if inside:  # the arcs below it get their own costs back; otherwise its cost is the price
                _add(heaps, heaps.left[arc], heaps.cost[arc])
                _add(heaps, heaps.right[arc], heaps.cost[arc])
            heaps.top[node] = _merge(heaps, heaps.left[arc], heaps.right[arc])
            if inside:
                continue
            nodes.arc[node] = arc
            nodes.price[node] = heaps.cost[arc]
            nodes.walk[node] = walk
            node = find(nodes.leader, head[arc])
            if nodes.walk[node] == walk:
                while node != count:
                    nodes.cycle[node] = nodes.leader[node] = count
                    heaps.top[count] = _merge(heaps, heaps.top[count], heaps.top[node])
                    node = find(nodes.leader, head[nodes.arc[node]])
                count += 1
    return count


@Kernel
def _expand(tail: Array, root: int, count: int, nodes: _Nodes, solution: Array, level: Array) -> None:
    """Outermost first, take each node's arc unless an arc from further out already leaves it."""
    for node in range(count - 1, -1, -1):
        around = nodes.price[nodes.cycle[node]] if nodes.cycle[node] >= 0 else 0
        nodes.price[node] += around
        if node != root and nodes.arc[node] >= 0:
            arc = nodes.arc[node]
            inner = tail[arc]
            solution[inner] = arc
            level[inner] = -around
            while inner != node:
                nodes.arc[inner] = -1
                inner = nodes.cycle[inner]
