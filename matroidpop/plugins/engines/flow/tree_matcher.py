"""One round of the level algorithm on nested capacities, with a level per element, in kernels.

The flow engine keeps its levels on nodes, which is faster; refutations and repeats need these.
An element outside the base has as its circuit the base's members under the lowest full node above it, and in the level
matroid only the highest of those. A pass searches depth first from each filler: cutting a member opens the full nodes
above it whose top level is its own, and an admissible element there frees its owner. A node belongs to the first cut
on the path that opens it, so the exchanges along a path are valid together.
"""

from typing import NamedTuple

import numpy as np

from ....base.arrays import FAR, Array, mask_of
from ....base.run import Run
from ....compiled.kernels import Kernel, inline, subroutine
from ....core.instance import Instance
from .greedy import first_base

OUTSIDE, STANDING, CUT = range(3)


class _Tree(NamedTuple):
    parent: Array
    room: Array  # beside the base
    top: Array  # the highest level of the base under a node
    claim: Array  # the cut that opened it
    first: Array  # of the entrants whose circuit it is


class _Entrants(NamedTuple):
    """The admissible elements and the base."""

    node: Array
    level: Array
    owner: Array
    usable: Array
    state: Array
    following: Array
    held: Array  # per agent
    escape: Array  # per agent, the entrant that freed it
    moved: Array  # the agents who were freed, in order; its last entry counts them
    path: Array  # per depth: the cut, the node in hand, and the entrant that takes the cut's place


class TreeMatcher:
    def __init__(self, instance: Instance, levels: Array) -> None:
        tree = instance.matroid.capacity_tree()
        assert tree is not None
        self._node = tree.node
        self._owner = instance.owner
        self.base, self.held = first_base(instance, tree, levels)
        room = tree.capacity - tree.load(self.base)
        room[tree.root] = 0  # the matroid is truncated to the agents
        self._tree = _Tree(tree.parent, room, np.empty_like(room), *np.empty((2, len(room)), np.int32))

    def match(self, levels: Array, usable: Array, run: Run) -> None:
        in_base = mask_of(self.base, len(levels))
        agents = len(self.held)
        self._elements = entrants = np.flatnonzero(usable | in_base)
        held = np.full(agents, -1, np.int32)
        kept = np.flatnonzero((self.held[self._owner[entrants]] == entrants) & usable[entrants])
        held[self._owner[entrants[kept]]] = kept
        scratch = (np.empty(shape, np.int32) for shape in (agents, agents + 1, (agents + 1, 3)))
        described = (
            self._node[entrants],
            levels[entrants],
            self._owner[entrants],
            usable[entrants],
            in_base[entrants].astype(np.int8),
        )
        self._entrants = _Entrants(*described, np.empty(len(entrants), np.int32), held, *scratch)
        while _search(self._tree, self._entrants, -1, size=len(levels)):
            run.check()
            run.counts["searches"] += 1
        self.held = np.where(held >= 0, entrants[held], -1)
        self.base = entrants[self._entrants.state != OUTSIDE]

    def unspanned(self, levels: Array, run: Run, filler: int = -1) -> Array:
        tree = self._tree
        entrants = self._entrants
        if filler >= 0:
            _search(tree, entrants, int(np.searchsorted(self._elements, filler)), size=len(levels))
        _mark_open(tree, size=len(levels))
        unspanned = tree.top[self._node] == levels
        unspanned[self.base] = entrants.state[entrants.state != OUTSIDE] == CUT
        return unspanned

    def moves(self) -> tuple[Array, Array]:
        agents = self._entrants.moved[: self._entrants.moved[-1]]
        return self.held[agents], self._elements[self._entrants.escape[agents]]


@subroutine
def _prepare(tree: _Tree, entrants: _Entrants) -> None:
    """List each entrant at the node of its circuit, with those of waiting agents in front."""
    for node in range(len(tree.parent)):
        tree.top[node] = tree.claim[node] = tree.first[node] = -1
    for agent in range(len(entrants.held)):
        entrants.escape[agent] = -1
    entrants.moved[-1] = 0
    for waiting in range(2):
        for entrant in range(len(entrants.node)):
            node = entrants.node[entrant]
            if entrants.state[entrant] != OUTSIDE and not waiting:
                entrants.state[entrant] = STANDING
                tree.top[node] = max(tree.top[node], entrants.level[entrant])
            elif entrants.state[entrant] == OUTSIDE and (entrants.held[entrants.owner[entrant]] < 0) == waiting:
                while tree.room[node] > 0:
                    node = tree.parent[node]
                entrants.following[entrant] = tree.first[node]
                tree.first[node] = entrant if entrants.usable[entrant] else tree.first[node]
    for node in range(len(tree.parent) - 1):
        tree.top[tree.parent[node]] = max(tree.top[tree.parent[node]], tree.top[node])


