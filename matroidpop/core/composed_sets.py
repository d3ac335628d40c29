"""The independent sets of contractions, truncations and direct sums, which answer through those of their operands."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from .independent_set import IndependentSet, LazyCircuitSet, Memo


class Limited(LazyCircuitSet):
    """Adds at most `limit` members to an inner set. What the inner set held at the start counts as contracted."""

    def __init__(self, inner: IndependentSet, limit: int | None = None) -> None:
        super().__init__()
        self._inner = inner
        self._limit = limit
        self._order: dict[Any, None] = {}  # the members, in an order that does not vary by run

    def add(self, element: Any) -> None:
        self.members.add(element)
        self._inner.add(element)
        self._order[element] = None

    def remove(self, element: Any) -> None:
        self.members.remove(element)
        self._inner.remove(element)
        del self._order[element]

    def fits(self, element: Any) -> bool:
        return len(self.members) != self._limit and self._inner.fits(element)

    def _circuit_beyond(self, element: Any, memo: Memo) -> Iterable[Any] | None:
        if self in memo:  # It has given all its members.
            return ()
        circuit = self._inner._circuit_beyond(element, memo)
        if circuit is not None:
            return circuit & self.members if isinstance(circuit, set) else filter(self._order.__contains__, circuit)
        if len(self.members) != self._limit:
            return None
        memo[self] = True
        return self._order

    def _expect(self, order: Sequence[Any]) -> None:
        self._inner._expect(order)


class SideBySide(IndependentSet):
    """Passes each element to the set of its part."""

    def __init__(self, parts: list[IndependentSet], part_of: dict[Any, int]) -> None:
        super().__init__()
        self._parts = parts
        self._part_of = part_of

    def add(self, element: Any) -> None:
        self.members.add(element)
        self._parts[self._part_of[element]].add(element)

    def remove(self, element: Any) -> None:
        self.members.remove(element)
        self._parts[self._part_of[element]].remove(element)

    def fits(self, element: Any) -> bool:
        return self._parts[self._part_of[element]].fits(element)

    def circuit(self, element: Any) -> Collection[Any] | None:
        return self._parts[self._part_of[element]].circuit(element)

    def _circuit_beyond(self, element: Any, memo: Memo) -> Iterable[Any] | None:
        return self._parts[self._part_of[element]]._circuit_beyond(element, memo)

    def _expect(self, order: Sequence[Any]) -> None:
        for number, part in by_part(order, self._part_of).items():
            self._parts[number]._expect(part)


def by_part(elements: Iterable[Any], part_of: dict[Any, int]) -> dict[int, list[Any]]:
    parts = defaultdict(list)
    for element in elements:
        parts[part_of[element]].append(element)
    return parts
