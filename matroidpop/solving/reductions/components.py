"""The split of an instance into *components*: sets of agents whose choices combine freely.

Solutions and rivals can be chosen in each component alone. So under one layer margins and their bounds add up, while
counts and probabilities multiply, and lotteries are drawn side by side.

Agents who share no circuit are in different components. That is quick to see, and where everyone may be left out it is
the whole truth. Otherwise bounds that tie all agents together may still leave them free. Any two solutions differ by
cycles in the exchange graph of one of them, so an element on no cycle is in no solution, and agents who share no cycle
choose independently.
"""

from array import array
from functools import cached_property

import numpy as np
from attrs import evolve, field, frozen

from ...base.arrays import Array, grouped, mask_of, offsets, selected_segments
from ...base.run import Run
from ...compiled.blocks import blocks
from ...compiled.union_find import components
from ...core.elements import ElementMatroid
from ...core.forms.capacity_tree import UNLIMITED, CapacityTree
from ...core.forms.graph_matroid import GraphMatroid
from ...core.forms.quota_matroid import QuotaMatroid
from ...core.forms.quota_tree import QuotaTree
from ...core.forms.tree_matroid import TreeMatroid
from ...core.instance import Instance
from .reduction import Reduction

NO_CHOICE = -1  # The label of an agent who has the same element in every solution.


@frozen(eq=False)
class Component(Reduction):
    """What the `agents` of one or more components can do while all others keep their elements."""

    name = "components"

    elements: Array
    agents: Array = field(kw_only=True)

    def share_of(self, solution: Array) -> Array:
        """What these agents have in a solution of the whole, as a solution of `after`."""
        return self.elements.searchsorted(solution[self.agents])

    def put_into(self, solution: Array, share: Array) -> None:
        """Give these agents their elements of `share`, in a solution of the whole."""
        chosen = self.elements[share]
        solution[self.agents] = chosen[self.before.owner[chosen].searchsorted(self.agents)]


@frozen(eq=False)
class Components:
    """The components of an instance. Here they share no circuit, and each keeps all its agents' elements."""

    instance: Instance
    solution: Array
    #: Per agent, the label of its component, or `NO_CHOICE`.
    label: Array

    @cached_property
    def count(self) -> int:
        return len(np.unique(self.label[self.label != NO_CHOICE]))

    def groups(self) -> list[Array]:
        """The agents of each component."""
        return grouped(np.flatnonzero(self.label != NO_CHOICE), self.label)

    def elements_of(self, agents: Array) -> Array:
        """The elements that these agents keep in their components."""
        return selected_segments(self.instance.start, agents)[1]

    def select(self, agents: Array) -> Component:
        """The reduction to some whole components, whose agents are given in rising order."""
        instance, elements = self.instance.part(agents)
        return Component(self.instance, instance, elements, agents=agents)


def split(instance: Instance, solution: Array, run: Run, *, finest: bool = False) -> Components:
    """Find the components, given any solution. On a general matroid, the `finest` split costs a circuit per element."""
    tree = instance.tree
    if tree is not None and (finest or not instance.free_exit):
        return _OfTree.of(instance, tree, solution)
    if finest:
        return _OfMatroid.of(instance, solution, run)
    return Components(instance, solution, instance.part_of())


def minimums_of(tree: CapacityTree) -> Array:
    return tree.minimum if isinstance(tree, QuotaTree) else np.zeros_like(tree.capacity)


def _strong_components(tail: Array, head: Array, vertices: int) -> Array:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    arcs = np.ones(len(tail), bool), (tail.astype(np.int32), head.astype(np.int32))
    return connected_components(csr_array(arcs, shape=(vertices, vertices)), connection="strong")[1]


def _on_elements(instance: Instance, elements: Array, matroid: ElementMatroid, *, free_exit: bool) -> Instance:
    """The instance of the owners of these elements alone."""
    agents, sizes = np.unique(instance.owner[elements], return_counts=True)
    layers = tuple(layer.select(agents, offsets(sizes), elements) for layer in instance.layers)
    return Instance(matroid, layers, free_exit)


