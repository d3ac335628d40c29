"""One round of the level algorithm under minimums, as a maximum flow on the exchange network.

An element can replace a member of the base if the places between them have room for the change. A node's *top* is the
highest level of a member that can be reached from it. In the level matroid only the arcs between equal tops count, and
only the elements whose level is their node's top. Paths lead from waiting agents through those to the fillers.
"""

from typing import Any

import numpy as np

from ...base.arrays import FAR, Array, mask_of, rising_order
from ...base.child import in_child
from ...base.run import Run
from ...core.instance import Instance
from ...core.quota_matroid import QuotaMatroid

WORTH_A_PROCESS = 1_000_000  # arcs


class NetworkMatcher:
    """The vertices are the tree's nodes and its sink, the agents, the fillers, a source and a target."""

    def __init__(self, instance: Instance, levels: Array) -> None:
        assert isinstance(instance.matroid, QuotaMatroid)
        self._tree, self._owner, firsts = instance.matroid.tree, instance.owner, instance.start[:-1]
        order = rising_order(levels - mask_of(firsts[levels[firsts] == 0], len(levels)))
        self.base = instance.matroid.greedy_array(order, instance.agents)
        self.held = np.where(mask_of(self.base, len(levels))[firsts], firsts, -1)
        self._first_agent = len(self._tree.parent) + 1

    def match(self, levels: Array, usable: Array, run: Run) -> None:
        self._usable, self.held = usable, np.where(usable[self.held], self.held, -1)
        graph = self._network(levels)
        if not len(self._fillers):
            return
        run.counts["searches"] += 1
        flow = in_child(_most_flow, (graph,), run, "matching") if graph.nnz > WORTH_A_PROCESS else _most_flow(graph)

        def used(tail: Array, head: Array) -> Array:
            return np.asarray(flow[tail, head]).ravel() > 0 if len(tail) else np.zeros(0, bool)

        node, base, entrants = self._tree.node, self.base, self._entrants
        taken = entrants[used(self._agent(entrants), self._entry(entrants))]
        self.held[self._owner[taken]] = taken
        self.base = np.union1d(base[~used(node[base], self._vertex[base])], taken)

    def unspanned(self, levels: Array, run: Run, filler: int = -1) -> Array:
        from scipy.sparse.csgraph import breadth_first_order

        graph = self._network(levels)
        start = graph.shape[0] - 1 if filler < 0 else self._vertex[filler]
        self._order, self._towards = breadth_first_order(graph.T.tocsr(), start)
        reached, node = mask_of(self._order, graph.shape[0]), self._tree.node
        unspanned = reached[node] & (self._top[node] == levels)
        unspanned[self.base] = reached[self._vertex[self.base]]
        return unspanned

    def moves(self) -> tuple[Array, Array]:
        entrants, agents = self._entrants, self._order - self._first_agent
        escapes = entrants[self._towards[self._agent(entrants)] == self._entry(entrants)]
        spare = np.empty(len(self.held), np.int64)
        spare[self._owner[escapes]] = escapes
        agents = agents[(agents >= 0) & (agents < len(self.held))]
        return self.held[agents], spare[agents]

    def _agent(self, elements: Array) -> Array:
        return self._first_agent + self._owner[elements]

    def _entry(self, elements: Array) -> Array:
        """Where an agent goes to take an element: to its node, or to itself if it is a filler."""
        return np.where(self._vertex[elements] >= 0, self._vertex[elements], self._tree.node[elements])

    def _network(self, levels: Array) -> Any:
        from scipy.sparse import csr_array

        node, base, held, agents = self._tree.node, self.base, self.held, len(self.held)
        self._fillers = fillers = base[held[self._owner[base]] != base]
        #: Per member of the base, the vertex that its leaving leads to: its holder, or its own if it has none.
        self._vertex = vertex = np.full(len(levels), -1, np.int32)
        vertex[base] = self._agent(base)
        vertex[fillers] = self._first_agent + agents + np.arange(len(fillers))
        source = self._first_agent + agents + len(fillers)
        tree_arcs = self._level_arcs(levels)
        is_tight = self._top[node] == levels
        self._entrants = np.append(
            np.flatnonzero(self._usable & is_tight & (vertex < 0)), fillers[self._usable[fillers]]
        )
        leaving = base[is_tight[base]]
        arcs: list[tuple[Any, Any, Any]] = [
            tree_arcs,
            (source, self._first_agent + np.flatnonzero(held < 0), 1),
            (self._agent(self._entrants), self._entry(self._entrants), 1),
            (node[leaving], vertex[leaving], 1),
            (vertex[fillers], source + 1, 1),
        ]
        tail, head, room = (
            np.concatenate(own).astype(np.int32) for own in zip(*(np.broadcast_arrays(*a) for a in arcs))
        )
        return csr_array((room, (tail, head)), shape=(source + 2, source + 2))

    def _level_arcs(self, levels: Array) -> tuple[Array, Array, Array]:
        """Sets the tops, and returns the tree's arcs with room that stay at one top."""
        (tail, head, capacity), flow = self._tree.arcs(), self._tree.flows(self.base)
        tail, head, room = np.append(tail, head), np.append(head, tail), np.append(capacity - flow, flow)
        tail, head, room = tail[room > 0], head[room > 0], room[room > 0]
        self._top = top = np.full(self._first_agent, -FAR)
        np.maximum.at(top, self._tree.node[self.base], levels[self.base])
        while (top[tail] < top[head]).any():
            np.maximum.at(top, tail, top[head])
        level = top[tail] == top[head]
        return tail[level], head[level], np.minimum(room[level], len(self.held))


def _most_flow(graph: Any) -> Any:
    from scipy.sparse.csgraph import maximum_flow

    return maximum_flow(graph, graph.shape[0] - 2, graph.shape[0] - 1).flow
