"""An independent set of a matroid that is a flow network."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Set
from typing import Any

from ..independent_set import IndependentSet, Memo
from .flow_network import FlowNetwork


class NetworkSet(IndependentSet):
    """Keeps a flow of one unit from each member to the sink. An element fits if an augmenting path leads from it."""

    def __init__(self, network: FlowNetwork, position: Mapping[Any, int]) -> None:
        super().__init__()
        self._node = network.node
        self._position = position
        self._sink = network.sink
        self._capacity = network.capacities
        self._room: dict[int, dict[int, int]] = {}  # the residual network's open arcs, where they differ from those
        self._members_at: dict[int, dict[Any, None]] = defaultdict(dict)
        self._dead: set[int] = set()  # nodes from which no path leads on; none will while the set only grows

    def _source(self, element: Any) -> int:
        return self._node.item(self._position[element])

    def _search(self, source: int, closed: Set[int]) -> dict[int, int]:
        """Search breadth first until the sink is found, and return the node before each one reached."""
        before = {} if source in closed else {source: source}
        room = self._room
        capacity = self._capacity
        queue = [] if source == self._sink else list(before)
        for node in queue:
            heads = room[node] if node in room else capacity[node]
            if self._sink in heads:
                before[self._sink] = node
                break
            for head in heads:
                if head not in before and head not in closed:
                    before[head] = node
                    queue.append(head)
        return before

    def _send(self, tail: int, head: int) -> None:
        for node, other, change in (tail, head, -1), (head, tail, 1):
            heads = self._room.get(node)
            if heads is None:
                heads = self._room[node] = dict(self._capacity[node])
            room = heads.pop(other, 0) + change
            if room:
                heads[other] = room

    def fits(self, element: Any) -> bool:
        reached = self._search(self._source(element), self._dead)
        if self._sink in reached:
            return True
        self._dead.update(reached)
        return False

    def circuit(self, element: Any) -> Collection[Any] | None:
        return self._circuit_beyond(element, {})

    def _circuit_beyond(self, element: Any, memo: Memo) -> Collection[Any] | None:
        """The members at the nodes that a failed search reaches."""
        seen = memo.setdefault(self, set())
        reached = self._search(self._source(element), seen)
        if self._sink in reached:
            return None
        seen.update(reached)
        return [member for node in reached for member in self._members_at.get(node, ())]

    def add(self, element: Any) -> None:
        self.members.add(element)
        source = self._source(element)
        before = self._search(source, self._dead)
        node = self._sink
        self._members_at[source][element] = None
        while node != source:
            self._send(before[node], node)
            node = before[node]

    def remove(self, element: Any) -> None:
        """Follow the flow from the member to the sink, and send its unit back."""
        self.members.remove(element)
        node = self._source(element)
        del self._members_at[node][element]
        while node != self._sink:
            if node in self._dead:
                self._dead = set()
            room = self._room[node]
            head = next(head for head, capacity in self._capacity[node].items() if room.get(head, 0) < capacity)
            self._send(head, node)
            node = head