@frozen(eq=False)
class _OfTree(Components):
    """For nested bounds, a change is a circulation, and circulations split over the blocks of their graph."""

    tree: CapacityTree
    #: Per node, how many agents the solution puts there.
    load: Array
    #: A mask of the elements that some solution has, of the agents who have a choice.
    is_open: Array

    @classmethod
    def of(cls, instance: Instance, tree: CapacityTree, solution: Array) -> "_OfTree":
        """The graph has a vertex per node and agent.

        A node's edge to its parent is deleted if its load cannot change, and contracted if its bounds cannot be broken.
        """
        load = tree.load(solution)
        minimum = minimums_of(tree)
        nodes = np.arange(tree.root)
        parent = tree.parent[:-1]
        vertices = tree.root + 1 + instance.agents
        owner_vertex = tree.root + 1 + instance.owner
        is_member = mask_of(solution, instance.size)

        can_rise = (load < tree.capacity)[:-1]
        can_fall = (load > minimum)[:-1]
        tail = np.concatenate([nodes[can_rise], parent[can_fall], np.where(is_member, tree.node, owner_vertex)])
        head = np.concatenate([parent[can_rise], nodes[can_fall], np.where(is_member, owner_vertex, tree.node)])
        strong = _strong_components(tail, head, vertices)
        is_open = strong[owner_vertex] == strong[tree.node]

        settled = tree.load(solution[~is_open[solution]])
        binds = (settled < minimum) | (settled + tree.load(np.flatnonzero(is_open)) > tree.capacity)
        vertex = np.arange(tree.root + 1)
        for generation in reversed(tree.generations):
            vertex[generation] = np.where(binds[generation], generation, vertex[parent[generation]])
        linking = nodes[binds[:-1] & (strong[nodes] == strong[parent])]
        tail = np.append(owner_vertex[is_open], linking)
        head = np.append(vertex[tree.node[is_open]], vertex[parent[linking]])
        owners = instance.owner[is_open]
        label = np.full(instance.agents, NO_CHOICE)
        label[owners] = blocks(tail, head, vertices)[: len(owners)]
        return cls(instance, solution, label, tree, load, is_open)

    def elements_of(self, agents: Array) -> Array:
        elements = selected_segments(self.instance.start, agents)[1]
        return elements[self.is_open[elements]]

    def select(self, agents: Array) -> Component:
        """The bounds are those on these agents' elements, less the places that other agents hold."""
        elements = self.elements_of(agents)
        tree, nodes = self.tree.pruned(elements)
        others = self.load[nodes] - tree.load(elements.searchsorted(self.solution[agents]))
        capacity = tree.capacity - others
        minimum = np.maximum(self._minimum[nodes] - others, 0)
        minimum[-1] = 0
        matroid: ElementMatroid
        if minimum.any():
            matroid = QuotaMatroid(QuotaTree.of(evolve(tree, capacity=capacity), minimum, len(agents)))
            exit_leaf = None
        else:
            last_elements = elements.searchsorted(self.instance.start[agents + 1]) - 1
            exit_leaf = _exit_leaf(tree, capacity, last_elements)
            if exit_leaf is not None:
                capacity[exit_leaf] = UNLIMITED
            matroid = TreeMatroid(evolve(tree, capacity=capacity))
        after = _on_elements(self.instance, elements, matroid, free_exit=exit_leaf is not None)
        return Component(self.instance, after, elements, agents=agents)

    @cached_property
    def _minimum(self) -> Array:
        return minimums_of(self.tree)


def _exit_leaf(tree: CapacityTree, capacity: Array, last_elements: Array) -> int | None:
    """The leaf of the agents' last elements, if it has no others, and all agents can be there at once."""
    leaf = int(tree.node[last_elements[0]])
    holds_just_those = np.array_equal(np.flatnonzero(tree.node == leaf), last_elements)
    stands_alone = leaf != tree.root and tree.parent[leaf] == tree.root and leaf not in tree.parent
    return leaf if holds_just_those and stands_alone and capacity[leaf] >= len(last_elements) else None


@frozen(eq=False)
class _OfMatroid(Components):
    """For any matroid, an agent points to the owners of the circuit that each of its other elements would close.

    An element that closes none points to a hub, which points to everyone. A component keeps the other agents in its
    circuits, each with its member alone, and that contracts those members.
    """

    #: Per label, the elements that the component needs, those members included.
    needed: dict[int, Array]

    @classmethod
    def of(cls, instance: Instance, solution: Array, run: Run) -> "_OfMatroid":
        owner = instance.owner
        hub = instance.agents
        base = instance.matroid.basis(solution.tolist())
        closing = array("i")
        closed = array("i")

        def note_circuit(element: int) -> bool:
            run.check()
            circuit = base.circuit(element)
            if circuit is not None:
                closed.extend(circuit)
                closing.extend([element] * (len(closed) - len(closing)))
            return circuit is not None

        outside = np.flatnonzero(~mask_of(solution, instance.size)).tolist()
        fitting = [element for element in outside if not note_circuit(element)]
        tail = np.concatenate([owner[closing], owner[fitting], np.full(hub, hub)])
        head = np.concatenate([owner[closed], np.full(len(fitting), hub), np.arange(hub)])
        strong = _strong_components(tail, head, hub + 1)
        for element in fitting:  # Those that fit one by one may still close circuits together.
            if not note_circuit(element):
                base.add(element)

        element_of = np.array(closing, np.int64)
        member_of = np.array(closed, np.int64)
        is_link = strong[owner[element_of]] == strong[owner[member_of]]
        label = components(owner[element_of[is_link]], owner[member_of[is_link]], hub)
        is_open = mask_of(np.append(element_of[is_link], np.array(fitting, np.int64)), instance.size)
        others = np.flatnonzero(is_open)
        is_needed = is_open[element_of]
        elements = np.concatenate([others, solution[owner[others]], member_of[is_needed]])
        needed_by = label[owner[np.concatenate([others, others, element_of[is_needed]])]]
        groups = grouped(np.arange(len(elements)), needed_by)
        needed = {int(needed_by[indices[0]]): np.unique(elements[indices]) for indices in groups}
        return cls(instance, solution, np.where(mask_of(owner[others], hub), label, NO_CHOICE), needed)

    def select(self, agents: Array) -> Component:
        instance = self.instance
        labels = np.unique(self.label[agents]).tolist()
        elements = np.unique(np.concatenate([self.needed[label] for label in labels]))
        owners = np.unique(instance.owner[elements])
        matroid = instance.matroid
        if isinstance(matroid, GraphMatroid):  # A matroid of arcs has a vertex per agent, and some are not kept.
            matroid = GraphMatroid(matroid.tail, matroid.head, matroid.vertices)
        has_exits = instance.free_exit and bool(instance.exits[elements].sum() == len(owners))
        after = _on_elements(instance, elements, matroid.part(owners, elements), free_exit=has_exits)
        return Component(instance, after, elements, agents=agents)
