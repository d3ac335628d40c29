"""The transversal matroid: a set is independent if its elements can take distinct slots."""

from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np

from ...base.arrays import numbered
from ...base.errors import are_plain, labels, mapping, quote
from ...core.forms.flow_network import FlowNetwork
from ...core.forms.network_set import NetworkSet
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
        self._counts = list(map(len, lists))
        self._all_slots = list(chain.from_iterable(lists))

    def _description(self) -> dict[str, Any]:
        slots = iter(self._all_slots)
        neighbours = {element: list(islice(slots, size)) for element, size in zip(self.ground, self._counts)}
        return {"type": "transversal", "neighbours": neighbours}

    def independent_set(self) -> IndependentSet:
        return NetworkSet(self._network, self.position)

    def network_form(self) -> FlowNetwork | None:
        return self._network if self._answers_as(Transversal) else None

    @cached_property
    def _network(self) -> FlowNetwork:
        elements = np.arange(len(self.ground))
        slots, numbers = numbered(self._all_slots)
        sink = len(elements) + len(slots)
        tail = np.append(elements.repeat(self._counts), np.arange(len(elements), sink))
        head = np.array(numbers + [len(slots)] * len(slots), np.int32) + len(elements)
        return FlowNetwork(elements, tail, head, np.ones_like(head), sink)
