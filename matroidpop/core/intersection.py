"""Matroid intersection on oracles, by shortest augmenting paths in the exchange graph."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from ..base.errors import InputError, as_fraction, mapping, quote
from ..base.plain import Name
from .independent_set import IndependentSet
from .matroid import Matroid, as_matroid
from .oracles import contradiction
from .spelling import spelt_alike


def intersection(first: Matroid, second: Matroid) -> frozenset[Name]:
    """A largest set that is independent in two matroids.

    Parameters
    ----------
    first, second : Matroid or Sage matroid
        On the same ground set.

    Returns
    -------
    frozenset

    Raises
    ------
    InputError
        If the ground sets differ.

    Examples
    --------
    >>> rows = mp.Matroid.from_rank(["a1", "a2", "b1"], lambda cells: len({cell[0] for cell in cells}))
    >>> columns = mp.Matroid.from_rank(["a1", "a2", "b1"], lambda cells: len({cell[1] for cell in cells}))
    >>> sorted(mp.intersection(rows, columns))
    ['a2', 'b1']
    """
    first, second = spelt_alike([as_matroid(first, "first"), as_matroid(second, "second")])
    common = _CommonSet(first, second)
    for element in first.ground:
        if common.first.fits(element) and common.second.fits(element):
            common.exchange([element])
    while path := common.shortest_path():
        common.exchange(path)
    return frozenset(common.first.members)


def weighted_intersection(
    first: Matroid,
    second: Matroid,
    weights: Mapping[Any, Any],
    *,
    largest: bool = False,
    check: Callable[[], None] = lambda: None,
) -> frozenset[Name]:
    """A heaviest set that is independent in two matroids.

    Parameters
    ----------
    first, second : Matroid or Sage matroid
        On the same ground set.
    weights : mapping
        Per element, an integer or a Fraction of any size. It is 0 where absent.
    largest : bool, default False
        Find the heaviest among the largest common independent sets.
    check : callable, optional
        Called between steps, with no arguments. It may raise to stop the work.

    Returns
    -------
    frozenset

    Raises
    ------
    InputError
        If the ground sets differ, or a weight is a float or belongs to no element.

    Examples
    --------
    >>> one = mp.Matroid.from_independence("abc", lambda chosen: len(chosen) <= 1)
    >>> mp.weighted_intersection(one, one, {"a": 1, "b": 5})
    frozenset({'b'})
    """
    first, second = spelt_alike([as_matroid(first, "first"), as_matroid(second, "second")])
    exact = {}
    for name, weight in mapping(weights, "weights").items():
        (element,) = first.subset([second._element_named(name)])
        if element in exact:
            raise InputError(f"weights: {quote(element)} is given twice, in two spellings")
        exact[element] = _exact(weight, f"weights[{quote(name)}]")
    common = _CommonSet(first, second)
    while True:
        gain, path = common.best_path(exact, check)
        if not path or (gain <= 0 and not largest):
            return frozenset(common.first.members)
        common.exchange(path)


def _exact(weight: Any, place: str) -> int | Fraction:
    """The weight as a Python number, because numpy's integers wrap and Sage's do not mix with Fractions."""
    exact = as_fraction(int(weight) if isinstance(weight, bool) else weight)
    if exact is None:
        raise InputError(f"{place}: expected an integer or a Fraction, got {quote(weight)}")
    return exact.numerator if exact.denominator == 1 else exact


class _CommonSet:
    """A path starts at an element that fits the first matroid and ends at one that fits the second."""

    def __init__(self, first: Matroid, second: Matroid) -> None:
        if set(first.ground) != set(second.ground):
            raise InputError("the two matroids must have the same ground set")
        self.matroids = first, second
        self.first = first.independent_set()
        self.second = second.independent_set()

    def outside(self) -> list[Any]:
        return [e for e in self.matroids[0].ground if e not in self.first.members]

    def exchange(self, path: list[Any]) -> None:
        for kept in self.first, self.second:
            swap(kept, path[1::2], path[::2])

    def shortest_path(self) -> list[Any]:
        outside = self.outside()
        members = set(self.first.members)
        position = self.matroids[0].position
        before = {e: None for e in outside if self.first.fits(e)}
        queue = deque(before)
        while queue:
            element = queue.popleft()
            if self.second.fits(element):
                return _trace(element, before)
            for member in sorted(self.second.replaceable(element, members), key=position.__getitem__):
                members.remove(member)
                before[member] = element
                outside = [e for e in outside if e not in before]
                for entering in outside:
                    if self.first.fits_without(entering, {member}):
                        before[entering] = member
                        queue.append(entering)
        return []

    def best_path(self, weights: Mapping[Any, Any], check: Callable[[], None]) -> tuple[Any, list[Any]]:
        """The path that gains most, and among those the shortest, by Bellman-Ford."""
        members = self.first.members
        arcs: dict[Any, list[Any]] = {member: [] for member in members}
        best = {}
        ends = []
        for element in self.outside():
            check()
            circuit = self.first.circuit(element)
            if circuit is None:
                best[element] = weights.get(element, 0), 0
            for member in circuit or ():
                arcs[member].append(element)
            circuit = self.second.circuit(element)
            if circuit is None:
                ends.append(element)
            arcs[element] = sorted(circuit or (), key=self.matroids[0].position.__getitem__)
        before = dict.fromkeys(best)
        queue = deque(best)
        while queue:
            check()
            tail = queue.popleft()
            gain, shortness = best[tail]
            if -shortness > len(arcs):
                raise contradiction("the exchange graph has a cycle that gains weight")
            for head in arcs[tail]:
                offer = gain + weights.get(head, 0) * (-1 if head in members else 1), shortness - 1
                if head not in best or offer > best[head]:
                    best[head] = offer
                    before[head] = tail
                    queue.append(head)
        reached = [end for end in ends if end in best]
        if not reached:
            return 0, []
        end = max(reached, key=best.__getitem__)
        return best[end][0], _trace(end, before)


def _trace(end: Any, before: Mapping[Any, Any]) -> list[Any]:
    path = [end]
    while before[path[-1]] is not None:
        path.append(before[path[-1]])
    return path


def swap(kept: IndependentSet, leaving: Iterable[Any], entering: Iterable[Any]) -> None:
    """Exchange along a shortest path, which in a matroid keeps the set independent."""
    for element in leaving:
        kept.remove(element)
    for element in entering:
        if not kept.fits(element):
            raise contradiction("an exchange that every matroid allows gave a dependent set")
        kept.add(element)
