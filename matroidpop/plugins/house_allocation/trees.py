"""From bounds to the tree of the matroid.

Fixed agents are taken off the bounds that they count towards. Each then keeps only its last element, which sits on the
leaf of being left out, and its others sit on a closed leaf. So fixed places alone keep the shortcuts of free exits.
"""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from ...base.arrays import Array
from ...core.forms.capacity_tree import CapacityTree
from ...core.forms.quota_tree import QuotaTree
from ...model.preferences import Preferences
from ..matroids.laminar import UNLIMITED, Block, in_nesting_order, nest, with_leaves
from .bounds import Bounds


class Nesting(NamedTuple):
    tree: CapacityTree
    row: Array  # per node, the row of the bounds that it stands for, or -1
    exit: int  # the leaf of being left out


def nesting(bounds: Bounds, prefs: Preferences) -> Nesting:
    """The capacities alone."""
    capacity = bounds.capacity - bounds.fixed_loads
    houses = len(bounds.houses)
    shut_out = bounds.is_fixed[prefs.owner] & ~prefs.left_out if bounds.is_fixed.any() else None
    if any(group.agents is not None for group in bounds.groups):
        of_houses(bounds, capacity, prefs.option[:0])  # groups of houses may not cross, whoever ranks them
        return _of_pairs(bounds, capacity, prefs, shut_out)
    if shut_out is None:
        return of_houses(bounds, capacity, prefs.option)
    return of_houses(bounds, capacity, np.where(shut_out, houses, prefs.option + prefs.left_out), [0])


def of_houses(
    bounds: Bounds, capacity: Array, leaf: Array, further: list[int] | None = None, around: Block | None = None
) -> Nesting:
    """The leaves are the houses, some of these `further` capacities, and being left out. `around` is one more group."""
    houses = len(bounds.houses)
    further = further or []
    rows = [houses + index for index, group in enumerate(bounds.groups) if group.agents is None]
    blocks = [Block(bounds.title(row), bounds.groups[row - houses].houses, capacity[row]) for row in rows]
    blocks, rows = ([*blocks, around], [*rows, -1]) if around else (blocks, rows)
    places = np.append(capacity[:houses], further) if further else capacity[:houses]
    tree = with_leaves(nest(blocks, len(places)), places, leaf.astype(np.int32, copy=False))
    inner = [rows[index] for index in in_nesting_order(blocks)]
    row = np.arange(len(tree.parent))
    row[houses:] = [*[-1] * (len(further) + 1), *inner, -1]
    return Nesting(tree, row, len(places))


def _of_pairs(bounds: Bounds, capacity: Array, prefs: Preferences, shut_out: Array | None) -> Nesting:
    """A tree in which each row is a node, with a leaf for the pairs that are in none of its children."""
    is_open = ~prefs.left_out if shut_out is None else ~prefs.left_out & ~shut_out
    elements = np.flatnonzero(is_open)
    members = bounds.members(prefs.owner[elements], prefs.option[elements])
    blocks = [Block(bounds.title(row), elements[member_rows], capacity[row]) for row, member_rows in enumerate(members)]
    inner = nest(blocks, len(is_open))
    rows = len(blocks)
    leaf = np.where(is_open, inner.node, rows + prefs.left_out).astype(np.int32)
    tree = with_leaves(evolve(inner, node=np.arange(rows + 1)), np.append(np.full(rows, UNLIMITED), 0), leaf)
    return Nesting(tree, np.append(np.full(rows + 2, -1), [*in_nesting_order(blocks), -1]), rows + 1)


def with_minimums(nested: Nesting, bounds: Bounds, rank: int, outside: tuple[int, ...] = ()) -> CapacityTree:
    """A `QuotaTree`, unless capacities say it all."""
    least = np.maximum(bounds.minimum - bounds.fixed_loads, 0) if bounds.minimum.any() else bounds.minimum
    if not least.any() and nested.tree.capacity.min() >= 0:
        return nested.tree
    return QuotaTree.of(nested.tree, np.append(least, 0)[nested.row], rank, outside)
