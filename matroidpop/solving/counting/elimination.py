"""Counting all solutions under nested bounds, by bucket elimination.

A *factor* stands for some agents. Its table says in how many ways they can put each combination of loads on the nodes
that other agents can reach too. To eliminate a node, all factors that reach it are multiplied. Its load is then final,
and leaves the table. Taking the node with the smallest table first peels a tree or a cycle in linear time."""

import heapq
import math
from collections import Counter, defaultdict
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ..reductions.components import minimums_of
from .tally import Tally, either

LARGEST_TABLE = 1_000_000  # entries
FEW_FACTORS = 30  # A node in more factors has its priority renewed only when its turn comes.


class Factor(NamedTuple):
    #: Per node, how many of the factor's agents can reach it.
    reach: dict[int, int]
    #: Keyed by the loads, in the order of `reach`. A draw is an element, or a tuple of draws.
    table: dict[tuple[int, ...], Tally]


class _TooTangled(Exception):
    """A table has passed its limit."""


def by_elimination(tree: CapacityTree, start: Array, run: Run, rng: Random | None) -> Tally | None:
    """Tally the choices of one element per agent that meet the bounds. Return None if a table grows too large."""
    try:
        total, drawn = _Elimination(tree, start, run, rng).tally()
    except _TooTangled:
        return None
    elements = []
    pending = [drawn]
    while pending:
        draw = pending.pop()
        if isinstance(draw, tuple):
            pending += draw
        else:
            elements.append(draw)
    return Tally(total, np.array(elements, np.int64))


class _Elimination:
    def __init__(self, tree: CapacityTree, start: Array, run: Run, rng: Random | None) -> None:
        self._run = run
        self._rng = rng
        above: list[list[int]] = [[] for _ in tree.node]
        for element, node in zip(*(column.tolist() for column in tree.incidence())):
            above[element].append(node)
        agents = [range(first, end) for first, end in pairwise(start.tolist())]
        reached = [{node for element in elements for node in above[element]} for elements in agents]
        self._reach = reach = Counter(node for nodes in reached for node in nodes)
        self._minimum = minimums_of(tree).tolist()
        capacity = tree.capacity.tolist()
        self._capacity = {node: min(capacity[node], count) for node, count in reach.items()}
        self._factors: dict[int, Factor] = {}
        self._bucket: dict[int, set[int]] = defaultdict(set)  # per node, the numbers of the factors that reach it
        for agent, (elements, nodes) in enumerate(zip(agents, reached)):
            run.check()
            binding = sorted(node for node in nodes if self._minimum[node] or capacity[node] < reach[node])
            factor = Factor(dict.fromkeys(binding, 1), {})
            for element in elements:
                self._put(factor.table, tuple(int(node in above[element]) for node in binding), Tally(1, element))
            self._file(agent, factor)

    def tally(self) -> Tally:
        queue = sorted((self._priority(node), node) for node in self._bucket)
        while queue:
            priority, node = heapq.heappop(queue)
            if not self._bucket[node]:
                continue
            present = self._priority(node)
            if present > priority:
                heapq.heappush(queue, (present, node))
                continue
            numbers = sorted(self._bucket[node])
            factor = self._product([self._take(number) for number in numbers])
            self._file(numbers[0], factor)
            for other in factor.reach:
                if len(self._bucket[other]) <= FEW_FACTORS:
                    heapq.heappush(queue, (self._priority(other), other))
        return self._product(list(self._factors.values())).table[()]

    def _file(self, number: int, factor: Factor) -> None:
        self._factors[number] = factor
        for node in factor.reach:
            self._bucket[node].add(number)

    def _take(self, number: int) -> Factor:
        for node in self._factors[number].reach:
            self._bucket[node].remove(number)
        return self._factors.pop(number)

    def _priority(self, node: int) -> float:
        """The logarithm of a bound on the size of the table that eliminating this node would leave."""
        self._run.check()
        reach: Counter[int] = Counter()
        for number in self._bucket[node]:
            reach.update(self._factors[number].reach)
        return math.fsum(math.log(min(n, self._capacity[v]) + 1) for v, n in reach.items() if n < self._reach[v])

    def _put(self, table: dict[Any, Tally], key: Any, tally: Tally) -> None:
        table[key] = either(table[key], tally, self._rng) if key in table else tally

    def _product(self, factors: list[Factor]) -> Factor:
        """Multiply factors, and drop the nodes whose loads are then final.

        Meanwhile the loads are bit fields of one integer. Each field has a spare top bit, so that one addition
        compares all loads with their bounds.
        """
        reach = {node: 0 for factor in factors for node in factor.reach}
        width = max((self._reach[node] for node in reach), default=0).bit_length()
        shift = {node: index * (width + 1) for index, node in enumerate(reach)}
        top = 1 << width
        tops = sum(top << at for at in shift.values())
        table = {0: Tally(1, ())}
        for factor in factors:
            too_many = 0
            enough = tops
            kept = -1
            for node, count in factor.reach.items():
                reach[node] += count
                to_come = self._reach[node] - reach[node]
                too_many += (top - 1 - self._capacity[node]) << shift[node]
                enough -= max(self._minimum[node] - to_come, 0) << shift[node]
                kept &= ~((top - 1) << shift[node]) if not to_come else -1
            before = table
            table = {}
            for loads, (ways, draw) in factor.table.items():
                added = sum(load << shift[node] for node, load in zip(factor.reach, loads))
                for index, (key, (total, drawn)) in enumerate(before.items()):
                    key += added
                    if not (key + too_many) & tops and (key + enough) & tops == tops:
                        self._put(table, key & kept, Tally(total * ways, (drawn, draw) if self._rng else ()))
                    if not index % 10_000:
                        self._run.check()
                        if len(table) > LARGEST_TABLE:
                            raise _TooTangled
        reach = {node: count for node, count in reach.items() if count < self._reach[node]}
        loads_of = {}
        for key, tally in table.items():
            self._run.check()
            loads_of[tuple(key >> shift[node] & (top - 1) for node in reach)] = tally
        return Factor(reach, loads_of)
