"""A gammoid as flat arrays."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import evolve, field, frozen

from ...base.arrays import Array, offsets
from ...base.errors import InputError, integer
from ...base.flows import Arcs
from ...compiled.augmenting_paths import Residual, send_each
from ...compiled.reachability import reaching
from .capacity_tree import UNLIMITED


def _numbers(values: Sequence[int] | Array) -> Array:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and (array.dtype.kind not in "iu" or array.min() < 0)):
        raise InputError("a flow network is made of flat lists of whole numbers, 0 or more")
    return array if array.dtype == np.int32 else np.minimum(array.astype(np.uint64), UNLIMITED - 1).astype(np.int32)


@frozen(eq=False)
class FlowNetwork:
    """A set is independent if its elements can all send one unit from their nodes to the `sink`.

    Nodes are numbered from 0, and the sink must be the highest node.
    Element `i` sits at `node[i]`. Arc `j` leads from `tail[j]` to `head[j]`, and takes `capacity[j]` units.
    """

    node: Array = field(converter=_numbers)
    tail: Array = field(converter=_numbers)
    head: Array = field(converter=_numbers)
    capacity: Array = field(converter=_numbers)
    sink: int

    def __attrs_post_init__(self) -> None:
        if not len(self.tail) == len(self.head) == len(self.capacity):
            raise InputError("a flow network needs a tail, a head and a capacity for each arc")
        highest = max(int(nodes.max(initial=0)) for nodes in (self.node, self.tail, self.head))
        sink = integer(self.sink, "the sink of a flow network, which must be its highest node", highest, UNLIMITED // 4)
        object.__setattr__(self, "sink", sink)

    def arcs(self) -> Arcs:
        return Arcs(self.tail, self.head, self.capacity)

    def reaches_sink(self) -> Array:
        """A mask of the nodes from which a unit can be sent."""
        is_open = self.capacity > 0
        return reaching(self.tail[is_open], self.head[is_open], self.sink)

    def select(self, elements: Array) -> "FlowNetwork":
        return evolve(self, node=self.node[elements])

    def flows(self, elements: Array) -> Array:
        """Per arc, how many units a base of these elements sends along it."""
        return self.fitting(elements, np.ones(len(elements), bool), len(elements))[1]

    def after(self, elements: Array) -> "FlowNetwork":
        """The residual network, once a base of these elements has sent its units."""
        flow = self.flows(elements)
        room = np.append(self.capacity - flow, flow)
        tail = np.append(self.tail, self.head)[room > 0]
        head = np.append(self.head, self.tail)[room > 0]
        return FlowNetwork(self.node, tail, head, room[room > 0], self.sink)

    def dual(self) -> "FlowNetwork":
        """The network of the dual matroid: the residual network of a base, reversed, with a new sink.

        A member of the base stays at its node. Any other element gets a node between its old one and the new sink.
        """
        size = len(self.node)
        is_in_base, flow = self.fitting(np.arange(size), np.ones(size, bool), size)
        others = self.node[~is_in_base]
        room = np.append(self.capacity - flow, flow)
        new_nodes = self.sink + 1 + np.arange(len(others))
        sink = self.sink + 1 + len(others)
        node = self.node.copy()
        node[~is_in_base] = new_nodes
        tail = np.concatenate([np.append(self.head, self.tail)[room > 0], others, new_nodes])
        head = np.concatenate([np.append(self.tail, self.head)[room > 0], new_nodes, np.full(len(others), sink)])
        return FlowNetwork(node, tail, head, np.append(room[room > 0], np.ones(2 * len(others), np.int32)), sink)

    def merged(self, element: Array, count: int) -> "FlowNetwork":
        """The network on `count` new elements, each of which may send its unit as any old one whose `element` it is."""
        tail = np.append(element, self.tail + count)
        head = np.append(self.node, self.head) + count
        return FlowNetwork(
            np.arange(count), tail, head, np.append(np.ones_like(element), self.capacity), self.sink + count
        )

    @classmethod
    def side_by_side(cls, networks: Sequence["FlowNetwork"], limit: int = UNLIMITED) -> "FlowNetwork":
        """One network, in which each of these may send at most `limit` units."""
        shifts = offsets([network.sink + 1 for network in networks])
        none = np.zeros(0, np.int64)
        node, tail, head = (
            np.concatenate([none, *(getattr(network, name) + shift for network, shift in zip(networks, shifts))])
            for name in ("node", "tail", "head")
        )
        sinks = shifts[1:] - 1
        sink = int(shifts[-1])
        capacity = np.concatenate(
            [*(network.capacity for network in networks), np.full(len(sinks), min(limit, UNLIMITED))]
        )
        return cls(node, np.append(tail, sinks), np.append(head, np.full(len(sinks), sink)), capacity, sink)

    def of_copies(self, original: Array) -> "FlowNetwork":
        """Element `e` is a parallel copy of `original[e]`. One past the last is free, and so sits at the sink."""
        shared = np.flatnonzero(np.bincount(original, minlength=len(self.node))[: len(self.node)] > 1)
        gates = np.arange(len(shared))
        node = np.append(self.node, self.sink) + len(shared)
        tail = np.append(gates, self.tail + len(shared))
        head = np.append(node[shared], self.head + len(shared))
        node[shared] = gates
        capacity = np.append(np.ones_like(gates), self.capacity)
        return FlowNetwork(node[original], tail, head, capacity, self.sink + len(shared))

    def fitting(self, order: Array, joins: Array, limit: int) -> tuple[Array, Array]:
        """A greedy pass in which only some elements join: which ones fit, and the flow along the arcs at the end."""
        room = np.column_stack([self.capacity, np.zeros_like(self.capacity)]).ravel()
        fits = np.zeros(len(order), bool)
        marks = np.zeros((2, self.sink + 1), np.int64)
        way_in, queue = np.empty((2, self.sink + 1), np.int32)
        residual = Residual(*self._arcs_by_node, room, marks[0], marks[1], way_in, queue)
        send_each(residual, self.node[order], joins, limit, fits)
        return fits, room[1::2]

    @cached_property
    def capacities(self) -> dict[int, dict[int, int]]:
        """Per node, the total capacity towards each neighbour, where that is positive."""
        capacities: dict[int, dict[int, int]] = defaultdict(dict)
        for tail, head, capacity in zip(self.tail.tolist(), self.head.tolist(), self.capacity.tolist()):
            if capacity:
                capacities[tail][head] = capacities[tail].get(head, 0) + capacity
        return capacities

    @cached_property
    def _arcs_by_node(self) -> tuple[Array, Array, Array]:
        groups = np.column_stack([2 * self.tail, 2 * self.head + 1]).ravel()
        first = offsets(np.bincount(groups, minlength=2 * self.sink + 2))
        arcs = np.argsort(groups, kind="stable")
        return first, arcs.astype(np.int32), np.column_stack([self.head, self.tail]).ravel()
