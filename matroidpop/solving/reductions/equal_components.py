"""Keeping one of each set of components that are the same but for their names."""

from typing import Self

import numpy as np
from attrs import field, frozen

from ...base.arrays import Array, dense_ranks, first_equal_segments, mask_of, offsets
from ...core.forms.capacity_tree import CapacityTree
from ...core.forms.graph_matroid import GraphMatroid
from .components import NO_CHOICE, Components, minimums_of
from .reduction import Reduction

DEEPEST_TREE = 4  # Each generation of nodes costs four numbers per element.


@frozen(eq=False)
class EqualComponents(Reduction):
    """One component speaks for all that equal it, element by element. Only solutions have a way back."""

    name = "equal-components"

    #: The elements of all components, and for each its counterpart in `after`.
    copies: Array = field(kw_only=True)
    counterparts: Array = field(kw_only=True)
    #: A solution of `before`, for the agents who have no choice.
    any_solution: Array = field(kw_only=True)
    #: The most components that one speaks for.
    most_copies: int = field(kw_only=True)

    @classmethod
    def among(cls, components: Components) -> Self | None:
        """Return the step, or None unless at least half of the components are copies."""
        instance = components.instance
        agents = np.flatnonzero(components.label != NO_CHOICE)
        elements = components.elements_of(agents[np.argsort(components.label[agents], kind="stable")])
        component = dense_ranks(components.label[instance.owner[elements]])
        start = offsets(np.bincount(component))
        features = _features(components, elements, component, start)
        if features is None:
            return None
        original = first_equal_segments(features, start)
        if 2 * len(np.unique(original)) > len(original):
            return None
        counterparts = elements[np.arange(len(elements)) + (start[original] - start[:-1])[component]]
        kept = components.select(np.unique(instance.owner[counterparts]))
        return cls(
            instance,
            kept.after,
            kept.elements,
            copies=elements,
            counterparts=kept.elements.searchsorted(counterparts),
            any_solution=components.solution,
            most_copies=int(np.bincount(original).max()),
        )

    def solution(self, solution: Array) -> Array:
        chosen = self.copies[mask_of(solution, self.after.size)[self.counterparts]]
        whole = self.any_solution.copy()
        whole[self.before.owner[chosen]] = chosen
        return whole


def _features(components: Components, elements: Array, component: Array, start: Array) -> Array | None:
    """A row per element, such that components with the same rows are equal. It is None if the form is unknown."""
    instance = components.instance
    matroid = instance.matroid
    tree = instance.tree
    if tree is not None and len(tree.generations) <= DEEPEST_TREE:
        structure = _bounds_above(tree, components.solution, elements, component, start)
    elif isinstance(matroid, GraphMatroid):
        ends = np.column_stack([matroid.tail[elements], matroid.head[elements]]).ravel()
        structure = _local_names(ends, component.repeat(2), 2 * start).reshape(-1, 2)
    else:
        return None
    margins = instance.margins
    owner = instance.owner[elements]
    table_numbers: dict[bytes, int] = {}
    table = np.full(instance.agents, -1)
    for agent, own in margins.tables.items():
        table[agent] = table_numbers.setdefault(own.tobytes(), len(table_numbers))
    position = elements - instance.start[owner]
    local_owner = _local_names(owner, component, start)
    votes = margins.ranks[elements], margins.weight[owner], table[owner]
    return np.column_stack([structure, local_owner, position, *votes])


def _local_names(names: Array, component: Array, start: Array) -> Array:
    """For each entry, where within its component its name first occurs."""
    keys = component * (int(names.max()) + 1) + names
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first[inverse] - start[component]


def _bounds_above(tree: CapacityTree, solution: Array, elements: Array, component: Array, start: Array) -> Array:
    """Per element, for each node on its way up: the node's local name, and the bounds that others leave there."""
    steps = [tree.node[elements]]
    for _ in tree.generations[1:]:
        steps.append(np.where(steps[-1] == tree.root, tree.root, tree.parent[steps[-1]]))
    depth = len(steps)
    nodes = np.column_stack(steps).ravel()
    names = _local_names(nodes, component.repeat(depth), depth * start)
    place = names + depth * start[component].repeat(depth)
    is_member = mask_of(solution, len(tree.node))[elements].repeat(depth)
    others = tree.load(solution)[nodes] - np.bincount(place[is_member], minlength=len(place))[place]
    capacity = np.minimum(tree.capacity[nodes] - others, np.bincount(place)[place])
    minimum = np.maximum(minimums_of(tree)[nodes] - others, 0)
    limits = np.where(nodes == tree.root, -1, [names, capacity, minimum])
    return limits.T.reshape(len(elements), -1)
