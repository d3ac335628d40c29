"""`profiles`: every small profile once, up to renaming, by orderly generation.

Write a profile as its lists, one after the other. It is *canonical* if no order of the agents and no renaming of the
options gives a lexicographically smaller sequence. Dropping the last list of a canonical profile leaves a canonical
one. So a depth-first search that extends only canonical profiles meets each of them once, and need remember none.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from ..base import limits
from ..base.errors import InputError, counted, integer
from ..base.plain import Name
from ..core.matroid import Matroid, as_matroid, is_matroid
from .automorphisms import IMAGES_KEPT, Automorphisms, Options

MOST_ENTRIES = 10_000

#: For distinct options in some order: the lexicographically least sequence that a renaming makes of them.
LeastImage = Callable[[Options], Options]


def profiles(agents: int, options: int | Matroid | Any, length: int | None = None) -> Iterator[dict[int, list[Name]]]:
    """Every profile of strict lists, once up to renaming the agents and the options.

    So if a claim holds for all of them, and does not depend on names, it holds for every profile of that size.

    Parameters
    ----------
    agents : int
        They are named 0, 1, 2 and so on.
    options : int or Matroid
        A number of options, which are named from 0. Or a matroid, whose elements are the options, and are renamed only
        by its automorphisms.
    length : int, optional
        How many options each list has. By default it has all.

    Returns
    -------
    iterator of dict
        Each maps the agents to their lists. They come lazily, and none is kept.

    Raises
    ------
    InputError
        If `length` exceeds the options, or the matroid has over 100 elements or 20,000 circuits.

    Examples
    --------
    >>> list(profiles(2, 2))
    [{0: [0, 1], 1: [0, 1]}, {0: [0, 1], 1: [1, 0]}]
    >>> sum(mp.solve(mp.house_allocation(prefs)).status == "none" for prefs in profiles(3, 3))
    1
    """
    agents = integer(agents, "agents", 0)
    names: Sequence[Name]
    least_image: LeastImage
    if is_matroid(options):
        matroid = as_matroid(options, "options")
        names = matroid.ground
        least_image = lru_cache(IMAGES_KEPT)(Automorphisms(matroid).least_image)
    else:
        names = range(integer(options, "options", 0, limits.OPTIONS))
        least_image = _first_numbers
    length = len(names) if length is None else integer(length, "length", 0)
    if length > len(names):
        raise InputError(f"length: a list cannot have {length:,} of {counted(len(names), 'option')}")
    limits.within(agents * max(length, 1), MOST_ENTRIES, "agents times length")
    count = len(names) if is_matroid(options) else min(len(names), agents * length)
    return (
        {agent: [names[option] for option in ranking] for agent, ranking in enumerate(profile)}
        for profile in _canonical_profiles(agents, count, length, least_image)
    )


def _canonical_profiles(agents: int, options: int, length: int, least_image: LeastImage) -> Iterator[list[Options]]:
    if not agents or not length:
        yield [()] * agents
        return

    def extensions(
        lists: list[Options], begun: Options, seen: Options
    ) -> Iterator[tuple[list[Options], Options, Options]]:
        """Add one option to the list that is `begun`. `seen` has all options so far, in order of first mention."""
        is_like_the_last = lists and lists[-1][: len(begun)] == begun
        for option in range(lists[-1][len(begun)] if is_like_the_last else 0, options):
            now_seen = seen if option in seen else (*seen, option)
            ranking = (*begun, option)
            if option in begun or (now_seen is not seen and least_image(now_seen) != now_seen):
                continue
            if len(ranking) < length:
                yield lists, ranking, now_seen
            elif _is_canonical([*lists, ranking], least_image):
                yield [*lists, ranking], (), now_seen

    stack = [extensions([], (), ())]
    while stack:
        state = next(stack[-1], None)
        if state is None:
            stack.pop()
        elif len(state[0]) == agents:
            yield state[0]
        else:
            stack.append(extensions(*state))


def _is_canonical(lists: list[Options], least_image: LeastImage) -> bool:
    """Try each list first, then each of the others, and so on, as long as the least image equals the profile."""
    stack: list[tuple[list[Options], Options]] = [(lists, ())]
    while stack:
        rest, seen = stack.pop()
        expected = lists[len(lists) - len(rest)]
        for index, ranking in enumerate(rest):
            if index and ranking == rest[index - 1]:
                continue
            now_seen = tuple(dict.fromkeys(seen + ranking))
            image = tuple(map(dict(zip(now_seen, least_image(now_seen))).__getitem__, ranking))
            if image < expected:
                return False
            if image == expected and len(rest) > 1:
                stack.append((rest[:index] + rest[index + 1 :], now_seen))
    return True


def _first_numbers(seen: tuple[int, ...]) -> tuple[int, ...]:
    """The least image of some options, where any option can take any other's name."""
    return tuple(range(len(seen)))
