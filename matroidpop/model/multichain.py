"""The paper's certificate, a multichain of flats, from levels and back.

Its flats are sets of the user's own matroid where there is one, and otherwise sets of (agent, option) pairs.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence, Set
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import FAR, Array
from ..base.errors import InputError, as_fraction, integer, quote, sequence
from ..base.plain import Name
from ..core.checker import proves_popular
from ..core.matroid import Matroid
from .problem import MatroidProblem


class Link(NamedTuple):
    """A flat, and how many times in a row the multichain has it."""

    flat: frozenset[Name]
    multiplicity: int


class Written(Sequence[frozenset[Name]]):
    """A multichain with every repeat in its place, in no more memory than its links take."""

    def __init__(self, links: list[Link]) -> None:
        self._links = links
        self._ends = list(accumulate(link.multiplicity for link in links))

    def __len__(self) -> int:
        return self._ends[-1]

    def __getitem__(self, index: Any) -> Any:
        places = range(len(self))[index]
        if isinstance(places, range):
            return list(map(self.__getitem__, places))
        return self._links[bisect_right(self._ends, places)].flat

    def __repr__(self) -> str:
        return f"<chain of {len(self):,} flats, {len(self._links):,} of them distinct>"


class Ground(NamedTuple):
    matroid: Matroid
    names: Sequence[Name]  # for the matroid's elements, in their order
    member: Sequence[Any]  # per element of the problem, the matroid's; None for being left out, which comes last

    @classmethod
    def of_pairs(cls, problem: MatroidProblem) -> "Ground":
        every = range(problem.instance.size)
        return cls(problem.instance.matroid, problem.preferences.pairs(np.array(every, np.int64)), every)

    @classmethod
    def of(cls, problem: MatroidProblem) -> "Ground":
        matroid = problem.matroid_on_options
        if matroid is None:
            return cls.of_pairs(problem)
        options = problem.preferences.labels(problem.preferences.option)
        return cls(matroid, matroid.ground, list(map(matroid._element_named, options)))

    def span(self, elements: Array) -> frozenset[Name]:
        members = (self.member[element] for element in elements.tolist())
        flat = self.matroid.span(member for member in members if member is not None)
        return frozenset(name for name, member in zip(self.names, self.matroid.ground) if member in flat)

    def links(self, solution: Array, levels: Array) -> list[Link]:
        """Flat `i` is spanned by the solution's elements of level at most `i`, and the last is everything."""
        chosen_levels = levels[solution]
        counts = dict[frozenset[Name], int]()
        reached = 0
        for level in np.unique(chosen_levels[chosen_levels > 0]).tolist():
            flat = self.span(solution[chosen_levels < level])
            counts[flat] = counts.get(flat, 0) + level - reached
            reached = level
        counts[frozenset(self.names)] = counts.get(frozenset(self.names), 0) + 1
        return [Link(*item) for item in counts.items()]


def proves(problem: MatroidProblem, solution: Array, given: Any, layer: int) -> bool:
    """The paper's two conditions: the solution spans each flat, and its elements are admissible."""
    ground = Ground.of(problem)
    links = _read(given, ground)
    level_of = dict[Any, int]()
    level = 0
    member_of = dict(zip(ground.names, ground.matroid.ground))
    for flat, multiplicity in links:
        level_of = dict.fromkeys(map(member_of.get, flat), level) | level_of
        level += multiplicity
    levels = np.array([level_of.get(member, level - 1) for member in ground.member], np.int64)
    level = 0
    for flat, multiplicity in links:
        inside = solution[levels[solution] <= level]
        is_everything = len(flat) == len(ground.names)  # the checker tests that against the truncated matroid
        if not is_everything and ground.span(inside) != flat:
            return False
        level += multiplicity
    return proves_popular(problem.instance.layer(layer), solution, (levels,))


def _read(given: Any, ground: Ground) -> list[Link]:
    if isinstance(given, Written):
        given = given._links
    links = list[Link]()
    everything = frozenset(ground.names)
    for index, entry in enumerate(given.items() if isinstance(given, Mapping) else sequence(given, "multichain")):
        place = f"multichain[{index}]"
        members, multiplicity = entry if _has_multiplicity(entry) else (entry, 1)
        flat = _subset(sequence(members, place), ground.matroid, everything, place)
        if links and not links[-1].flat <= flat:
            raise InputError(f"{place}: lacks {quote(min(links[-1].flat - flat, key=repr))}, which the set before has")
        links.append(Link(flat, integer(multiplicity, f"{place}: the multiplicity", 1)))
    if not links or links[-1].flat != everything:
        raise InputError("multichain: its last set must be the whole ground set")
    integer(sum(link.multiplicity for link in links), "multichain: its length", high=FAR)
    return links


def _has_multiplicity(entry: Any) -> bool:
    is_pair = isinstance(entry, tuple | list) and len(entry) == 2
    return is_pair and isinstance(entry[0], Set | list | range) and as_fraction(entry[1]) is not None


def _subset(names: list[Any], matroid: Matroid, everything: frozenset[Name], place: str) -> frozenset[Name]:
    for name in names:
        if isinstance(name, list | set | dict) or matroid._element_named(name) not in everything:
            example = f", whose elements are such as {quote(min(everything, key=repr))}" if everything else ""
            raise InputError(f"{place}: {quote(name)} is not in the ground set{example}")
    return frozenset(map(matroid._element_named, names))
