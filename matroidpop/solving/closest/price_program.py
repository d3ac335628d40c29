"""The linear relaxation of a least margin, with each price written in unary.

A column `(e, t)` counts the agents of one kind who hold the element `e` and are charged `t`. A column `(n, v)` is 1 if
the node `n` costs at least `v`. The rows that get multipliers are those that docs/proofs.md lists.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array, offsets, owners, selected_segments
from ...base.run import Run
from ...core.bound_checker import Entries, Multipliers, Pricing, Ranges
from ..reductions.equal_agents import classes_by_kind
from .highs import Highs, Program

SCALE = 2**30


class Relaxed(NamedTuple):
    """A solution of the program."""

    #: Per node and price from 1, the extent to which the node costs at least that.
    at_least: Array
    multipliers: Multipliers
    basis: Any


class _Layout(NamedTuple):
    """What the columns and rows of a program stand for. The rows of envy come first."""

    price_column: Array
    envied: Array
    envied_price: Array
    first_place: int
    first_refund: int


class _Rows:
    """The entries of a sparse matrix, gathered block by block."""

    def __init__(self) -> None:
        self.count = 0
        self._blocks: list[Any] = []

    def new(self, count: int) -> int:
        """Add rows, and return the number of the first."""
        self.count += count
        return self.count - count

    def put(self, rows: Array, columns: Array, values: Any) -> None:
        self._blocks.append([array.ravel() for array in np.broadcast_arrays(rows, columns, values)])

    def entries(self) -> tuple[Array, Array, Array]:
        rows, columns, values = map(np.concatenate, zip(*self._blocks))
        return rows, columns, values


def _up_to(counts: Array) -> tuple[Array, Array]:
    """Each index as often as its count says, and beside it the numbers from 1 to that count."""
    start = offsets(counts)
    index = owners(start)
    return index, np.arange(len(index)) - start[index] + 1


class PriceProgram:
    """The program for the prices up to `highest`. It is built when it is first solved."""

    def __init__(self, pricing: Pricing, highest: Array, run: Run) -> None:
        self._pricing = pricing
        self._highest = highest
        self._run = run
        instance = pricing.instance
        #: Per element, the same one of the first agent of its kind.
        self._first_alike = np.zeros(instance.size, np.int64)
        for members in classes_by_kind(instance, np.column_stack([pricing.tree.node, pricing.allowed]), run):
            self._first_alike[members] = members[0]
        self._copies = np.bincount(self._first_alike, minlength=instance.size)

    @property
    def entries(self) -> int:
        """About how many entries the program has. A pair of elements has one per charge and price that it needs."""
        pricing = self._pricing
        is_listed = self._copies[pricing.held] > 0
        needed = np.maximum(pricing.vote - pricing.charges(self._highest)[pricing.held], 0)[is_listed]
        return int((needed * (needed + 1) // 2).sum())

    def solve(self, ranges: Ranges, basis: Any) -> Relaxed:
        """Solve within these ranges, from the basis of an earlier solution if there is one."""
        highs, layout = self._built
        nodes, prices = (grid.ravel() for grid in np.indices(layout.price_column.shape))
        prices = prices + 1
        optimum = highs.solve(1.0 * (prices <= ranges.low[nodes]), 1.0 * (prices <= ranges.high[nodes]), basis)
        amounts = np.rint(np.clip(optimum.multipliers, 0, 2**30) * SCALE).astype(np.int64)
        each_node = np.arange(len(layout.price_column))
        multipliers = Multipliers(
            self._for_every_agent(_positive(layout.envied, layout.envied_price, amounts)),
            _positive(each_node, np.zeros_like(each_node), amounts[layout.first_place :]),
            _positive(nodes, prices, amounts[layout.first_refund :]),
        )
        return Relaxed(optimum.values.reshape(layout.price_column.shape), multipliers, optimum.basis)

    @cached_property
    def _built(self) -> tuple[Highs, _Layout]:
        pricing = self._pricing
        tree = pricing.tree
        most = pricing.charges(np.zeros_like(self._highest))
        counts = (most - pricing.charges(self._highest) + 1) * (pricing.allowed & (self._copies > 0))
        element, number = _up_to(counts)
        charge = most[element] + 1 - number
        # From the charge at which being left out needs no price, no other element is any better.
        way_out = pricing.instance.start[1:][pricing.instance.owner[element]] - 1
        is_needed = (element == way_out) | (charge < most[way_out]) | ~pricing.allowed[way_out]
        element = element[is_needed]
        charge = charge[is_needed]
        top = max(int(self._highest.max()), 1)
        price_column = len(element) + np.arange(tree.root * top).reshape(-1, top)

        rows = _Rows()
        envied, envied_price = self._add_envy(rows, element, charge, price_column)
        first_place = self._add_places(rows, element)
        first_refund = self._add_refunds(rows, element, charge, price_column)
        inner = np.flatnonzero(tree.parent[:-1] != tree.root)
        _add_at_most(rows, price_column[:, 1:], price_column[:, :-1])
        _add_at_most(rows, price_column[tree.parent[inner]], price_column[inner])
        limits = np.zeros(rows.count)
        limits[first_place:first_refund] = tree.capacity[:-1]

        pays = tree.capacity - np.bincount(tree.parent[:-1], tree.capacity[:-1], tree.root + 1)
        cost = np.append(charge, pays[:-1].repeat(top))
        _, first, kind = np.unique(pricing.instance.owner[element], return_index=True, return_inverse=True)
        program = Program(cost, *rows.entries(), limits, kind, self._copies[element[first]])
        return Highs(program, self._run), _Layout(price_column, envied, envied_price, first_place, first_refund)

    def _add_envy(self, rows: _Rows, element: Array, charge: Array, price_column: Array) -> tuple[Array, Array]:
        """A low charge needs each element that beats the held one to be dear. Return each row's element and price."""
        pricing = self._pricing
        node = pricing.tree.node
        envied, price = _up_to(self._highest[node] * (self._copies > 0))
        first_row = rows.new(len(envied)) + envied.searchsorted(np.arange(len(node)))
        rows.put(np.arange(len(envied)), price_column[node[envied], price - 1], -self._copies[envied])
        start, pairs = selected_segments(pricing.first_pair, element)
        column = owners(start)
        pair, needed = _up_to(np.maximum(pricing.vote[pairs] - charge[column], 0))
        rows.put(first_row[pricing.other[pairs[pair]]] + needed - 1, column[pair], 1)
        return envied, price

    def _add_places(self, rows: _Rows, element: Array) -> int:
        tree = self._pricing.tree
        first = rows.new(tree.root)
        columns, nodes = tree.select(element).incidence()
        rows.put(first + nodes, columns, 1)
        return first

    def _add_refunds(self, rows: _Rows, element: Array, charge: Array, price_column: Array) -> int:
        """At each price, a node refunds no more than it and those under it are paid."""
        tree = self._pricing.tree
        first = rows.new(price_column.size)
        row = first + np.arange(price_column.size).reshape(price_column.shape)
        columns, nodes = tree.select(element).incidence()
        pair, price = _up_to(np.maximum(-charge[columns], 0))
        rows.put(row[nodes[pair], price - 1], columns[pair], 1)
        under, above = type(tree)(np.arange(tree.root), tree.parent, tree.capacity).incidence()
        rows.put(row[above], price_column[under], -tree.capacity[under, None])
        under, above = under[under != above], above[under != above]
        rows.put(row[above], price_column[tree.parent[under]], tree.capacity[under, None])
        return first

    def _for_every_agent(self, envy: Entries) -> Entries:
        """The multipliers of each kind's first agent, for all agents of the kind."""
        start = offsets(np.bincount(envy.index, minlength=len(self._copies)))
        new_start, entries = selected_segments(start, self._first_alike)
        return Entries(owners(new_start), envy.price[entries], envy.amount[entries])


def _add_at_most(rows: _Rows, smaller: Array, larger: Array) -> None:
    numbers = rows.new(smaller.size) + np.arange(smaller.size)
    rows.put(numbers, smaller.ravel(), 1)
    rows.put(numbers, larger.ravel(), -1)


def _positive(index: Array, price: Array, amounts: Array) -> Entries:
    """The entries for the first of these amounts, without those that are 0."""
    kept = np.flatnonzero(amounts[: len(index)])
    return Entries(index[kept], price[kept], amounts[kept])
