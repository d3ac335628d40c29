"""One round of the level algorithm on a graph, in kernels.

The level matroid of a graph is graphic too: at each level, contract what the lower levels connect. In that *level
graph* the base is a forest. `augmenting_paths.py` searches it.

The matcher keeps a lightest spanning forest of the whole graph. Where that has more edges than there are agents, the
base is complete at some *top* level. Any edges of that level will do for it, up to the number that it still lacks.
"""

import numpy as np

from ....base.arrays import FAR, Array, mask_of, rising_order
from ....base.run import Run
from ....compiled.kernels import Kernel
from ....compiled.union_find import find
from ....core.forms.graph_matroid import GraphMatroid
from ....core.instance import Instance
from .augmenting_paths import CUT, CUTS, OUTSIDE, STANDING, LevelGraph, new_search, put_back, search, take_out
from .forests import bottlenecks, edges_between_trees, spanning_forest


class GraphMatcher:
    def __init__(self, instance: Instance, levels: Array) -> None:
        assert isinstance(instance.matroid, GraphMatroid)
        self._graph = instance.matroid
        self._owner = instance.owner
        firsts = instance.start[:-1]
        forest = spanning_forest(self._graph, np.append(firsts[levels[firsts] == 0], rising_order(levels)))
        self.in_forest = mask_of(forest, len(levels))
        self.base = forest[: instance.agents]
        self.held = np.where(self.in_forest[firsts], firsts, -1)
        self.has_spare_rank = len(forest) > instance.agents
        self._search = new_search(instance.agents, nodes=2 * len(forest), edges=len(levels))

    def top(self, levels: Array) -> int:
        """The level at which the base is complete; or FAR, if it takes the whole forest."""
        last = len(self.held) - 1
        return int(np.partition(levels[self.in_forest], last)[last]) if self.has_spare_rank else FAR

    def jump(self, levels: Array, need: Array) -> int:
        """Raise each level to the least at which its ends can be joined by edges that have their `need`.

        A certificate's solution is such a way, so it has no lower level. Returns how many rose.
        """
        held = self.held[self.held >= 0]
        order = np.concatenate([held, np.flatnonzero(self.in_forest), np.flatnonzero(~self.in_forest)])
        forest = spanning_forest(self._graph, order[rising_order(need[order])])
        least = bottlenecks(self._graph, forest, need[forest], np.arange(len(levels)))
        self.in_forest = mask_of(forest, len(levels))
        risen = int(np.count_nonzero(least > levels))
        np.maximum(levels, least, out=levels)
        return risen

    def hold_only(self, usable: Array) -> None:
        """Let each agent hold a usable edge of the forest, if it has one; its old one if that will do."""
        usable = usable & self.in_forest
        edges = np.flatnonzero(usable)
        kept = self.held[(self.held >= 0) & usable[self.held]]
        self.held[:] = -1
        self.held[self._owner[edges]] = edges
        self.held[self._owner[kept]] = kept

    def match(self, levels: Array, usable: Array, run: Run) -> None:
        edges = np.flatnonzero(usable | self.in_forest)
        level = levels[edges]
        order = rising_order(level)
        edges = edges[order]
        level = level[order]
        self._edges = edges
        self._level = level
        self._level_graph = graph = self._contracted(usable, self.top(levels))
        self._places_at_top = len(self.held) - int(np.count_nonzero(graph.state[: graph.at_top]))
        graph.held[np.flatnonzero(graph.held >= graph.at_top)[self._places_at_top :]] = -1
        while self._cut(self._fillers(), run) and self.has_spare_rank:  # a path may have made a new filler at the top
            pass
        self.in_forest[edges] = standing = graph.state != OUTSIDE
        self.held = np.where(graph.held >= 0, edges[graph.held], -1)
        self.base = edges[standing]
        if self.has_spare_rank:
            is_filler = self.held[self._owner[self.base]] != self.base
            self.base = self.base[rising_order(2 * level[standing] + is_filler)[: len(self.held)]]

    def unspanned(self, levels: Array, run: Run, filler: int = -1) -> Array:
        """An edge is unspanned if an edge of its own level on its path in the forest was cut."""
        graph = self._level_graph
        if filler >= 0:
            fillers = self._fillers()
            alone = fillers[self._edges[fillers] == filler]
            self._cut(alone if alone[0] < graph.at_top else fillers[fillers >= graph.at_top], run)
        standing = np.flatnonzero(graph.state)
        forest = self._edges[standing]
        cut = graph.state[standing] == CUT
        edges = edges_between_trees(self._graph, forest[~cut])
        keys = bottlenecks(self._graph, forest, 2 * self._level[standing] + cut, edges)
        unspanned = np.zeros(len(levels), bool)
        unspanned[edges] = keys == 2 * levels[edges] + 1
        return unspanned

    def moves(self) -> tuple[Array, Array]:
        held = self._search.cuts[: self._search.tally[CUTS]]
        return self._edges[held], self._edges[self._search.escape[self._level_graph.owner[held]]]

    def _fillers(self) -> Array:
        graph = self._level_graph
        forest = np.flatnonzero(graph.state[: graph.above_top])
        return forest[graph.held[graph.owner[forest]] != forest]

    def _cut(self, fillers: Array, run: Run) -> bool:
        """Replace as many of them as can be, and cut the rest with all that they reach. Returns whether any was."""
        graph = self._level_graph
        size = len(self.in_forest)
        take_out(graph, self._search, fillers, size=size)
        is_replaced = False
        while True:
            room = self._places_at_top - int(np.count_nonzero(graph.held >= graph.at_top))
            if not search(graph, self._search, room, size=size):
                break
            run.check()
            run.counts["searches"] += 1
            is_replaced = True
        put_back(graph, self._search, fillers, size=size)
        if room == 0:  # then the base has no filler at the top
            np.minimum(graph.state[graph.at_top :], STANDING, out=graph.state[graph.at_top :])
        return is_replaced

    def _contracted(self, usable: Array, top: int) -> LevelGraph:
        edges = self._edges
        vertices = self._graph.vertices
        at_top, above_top = np.searchsorted(self._level, [top, top + 1]).tolist()
        graph = LevelGraph(
            usable=np.empty(len(edges), np.int8),
            state=np.empty(len(edges), np.int8),
            owner=np.empty(len(edges), np.int32),
            node=np.empty(2 * len(edges), np.int32),
            ends=np.empty((2 * len(edges), 2), np.int32),
            first=np.zeros(len(self._search.side) + 2, np.int32),
            held=np.full(len(self.held), -1, np.int32),
            at_top=at_top,
            above_top=above_top,
        )
        _describe(graph, edges, self._owner, usable, self.in_forest, self.held, size=len(usable))
        ends = self._graph.tail[edges], self._graph.head[edges]
        scratch = np.arange(vertices, dtype=np.int32), np.full(vertices, -1, np.int32)
        _contract(graph, *ends, self._level, *scratch, size=len(usable))
        return graph


