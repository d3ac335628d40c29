"""Matroid intersection, as a choice of agents.

Each element is an agent. It takes its copy in the first matroid, its copy in the dual of the second, or neither. The
copies in the dual always form a base there. So those who take the first copy are independent in both matroids.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple, overload

from ..base.errors import InputError, as_fraction, mapping, quote
from ..base.plain import Name
from ..base.run import check_clock
from .algorithm.shortest_paths import HeaviestChoice
from .forms.declared import graph_of, network_of
from .independent_set import IndependentSet, LazyCircuitSet, Memo, fill
from .matroid import Matroid, as_matroid
from .oracles import audited_set, swap
from .spelling import spelt_alike

IN_FIRST = 1
IN_DUAL = 2


@overload
def intersection(first: Matroid, second: Matroid, *, certificate: Literal[False] = False) -> frozenset[Name]: ...
@overload
def intersection(
    first: Matroid, second: Matroid, *, certificate: Literal[True]
) -> tuple[frozenset[Name], frozenset[Name]]: ...
def intersection(
    first: Matroid, second: Matroid, *, certificate: bool = False
) -> frozenset[Name] | tuple[frozenset[Name], frozenset[Name]]:
    """A largest set that is independent in two matroids.

    Parameters
    ----------
    first, second : Matroid or Sage matroid
        On the same ground set.
    certificate : bool, default False
        Return a cover too, which proves that no such set is larger.

    Returns
    -------
    common : frozenset
    cover : frozenset
        Only with `certificate`. Its rank in `first` and the other elements' rank in `second` add up to `len(common)`.

    Raises
    ------
    InputError
        If the ground sets differ.

    Examples
    --------
    >>> rows = mp.Matroid.from_rank(["a1", "a2", "b1"], lambda cells: len({cell[0] for cell in cells}))
    >>> columns = mp.Matroid.from_rank(["a1", "a2", "b1"], lambda cells: len({cell[1] for cell in cells}))
    >>> common, cover = mp.intersection(rows, columns, certificate=True)
    >>> sorted(common), rows.rank(cover) + columns.rank(set(rows.ground) - cover)
    (['a2', 'b1'], 2)
    """
    first, second = _on_one_ground_set(first, second)
    common, split = _heaviest(first, second, [1] * len(first.ground), check_clock)
    cover = frozenset(element for element, share in zip(first.ground, split) if share > 0)
    return (common, cover) if certificate else common


@overload
def weighted_intersection(
    first: Matroid,
    second: Matroid,
    weights: Mapping[Any, Any],
    *,
    largest: bool = False,
    check: Callable[[], None] = ...,
    certificate: Literal[False] = False,
) -> frozenset[Name]: ...
@overload
def weighted_intersection(
    first: Matroid,
    second: Matroid,
    weights: Mapping[Any, Any],
    *,
    largest: bool = False,
    check: Callable[[], None] = ...,
    certificate: Literal[True],
) -> tuple[frozenset[Name], dict[Name, int | Fraction]]: ...
def weighted_intersection(
    first: Matroid,
    second: Matroid,
    weights: Mapping[Any, Any],
    *,
    largest: bool = False,
    check: Callable[[], None] = check_clock,
    certificate: bool = False,
) -> frozenset[Name] | tuple[frozenset[Name], dict[Name, Any]]:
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
    certificate : bool, default False
        Return a split of the weights too, which proves that no such set is heavier.

    Returns
    -------
    common : frozenset
    split : dict
        Only with `certificate`. `common` is a heaviest independent set of `first` under `split`, and of `second` under
        `weights` less `split`. With `largest`, it is the heaviest of its size in each.
        Whole weights have a whole split.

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
    first, second = _on_one_ground_set(first, second)
    exact = {}
    for name, weight in mapping(weights, "weights").items():
        (element,) = first.subset([second._element_named(name)])
        if element in exact:
            raise InputError(f"weights: {quote(element)} is given twice, in two spellings")
        exact[element] = _exact(weight, f"weights[{quote(name)}]")
    denominator = math.lcm(*(weight.denominator for weight in exact.values()))
    whole = [int(exact.get(element, 0) * denominator) for element in first.ground]
    bonus = sum(map(abs, whole)) + 1 if largest else 0  # It outweighs any loss from one more element.
    common, split = _heaviest(first, second, [weight + bonus for weight in whole], check)
    if not certificate:
        return common
    return common, dict(
        zip(first.ground, split if denominator == 1 else (Fraction(share, denominator) for share in split))
    )


def _exact(weight: Any, place: str) -> int | Fraction:
    """The weight as a Python number, because numpy's integers wrap and Sage's do not mix with Fractions."""
    exact = as_fraction(int(weight) if isinstance(weight, bool) else weight)
    if exact is None:
        raise InputError(f"{place}: expected an integer or a Fraction, got {quote(weight)}")
    return exact.numerator if exact.denominator == 1 else exact


def _on_one_ground_set(first: Matroid, second: Matroid) -> list[Matroid]:
    matroids = spelt_alike([as_matroid(first, "first"), as_matroid(second, "second")])
    if set(matroids[0].ground) != set(matroids[1].ground):
        raise InputError("the two matroids must have the same ground set")
    return matroids


def _has_a_quick_dual(matroid: Matroid) -> bool:
    return matroid.trusted and (graph_of(matroid) is not None or network_of(matroid) is not None)


def _heaviest(
    first: Matroid, second: Matroid, weights: list[int], check: Callable[[], None]
) -> tuple[frozenset[Name], list[int]]:
    """A heaviest common independent set, and the first matroid's share of each weight, in the order of its elements."""
    ground = first.ground
    if _has_a_quick_dual(second) or not _has_a_quick_dual(first):
        return _by_agents(first, second, ground, weights, check)
    common, split = _by_agents(second, first, ground, weights, check)
    return common, [weight - share for weight, share in zip(weights, split)]


