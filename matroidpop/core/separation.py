"""Sets of agents that share no bound, as a checker sees them. docs/proofs.md states the rule.

Searches may split an instance more finely. A proof uses only this split, which an outsider can repeat.
"""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from ..base.arrays import Array, mask_of, offsets, selected_segments
from ..compiled.union_find import components
from .elements import ElementMatroid
from .forms.capacity_tree import CapacityTree
from .forms.quota_matroid import QuotaMatroid
from .forms.quota_tree import QuotaTree
from .forms.tree_matroid import TreeMatroid
from .instance import Instance


class Separated(NamedTuple):
    """Some agents with the instance that they have alone, and the numbers that its elements have in the whole."""

    agents: Array
    instance: Instance
    elements: Array


def binding_nodes(tree: CapacityTree, elements: Array, agents: int) -> Array:
    """A mask of the nodes that could get more of these elements than they hold, under the capacities below them."""
    supply = np.bincount(tree.node[elements], minlength=tree.root + 1)
    for generation in tree.generations:
        np.add.at(supply, tree.parent[generation], np.minimum(supply, tree.capacity)[generation])
    binds = tree.capacity < np.minimum(supply, agents)
    binds[tree.root] = False
    return binds


class Separation:
    """A label per agent. Solutions and rivals can be chosen for the agents of each label alone."""

    def __init__(self, instance: Instance, solution: Array, left_out: Array | None = None) -> None:
        """Give a mask of the `left_out` elements if every solution has equally many. Each label then keeps its own."""
        self._instance = instance
        self._solution = solution
        self._tree = tree = instance.tree
        if tree is None:
            self.label = instance.part_of()
            self._sizes = np.bincount(self.label)
            return
        self._is_usable = ~instance.matroid.loops()
        self._minimum = tree.minimum if isinstance(tree, QuotaTree) else np.zeros_like(tree.capacity)
        usable = np.flatnonzero(self._is_usable)
        self._binds = binding_nodes(tree, usable, instance.agents) | (self._minimum > 0)
        self._shared_leaf = None if left_out is None else self._leaf_of(tree, left_out)
        elements, nodes = tree.incidence()
        links = self._is_usable[elements] & self._binds[nodes] & (nodes != self._shared_leaf)
        vertices = instance.agents + tree.root
        label = components(instance.owner[elements[links]], instance.agents + nodes[links], vertices)
        self.label = label[: instance.agents]
        self._sizes = np.bincount(self.label)

    def _leaf_of(self, tree: CapacityTree, left_out: Array) -> int | None:
        """The node that holds just these elements, if it binds, has no minimum and stands alone under the root."""
        if not left_out.any():
            return None
        leaf = int(tree.node[left_out.argmax()])
        stands_alone = tree.parent[leaf] == tree.root and leaf not in tree.parent and not self._minimum[leaf]
        return leaf if stands_alone and self._binds[leaf] and np.array_equal(tree.node == leaf, left_out) else None

    def separated(self, agents: Array) -> Separated | None:
        """These distinct agents alone, in rising order, or None if they share a bound with others."""
        if self._sizes[np.unique(self.label[agents])].sum() != len(agents):
            return None
        whole = self._instance
        if self._tree is None:
            return Separated(agents, *whole.part(agents))
        elements = selected_segments(whole.start, agents)[1]
        elements = elements[self._is_usable[elements]]
        start = offsets(np.unique(whole.owner[elements], return_counts=True)[1])
        layers = tuple(layer.select(agents, start, elements) for layer in whole.layers)
        tree, nodes = self._tree.pruned(elements)
        if self._shared_leaf is not None:
            share = np.count_nonzero(self._tree.node[self._solution[agents]] == self._shared_leaf)
            tree = evolve(tree, capacity=np.where(nodes == self._shared_leaf, share, tree.capacity))
        minimum = np.append(self._minimum[nodes[:-1]], 0)
        matroid: ElementMatroid = TreeMatroid(tree)
        if minimum.any():
            matroid = QuotaMatroid(QuotaTree.of(tree, minimum, len(agents)))
        last = start[1:] - 1
        above_the_last = mask_of(tree.select(last).incidence()[1], len(nodes))
        is_last_free = not (self._binds[nodes] & above_the_last).any()
        has_exits = is_last_free and np.array_equal(elements[last], whole.start[agents + 1] - 1)
        return Separated(agents, Instance(matroid, layers, has_exits and not minimum.any()), elements)
