"""Splitting an instance into parts whose solutions combine freely.

Any two solutions differ by cycles in the exchange graph of one of them. So an element on no cycle is in no solution,
and agents who share no cycle choose independently. Agents who have no choice are in no part of their own.
"""

from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from attrs import evolve

from ...base.arrays import Array, grouped, mask_of, offsets
from ...base.run import Run
from ...compiled.union_find import components
from ...core.elements import ElementMatroid
from ...core.forms.capacity_tree import CapacityTree
from ...core.forms.graph_matroid import GraphMatroid
from ...core.forms.quota_matroid import QuotaMatroid
from ...core.forms.quota_tree import QuotaTree
from ...core.forms.tree_matroid import TreeMatroid
from ...core.instance import Instance


class Part(NamedTuple):
    """What some agents can do while all others keep their elements."""

    instance: Instance
    elements: Array  # their numbers in the whole instance


def independent_parts(instance: Instance, solution: Array, run: Run) -> Iterator[Part]:
    """The finest parts that the exchange graph of `solution` shows."""
    if (tree := instance.tree) is not None:
        return _of_tree(instance, tree, solution, run)
    return _of_matroid(instance, solution, run)


def minimums_of(tree: CapacityTree) -> Array:
    return tree.minimum if isinstance(tree, QuotaTree) else np.zeros_like(tree.capacity)


def _strong_components(tail: Array, head: Array, vertices: int) -> Array:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    arcs = np.ones(len(tail), bool), (tail.astype(np.int32), head.astype(np.int32))
    return connected_components(csr_array(arcs, shape=(vertices, vertices)), connection="strong")[1]


def _part(instance: Instance, elements: Array, matroid: ElementMatroid) -> Part:
    agents, sizes = np.unique(instance.owner[elements], return_counts=True)
    layers = tuple(layer.select(agents, offsets(sizes), elements) for layer in instance.layers)
    has_exits = instance.free_exit and instance.exits[elements].sum() == len(agents)
    return Part(Instance(matroid, layers, bool(has_exits)), elements)


def _of_tree(instance: Instance, tree: CapacityTree, solution: Array, run: Run) -> Iterator[Part]:
    """For nested bounds, a change is a circulation, and circulations split over the blocks of their graph.

    The graph has a vertex per node and agent. A node's edge to its parent is deleted if its load cannot change, and is
    contracted if its bounds cannot be broken.
    """
    import networkx as nx

    load, minimum, nodes, parent = tree.load(solution), minimums_of(tree), np.arange(tree.root), tree.parent[:-1]
    is_member, agent = mask_of(solution, instance.size), tree.root + 1 + instance.owner
    up, down = (load < tree.capacity)[:-1], (load > minimum)[:-1]
    tail = np.concatenate([nodes[up], parent[down], np.where(is_member, tree.node, agent)])
    head = np.concatenate([parent[up], nodes[down], np.where(is_member, agent, tree.node)])
    component = _strong_components(tail, head, tree.root + 1 + instance.agents)
    is_open = component[agent] == component[tree.node]
    is_fixed = np.append(component[nodes] != component[parent], False)
    settled = tree.load(solution[~is_open[solution]])
    binds = (settled < minimum) | (settled + tree.load(np.flatnonzero(is_open)) > tree.capacity)
    vertex = np.arange(tree.root + 1)
    for generation in reversed(tree.generations):
        vertex[generation] = np.where(binds[generation], generation, vertex[parent[generation]])
    linking, graph = nodes[(binds & ~is_fixed)[:-1]], nx.Graph()
    graph.add_edges_from(zip(agent[is_open].tolist(), vertex[tree.node[is_open]].tolist()))
    graph.add_edges_from(zip(linking.tolist(), vertex[parent[linking]].tolist()))
    bounds = np.where(is_fixed, load, minimum), np.where(is_fixed, load, tree.capacity)
    for block in nx.biconnected_components(graph):
        run.check()
        if agents := sorted(v - tree.root - 1 for v in block if v > tree.root):
            elements = np.concatenate([np.arange(instance.start[a], instance.start[a + 1]) for a in agents])
            elements = elements[is_open[elements]]
            yield _part(instance, elements, _subtree(tree, elements, is_member[elements], load, *bounds))


def _subtree(
    tree: CapacityTree, elements: Array, is_member: Array, load: Array, minimum: Array, capacity: Array
) -> ElementMatroid:
    """The bounds on these elements, less the places that other agents hold."""
    pruned, kept = tree.pruned(elements)
    others = load[kept] - pruned.load(np.flatnonzero(is_member))
    subtree, least = evolve(pruned, capacity=capacity[kept] - others), np.maximum(minimum[kept] - others, 0)
    least[-1] = 0
    return QuotaMatroid(QuotaTree.of(subtree, least, int(is_member.sum()))) if least.any() else TreeMatroid(subtree)


def _of_matroid(instance: Instance, solution: Array, run: Run) -> Iterator[Part]:
    """For any matroid, an agent points to the owners of the circuit that each of its other elements would close.

    An element that closes none points to a hub, which points to everyone. A part keeps the other agents in its
    circuits, each with its member alone, and that contracts those members.
    """
    matroid, owner, hub = instance.matroid, instance.owner, instance.agents
    base, closing, closed, fitting = matroid.basis(solution.tolist()), array("i"), array("i"), []

    def note_circuit(element: int) -> bool:
        run.check()
        if (circuit := base.circuit(element)) is not None:
            closed.extend(circuit)
            closing.extend([element] * (len(closed) - len(closing)))
        return circuit is not None

    for element in np.flatnonzero(~mask_of(solution, instance.size)).tolist():
        if not note_circuit(element):
            fitting.append(element)
    tail = np.concatenate([owner[closing], owner[fitting], np.full(hub, hub)])
    head = np.concatenate([owner[closed], np.full(len(fitting), hub), np.arange(hub)])
    component = _strong_components(tail, head, hub + 1)
    for element in fitting:  # Those that fit one by one may still close circuits together.
        if not note_circuit(element):
            base.add(element)
    element_of, member_of = np.array(closing, np.int64), np.array(closed, np.int64)
    is_link = component[owner[element_of]] == component[owner[member_of]]
    label = components(owner[element_of[is_link]], owner[member_of[is_link]], hub)
    is_open = mask_of(np.append(element_of[is_link], np.array(fitting, np.int64)), instance.size)
    others, members = np.flatnonzero(is_open), member_of[is_open[element_of]]
    needed = np.concatenate([others, solution[owner[others]], members])
    needed_by = label[owner[np.concatenate([others, others, element_of[is_open[element_of]]])]]
    if isinstance(matroid, GraphMatroid):  # A matroid of arcs has a vertex per agent, which a part does not keep.
        matroid = GraphMatroid(matroid.tail, matroid.head, matroid.vertices)
    for indices in grouped(np.arange(len(needed)), needed_by):
        run.check()
        elements = np.unique(needed[indices])
        yield _part(instance, elements, matroid.part(np.unique(owner[elements]), elements))
