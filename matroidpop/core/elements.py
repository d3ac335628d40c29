"""Matroids on a problem's elements, the (agent, option) pairs numbered from 0."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.run import check_clock
from ..compiled.union_find import components
from .axioms import spot_check
from .forms.capacity_tree import CapacityTree
from .independent_set import IndependentSet, OracleSet
from .matroid import Matroid


class ElementMatroid(Matroid):
    """A matroid on `range(n)`, as the engines see it."""

    #: True where bounds contradict each other. Then all elements are loops, and not even the empty set is a solution.
    is_void = False

    def bounds_on_solutions(self, agents: int) -> CapacityTree | None:
        """Nested capacities, perhaps with minimums, that the independent sets of this size are just those to meet."""
        return self.capacity_tree()

    def select(self, elements: Array) -> "ElementMatroid":
        """The matroid whose element `i` is this one's `elements[i]`."""
        return Copies(self, elements.tolist())

    def shuffled(self, agents: Array, elements: Array, rng: np.random.Generator) -> "ElementMatroid":
        """`select` for agents in a new order. Any numbering of its own that breaks ties is drawn anew."""
        return self.select(elements)

    def parts(self) -> Array:
        """Per element a label, such that no circuit has two labels. Here they come from the circuits of one base."""
        base = self.basis(self.ground)
        pairs = [(e, member) for e in self.ground if e not in base.members for member in base.circuit(e) or ()]
        tail, head = np.array(pairs, np.int64).reshape(-1, 2).T
        return components(tail, head, len(self.ground))

    def part(self, agents: Array, elements: Array) -> "ElementMatroid":
        """`select` for all the elements of some agents. It takes no more room or time than these need."""
        return self.select(elements)

    def greedy_array(self, order: Array, limit: int | None = None) -> Array:
        """The checkers' greedy algorithm: the elements of `order` that fit beside those before. No engine calls it."""
        return order[self.fitting(order, np.ones(len(order), bool), len(order) if limit is None else limit)]

    def fitting(self, order: Array, joins: Array, limit: int) -> Array:
        """A greedy pass in which only some elements join. Per entry of `order`: did it fit when its turn came?"""
        kept, fits = self.independent_set(), np.zeros(len(order), bool)
        for index, (element, joining) in enumerate(zip(order.tolist(), joins.tolist())):
            check_clock()
            fits[index] = len(kept.members) < limit and kept.fits(element)
            if fits[index] and joining:
                kept.add(element)
        return fits

    def vet(self) -> None:
        """Finish any spot check of the axioms for which loading had no time."""

    def loops(self) -> Array:
        """A mask of the elements that no independent set holds."""
        return self._loops.copy()

    @cached_property
    def _loops(self) -> Array:
        empty = self.independent_set()
        return np.array([not empty.fits(element) for element in self.ground], bool)


class Copies(ElementMatroid):
    """Element `i` is a parallel copy of `originals[i]`. A copy of None is free."""

    def __init__(self, matroid: Matroid, originals: Sequence[Any]) -> None:
        super().__init__(range(len(originals)))
        self.matroid, self.originals, self.trusted = matroid, originals, matroid.trusted

    def select(self, elements: Array) -> "Copies":
        return Copies(self.matroid, [self.originals[element] for element in elements.tolist()])

    def vet(self) -> None:
        spot_check(self.matroid)

    def independent_set(self) -> IndependentSet:
        inner = self.matroid.independent_set()
        if isinstance(inner, OracleSet):
            return OracleSet(self._is_independent)
        return _CopiesSet(inner, self.originals)

    def _is_independent(self, elements: frozenset[int]) -> bool:
        used = [original for e in elements if (original := self.originals[e]) is not None]
        distinct = frozenset(used)
        return len(distinct) == len(used) and self.matroid._is_independent(distinct)


class _CopiesSet(IndependentSet):
    def __init__(self, inner: IndependentSet, originals: Sequence[Any]) -> None:
        super().__init__()
        self._inner, self._originals = inner, originals
        self._holder: dict[Any, int] = {}
        self._circuits: dict[Any, list[int] | None] = {None: None}  # copies share their circuit

    def add(self, element: int) -> None:
        super().add(element)
        if (original := self._originals[element]) is not None:
            self._inner.add(original)
            self._holder[original] = element
            self._circuits = {None: None}

    def remove(self, element: int) -> None:
        super().remove(element)
        if (original := self._originals[element]) is not None:
            self._inner.remove(original)
            del self._holder[original]
            self._circuits = {None: None}

    def fits(self, element: int) -> bool:
        check_clock()
        original = self._originals[element]
        return original is None or (original not in self._holder and self._inner.fits(original))

    def circuit(self, element: int) -> Collection[int] | None:
        original = self._originals[element]
        if original not in self._circuits:
            check_clock()
            circuit = [original] if original in self._holder else self._inner.circuit(original)
            self._circuits[original] = None if circuit is None else [self._holder[o] for o in circuit]
        return self._circuits[original]
