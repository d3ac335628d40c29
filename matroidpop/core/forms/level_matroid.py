"""The step from an instance to one whose solutions are those of highest score.

Let levels prove a solution the highest. By complementary slackness, the highest solutions are exactly those that use
only admissible elements, and that are bases of the *level matroid*: the direct sum, over the levels, of the elements
of one level with all lower ones contracted. Elements keep their numbers, and the inadmissible ones become loops.
The level matroid of a tree, a graph or a network has that form again, so the same engines run on it.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...base.arrays import Array, dense_ranks, mask_of, rising_order
from ...compiled.tops import highest_reached
from ...compiled.union_find import contract_lower
from ..composed_sets import Limited, SideBySide
from ..elements import Audited, Copies, ElementMatroid
from ..independent_set import IndependentSet, LazyCircuitSet, Memo, fill
from ..instance import Instance
from ..matroid import Matroid
from .capacity_tree import CapacityTree
from .flow_network import FlowNetwork
from .graph_matroid import GraphMatroid
from .network_matroid import NetworkMatroid
from .network_set import NetworkSet
from .quota_matroid import QuotaMatroid
from .quota_tree import QuotaTree
from .tree_matroid import OnTree


def among_highest(
    instance: Instance, score: Array, solution: Array, levels: Array, *, as_in_0_2: bool = False
) -> Instance:
    """The instance with the same votes and only the highest solutions. `levels` must prove `solution` one of them.

    On a network, version 0.2 wrote its proofs for another matroid with the same solutions. `as_in_0_2` gives that one.
    """
    matroid = instance.matroid
    owner = instance.owner
    levels = levels.astype(np.int64)
    is_tight = levels + score == (levels + score)[solution][owner]
    if is_tight.all() and (not len(levels) or np.ptp(levels) == 0):
        return instance
    tree = instance.tree
    form = None
    if tree is not None and not mask_of(tree.parent[:-1], tree.root + 1)[tree.node].any():
        form = _of_tree(instance, tree, solution, levels, is_tight)
    elif isinstance(matroid, OnTree | NetworkMatroid):
        form = _of_network(instance, solution, levels, is_tight, as_in_0_2=as_in_0_2)
    elif isinstance(matroid, GraphMatroid):
        form = _of_graph(matroid, solution, levels, is_tight)
    every = range(instance.size)
    form = form or Copies(_LevelMatroid(matroid, solution, levels, is_tight), every)
    oracle = matroid.oracle and Audited(_LevelMatroid(matroid.oracle, solution, levels, is_tight), every)
    return Instance(form.standing_for(oracle), instance.layers)


def _of_tree(instance: Instance, tree: CapacityTree, solution: Array, levels: Array, is_tight: Array) -> ElementMatroid:
    """Keep only what lies on a cycle of changes that cost no utility. Any other node keeps exactly its load.

    That drops every element that no highest solution has, which saves the engines hundreds of rounds.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    load = tree.load(solution)
    least = tree.least_loads
    nodes = np.arange(tree.root)
    parent = tree.parent[:-1]
    up = (load < tree.capacity)[:-1]
    down = (load > least)[:-1]
    arcs = np.append(nodes[up], parent[down]), np.append(parent[up], nodes[down])
    top = highest_reached(*arcs, tree.node[solution], levels[solution], tree.root + 1, instance.size)
    is_member = mask_of(solution, instance.size)
    agent = tree.root + 1 + instance.owner
    is_free = is_tight & (levels == top[tree.node])
    is_level = top[arcs[0]] == top[arcs[1]]
    tail = np.append(arcs[0][is_level], np.where(is_member, tree.node, agent)[is_free]).astype(np.int32)
    head = np.append(arcs[1][is_level], np.where(is_member, agent, tree.node)[is_free]).astype(np.int32)
    changes = csr_array((np.ones(len(tail), bool), (tail, head)), shape=(tree.root + 1 + instance.agents,) * 2)
    part = connected_components(changes, connection="strong")[1]
    is_fixed = (part[nodes] != part[parent]) | (top[nodes] != top[parent])
    closed = tree.root
    # A leaf of capacity 0, just before the root, takes the loops.
    capacity, minimum = (
        np.append(np.where(is_fixed, load[:-1], bound[:-1]), [0, 0]) for bound in (tree.capacity, least)
    )
    node = np.where(is_member | (is_free & (part[agent] == part[tree.node])), tree.node, closed)
    parents = np.append(parent + (parent == closed), [closed + 1, -1]).astype(np.int32)
    return QuotaMatroid(QuotaTree.of(CapacityTree(node.astype(np.int32), parents, capacity), minimum, instance.agents))


