"""Matroids of capacities: on nested sets, on disjoint sets, or on the whole."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...base import limits
from ...base.arrays import Array
from ...base.errors import InputError, integer, labels, quote, record, sequence
from ...core.forms.capacity_tree import CapacityTree
from ...core.forms.tree_matroid import UNLIMITED, TreeMatroid, TreeSet, with_leaves
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid, ground_set

__all__ = ["UNLIMITED", "Block", "Laminar", "Partition", "TreeMatroid", "Uniform", "capacity", "nest", "with_leaves"]


class Block(NamedTuple):
    name: str
    members: Sequence[int] | Array
    capacity: int
    minimum: int = 0


def capacity(value: Any, place: str) -> int:
    return min(integer(value, place, 0), UNLIMITED)


def read_blocks(given: Any, required: Sequence[str], optional: Sequence[str] = ()) -> tuple[list[Any], list[Block]]:
    """The elements by first mention, and the blocks with those bounds."""
    index: dict[Any, int] = {}
    blocks = []
    for number, block in enumerate(sequence(given, "matroid.blocks")):
        place = f"matroid.blocks[{number}]"
        record(block, place, ["elements", *required], optional)
        members = [index.setdefault(e, len(index)) for e in labels(block["elements"], f"{place}.elements")]
        most = capacity(block.get("capacity", UNLIMITED), f"{place}.capacity")
        blocks.append(Block(place, members, most, capacity(block.get("minimum", 0), f"{place}.minimum")))
    return list(index), blocks


def in_nesting_order(blocks: Sequence[Block]) -> list[int]:
    """The blocks' indices, in the order of the nodes that `nest` makes of them."""
    return sorted(range(len(blocks)), key=lambda index: len(blocks[index].members))


def nest(blocks: Sequence[Block], count: int) -> CapacityTree:
    """The tree of nested or disjoint blocks over the elements `range(count)`."""
    blocks = [blocks[index] for index in in_nesting_order(blocks)]
    root = len(blocks)
    node = np.full(count, root, np.int32)
    parent = [root] * root + [-1]
    depth = [0] * (root + 1)
    for index in reversed(range(root)):
        block = blocks[index]
        members = np.asarray(block.members, np.int64)
        around = set(node[members].tolist()) or {root}
        if len(around) > 1:
            raise InputError(f"{block.name} crosses {blocks[min(around)].name}: they must be nested or disjoint")
        parent[index] = around.pop()
        depth[index] = depth[parent[index]] + 1
        limits.within(depth[index], limits.GROUP_DEPTH, f"{block.name}: depth of nesting")
        node[members] = index
    capacities = [*(block.capacity for block in blocks), UNLIMITED]
    return CapacityTree(node, np.array(parent, np.int32), np.array(capacities, np.int64))


class Laminar(Matroid):
    """Capacities on nested sets: an independent set has no more elements in any block than that block allows.

    Parameters
    ----------
    blocks : sequence
        Each is `{"elements": [...], "capacity": n}`.

    Raises
    ------
    InputError
        If two blocks are neither nested nor disjoint.

    Examples
    --------
    >>> Laminar([{"elements": ["a", "b"], "capacity": 1}, {"elements": ["a", "b", "c", "d"], "capacity": 2}]).rank()
    2
    """

    trusted = True

    def __init__(self, blocks: Sequence[Any]) -> None:
        ground, self._blocks = read_blocks(blocks, required=["capacity"])
        super().__init__(ground)
        self._tree = nest(self._blocks, len(ground))

    def _description(self) -> dict[str, Any]:
        blocks = [{"elements": [self.ground[e] for e in b.members], "capacity": b.capacity} for b in self._blocks]
        return {"type": "laminar", "blocks": blocks}

    def capacity_tree(self) -> CapacityTree:
        return self._tree

    def independent_set(self) -> IndependentSet:
        return TreeSet(self._tree, self.position)


class Partition(Laminar):
    """Capacities on disjoint sets.

    Parameters
    ----------
    blocks : sequence
        Each is `{"elements": [...], "capacity": n}`.

    Raises
    ------
    InputError
        If an element is in two blocks.

    Examples
    --------
    >>> Partition([{"elements": ["a", "b"], "capacity": 1}, {"elements": ["c"], "capacity": 1}]).is_independent("ac")
    True
    """

    def __init__(self, blocks: Sequence[Any]) -> None:
        super().__init__(blocks)
        home: dict[int, str] = {}
        for block in self._blocks:
            for member in block.members:
                if home.setdefault(member, block.name) != block.name:
                    raise InputError(f"{block.name}: {quote(self.ground[member])} is also in {home[member]}")

    def _description(self) -> dict[str, Any]:
        return super()._description() | {"type": "partition"}


class Uniform(Laminar):
    """Every set up to a given size is independent.

    Parameters
    ----------
    elements : iterable or int
        The ground set. Two integers are read as in U(2, 4): the rank, and then the number of elements, from 0.
    rank : int
        That size.

    Raises
    ------
    InputError
        If an element is repeated, or the rank is negative.

    Examples
    --------
    >>> Uniform("abc", 1).is_independent("ab")
    False
    >>> Uniform(2, 4)
    <Uniform of rank 2 on 4 elements: 0, 1, 2, 3>
    """

    def __init__(self, elements: Iterable[Any] | int, rank: int) -> None:
        if not isinstance(elements, Iterable):
            size = integer(rank, "Uniform(rank, size): the size", 0, limits.OPTIONS)
            rank = integer(elements, "Uniform(rank, size): the rank", 0, size)
            elements = range(size)
        super().__init__(
            [{"elements": ground_set(elements, "matroid.elements"), "capacity": capacity(rank, "matroid.rank")}]
        )

    def _description(self) -> dict[str, Any]:
        return {"type": "uniform", "elements": list(self.ground), "rank": self._blocks[0].capacity}
