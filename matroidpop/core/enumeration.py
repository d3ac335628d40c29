"""A matroid's bases, circuits and flats, one at a time. Each is a depth-first search that recurses nowhere."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from .independent_set import IndependentSet
from .matroid import Matroid


def bases(matroid: Matroid) -> Iterator[frozenset[Any]]:
    """Yield the bases in lexicographic order: drop elements from the end until what follows them completes a base."""
    ground = matroid.ground
    rank = matroid.rank()
    kept = matroid.independent_set()
    places: list[int] = []
    place = 0
    while True:
        while len(places) < rank and len(ground) - place >= rank - len(places):
            if kept.fits(ground[place]):
                kept.add(ground[place])
                places.append(place)
            place += 1
        if len(places) == rank:
            yield frozenset(kept.members)
        elif places:
            _drop_hopeless(matroid, kept, places, rank)
        if not places:
            return
        place = places.pop()
        kept.remove(ground[place])
        place += 1


def _drop_hopeless(matroid: Matroid, kept: IndependentSet, places: list[int], rank: int) -> None:
    """Drop elements until the last has a substitute after it, so that no search runs into a dead end twice."""
    ground = matroid.ground
    while places:
        order = [*(ground[place] for place in places[:-1]), *ground[places[-1] + 1 :]]
        if len(matroid.basis(order, rank).members) == rank:
            return
        kept.remove(ground[places.pop()])


def circuits(matroid: Matroid) -> Iterator[frozenset[Any]]:
    """A node seeks the circuits that have all of `chosen`, and otherwise only elements of `rest`.

    It reports the fundamental circuits of a base that contains `chosen`. No circuit meets a cocircuit in just one
    element, so it then branches on the smallest fundamental cocircuit of a chosen element.
    """
    seen: set[frozenset[Any]] = set()
    stack = [iter([(list[Any](), list(matroid.ground))])]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
            continue
        chosen, rest = node
        base = matroid.basis([*chosen, *rest])
        cocircuits = defaultdict(list)
        outside = []
        for element in [e for e in rest if e not in base.members]:
            members = frozenset(base.circuit(element) or ())
            circuit = members | {element}
            if circuit not in seen:
                seen.add(circuit)
                yield circuit
            if not members.issubset(chosen):
                outside.append(element)
                for member in circuit:
                    cocircuits[member].append(element)
        branches = min((cocircuits[e] for e in chosen), key=len, default=outside)
        stack.append(_branch(chosen, [e for e in rest if e in cocircuits], branches))


def _branch(chosen: list[Any], rest: list[Any], branches: Sequence[Any]) -> Iterator[tuple[list[Any], list[Any]]]:
    for element in branches:
        rest = [e for e in rest if e != element]
        yield [*chosen, element], rest


def flats(matroid: Matroid, rank: int | None = None) -> Iterator[frozenset[Any]]:
    """Yield the flats of a rank. Each is reached once, through its first base in the order of the ground set."""
    stack = [iter([(list[Any](), matroid.span(()))])]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
            continue
        base, flat = node
        if rank in (None, len(base)):
            yield flat
        if len(base) != rank:
            stack.append(_covers(matroid, base, flat, 0 if rank is None else rank))


def _covers(
    matroid: Matroid, base: list[Any], flat: frozenset[Any], least_rank: int
) -> Iterator[tuple[list[Any], frozenset[Any]]]:
    """The flats just above, whose first new element comes after `base`. They split the other elements among them."""
    kept = matroid.basis(base)
    rest = [e for e in matroid.ground if e not in flat]
    while rest:
        first, *later = rest
        is_new = not base or matroid.position[first] > matroid.position[base[-1]]
        if is_new and least_rank and len(matroid.basis([*base, *rest], least_rank).members) < least_rank:
            return
        kept.add(first)
        rest = [e for e in later if kept.fits(e)]
        kept.remove(first)
        if is_new:
            yield [*base, first], flat.union([first], set(later).difference(rest))