class _Start(NamedTuple):
    """A split of the weights to start from. The elements are given by their positions."""

    first_shares: list[int]
    second_shares: list[int]
    #: A heaviest independent set of the first matroid, under its shares.
    chosen: list[int]
    #: All elements, by falling share in the second matroid.
    order: list[int]


class _Choice(NamedTuple):
    common: frozenset[Name]
    first_shares: list[int]
    #: Until this holds, `common` is heaviest in the second matroid alone.
    is_heaviest: bool


def _by_agents(
    first: Matroid, second: Matroid, ground: Sequence[Any], weights: list[int], check: Callable[[], None]
) -> tuple[frozenset[Name], list[int]]:
    """One pass makes a common set heaviest in the second matroid. If need be, another does so in the first."""
    choice = _choose(first, second, ground, weights, _first_start(first, second, ground, weights), check)
    if choice.is_heaviest:
        return choice.common, choice.first_shares
    shares = choice.first_shares
    is_common = [element in choice.common for element in ground]
    turned = _Start(
        first_shares=[max(weight - share, 0) for weight, share in zip(weights, shares)],
        second_shares=shares,
        chosen=[agent for agent in range(len(ground)) if is_common[agent]],
        order=sorted(range(len(ground)), key=lambda agent: (shares[agent], is_common[agent]), reverse=True),
    )
    choice = _choose(second, first, ground, weights, turned, check)
    return choice.common, [weight - share for weight, share in zip(weights, choice.first_shares)]


