"""Finding the sets that show an oracle to be no matroid."""

import random
from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations
from typing import Any

from ..base.errors import NotAMatroidError, integer, listing, ordered
from ..base.run import check_clock
from .matroid import Matroid, as_matroid

EXHAUSTIVE_UP_TO = 10

Oracle = Callable[[frozenset[Any]], bool]


def check_axioms(matroid: Matroid, samples: int = 50) -> None:
    """Test that a matroid meets the axioms of independence.

    Up to 10 elements, every set is tried. Beyond that, seeded random subsets are, so passing is evidence and no proof.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
    samples : int, default 50
        How many subsets to try on more than 10 elements.

    Raises
    ------
    NotAMatroidError
        If an axiom fails. The message names the sets at fault.

    Examples
    --------
    >>> mp.check_axioms(mp.Matroid.from_independence("ab", lambda chosen: len(chosen) != 1))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    matroidpop.base.errors.NotAMatroidError: not a matroid: {'a', 'b'} is independent, but its subset ...
    """
    matroid = as_matroid(matroid)

    @cache
    def independent(elements: frozenset[Any]) -> bool:
        check_clock()
        return matroid._is_independent(elements)

    if not independent(frozenset()):
        raise NotAMatroidError("not a matroid: the empty set is called dependent")
    ground = list(matroid.ground)
    if len(ground) <= EXHAUSTIVE_UP_TO:
        _check_every_set(ground, independent)
        return
    rng = random.Random(0)
    for sample in range(integer(samples, "samples")):
        subset = rng.sample(ground, rng.randint(2, len(ground))) if sample else ground
        first, second = (_maximal(rng.sample(subset, len(subset)), independent) for _ in range(2))
        _check_subsets(first, independent)
        if len(first) != len(second):
            smaller, larger = sorted((first, second), key=len)
            _check_growth(smaller, larger, independent)
            raise NotAMatroidError(f"not a matroid: {_show(smaller)} can grow, but its subsets could not")


def spot_check(matroid: Matroid) -> None:
    """The short check that a user's oracle passes once, before its first solve."""
    if not (matroid.trusted or matroid._is_spot_checked):
        check_axioms(matroid, samples=2)
        matroid._is_spot_checked = True


def _check_every_set(ground: Sequence[Any], independent: Oracle) -> None:
    smaller = [frozenset[Any]()]
    for size in range(1, len(ground) + 1):
        larger = [s for s in map(frozenset, combinations(ground, size)) if independent(s)]
        for members in larger:
            _check_subsets(members, independent)
        for members in smaller:
            growth = {e for e in ground if e not in members and independent(members | {e})}
            for other in filter(growth.isdisjoint, larger):
                _check_growth(members, other, independent)
        smaller = larger


def _maximal(order: Sequence[Any], independent: Oracle) -> frozenset[Any]:
    kept = frozenset[Any]()
    for element in order:
        if independent(kept | {element}):
            kept |= {element}
    return kept


def _check_subsets(members: frozenset[Any], independent: Oracle) -> None:
    for element in members:
        if not independent(members - {element}):
            raise NotAMatroidError(
                f"not a matroid: {_show(members)} is independent, but its subset {_show(members - {element})} is not"
            )


def _check_growth(smaller: frozenset[Any], larger: frozenset[Any], independent: Oracle) -> None:
    if not any(independent(smaller | {element}) for element in larger - smaller):
        raise NotAMatroidError(
            f"not a matroid: {_show(smaller)} and {_show(larger)} are independent, "
            "but no element of the larger can join the smaller"
        )


def _show(elements: frozenset[Any]) -> str:
    return "{" + listing(map(repr, ordered(elements)), 30) + "}"


def contradiction(evidence: str) -> NotAMatroidError:
    """The error for an algorithm that has met something no matroid allows."""
    return NotAMatroidError(f"not a matroid: {evidence}; matroidpop.check_axioms looks for the sets at fault")
