"""The abstract matroid."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from math import comb
from typing import Any

from ..base.arrays import Array
from ..base.errors import InputError, callable_of, labels, quote
from ..base.plain import savable
from ..base.run import check_clock
from .capacity_tree import CapacityTree
from .flow_network import FlowNetwork
from .independent_set import IndependentSet, OracleSet
from .quota_tree import QuotaTree

MOST_SETS_TRIED = 20_000
ORACLES = "_is_independent", "_rank", "independent_set"


class Matroid:
    """A matroid on a ground set of hashable labels.

    A subclass passes the ground set to `__init__` and overrides one of `_is_independent`,
    `_rank` and `independent_set`. The last is the fastest. Everything else follows from any of them.

    >>> pairs = Matroid.from_independence("abc", lambda chosen: len(chosen) <= 2)
    >>> pairs.rank(), sorted(pairs.span("ab"))
    (2, ['a', 'b', 'c'])
    """

    #: True if the class is a matroid by construction. Others are spot-checked before a solve.
    trusted = False
    _is_spot_checked = False

    def __init__(self, ground: Iterable[Any]) -> None:
        if isinstance(ground, str | Mapping):
            ground = list(ground)
        self.ground: Sequence[Any] = ground if isinstance(ground, range) else labels(ground, "the ground set")
        if not any(map(self._overrides, ORACLES)):
            raise TypeError(f"{type(self).__name__} must define _is_independent, _rank or independent_set")

    @staticmethod
    def from_independence(ground: Iterable[Any], is_independent: Callable[[frozenset[Any]], bool]) -> "Matroid":
        return _FromIndependence(ground, callable_of(is_independent, 1, "is_independent", "one set"))

    @staticmethod
    def from_rank(ground: Iterable[Any], rank: Callable[[frozenset[Any]], int]) -> "Matroid":
        return _FromRank(ground, callable_of(rank, 1, "rank", "one set"))

    def is_independent(self, elements: Iterable[Any]) -> bool:
        return self._is_independent(self.subset(elements))

    def rank(self, elements: Iterable[Any] | None = None) -> int:
        return self._rank(self.subset(self.ground if elements is None else elements))

    def span(self, elements: Iterable[Any]) -> frozenset[Any]:
        basis = self.basis(self.subset(elements))
        return frozenset(e for e in self.ground if e in basis.members or not basis.fits(e))

    def greedy(self, order: Sequence[Any], limit: int | None = None) -> Sequence[Any]:
        """The elements of `order` that are independent of those kept before; at most `limit`."""
        members = self.basis(order, limit).members
        return [element for element in order if element in members]

    def basis(self, order: Iterable[Any], limit: int | None = None) -> IndependentSet:
        """The same as `greedy`, as a set that can be questioned further."""
        kept = self.independent_set()
        for element in order:
            if len(kept.members) == limit:
                break
            check_clock()
            if kept.fits(element):
                kept.add(element)
        return kept

    def subset(self, elements: Iterable[Any]) -> frozenset[Any]:
        """The elements as a set, refusing any outside the ground set."""
        subset = frozenset(elements)
        for element in subset:
            if element not in self.position:
                raise InputError(f"{quote(element)} is not an element of the matroid")
        return subset

    def _as_document(self) -> dict[str, Any] | None:
        """A description for a problem document. An oracle is given by its bases; None if that takes too many calls."""
        if "_description" in vars(type(self)):  # a subclass may be another matroid than its base class describes
            return savable(self._description())
        rank = self.rank()
        if comb(len(self.ground), rank) > MOST_SETS_TRIED:
            return None
        bases = [list(own) for own in combinations(self.ground, rank) if self._is_independent(frozenset(own))]
        return savable({"type": "bases", "elements": list(self.ground), "bases": bases})

    def _description(self) -> dict[str, Any] | None:
        raise NotImplementedError

    @cached_property
    def position(self) -> dict[Any, int]:
        return dict(zip(self.ground, range(len(self.ground))))

    def independent_set(self) -> IndependentSet:
        """A new, empty independent set."""
        return OracleSet(self._is_independent)

    def capacity_tree(self) -> CapacityTree | None:
        """The matroid as nested capacities, if it is laminar. That unlocks the flow methods."""
        return None

    def graphic_form(self) -> Sequence[Sequence[int]] | Array | None:
        """If the matroid is graphic: per element, its two ends as numbers from 0. That unlocks the graphic engine."""
        return None

    def network_form(self) -> FlowNetwork | None:
        """The matroid as a flow network, if it is a gammoid. That unlocks the flow engine."""
        return None

    def _quota_tree(self) -> QuotaTree | None:
        """The same for nested minimums. Its elements have a leaf each, and the next leaf is idle."""
        return None

    def _is_independent(self, elements: frozenset[Any]) -> bool:
        return self._rank(elements) == len(elements)

    def _rank(self, elements: frozenset[Any]) -> int:
        return len(self.basis(elements).members)

    def _answers_as(self, base: type["Matroid"]) -> bool:
        """A subclass with oracles of its own may be another matroid than the one whose structure it inherits."""
        return all(getattr(type(self), name) is getattr(base, name) for name in ORACLES)

    def _overrides(self, method: str) -> bool:
        return getattr(type(self), method) is not getattr(Matroid, method)


class _FromIndependence(Matroid):
    def __init__(self, ground: Iterable[Any], oracle: Callable[[frozenset[Any]], bool]) -> None:
        super().__init__(ground)
        self._oracle = oracle

    def _is_independent(self, elements: frozenset[Any]) -> bool:
        return bool(self._oracle(elements))


class _FromRank(Matroid):
    def __init__(self, ground: Iterable[Any], oracle: Callable[[frozenset[Any]], int]) -> None:
        super().__init__(ground)
        self._oracle = oracle

    def _rank(self, elements: frozenset[Any]) -> int:
        return self._oracle(elements)
