"""The heaviest way for agents to choose elements that are independent, by successive shortest paths.

This is Frank's weight splitting, with one search of the exchange graph per agent. Each element has a price, and two
invariants hold:

1. Every agent holds an element whose weight less its price is highest among its own.
2. An element that fits beside the members has price 0. Any other is no dearer than each member of its circuit.

A *filler* is a member that no agent holds. Fillers let the prices start above 0, and a search ends at one as it does
at an element that fits. Once none is left, the choice is the heaviest for the agents who have been added.
The time does not depend on the weights' size.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from itertools import count
from math import inf

from ..independent_set import IndependentSet, Memo
from ..oracles import contradiction, swap


class HeaviestChoice:
    """Agent `a` owns the elements `start[a]:start[a + 1]`. The members of `kept` are held, or are `fillers`."""

    def __init__(
        self,
        kept: IndependentSet,
        start: Sequence[int],
        weight: Sequence[int],
        price: list[int],
        check: Callable[[], None],
    ) -> None:
        """The invariants must hold for these prices and for any members that `kept` has already."""
        self.kept = kept
        self.price = price
        self.fillers: set[int] = set()
        self._own = [range(first, end) for first, end in zip(start, start[1:])]
        self._owner = [agent for agent, elements in enumerate(self._own) for _ in elements]
        self._weight = weight
        self._check = check

    def add(self, agent: int) -> bool:
        """Give an agent an element, while others move on. Return False if there is no way."""
        self._check()
        search = _Search(self.kept, self.fillers, self._weight, self.price)
        elements = self._own[agent]
        search.offer(elements, max(self._weight[e] - self.price[e] for e in elements), None)
        for member, distance in search.members():
            self._check()
            search.offer(self._own[self._owner[member]], distance + self._weight[member] - self.price[member], member)
        if search.end is None:
            return False
        for element, distance in search.settled:
            self.price[element] += int(search.limit) - distance
        path = search.path()
        leaving = [element for element in path if element in self.kept.members]
        entering = [element for element in path if element not in self.kept.members]
        if search.end in self.fillers and len(leaving) > len(entering):  # Its own agent takes the filler over.
            leaving.remove(search.end)
        self.fillers.discard(search.end)
        swap(self.kept, leaving, entering)
        return True


class _Search:
    """Dijkstra's method. An element leads to the members of its circuit, and a member to its owner's other elements.

    A circuit waits in the heap as one entry, for its cheapest member that is left. Among equal distances, the older
    circuit goes first. So a path has no shortcut, and its exchanges can all be made.
    """

    def __init__(self, kept: IndependentSet, fillers: Set[int], weight: Sequence[int], price: Sequence[int]) -> None:
        self._kept = kept
        self._fillers = fillers
        self._weight = weight
        self._price = price
        self._before: dict[int, int | None] = {}
        #: An entry has a distance, an age, an element, and what is left of its circuit once that is known.
        self._heap: list[tuple[int, int, int, list[int] | None]] = []
        # At equal distance, circuits go before the elements that are still to be asked for theirs.
        self._circuit_ages = count(-len(price))
        self._element_ages = count()
        #: The nearest element that is known to fit or to be a filler, and its distance.
        self.end: int | None = None
        self.limit: float = inf
        self._before_end: int | None = None
        self.settled: list[tuple[int, int]] = []

    def offer(self, elements: Iterable[int], worth: int, held: int | None) -> None:
        """Reach an agent's elements, each at the distance by which its weight less its price is below `worth`."""
        for element in elements:
            distance = worth - self._weight[element] + self._price[element]
            if distance < self.limit and element != held:
                if element in self._fillers or (self._price[element] == 0 and self._kept.fits(element)):
                    self._end_at(element, distance, held)
                else:
                    self._before[element] = held
                    heapq.heappush(self._heap, (distance, next(self._element_ages), element, None))

    def _end_at(self, element: int, distance: int, before: int | None) -> None:
        self.end = element
        self.limit = distance
        self._before_end = before

    def members(self) -> Iterable[tuple[int, int]]:
        """Yield the members that are nearer than the end, each with its distance, nearest first."""
        heap = self._heap
        price = self._price
        before = self._before
        # Elements whose distance less their price is equal make equal offers, so they need give each member only once.
        memos: dict[int, Memo] = defaultdict(dict)
        while heap and heap[0][0] < self.limit:
            distance, age, element, circuit = heapq.heappop(heap)
            if circuit is None:
                self.settled.append((element, distance))
                offset = distance - price[element]
                circuit = self._circuit(element, memos[offset])
                age = next(self._circuit_ages)
            else:
                member = circuit.pop()
                offset = distance - price[member]
                if member in self._fillers:
                    self._end_at(member, distance, element)
                elif member not in before:
                    before[member] = element
                    self.settled.append((member, distance))
                    yield member, distance
            while circuit and circuit[-1] in before:
                circuit.pop()
            if circuit:
                heapq.heappush(heap, (offset + price[circuit[-1]], age, element, circuit))

    def _circuit(self, element: int, memo: Memo) -> list[int]:
        """The members of its circuit that the memo has not given before, the cheapest last."""
        circuit = self._kept._circuit_beyond(element, memo)
        if circuit is None:
            raise contradiction("an element fits beside a set, though it did not fit beside one of smaller span")
        members = sorted(circuit) if isinstance(circuit, set | frozenset) else circuit
        members = sorted(members, key=self._price.__getitem__, reverse=True)
        if members and self._price[members[-1]] < self._price[element]:
            raise contradiction("the exchange graph has a cycle that gains weight")
        return members

    def path(self) -> list[int]:
        """The elements from the end back to the agent. Members and non-members alternate, but for a filler."""
        path = [] if self.end is None else [self.end]
        element = self._before_end
        while element is not None:
            path.append(element)
            element = self._before[element]
        return path
