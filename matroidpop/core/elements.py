"""Matroids on a problem's elements, the (agent, option) pairs numbered from 0."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..base.arrays import Array
from ..base.run import check_clock
from ..compiled.union_find import components
from .axioms import spot_check
from .forms.capacity_tree import CapacityTree
from .forms.declared import fast_set
from .independent_set import IndependentSet, Memo, OracleSet
from .matroid import Matroid
from .oracles import audited_rank, audited_set


class ElementMatroid(Matroid):
    """A matroid on `range(n)`, as the engines see it."""

    #: True where bounds contradict each other. Then all elements are loops, and not even the empty set is a solution.
    is_void = False
    #: Where this is, or stands for, a user's matroid: the same matroid as its oracle defines it. Checkers ask that.
    oracle: "Audited | None" = None

    def standing_for(self, oracle: "Audited | None") -> Self:
        """Set `oracle` on a matroid that was just made, and return that."""
        if oracle is not None:
            self.oracle = oracle
            self.trusted = False
        return self

    @property
    def as_defined(self) -> "ElementMatroid":
        return self.oracle or self

    def rank_up_to(self, elements: Array, limit: int) -> int:
        """The rank that the checkers find for these elements, or `limit` if that is less."""
        return len(self.greedy_array(elements, limit))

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
        kept = self.independent_set()
        fits = np.zeros(len(order), bool)
        kept._expect(order[joins].tolist())
        for index, (element, joining) in enumerate(zip(order.tolist(), joins.tolist())):
            if len(kept.members) >= limit:
                break
            check_clock()
            if kept.fits(element):
                fits[index] = True
                if joining:
                    kept.add(element)
        return fits

    def vet(self) -> None:
        """Finish any spot check of the axioms for which loading had no time."""
        if self.oracle is not None:
            self.oracle.vet()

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
        self.matroid = matroid
        self.originals = originals
        self.trusted = matroid.trusted

    def select(self, elements: Array) -> "Copies":
        return Copies(self.matroid, [self.originals[element] for element in elements.tolist()])

    def vet(self) -> None:
        spot_check(self.matroid)

    def independent_set(self) -> IndependentSet:
        return self._copies_of(fast_set(self.matroid))

    def _copies_of(self, inner: IndependentSet) -> IndependentSet:
        if isinstance(inner, OracleSet):
            return OracleSet(self._is_independent, self.matroid._stopwatch)
        return _CopiesSet(inner, self.originals)

    def _is_independent(self, elements: frozenset[int]) -> bool:
        used = [original for e in elements if (original := self.originals[e]) is not None]
        distinct = frozenset(used)
        return len(distinct) == len(used) and self.matroid._is_independent(distinct)


class Audited(Copies):
    """Copies that answer as the users' oracles do, and raise `PluginError` where a fast method would not."""

    def independent_set(self) -> IndependentSet:
        return self._copies_of(audited_set(self.matroid))

    def select(self, elements: Array) -> "Audited":
        return Audited(self.matroid, super().select(elements).originals)

    def rank_up_to(self, elements: Array, limit: int) -> int:
        originals = [self.originals[element] for element in elements.tolist()]
        distinct = [original for original in dict.fromkeys(originals) if original is not None]
        return min(audited_rank(self.matroid, distinct) + sum(original is None for original in originals), limit)


class _CopiesSet(IndependentSet):
    def __init__(self, inner: IndependentSet, originals: Sequence[Any]) -> None:
        super().__init__()
        self._inner = inner
        self._originals = originals
        self._holder: dict[Any, int] = {}

    def add(self, element: int) -> None:
        self.members.add(element)
        original = self._originals[element]
        if original is not None:
            self._inner.add(original)
            self._holder[original] = element

    def remove(self, element: int) -> None:
        self.members.remove(element)
        original = self._originals[element]
        if original is not None:
            self._inner.remove(original)
            del self._holder[original]

    def fits(self, element: int) -> bool:
        original = self._originals[element]
        return original is None or (original not in self._holder and self._inner.fits(original))

    def circuit(self, element: int) -> Collection[int] | None:
        members = self._circuit_beyond(element, {})
        return None if members is None else sorted(members)

    def _circuit_beyond(self, element: int, memo: Memo) -> Iterable[int] | None:
        check_clock()
        original = self._originals[element]
        if original is None:
            return None
        circuit = [original] if original in self._holder else self._inner._circuit_beyond(original, memo)
        if circuit is None:
            return None
        members = map(self._holder.__getitem__, circuit)
        return sorted(members) if isinstance(circuit, set | frozenset) else members  # A set's order varies by run.

    def _expect(self, order: Sequence[int]) -> None:
        originals = dict.fromkeys(map(self._originals.__getitem__, order))
        self._inner._expect([e for e in originals if e is not None and e not in self._holder])
