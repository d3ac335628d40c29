"""An independent set of a sparsity matroid, by the pebble game of Lee and Streinu.

Each member is directed out of one of its ends, and a vertex has at most k such edges. What it has fewer are its
*pebbles*. An edge fits if l + 1 pebbles can be gathered on its ends, by reversing paths that lead from them to other
pebbles. If not, the vertices reached are a *block*: they span as many members as they may, and those are the circuit.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ...base.arrays import Array, offsets
from ...compiled.kernels import Kernel, subroutine
from ...core.independent_set import IndependentSet, Memo

FIRST, LOAD, SEEN, WAY_IN, BEFORE, QUEUE = range(6)  # columns of `vertices`; the out-edges are `slots` from FIRST on
LABEL, SIZE = range(2)  # columns of `blocks`; vertices of one label lie in a common block
K, PAIR, LOOP, STAMP = range(4)  # `rules`: k, the most out-edges beside which an edge or a loop fits, and a counter
TEST, ADD, CIRCUIT = range(3)  # the aims of a move
STEPS_PER_EDGE = 16  # roughly, in a greedy pass; it decides when the game is compiled


class PebbleGame(IndependentSet):
    def __init__(self, ends: Array, k: int, slack: int, ground: Sequence[Any], position: Mapping[Any, int]) -> None:
        """`slack` is the l of (k, l)."""
        super().__init__()
        self._ends = ends
        self._ground = ground
        self._position = position
        self._size = STEPS_PER_EDGE * len(ends)
        self._rules = np.array([max(min(most, len(ends)), -1) for most in (k, 2 * k - slack - 1, k - slack - 1, 1)])
        first = offsets(np.bincount(ends.ravel()))
        self._vertices = np.zeros((len(first), QUEUE + 1), np.int64)
        self._slots = np.empty(ends.size, np.int64)
        self._vertices[:, FIRST] = first
        self._in_block = np.zeros(len(ends), np.int64)  # per edge, when it was last found in a block
        self._blocks = np.zeros((len(first), 2), np.int64)
        self._oldest = 1  # Older labels are from before a removal.

    def _gather(self, element: Any, aim: int, blocks: Array, oldest: int) -> int:
        game = self._ends, self._vertices, self._slots, self._rules, self._in_block
        return _play(*game, blocks, oldest, self._position[element], aim, size=self._size)

    def fits(self, element: Any) -> bool:
        return self._gather(element, TEST, self._blocks, self._oldest) < 0

    def add(self, element: Any) -> None:
        self.members.add(element)
        self._gather(element, ADD, self._blocks, self._oldest)

    def remove(self, element: Any) -> None:
        self.members.remove(element)
        edge = self._position[element]
        for vertex in self._ends[edge].tolist():
            first, load = self._vertices[vertex, : LOAD + 1].tolist()
            out = self._slots[first : first + load].tolist()
            if edge in out:
                self._slots[first + out.index(edge)] = out[-1]
                self._vertices[vertex, LOAD] = load - 1
        if self._in_block[edge] >= self._oldest:
            self._oldest = self._rules.item(STAMP) + 1

    def circuit(self, element: Any) -> Collection[Any] | None:
        return self._circuit_beyond(element, {})

    def _circuit_beyond(self, element: Any, memo: Memo) -> Collection[Any] | None:
        """The memo has the blocks whose edges were given, and a mask of those edges."""
        if self not in memo:
            memo[self] = np.zeros(self._blocks.shape, np.int64), np.zeros(len(self._ends), bool)
        blocks, is_given = memo[self]
        reached = self._gather(element, CIRCUIT, blocks, 1)
        if reached <= 0:
            return None if reached < 0 else ()
        first, load = self._vertices[self._vertices[:reached, QUEUE], : LOAD + 1].T
        edges = self._slots[np.arange(load.sum()) + np.repeat(first - offsets(load)[:-1], load)]
        edges = edges[~is_given[edges]]
        is_given[edges] = True
        return [self._ground[edge] for edge in edges.tolist()]


@Kernel
def _play(
    ends: Array,
    vertices: Array,
    slots: Array,
    rules: Array,
    in_block: Array,
    blocks: Array,
    oldest: int,
    edge: int,
    aim: int,
) -> int:
    """Gather pebbles on an edge's ends. If there are enough, return -1, and make the edge a member if that is the aim.

    Otherwise label the block, leave it in the queue and return its size; or return 0 if it is known already.
    """
    u, v = ends[edge, 0], ends[edge, 1]
    most = rules[LOOP] if u == v else rules[PAIR]
    if most < 0 or oldest <= blocks[u, LABEL] == blocks[v, LABEL]:
        return 0
    while vertices[u, LOAD] + (0 if u == v else vertices[v, LOAD]) > most:
        reached = _fetch_pebble(ends, vertices, slots, rules, u, v)
        if reached > 0:
            if aim == TEST:
                reached = _extend_block(ends, vertices, slots, rules, in_block, reached)
            _label_block(vertices, reached, blocks, oldest, rules[STAMP])
            return reached
    if aim == ADD:
        tail = u if vertices[u, LOAD] <= vertices[v, LOAD] else v
        slots[vertices[tail, FIRST] + vertices[tail, LOAD]] = edge
        vertices[tail, LOAD] += 1
    return -1


@subroutine
def _fetch_pebble(ends: Array, vertices: Array, slots: Array, rules: Array, u: int, v: int) -> int:
    """Reverse a shortest path from `u` or `v` to another vertex with a pebble, and return 0; or count those reached."""
    rules[STAMP] += 1
    vertices[0, QUEUE] = u
    vertices[1, QUEUE] = v
    done = 0
    queued = 1 + int(u != v)
    vertices[u, SEEN] = vertices[v, SEEN] = rules[STAMP]
    while done < queued:
        tail = vertices[done, QUEUE]
        done += 1
        for slot in range(vertices[tail, FIRST], vertices[tail, FIRST] + vertices[tail, LOAD]):
            head = ends[slots[slot], 0] + ends[slots[slot], 1] - tail
            if vertices[head, SEEN] == rules[STAMP]:
                continue
            vertices[head, SEEN] = rules[STAMP]
            vertices[head, WAY_IN] = slot
            vertices[head, BEFORE] = tail
            vertices[queued, QUEUE] = head
            queued += 1
            if vertices[head, LOAD] < rules[K]:
                vacant = vertices[head, FIRST] + vertices[head, LOAD]
                vertices[head, LOAD] += 1
                while head != u and head != v:
                    slots[vacant] = slots[vertices[head, WAY_IN]]
                    vacant = vertices[head, WAY_IN]
                    head = vertices[head, BEFORE]
                vertices[head, LOAD] -= 1
                slots[vacant] = slots[vertices[head, FIRST] + vertices[head, LOAD]]
                return 0
    return queued


@subroutine
def _extend_block(ends: Array, vertices: Array, slots: Array, rules: Array, in_block: Array, reached: int) -> int:
    """Mark the block's edges, and return its size. A large block first takes in each vertex with k edges into it."""
    before = 0
    while 16 * (reached - before) > len(vertices):
        before = reached
        for tail in range(len(vertices)):
            first = vertices[tail, FIRST]
            inside = 0
            for slot in range(first, first + vertices[tail, LOAD] * int(vertices[tail, SEEN] != rules[STAMP])):
                inside += int(vertices[ends[slots[slot], 0] + ends[slots[slot], 1] - tail, SEEN] == rules[STAMP])
            if inside == rules[K]:
                vertices[tail, SEEN] = rules[STAMP]
                vertices[reached, QUEUE] = tail
                reached += 1
    for index in range(reached):
        tail = vertices[index, QUEUE]
        for slot in range(vertices[tail, FIRST], vertices[tail, FIRST] + vertices[tail, LOAD]):
            in_block[slots[slot]] = rules[STAMP]
    return reached


@subroutine
def _label_block(vertices: Array, reached: int, blocks: Array, oldest: int, new_label: int) -> None:
    """Give the queued vertices one label, unless they have that of a larger block.

    Two blocks with two vertices in common form a block together, so they share their label.
    """
    label = new_label
    size = 0
    shared = 0
    for index in range(reached):
        vertex = vertices[index, QUEUE]
        if blocks[vertex, LABEL] < oldest:
            blocks[vertex, SIZE] = 0
        elif blocks[vertex, LABEL] == label:
            shared += 1
        elif blocks[vertex, SIZE] > size:
            label = blocks[vertex, LABEL]
            size = blocks[vertex, SIZE]
            shared = 1
    label, size = (label, max(size, reached)) if shared > 1 else (new_label, reached)
    for index in range(reached):
        vertex = vertices[index, QUEUE]
        if blocks[vertex, SIZE] <= size:
            blocks[vertex, LABEL] = label
            blocks[vertex, SIZE] = size