@Kernel
def _describe(graph: LevelGraph, edges: Array, owner: Array, usable: Array, in_forest: Array, held: Array) -> None:
    """Copy each edge's owner, usability and state into the level graph, and let agents keep the edges that
    they hold.
    """
    for index in range(len(edges)):
        edge = edges[index]
        graph.owner[index] = owner[edge]
        graph.usable[index] = usable[edge]
        graph.state[index] = in_forest[edge]
        if usable[edge] & (held[owner[edge]] == edge) & in_forest[edge] & (index < graph.above_top):
            graph.held[owner[edge]] = index


@Kernel
def _contract(graph: LevelGraph, tail: Array, head: Array, level: Array, leader: Array, number: Array) -> None:
    """Number the level graph's nodes, a level at a time, and sort the ends by node."""
    low = nodes = 0
    while low < graph.above_top:
        high = low
        first_node = nodes
        while high < len(level) and level[high] == level[low]:
            clusters = find(leader, tail[high]), find(leader, head[high])
            is_spanned = clusters[0] == clusters[1]  # Such an edge becomes a loop at node 0, as it has earned no node.
            for end in range(2):
                if number[clusters[end]] < first_node and not is_spanned:
                    number[clusters[end]] = nodes
                    nodes += 1
                node = graph.node[2 * high + end] = 0 if is_spanned else number[clusters[end]]
                graph.first[node + 2] += 1
            high += 1
        for edge in range(low, high):
            if graph.state[edge] == STANDING:
                leader[find(leader, tail[edge])] = find(leader, head[edge])
        low = high
    for node in range(nodes):
        graph.first[node + 2] += graph.first[node + 1]
    for end in range(2 * low):
        at = graph.first[graph.node[end] + 1]
        graph.ends[at, 0] = end >> 1
        graph.ends[at, 1] = graph.node[end ^ 1]
        graph.first[graph.node[end] + 1] += 1
