"""The renamings of a matroid's elements that keep it the same matroid."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from ..base import limits
from ..base.errors import InputError
from ..core.enumeration import circuits
from ..core.matroid import Matroid

MOST_CIRCUITS = 20_000
MOST_ELEMENTS = 100
IMAGES_KEPT = 2**15

Options = tuple[int, ...]


class Automorphisms:
    """The permutations of a matroid's elements that map circuits to circuits. They are searched, and never listed."""

    def __init__(self, matroid: Matroid) -> None:
        size = len(matroid.ground)
        limits.within(size, MOST_ELEMENTS, "options: the matroid's elements")
        found = list(islice(circuits(matroid), MOST_CIRCUITS + 1))
        if len(found) > MOST_CIRCUITS:
            raise InputError(f"options: the matroid has more than {MOST_CIRCUITS:,} circuits, which is the limit")
        self._circuits = {frozenset(map(matroid.position.__getitem__, circuit)) for circuit in found}
        self._through = [[circuit for circuit in self._circuits if element in circuit] for element in range(size)]
        #: Per two elements, how many circuits of each size have both. An automorphism keeps that.
        self._shared = [
            [sorted(Counter(len(circuit) for circuit in through if other in circuit).items()) for other in range(size)]
            for through in self._through
        ]
        #: Per element, its first *twin*: one that it can be exchanged with while all others stay.
        self._twin = [next(t for t in range(element + 1) if self._are_twins(t, element)) for element in range(size)]
        self._twins = {twin: [e for e in range(size) if self._twin[e] == twin] for twin in self._twin}
        self._search = lru_cache(IMAGES_KEPT)(self._first_image)

    def _are_twins(self, first: int, second: int) -> bool:
        swapped = (circuit ^ {first, second} for circuit in self._through[first] if second not in circuit)
        return self._shared[first][first] == self._shared[second][second] and self._circuits.issuperset(swapped)

    def least_image(self, seen: Options) -> Options:
        """Exchanging twins changes no image, so each element is first replaced by the first unused of its twins."""
        unused = {twin: iter(self._twins[twin]) for twin in map(self._twin.__getitem__, seen)}
        return self._search(tuple(next(unused[self._twin[element]]) for element in seen))

    def _first_image(self, seen: Options) -> Options:
        """Search for an automorphism. It maps `seen` first and tries lower targets first, so its image is least."""
        order = [*seen, *(element for element in range(len(self._through)) if element not in seen)]
        image: dict[int, int] = {}
        stack = [self._targets({}, order[0])]
        while len(image) < len(order):
            target = next(stack[-1], None)
            if target is None:
                stack.pop()
                image.popitem()
            else:
                image[order[len(image)]] = target
                stack.append(self._targets(dict(image), order[len(image) % len(order)]))
        return tuple(map(image.__getitem__, seen))

    def _targets(self, image: dict[int, int], element: int) -> Iterator[int]:
        """Where `element` can go, so that the circuits among the mapped elements are those among their images."""
        sources = {*image, element}
        taken = set(image.values())
        shared = self._shared[element]
        mapped = [{image[e] for e in c if e != element} for c in self._through[element] if c <= sources]
        for target, theirs in enumerate(self._shared):
            if (
                target in taken
                or theirs[target] != shared[element]
                or any(shared[e] != theirs[image[e]] for e in image)
            ):
                continue
            targets = taken | {target}
            there = sum(circuit <= targets for circuit in self._through[target])
            if there == len(mapped) and all(others | {target} in self._circuits for others in mapped):
                yield target
