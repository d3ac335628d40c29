"""Matroids of capacities: on nested sets, on disjoint sets, or on the whole."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...base import limits
from ...base.arrays import Array
from ...base.errors import InputError, integer, labels, quote, record, sequence
from ...compiled.kernels import Kernel
from ...core.capacity_tree import CapacityTree
from ...core.elements import ElementMatroid
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid

UNLIMITED = 2**31  # more places than there can be agents


class Block(NamedTuple):
    name: str
    members: Sequence[int]
    capacity: int


def capacity(value: Any, place: str) -> int:
    return min(integer(value, place, 0), UNLIMITED)


def nest(blocks: Sequence[Block], count: int) -> CapacityTree:
    """The tree of nested or disjoint blocks over the elements `range(count)`."""
    blocks = sorted(blocks, key=lambda block: len(block.members))
    root = len(blocks)
    node, parent, depth = np.full(count, root, np.int32), [root] * root + [-1], [0] * (root + 1)
    for index in reversed(range(root)):
        block = blocks[index]
        around = set(node[list(block.members)].tolist()) or {root}
        if len(around) > 1:
            raise InputError(f"{block.name} crosses {blocks[min(around)].name}: they must be nested or disjoint")
        parent[index] = around.pop()
        depth[index] = depth[parent[index]] + 1
        limits.within(depth[index], limits.GROUP_DEPTH, f"{block.name}: depth of nesting")
        node[list(block.members)] = index
    capacities = [*(block.capacity for block in blocks), UNLIMITED]
    return CapacityTree(node, np.array(parent, np.int32), np.array(capacities, np.int64))


def with_leaves(tree: CapacityTree, capacities: Array, option: Array) -> CapacityTree:
    """Make each element of `tree` a leaf node, and add a last leaf, under the root, for being left out."""
    leaves = len(tree.node) + 1
    parent = np.concatenate([tree.node, [tree.root], tree.parent], dtype=np.int32) + leaves
    parent[-1] = -1
    return CapacityTree(option, parent, np.concatenate([capacities, [UNLIMITED], tree.capacity], dtype=np.int64))


class Laminar(Matroid):
    """`blocks` is a list of `{"elements": [...], "capacity": n}`, nested or disjoint."""

    trusted = True

    def __init__(self, blocks: Sequence[Any]) -> None:
        index: dict[Any, int] = {}
        self._blocks = []
        for number, block in enumerate(sequence(blocks, "matroid.blocks")):
            place = f"matroid.blocks[{number}]"
            record(block, place, ["elements", "capacity"])
            members = [index.setdefault(e, len(index)) for e in labels(block["elements"], f"{place}.elements")]
            self._blocks.append(Block(place, members, capacity(block["capacity"], f"{place}.capacity")))
        super().__init__(list(index))
        self._tree = nest(self._blocks, len(index))

    def capacity_tree(self) -> CapacityTree:
        return self._tree

    def independent_set(self) -> IndependentSet:
        return _TreeSet(self._tree, self.position)


class Partition(Laminar):
    """A laminar matroid whose blocks are disjoint."""

    def __init__(self, blocks: Sequence[Any]) -> None:
        super().__init__(blocks)
        home: dict[int, str] = {}
        for block in self._blocks:
            for member in block.members:
                if home.setdefault(member, block.name) != block.name:
                    raise InputError(f"{block.name}: {quote(self.ground[member])} is also in {home[member]}")


class Uniform(Laminar):
    """Any `rank` of the elements are independent."""

    def __init__(self, elements: Sequence[Any], rank: int) -> None:
        super().__init__(
            [{"elements": labels(elements, "matroid.elements"), "capacity": capacity(rank, "matroid.rank")}]
        )


class TreeMatroid(ElementMatroid):
    """A laminar matroid on a problem's elements."""

    trusted = True

    def __init__(self, tree: CapacityTree) -> None:
        super().__init__(range(len(tree.node)))
        self.tree = tree

    def capacity_tree(self) -> CapacityTree:
        return self.tree

    def independent_set(self) -> IndependentSet:
        return _TreeSet(self.tree, self.ground)

    def select(self, elements: Array) -> "TreeMatroid":
        return TreeMatroid(self.tree.select(elements))

    def shuffled(self, agents: Array, elements: Array, rng: np.random.Generator) -> "TreeMatroid":
        tree = self.tree
        nodes = CapacityTree(np.arange(tree.root + 1), tree.parent, tree.capacity)
        depth = np.bincount(nodes.incidence()[0], minlength=tree.root + 1)
        old = np.lexsort((rng.random(len(depth)), -depth))
        new = np.append(np.argsort(old), -1).astype(np.int32)
        return TreeMatroid(CapacityTree(new[tree.node[elements]], new[tree.parent[old]], tree.capacity[old]))

    def loops(self) -> Array:
        return self.tree.closed()[self.tree.node]

    def greedy_array(self, order: Array, limit: int | None = None) -> Array:
        kept, tree = np.zeros(len(order), bool), self.tree
        limit = len(order) if limit is None else limit
        _greedy(tree.node[order], tree.parent, tree.capacity.copy(), limit, kept, size=len(order))
        return order[kept]


@Kernel
def _greedy(nodes: Array, parent: Array, room: Array, limit: int, kept: Array) -> None:
    for index in range(len(nodes)):
        if limit == 0:
            break
        node = nodes[index]
        while node >= 0 and room[node] > 0:
            node = parent[node]
        if node < 0:
            kept[index] = True
            limit -= 1
            node = nodes[index]
            while node >= 0:
                room[node] -= 1
                node = parent[node]


class _TreeSet(IndependentSet):
    def __init__(self, tree: CapacityTree, position: Any) -> None:
        super().__init__()
        self._tree, self._position = tree, position
        self._inside: dict[int, set[Any]] = defaultdict(set)

    def _nodes(self, element: Any) -> Iterator[int]:
        node = self._tree.node.item(self._position[element])
        while (parent := self._tree.parent.item(node)) >= 0:
            yield node
            node = parent

    def add(self, element: Any) -> None:
        super().add(element)
        for node in self._nodes(element):
            self._inside[node].add(element)

    def remove(self, element: Any) -> None:
        super().remove(element)
        for node in self._nodes(element):
            self._inside[node].remove(element)

    def circuit(self, element: Any) -> Collection[Any] | None:
        """The members of the smallest full block around the element."""
        for node in self._nodes(element):
            if len(self._inside[node]) >= self._tree.capacity.item(node):
                return self._inside[node]
        return None