def _first_start(first: Matroid, second: Matroid, ground: Sequence[Any], weights: list[int]) -> _Start:
    """With half of each weight, the two heaviest sets overlap much, and the searches that join them stay short."""
    gains = [max(weight, 0) for weight in weights]
    if len(set(gains)) == 1:
        return _Start([0] * len(ground), gains, [], _common_ones_first(first, second, ground))
    order = sorted(range(len(ground)), key=lambda agent: -gains[agent])
    halves = [gain // 2 for gain in gains]
    heaviest = fill(audited_set(first), [ground[agent] for agent in order if halves[agent]]).members
    chosen = [agent for agent in order if ground[agent] in heaviest]
    return _Start(halves, [gain - half for gain, half in zip(gains, halves)], chosen, order)


def _choose(
    first: Matroid, second: Matroid, ground: Sequence[Any], weights: list[int], start: _Start, check: Callable[[], None]
) -> _Choice:
    """The agents outside a heaviest base of the second matroid start in its dual, and their chosen copies are fillers.

    The agents of that base hold their chosen copies. Those who have none are then added.
    """
    base = fill(audited_set(second), [ground[agent] for agent in start.order]).members
    kept = _Copies(audited_set(first), audited_set(Matroid.dual(second)), ground)
    members = [3 * agent + IN_FIRST for agent in start.chosen]
    members += [3 * agent + IN_DUAL for agent in reversed(start.order) if ground[agent] not in base]
    kept._expect(members)
    swap(kept, (), members)
    # A copy in the dual is worth more than any other, so its price is never 0, and nobody asks whether it fits.
    most = max(start.second_shares, default=0) + 1
    copy_weights = [copy for weight in weights for copy in (0, weight, most)]
    prices = []
    for first_share, second_share in zip(start.first_shares, start.second_shares):
        prices += [0, first_share, most - second_share]
    choice = HeaviestChoice(kept, range(0, 3 * len(ground) + 1, 3), copy_weights, prices, check)
    choice.fillers.update(3 * agent + IN_FIRST for agent in start.chosen if ground[agent] not in base)
    chosen = set(start.chosen)
    for agent in start.order:
        if ground[agent] in base and agent not in chosen:
            choice.add(agent)
    common = frozenset(ground[copy // 3] for copy in kept.members - choice.fillers if copy % 3 == IN_FIRST)
    return _Choice(common, prices[IN_FIRST::3], is_heaviest=not choice.fillers)


def _common_ones_first(first: Matroid, second: Matroid, ground: Sequence[Any]) -> list[int]:
    """The elements' positions, starting with a common independent set that is taken greedily."""
    sets = audited_set(first), audited_set(second)
    for element in ground:
        check_clock()
        if sets[0].fits(element) and sets[1].fits(element):
            for kept in sets:
                kept.add(element)
    return sorted(range(len(ground)), key=lambda agent: ground[agent] not in sets[0].members)


class _Copies(LazyCircuitSet):
    """The element at position `i` has the copies from `3 * i` on. The first is free, and stands for staying out."""

    def __init__(self, first: IndependentSet, dual: IndependentSet, ground: Sequence[Any]) -> None:
        super().__init__()
        self._sets = {IN_FIRST: first, IN_DUAL: dual}
        self._ground = ground
        self._copy = {kind: dict(zip(ground, range(kind, 3 * len(ground), 3))) for kind in self._sets}

    def add(self, element: int) -> None:
        self.members.add(element)
        if element % 3:
            self._sets[element % 3].add(self._ground[element // 3])

    def remove(self, element: int) -> None:
        self.members.remove(element)
        if element % 3:
            self._sets[element % 3].remove(self._ground[element // 3])

    def fits(self, element: int) -> bool:
        return not element % 3 or self._sets[element % 3].fits(self._ground[element // 3])

    def _circuit_beyond(self, element: int, memo: Memo) -> Iterable[int] | None:
        position, kind = divmod(element, 3)
        circuit = self._sets[kind]._circuit_beyond(self._ground[position], memo) if kind else None
        if circuit is None:
            return None
        copies = map(self._copy[kind].__getitem__, circuit)
        return sorted(copies) if isinstance(circuit, set | frozenset) else copies  # A set's order varies by run.

    def _expect(self, order: Sequence[int]) -> None:
        for kind, kept in self._sets.items():
            kept._expect([self._ground[copy // 3] for copy in order if copy % 3 == kind])