@inline
def _cut(tree: _Tree, entrants: _Entrants, member: int, depth: int) -> None:
    """Mark a member as cut, put it on the search path, and let it claim the unclaimed nodes above it at its level."""
    node = entrants.node[member]
    entrants.state[member] = CUT
    entrants.path[depth, 0] = member
    entrants.path[depth, 1] = node
    while node >= 0 and tree.top[node] == entrants.level[member]:
        if tree.claim[node] < 0:
            tree.claim[node] = member
        node = tree.parent[node]


@subroutine
def _search_from(tree: _Tree, entrants: _Entrants, filler: int) -> int:
    """Returns the depth at which a waiting agent is reached, or -1."""
    path = entrants.path
    depth = 0
    _cut(tree, entrants, filler, 0)
    entrant = filler if entrants.usable[filler] else -1
    while depth >= 0:
        if entrant < 0:
            node = path[depth, 1]
            while node >= 0 and (tree.claim[node] != path[depth, 0] or tree.first[node] < 0):
                node = tree.parent[node]
            path[depth, 1] = node
            if node < 0:
                depth -= 1
                continue
            entrant = tree.first[node]
            tree.first[node] = entrants.following[entrant]
        agent = entrants.owner[entrant]
        if entrants.escape[agent] < 0 and entrants.level[entrant] == entrants.level[path[depth, 0]]:
            entrants.escape[agent] = path[depth, 2] = entrant
            if entrants.held[agent] < 0:
                return depth
            entrants.moved[entrants.moved[-1]] = agent
            entrants.moved[-1] += 1
            depth += 1
            _cut(tree, entrants, entrants.held[agent] + 0, depth)
        entrant = -1
    return -1


@inline
def _shift(tree: _Tree, entrants: _Entrants, length: int, leaving: int, entering: int) -> bool:
    """Move the path's load from one of its columns to another. Returns whether that fits."""
    fits = True
    for column, change in (leaving, 1), (entering, -1):
        for depth in range(length):
            node = entrants.node[entrants.path[depth, column]]
            while node >= 0:
                tree.room[node] += change
                fits &= tree.room[node] >= 0
                node = tree.parent[node]
    return fits


@subroutine
def _exchange(tree: _Tree, entrants: _Entrants, length: int) -> None:
    """Earlier exchanges of the pass may have changed the circuits, so one that does not fit is left to the next."""
    path = entrants.path
    fits = _shift(tree, entrants, length, 0, 2)
    if not fits:
        _shift(tree, entrants, length, 2, 0)
    for depth in range(length):
        node = entrants.node[path[depth, 0]]
        while node >= 0:
            tree.claim[node] = -1 if tree.claim[node] == path[depth, 0] else tree.claim[node]
            node = tree.parent[node]
        if fits:
            entrants.state[path[depth, 0]] = OUTSIDE
            entrants.state[path[depth, 2]] = STANDING
            entrants.held[entrants.owner[path[depth, 2]]] = path[depth, 2]


@Kernel
def _search(tree: _Tree, entrants: _Entrants, only: int) -> bool:
    """Search once from all fillers, or from `only` one.

    Return whether a path was found; if not, `state` marks the cuts.
    """
    _prepare(tree, entrants)
    found = False
    for member in range(max(only, 0), len(entrants.node) if only < 0 else only + 1):
        if entrants.state[member] == STANDING and entrants.held[entrants.owner[member]] != member:
            depth = _search_from(tree, entrants, member)
            if depth >= 0:
                _exchange(tree, entrants, depth + 1)
                found = True
    return found


@Kernel
def _mark_open(tree: _Tree) -> None:
    """After a pass that found no path, turn `top` into the level that is unspanned under each node, if any is."""
    for node in range(len(tree.parent) - 1, -1, -1):
        if tree.room[node] > 0:
            tree.top[node] = tree.top[tree.parent[node]]
        elif tree.claim[node] < 0:
            tree.top[node] = -FAR
