"""The transversal matroid: a set is independent if its elements can take distinct slots."""

from collections import deque
from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np

from ...base.arrays import numbered
from ...base.errors import are_plain, labels, mapping, quote
from ...core.forms.flow_network import FlowNetwork
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid


class Transversal(Matroid):
    """A set is independent if its elements can take distinct slots.

    Parameters
    ----------
    neighbours : mapping
        For each element, the list of slots that it can take.

    Raises
    ------
    InputError
        If an element lists a slot twice.

    Examples
    --------
    >>> Transversal({"a": ["mon"], "b": ["mon"], "c": ["mon", "tue"]}).rank()
    2
    """

    trusted = True

    def __init__(self, neighbours: Mapping[Any, Any]) -> None:
        super().__init__(list(mapping(neighbours, "matroid.neighbours")))
        lists: Collection[Any] = neighbours.values()
        is_usual = set(map(type, lists)) <= {list, tuple} and are_plain(chain.from_iterable(lists))
        if not is_usual or sum(map(len, lists)) != sum(map(len, map(set, lists))):
            lists = [labels(slots, f"matroid.neighbours[{quote(e)}]") for e, slots in neighbours.items()]
        self._counts, self._all_slots = list(map(len, lists)), list(chain.from_iterable(lists))

    @cached_property
    def _slots(self) -> dict[Any, list[Any]]:
        slots = iter(self._all_slots)
        return {element: list(islice(slots, size)) for element, size in zip(self.ground, self._counts)}

    def _description(self) -> dict[str, Any]:
        return {"type": "transversal", "neighbours": self._slots}

    def independent_set(self) -> IndependentSet:
        return _Matching(self._slots)

    def network_form(self) -> FlowNetwork | None:
        if not self._answers_as(Transversal):
            return None
        elements, (slots, numbers) = np.arange(len(self.ground)), numbered(self._all_slots)
        sink = len(elements) + len(slots)
        tail = np.append(elements.repeat(self._counts), np.arange(len(elements), sink))
        head = np.array(numbers + [len(slots)] * len(slots), np.int32) + len(elements)
        return FlowNetwork(elements, tail, head, np.ones_like(head), sink)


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
