"""An independent set of a graphic matroid."""

from collections.abc import Collection
from itertools import islice
from typing import Any

from ..independent_set import IndependentSet, Memo


class Forest(IndependentSet):
    """Rooted trees give circuits, and a union-find gives spans.

    A removal does not split the union-find, which may then join too much. An exchange mends that by itself.
    Otherwise it is rebuilt, once climbing the trees in its place has cost as much as that will.
    """

    def __init__(self, ends: Any) -> None:
        super().__init__()
        self._ends = ends
        self._up: dict[int, tuple[int, Any]] = {}  # a vertex's parent and the edge to it
        self._leader: dict[int, int] = {}
        self._missing = self._climbed = 0  # joins that no edge stands for; steps taken because of those

    def add(self, element: Any) -> None:
        self.members.add(element)
        u, v = self._ends[element]
        up = self._up
        a = _find(self._leader, u)
        b = _find(self._leader, v)
        if a == b:
            self._missing -= 1
        else:
            self._leader[a] = b
        # Turning the shorter of the two root paths round keeps n additions within O(n log n).
        a, b = u, v
        while a in up and b in up:
            a, b = up[a][0], up[b][0]
        vertex, link = (v, (u, element)) if a in up else (u, (v, element))
        while (old := up.get(vertex)) is not None:
            up[vertex] = link
            link = (vertex, old[1])
            vertex = old[0]
        up[vertex] = link

    def remove(self, element: Any) -> None:
        self.members.remove(element)
        u, v = self._ends[element]
        del self._up[u if self._up.get(u) == (v, element) else v]
        self._missing += 1

    def fits(self, element: Any) -> bool:
        u, v = self._ends[element]
        if self._missing and self._climbed > len(self._up):
            self._leader = {child: parent for child, (parent, _) in self._up.items()}
            self._missing = self._climbed = 0
        if _find(self._leader, u) != _find(self._leader, v):
            return True
        return self._missing > 0 and self._root(u) != self._root(v)

    def circuit(self, element: Any) -> Collection[Any] | None:
        return self._circuit_beyond(element, {})

    def _circuit_beyond(self, element: Any, memo: Memo) -> Collection[Any] | None:
        """Climb from both ends in turn until one reaches a vertex that the other has passed.

        The memo is a union-find that contracts the edges given before, each group into its highest vertex.
        """
        contracted = memo.setdefault(self, {})
        up = self._up
        u, v = self._ends[element]
        u = _find(contracted, u)
        v = _find(contracted, v)
        if u == v:
            return ()
        mine, theirs = {u: 0}, {v: 0}  # the vertices passed, each with its number of steps
        while u not in theirs:
            if v in up:
                u, v, mine, theirs = v, u, theirs, mine
            elif u not in up:
                return None
            u = up[u][0]
            if u in contracted:
                u = _find(contracted, u)
            mine[u] = len(mine)
        path = [*islice(mine, mine[u]), *islice(theirs, theirs[u])]
        contracted |= dict.fromkeys(path, u)
        return [up[vertex][1] for vertex in path]

    def _root(self, vertex: int) -> int:
        while vertex in self._up:
            vertex = self._up[vertex][0]
            self._climbed += 1
        return vertex


def _find(leader: dict[int, int], vertex: int) -> int:
    """The leader of a vertex's group, which is the one that has no entry. The path to it is halved."""
    while (above := leader.get(vertex)) is not None:
        leader[vertex] = higher = leader.get(above, above)
        vertex = higher
    return vertex
