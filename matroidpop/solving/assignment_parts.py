"""In an assignment, the limit on those left out ties all agents together, though each part has a number of its own."""

import numpy as np
from attrs import evolve

from ..base.arrays import Array, dense_ranks
from ..base.run import Run
from ..core.forms.capacity_tree import UNLIMITED, CapacityTree
from ..core.forms.tree_matroid import TreeMatroid
from ..core.instance import Instance
from .engines import heaviest


def decoupled(instance: Instance, solution: Array, run: Run) -> Instance:
    """An instance with the same solutions, and more parts where that can be had.

    If all agents' last elements share a leaf that every solution fills, no part can use less of it than it does in one.
    """
    tree, last = instance.matroid.capacity_tree(), instance.start[1:] - 1
    if instance.free_exit or tree is None or not instance.agents:
        return instance
    leaf = tree.node[last[0]]
    is_in_leaf = tree.node == leaf
    if not is_in_leaf[last].all() or tree.parent[leaf] != tree.root or leaf in tree.parent:
        return instance
    if is_in_leaf[heaviest(instance, -is_in_leaf.astype(np.int64), run).solution].sum() != tree.capacity[leaf]:
        return instance
    unlimited = evolve(tree, capacity=np.where(np.arange(tree.root + 1) == leaf, UNLIMITED, tree.capacity))
    part = dense_ranks(evolve(instance, matroid=TreeMatroid(unlimited)).part_of())
    places = np.bincount(part, is_in_leaf[solution]).astype(np.int64)
    node = np.where(is_in_leaf, part[instance.owner], tree.node + len(places)).astype(np.int32)
    parent = np.concatenate([np.full(len(places), tree.root), tree.parent[:-1], [-1 - len(places)]]) + len(places)
    return evolve(
        instance, matroid=TreeMatroid(CapacityTree(node, parent.astype(np.int32), np.append(places, tree.capacity)))
    )
