"""An independent set that grows and shrinks: how the algorithms question a matroid."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence, Set
from contextlib import nullcontext
from itertools import filterfalse
from typing import Any, TypeVar

from ..base.run import check_clock
from ..base.stopwatch import Stopwatch

T = TypeVar("T")

#: What sets remember during a series of questions, each under its own key. It is void once a set changes.
Memo = dict[Any, Any]


class IndependentSet(ABC):
    """An independent set that grows and shrinks. The algorithms question a matroid through one.

    Subclass it to answer from a matroid's own structure, and return a new one from `Matroid.independent_set`. Define
    `circuit`, and extend `add` and `remove` to keep that structure up to date. No method checks its arguments.

    Attributes
    ----------
    members : set
        The elements that it has now.

    Examples
    --------
    >>> class AtMostTwo(mp.IndependentSet):
    ...     def circuit(self, element):
    ...         return self.members if len(self.members) == 2 else None
    >>> kept = AtMostTwo()
    >>> kept.add("a")
    >>> kept.fits("b")
    True
    """

    def __init__(self) -> None:
        self.members: set[Any] = set()

    @abstractmethod
    def circuit(self, element: Any) -> Collection[Any] | None:
        """The members that form a circuit with a non-member, or None if it fits beside them."""

    def add(self, element: Any) -> None:
        """Add a non-member that fits."""
        self.members.add(element)

    def remove(self, element: Any) -> None:
        """Take a member out."""
        self.members.remove(element)

    def fits(self, element: Any) -> bool:
        """Would the set stay independent with this non-member?"""
        return self.circuit(element) is None

    def fits_without(self, element: Any, among: Set[Any]) -> bool:
        """Would a non-member fit if all the members `among` left?"""
        circuit = self.circuit(element)
        return circuit is None or not among.isdisjoint(circuit)

    def replaceable(self, element: Any, among: Set[Any]) -> Collection[Any]:
        """Those members `among` whose leaving, each alone, lets a non-member fit."""
        circuit = self.circuit(element)
        if circuit is None:
            return list(among)
        return list(among & circuit) if isinstance(circuit, set) else [e for e in circuit if e in among]

    def one_replaceable(self, element: T, among: Set[T]) -> T:
        """One of `replaceable`, which must not be empty."""
        return next(iter(self.replaceable(element, among)))

    def _circuit_beyond(self, element: Any, memo: Memo) -> Iterable[Any] | None:
        """Like `circuit`, but it may be lazy, and may leave out members that it has given before with this memo.

        A search asks for many circuits that overlap. With this, it pays for each member only once, and for none
        after it has found its path. A memo is void too once a lazy answer is left unfinished.
        """
        return self.circuit(element)

    def _newly_replaceable(self, element: Any, unseen: Set[Any], memo: Memo) -> Iterable[Any]:
        """Like `replaceable`, for a caller who takes what it is given out of `unseen` before it asks again."""
        circuit = self._circuit_beyond(element, memo)
        return list(unseen) if circuit is None else filter(unseen.__contains__, circuit)

    def _expect(self, order: Sequence[Any]) -> None:  # noqa: B027
        """Hear that these non-members are about to be added in this order, where they fit. It changes no answer."""


class LazyCircuitSet(IndependentSet):
    """A set that finds circuits lazily, in `_circuit_beyond`. With a fresh memo, that gives the whole circuit."""

    @abstractmethod
    def _circuit_beyond(self, element: Any, memo: Memo) -> Iterable[Any] | None: ...

    def circuit(self, element: Any) -> Collection[Any] | None:
        members = self._circuit_beyond(element, {})
        return None if members is None else list(members)


class OracleSet(IndependentSet):
    """Asks an independence oracle. Halving finds each circuit member in log(rank) calls."""

    def __init__(self, is_independent: Callable[[frozenset[Any]], bool], stopwatch: Stopwatch | None = None) -> None:
        super().__init__()
        self._is_independent = is_independent
        self._stopwatch = stopwatch or nullcontext()

    def _ask(self, members: Iterable[Any], element: Any) -> bool:
        check_clock()
        with self._stopwatch:
            return self._is_independent(frozenset((*members, element)))

    def fits(self, element: Any) -> bool:
        return self._ask(self.members, element)

    def fits_without(self, element: Any, among: Set[Any]) -> bool:
        return self._ask(filterfalse(among.__contains__, self.members), element)

    def _newly_replaceable(self, element: Any, unseen: Set[Any], memo: Memo) -> Collection[Any]:
        return self.replaceable(element, unseen)

    def circuit(self, element: Any) -> Collection[Any] | None:
        return None if self.fits(element) else self.replaceable(element, self.members)

    def replaceable(self, element: Any, among: Set[Any]) -> Collection[Any]:
        found = []
        groups = [list(among)] if among else []
        while groups:
            group = groups.pop()
            if not self.fits_without(element, set(group)):
                continue
            if len(group) == 1:
                found += group
            else:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
        return found

    def one_replaceable(self, element: T, among: Set[T]) -> T:
        group = list(among)
        while len(group) > 1:
            half = group[: len(group) // 2]
            group = half if self.fits_without(element, set(half)) else group[len(half) :]
        return group[0]


def fill(kept: IndependentSet, order: Iterable[Any], limit: int | None = None) -> IndependentSet:
    """The greedy algorithm: add each element of `order` that fits, until there are `limit` members. Return the set."""
    order = list(order)
    kept._expect(order)
    for element in order:
        if len(kept.members) == limit:
            break
        check_clock()
        if kept.fits(element):
            kept.add(element)
    return kept
