"""An independent set of a graphic matroid."""

from collections.abc import Collection
from typing import Any

from ..independent_set import IndependentSet


class Forest(IndependentSet):
    """Rooted trees give circuits, and a union-find, rebuilt after removals, gives spans."""

    def __init__(self, ends: Any) -> None:
        super().__init__()
        self._ends = ends
        self._up: dict[int, tuple[int, Any]] = {}  # a vertex's parent and the edge to it
        self._leader: dict[int, int] | None = {}

    def add(self, element: Any) -> None:
        super().add(element)
        u, v = self._ends[element]
        if self._leader is not None:
            self._leader[self._find(u)] = self._find(v)
        # Turning the shorter of the two root paths round keeps n additions within O(n log n).
        a, b = u, v
        while a in self._up and b in self._up:
            a, b = self._up[a][0], self._up[b][0]
        vertex, link = (v, (u, element)) if a in self._up else (u, (v, element))
        while (old := self._up.get(vertex)) is not None:
            self._up[vertex] = link
            vertex, link = old[0], (vertex, old[1])
        self._up[vertex] = link

    def remove(self, element: Any) -> None:
        super().remove(element)
        u, v = self._ends[element]
        del self._up[u if self._up.get(u) == (v, element) else v]
        self._leader = None

    def fits(self, element: Any) -> bool:
        u, v = self._ends[element]
        return self._find(u) != self._find(v)

    def circuit(self, element: Any) -> Collection[Any] | None:
        """Climb from both ends in turn until one reaches a vertex that the other has passed."""
        u, v = self._ends[element]
        mine: list[Any] = []
        theirs: list[Any] = []
        my_steps, their_steps = {u: 0}, {v: 0}
        while u not in their_steps:
            if v in self._up:
                u, v, mine, theirs, my_steps, their_steps = v, u, theirs, mine, their_steps, my_steps
            elif u not in self._up:
                return None
            u, edge = self._up[u]
            mine.append(edge)
            my_steps[u] = len(mine)
        return mine + theirs[: their_steps[u]]

    def _find(self, vertex: int) -> int:
        if self._leader is None:
            self._leader = {child: parent for child, (parent, _) in self._up.items()}
        leader = self._leader
        while (above := leader.get(vertex)) is not None:
            leader[vertex] = higher = leader.get(above, above)
            vertex = higher
        return vertex
