"""One round of the level algorithm on a matroid that is a flow network, as a maximum flow.

An element can replace a member of the base if the places between them have room for the change. A node's *top* is the
highest level of a member that can be reached from it. In the level matroid only the arcs between equal tops count, and
only the elements whose level is their node's top. Paths lead from waiting agents through those to the fillers.
"""

from typing import Any

import numpy as np

from ....base.arrays import Array, mask_of
from ....base.child import in_child_if_large
from ....base.flows import maximum_flow
from ....base.run import Run
from ....compiled.tops import highest_reached
from ....core.forms.flow_network import FlowNetwork
from ....core.forms.network_matroid import NetworkMatroid
from ....core.forms.quota_matroid import QuotaMatroid
from ....core.forms.quota_tree import QuotaTree
from ....core.instance import Instance
from .greedy import first_base, greedy_flow

WORTH_A_PROCESS = 1_000_000  # arcs


def network_of(instance: Instance) -> QuotaTree | FlowNetwork | None:
    """The matroid's flow network, if it has one that is not a plain capacity tree."""
    matroid = instance.matroid
    if isinstance(matroid, NetworkMatroid):
        return matroid.network
    return matroid.tree if isinstance(matroid, QuotaMatroid) else None


class NetworkMatcher:
    """The vertices are the network's nodes, the agents, the fillers, a source and a target."""

    def __init__(self, instance: Instance, levels: Array) -> None:
        network = network_of(instance)
        assert network is not None
        self._net = network
        self._owner = instance.owner
        self.base, self.held = first_base(instance, network, levels)
        self._first_agent = network.sink + 1
        self._flow: Array | None = None  # of the base

    def match(self, levels: Array, usable: Array, run: Run) -> None:
        self._usable = usable
        self.held = np.where(usable[self.held], self.held, -1)
        graph = self._network(levels)
        if not len(self._fillers):
            return
        run.counts["searches"] += 1
        flow = in_child_if_large(maximum_flow, (graph,), run, "matching", is_large=graph.nnz > WORTH_A_PROCESS)

        def used(tail: Array, head: Array) -> Array:
            return np.asarray(flow[tail, head]).ravel() > 0 if len(tail) else np.zeros(0, bool)

        node = self._net.node
        base = self.base
        entrants = self._entrants
        taken = entrants[used(self._agent(entrants), self._entry(entrants))]
        self.held[self._owner[taken]] = taken
        self.base = np.union1d(base[~used(node[base], self._vertex[base])], taken)
        self._flow = None

    def unspanned(self, levels: Array, run: Run, filler: int = -1) -> Array:
        from scipy.sparse.csgraph import breadth_first_order

        graph = self._network(levels)
        start = graph.shape[0] - 1 if filler < 0 else self._vertex[filler]
        self._order, self._towards = breadth_first_order(graph.T.tocsr(), start)
        reached = mask_of(self._order, graph.shape[0])
        node = self._net.node
        tail, head = self._unentered
        reached[tail[reached[head]]] = True
        unspanned = reached[node] & (self._top[node] == levels)
        unspanned[self.base] = reached[self._vertex[self.base]]
        return unspanned

    def moves(self) -> tuple[Array, Array]:
        entrants = self._entrants
        agents = self._order - self._first_agent
        escapes = entrants[self._towards[self._agent(entrants)] == self._entry(entrants)]
        spare = np.empty(len(self.held), np.int64)
        spare[self._owner[escapes]] = escapes
        agents = agents[(agents >= 0) & (agents < len(self.held))]
        return self.held[agents], spare[agents]

    def _agent(self, elements: Array) -> Array:
        return self._first_agent + self._owner[elements]

    def _entry(self, elements: Array) -> Array:
        """The node that an agent goes to in order to take each element: the element's node, or its own if it
        is a filler.
        """
        return np.where(self._vertex[elements] >= 0, self._vertex[elements], self._net.node[elements])

    def _network(self, levels: Array) -> Any:
        from scipy.sparse import csr_array

        node = self._net.node
        base = self.base
        held = self.held
        agents = len(self.held)
        self._fillers = fillers = base[held[self._owner[base]] != base]
        #: Per member of the base, the vertex that its leaving leads to: its holder, or its own if it has none.
        self._vertex = vertex = np.full(len(levels), -1, np.int32)
        vertex[base] = self._agent(base)
        vertex[fillers] = self._first_agent + agents + np.arange(len(fillers))
        source = self._first_agent + agents + len(fillers)
        tail, head, room = self._level_arcs(levels)
        is_tight = self._top[node] == levels
        self._entrants = np.append(
            np.flatnonzero(self._usable & is_tight & (vertex < 0)), fillers[self._usable[fillers]]
        )
        leaving = base[is_tight[base]]
        is_entered = mask_of(np.append(head, node[self._entrants]), self._first_agent)[tail]
        self._unentered = tail[~is_entered], head[~is_entered]  # no path uses these arcs, and often they are most
        arcs: list[tuple[Any, Any, Any]] = [
            (tail[is_entered], head[is_entered], room[is_entered]),
            (source, self._first_agent + np.flatnonzero(held < 0), 1),
            (self._agent(self._entrants), self._entry(self._entrants), 1),
            (node[leaving], vertex[leaving], 1),
            (vertex[fillers], source + 1, 1),
        ]
        tail, head, room = (
            np.concatenate(column).astype(np.int32) for column in zip(*(np.broadcast_arrays(*a) for a in arcs))
        )
        return csr_array((room, (tail, head)), shape=(source + 2, source + 2))

    def _level_arcs(self, levels: Array) -> tuple[Array, Array, Array]:
        """Sets the tops, and returns the network's arcs with room that stay at one top."""
        self._flow = flow = greedy_flow(self._net, self.base, len(self.base))[1] if self._flow is None else self._flow
        tail, head, capacity = self._net.arcs()
        tail, head, room = np.append(tail, head), np.append(head, tail), np.append(capacity - flow, flow)
        tail = tail[room > 0]
        head = head[room > 0]
        room = room[room > 0]
        self._top = top = highest_reached(
            tail, head, self._net.node[self.base], levels[self.base], self._first_agent, len(levels)
        )
        level = top[tail] == top[head]
        return tail[level], head[level], np.minimum(room[level], len(self.held))