def _of_network(
    instance: Instance, solution: Array, levels: Array, is_tight: Array, *, as_in_0_2: bool
) -> ElementMatroid:
    """An arc between different tops keeps its flow: its tail must hand that on, and its head has got it already."""
    matroid = instance.matroid
    if isinstance(matroid, OnTree):
        net = FlowNetwork(matroid.tree.node, *matroid.tree.arcs(), matroid.tree.sink)
    else:
        assert isinstance(matroid, NetworkMatroid)
        net = matroid.network
    tail, head, capacity = net.arcs()
    flow = net.fitting(solution, np.ones(len(solution), bool), len(solution))[1]
    arcs = np.append(tail[flow < capacity], head[flow > 0]), np.append(head[flow < capacity], tail[flow > 0])
    top = highest_reached(*arcs, net.node[solution], levels[solution], net.sink + 1, instance.size)
    is_fixed = top[tail] != top[head]
    closed = net.sink + 1
    sink = net.sink + 2
    is_at_top = levels == top[net.node]
    node = np.where(is_tight & is_at_top, net.node, closed)
    arrived = np.repeat(head[is_fixed], flow[is_fixed])
    # A member below the top of its node is in every lightest base. So it is free, and its unit is sent beforehand.
    coloops = solution[~is_at_top[solution]]
    if as_in_0_2:
        node[~is_at_top[solution][instance.owner]] = closed
        node[coloops] = net.node[coloops]
    else:
        node[coloops] = sink
        arrived = np.append(arrived, net.node[coloops])
    ends = np.append(tail, net.sink), np.append(np.where(is_fixed, sink, head), sink)
    whole = FlowNetwork(
        np.append(node, arrived), *ends, np.append(np.where(is_fixed, flow, capacity), len(solution)), sink
    )
    network = whole.after(len(node) + np.arange(len(arrived))).select(np.arange(len(node)))
    return NetworkMatroid(_OfNetwork(network), range(len(node)), network)


def _of_graph(graph: GraphMatroid, solution: Array, levels: Array, is_tight: Array) -> ElementMatroid:
    """Each level has vertices of its own. No graph can limit the top level, so that is truncated if it must be."""
    order = rising_order(levels)
    ends = np.empty((len(levels), 2), np.int64)
    edges = graph.tail[order], graph.head[order], levels[order], mask_of(solution, len(levels))[order]
    contract_lower(*edges, np.arange(graph.vertices, dtype=np.int32), ends, size=len(levels))
    ends[order] = ends + dense_ranks(levels)[order, None] * np.int64(graph.vertices)
    ends[~is_tight | (levels > levels[solution].max())] = 0
    tail, head = np.ascontiguousarray(dense_ranks(ends.ravel()).astype(np.int32).reshape(-1, 2).T)
    result = GraphMatroid(tail, head, int(max(tail.max(), head.max())) + 1)
    if len(result.greedy_array(order)) == len(solution):
        return result
    is_at_top = levels == levels[solution].max()
    return Copies(_TruncatedAtTheTop(result, is_at_top, int(is_at_top[solution].sum())), range(len(levels)))


class _TruncatedAtTheTop(Matroid):
    """A graph whose edges at the top level share no vertex with the others, and of which only so many may be taken."""

    trusted = True

    def __init__(self, graph: GraphMatroid, is_at_top: Array, limit: int) -> None:
        super().__init__(graph.ground)
        self._graph = graph
        self._operand_of = dict(enumerate(is_at_top.astype(int).tolist()))
        self._limit = limit

    def independent_set(self) -> IndependentSet:
        top = Limited(self._graph.independent_set(), self._limit)
        return SideBySide([self._graph.independent_set(), top], self._operand_of)


class _OfNetwork(Matroid):
    trusted = True

    def __init__(self, network: FlowNetwork) -> None:
        super().__init__(range(len(network.node)))
        self._network = network

    def independent_set(self) -> IndependentSet:
        return NetworkSet(self._network, self.position)


class _LevelMatroid(Matroid):
    """The level matroid of any matroid."""

    _is_spot_checked = True

    def __init__(self, matroid: ElementMatroid, solution: Array, levels: Array, is_tight: Array) -> None:
        super().__init__(range(len(levels)))
        self.matroid = matroid
        self.trusted = matroid.trusted
        self.members = solution[rising_order(levels[solution])]
        #: Per element, how many members are below its level, and how many up to it. A loop has no room between them.
        self.below = levels[self.members].searchsorted(levels).tolist()
        self.up_to = np.where(is_tight, levels[self.members].searchsorted(levels, "right"), self.below).tolist()

    def independent_set(self) -> IndependentSet:
        return _ByLevel(self)


class _ByLevel(LazyCircuitSet):
    """Each level that is asked about gets a set of the original matroid, which starts with the members below it."""

    def __init__(self, matroid: _LevelMatroid) -> None:
        super().__init__()
        self._matroid = matroid
        self._sets = dict[int, IndependentSet]()

    def _set_of(self, element: int) -> IndependentSet:
        below = self._matroid.below[element]
        if below not in self._sets:
            self._sets[below] = fill(self._matroid.matroid.independent_set(), self._matroid.members[:below].tolist())
        return self._sets[below]

    def _has_room(self, element: int) -> bool:
        matroid = self._matroid
        return matroid.below[element] < matroid.up_to[element] > len(self._set_of(element).members)

    def add(self, element: int) -> None:
        super().add(element)
        self._set_of(element).add(element)

    def remove(self, element: int) -> None:
        super().remove(element)
        self._set_of(element).remove(element)

    def fits(self, element: int) -> bool:
        return self._has_room(element) and self._set_of(element).fits(element)

    def _circuit_beyond(self, element: int, memo: Memo) -> Iterable[Any] | None:
        below = self._matroid.below
        if below[element] == self._matroid.up_to[element]:
            return ()
        kept = self._set_of(element)
        circuit = kept._circuit_beyond(element, memo)
        if circuit is None and self._has_room(element):
            return None
        found = sorted(kept.members) if circuit is None else circuit
        return (member for member in found if member in self.members and below[member] == below[element])
