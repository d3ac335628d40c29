"""The transversal matroid: a set is independent if its elements can take distinct slots."""

from collections import deque
from collections.abc import Collection, Mapping
from typing import Any

from ...base.errors import labels, mapping, quote
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid


class Transversal(Matroid):
    """`neighbours` maps each element to the slots that it can take."""

    trusted = True

    def __init__(self, neighbours: Mapping[Any, Any]) -> None:
        super().__init__(list(mapping(neighbours, "matroid.neighbours")))
        self._slots = {e: labels(slots, f"matroid.neighbours[{quote(e)}]") for e, slots in neighbours.items()}

    def _description(self) -> dict[str, Any]:
        return {"type": "transversal", "neighbours": self._slots}

    def independent_set(self) -> IndependentSet:
        return _Matching(self._slots)


class _Matching(IndependentSet):
    def __init__(self, slots: Mapping[Any, list[Any]]) -> None:
        super().__init__()
        self._slots = slots
        self._holder: dict[Any, Any] = {}
        self._slot: dict[Any, Any] = {}

    def _search(self, element: Any) -> tuple[Any, dict[Any, Any]]:
        """A free slot at the end of an alternating path, or None; and who wants each slot reached."""
        wanted_by: dict[Any, Any] = {}
        queue = deque([element])
        while queue:
            mover = queue.popleft()
            for slot in self._slots[mover]:
                if slot not in wanted_by:
                    wanted_by[slot] = mover
                    if slot not in self._holder:
                        return slot, wanted_by
                    queue.append(self._holder[slot])
        return None, wanted_by

    def circuit(self, element: Any) -> Collection[Any] | None:
        free, reached = self._search(element)
        return [self._holder[slot] for slot in reached] if free is None else None

    def add(self, element: Any) -> None:
        super().add(element)
        slot, wanted_by = self._search(element)
        while slot is not None:
            self._holder[slot] = mover = wanted_by[slot]
            self._slot[mover], slot = slot, self._slot.get(mover)

    def remove(self, element: Any) -> None:
        super().remove(element)
        del self._holder[self._slot.pop(element)]
