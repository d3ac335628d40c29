"""An independent set of the dual of a graphic matroid."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import FAR, Array, offsets
from ...compiled.kernels import Kernel
from ...core.independent_set import IndependentSet

STEPS_PER_EDGE = 8  # roughly, in a greedy pass; it decides when the search is compiled


class Incidence(NamedTuple):
    """The rows from `first[v]` on hold each edge at vertex `v`, with its other end."""

    ends: Array
    first: Array
    rows: Array

    @classmethod
    def of(cls, ends: Array) -> "Incidence":
        vertices = ends.ravel()
        at = np.argsort(vertices, kind="stable")
        return cls(ends, offsets(np.bincount(vertices)), np.column_stack([at // 2, vertices[at ^ 1]]).astype(np.int32))


class NoBond(IndependentSet):
    """Edges whose deletion disconnects nothing. Another fits if its ends stay joined without it and the members.

    Otherwise it is a bridge, and the members that cross its cut are its circuit. A bridge stays one while the set
    grows, so later searches stop at it. As a search costs only the smaller side, all that fail take O(m log m).
    """

    def __init__(self, graph: Incidence, ground: Sequence[Any], position: Mapping[Any, int]) -> None:
        super().__init__()
        self._graph = graph
        self._ground = ground
        self._position = position
        self._closed = np.zeros(len(ground), np.int64)  # FAR for a member; for a bridge, the epoch that found it
        self._marks = np.zeros((3, len(graph.first)), np.int64)
        self._cut = np.empty(len(ground), np.int64)
        self._epoch = self._stamp = 1

    def _search(self, edge: int, closed_from: int) -> int:
        self._stamp += 2
        size = STEPS_PER_EDGE * len(self._ground)
        return _find_cut(*self._graph, self._closed, closed_from, edge, self._marks, self._stamp, self._cut, size=size)

    def fits(self, element: Any) -> bool:
        edge = self._position[element]
        if self._closed.item(edge) == self._epoch:
            return False
        if self._search(edge, self._epoch) >= 0:
            self._closed[edge] = self._epoch
            return False
        return True

    def circuit(self, element: Any) -> Collection[Any] | None:
        count = self._search(self._position[element], FAR)
        return None if count < 0 else list(map(self._ground.__getitem__, self._cut[:count].tolist()))

    def add(self, element: Any) -> None:
        self.members.add(element)
        self._closed[self._position[element]] = FAR

    def remove(self, element: Any) -> None:
        self.members.remove(element)
        self._closed[self._position[element]] = 0
        self._epoch += 1


@Kernel
def _find_cut(
    ends: Array, first: Array, rows: Array, closed: Array, bar: int, edge: int, marks: Array, stamp: int, cut: Array
) -> int:
    """Search from both ends of an edge in turn, along the other edges whose `closed` is below `bar`.

    Return -1 if the searches meet. Otherwise write the other edges that leave the exhausted side to `cut`, and return
    their number. The rows of `marks` get each side's queue, and each vertex's stamp.
    """
    if ends[edge, 0] == ends[edge, 1]:
        return -1
    for side in range(2):
        marks[side, 0] = ends[edge, side]
        marks[2, ends[edge, side]] = stamp + side
    side = 0
    done = 0
    queued = 1
    work = 0
    their_done = 0
    their_queued = 1
    their_work = 0
    while done < queued and their_done < their_queued:
        vertex = marks[side, done]
        theirs = marks[1 - side, their_done]
        if work + first[vertex + 1] - first[vertex] > their_work + first[theirs + 1] - first[theirs]:
            side, done, queued, work, their_done, their_queued, their_work = (
                1 - side, their_done, their_queued, their_work, done, queued, work,
            )  # fmt: skip
            vertex = theirs
        done += 1
        work += first[vertex + 1] - first[vertex]
        for row in range(first[vertex], first[vertex + 1]):
            other = rows[row, 1]
            if rows[row, 0] != edge and closed[rows[row, 0]] < bar and marks[2, other] != stamp + side:
                if marks[2, other] == stamp + 1 - side:
                    return -1
                marks[2, other] = stamp + side
                marks[side, queued] = other
                queued += 1
    count = 0
    for index in range(queued):
        for row in range(first[marks[side, index]], first[marks[side, index] + 1]):
            if rows[row, 0] != edge and marks[2, rows[row, 1]] != stamp + side:
                cut[count] = rows[row, 0]
                count += 1
    return count
