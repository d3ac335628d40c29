"""Dropping the groups and quotas that cannot bind."""

from typing import Self

import numpy as np
from attrs import evolve

from ...base.arrays import Array, mask_of
from ...core.forms.capacity_tree import CapacityTree
from ...core.forms.quota_matroid import QuotaMatroid
from ...core.forms.quota_tree import QuotaTree
from ...core.forms.tree_matroid import OnTree, TreeMatroid
from ...core.instance import Instance
from .reduction import Reduction


class WithoutIdleBounds(Reduction):
    """A node leaves the tree if its bounds follow from those below it. The matroid stays the same, and so do levels."""

    name = "idle-bounds"

    @classmethod
    def of(cls, instance: Instance) -> Self | None:
        tree = instance.tree
        if tree is None or tree.is_flat or not isinstance(instance.matroid, OnTree):
            return None
        is_kept = _needed_nodes(tree, instance.agents)
        if is_kept.all():
            return None
        smaller = _only(tree, is_kept)
        matroid = QuotaMatroid(smaller) if isinstance(smaller, QuotaTree) else TreeMatroid(smaller)
        return cls(instance, evolve(instance, matroid=matroid.standing_for(instance.matroid.oracle)))


def _needed_nodes(tree: CapacityTree, agents: int) -> Array:
    """A mask of the nodes to keep. Elements stay on leaves, so a leaf goes only if its parent becomes one."""
    nodes = len(tree.parent)
    own_elements = np.bincount(tree.node, minlength=nodes)
    is_leaf = ~mask_of(tree.parent[:-1], nodes)
    supply = own_elements.copy()
    least = tree.least_loads
    for generation in tree.generations:
        passed_on = np.clip(supply[generation], least[generation], tree.capacity[generation])
        np.add.at(supply, tree.parent[generation], passed_on)
    is_idle = tree.capacity >= np.minimum(supply, agents)
    if isinstance(tree, QuotaTree):
        is_idle &= tree.reserved == 0
    is_kept = ~is_idle | is_leaf | (own_elements > 0)
    is_kept[tree.root] = True
    holder = _lowest_kept(tree, is_kept)[tree.parent[:-1]]
    is_idle_leaf = (is_idle & is_leaf)[:-1]
    needs_children = mask_of(holder[is_kept[:-1] & ~is_idle_leaf], nodes)
    needs_children[tree.root] = True
    is_kept[:-1] &= needs_children[holder]
    return is_kept


def _lowest_kept(tree: CapacityTree, is_kept: Array) -> Array:
    """Per node, the lowest kept one at or above it."""
    lowest = np.where(is_kept, np.arange(len(is_kept)), tree.parent)
    while not is_kept[lowest].all():
        lowest = lowest[lowest]
    return lowest


def _only(tree: CapacityTree, is_kept: Array) -> CapacityTree:
    """The tree of the kept nodes. What hung on a dropped node hangs on the next kept one above it."""
    number = (np.cumsum(is_kept) - 1).astype(np.int32)[_lowest_kept(tree, is_kept)]
    parent = number[tree.parent[is_kept]]
    parent[-1] = -1
    smaller = CapacityTree(number[tree.node], parent, tree.capacity[is_kept])
    if isinstance(tree, QuotaTree):
        return QuotaTree.of(smaller, tree.minimum[is_kept], int(tree.capacity[-1]))
    return smaller
