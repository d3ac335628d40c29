"""Finding the sets that show an oracle to be no matroid."""

import random
from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, filterfalse, islice
from typing import Any

from ..base.errors import NotAMatroidError, integer
from ..base.run import check_clock
from .matroid import Matroid, as_matroid
from .operation import untrusted_parts
from .oracles import audited_rank, fast_methods, oracle_name, shown_set

EXHAUSTIVE_UP_TO = 10
SPOT = 64  # elements that a spot check takes from a larger ground set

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
    PluginError
        If a form, or `independent_set`, disagrees with the oracle.

    Examples
    --------
    >>> mp.check_axioms(mp.Matroid.from_independence("ab", lambda chosen: len(chosen) != 1))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    matroidpop.base.errors.NotAMatroidError: not a matroid: {'a', 'b'} is independent, but its subset ...
    """
    matroid = as_matroid(matroid)
    _check_oracle(matroid, list(matroid.ground), integer(samples, "samples"))
    for part in untrusted_parts(matroid):
        _check_fast_methods(part, samples)


def spot_check(matroid: Matroid) -> None:
    """The short check that a user's matroid passes once, before its first solve.

    Its number of oracle calls hardly grows with the ground set. A fast method needs only to agree with the oracle.
    """
    for part in untrusted_parts(matroid):
        if not part._is_spot_checked:
            ground = list(part.ground)
            if len(ground) <= EXHAUSTIVE_UP_TO or not fast_methods(part):
                _check_oracle(part, ground if len(ground) <= SPOT else random.Random(0).sample(ground, SPOT), 2)
            _check_fast_methods(part, 2)
            part._is_spot_checked = True


def _check_fast_methods(matroid: Matroid, samples: int) -> None:
    """Compare them with the oracle on every set; or on bases of random subsets, alone and with one more element."""
    ground = list(matroid.ground)
    rng = random.Random(0)
    for greedy in fast_methods(matroid).values():
        if len(ground) <= EXHAUSTIVE_UP_TO:
            sets = [list(subset) for size in range(len(ground)) for subset in combinations(ground, size + 1)]
        else:
            subsets = [rng.sample(ground, len(ground) >> sample % 4) for sample in range(samples)]
            sets = [subset for subset in subsets if oracle_name(matroid) != "_is_independent"]
            for subset, base in zip(subsets, map(greedy, subsets)):
                sets += [base, *([*base, e] for e in islice(filterfalse(set(base).__contains__, subset), 1))]
        for chosen in sets:
            audited_rank(matroid, chosen)


def _check_oracle(matroid: Matroid, ground: list[Any], samples: int) -> None:
    @cache
    def independent(elements: frozenset[Any]) -> bool:
        check_clock()
        return matroid._is_independent(elements)

    if not independent(frozenset()):
        raise NotAMatroidError("not a matroid: the empty set is called dependent")
    if len(ground) <= EXHAUSTIVE_UP_TO:
        _check_every_set(ground, independent)
        return
    rng = random.Random(0)
    for sample in range(samples):
        subset = rng.sample(ground, rng.randint(2, len(ground))) if sample else ground
        first, second = (_maximal(rng.sample(subset, len(subset)), independent) for _ in range(2))
        _check_subsets(first, independent)
        if len(first) != len(second):
            smaller, larger = sorted((first, second), key=len)
            _check_growth(smaller, larger, independent)
            raise NotAMatroidError(f"not a matroid: {shown_set(smaller)} can grow, but its subsets could not")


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
                f"not a matroid: {shown_set(members)} is independent, "
                f"but its subset {shown_set(members - {element})} is not"
            )


def _check_growth(smaller: frozenset[Any], larger: frozenset[Any], independent: Oracle) -> None:
    if not any(independent(smaller | {element}) for element in larger - smaller):
        raise NotAMatroidError(
            f"not a matroid: {shown_set(smaller)} and {shown_set(larger)} are independent, "
            "but no element of the larger can join the smaller"
        )
