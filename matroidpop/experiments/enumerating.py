"""`profiles`: every small profile once, up to renaming, by orderly generation.

A profile is written as its distinct rankings in order, each with the number of its agents. A renaming puts these
*blocks* in another order, and renames the options so that they are least in the order in which they are mentioned.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate, product
from typing import Any, NamedTuple

from attrs import frozen

from ..base import limits
from ..base.errors import InputError, counted, integer
from ..base.plain import Name
from ..core.matroid import Matroid, as_matroid, is_matroid
from .automorphisms import IMAGES_KEPT, Automorphisms, Options
from .orderly import Ending, depth_first, is_canonical

MOST_ENTRIES = 10_000

#: For distinct options in some order: the lexicographically least sequence that a renaming makes of them.
LeastImage = Callable[[Options], Options]


class Block(NamedTuple):
    """The agents who have one ranking. Blocks compare as the lists of their agents would, written one after another."""

    #: Per place in the list, the number of its tie.
    tiers: Options
    options: Options
    minus_agents: int

    @property
    def agents(self) -> int:
        return -self.minus_agents


Profile = tuple[Block, ...]


class _Renaming(NamedTuple):
    """The blocks that are still to be put in order, and the options in order of first mention."""

    rest: Profile
    seen: Options
    #: Whether the first of the rest has been chosen to come next.
    is_begun: bool = False


def profiles(
    agents: int,
    options: int | Matroid | Any,
    length: int | None = None,
    ties: bool = False,  # noqa: FBT001, FBT002
) -> Iterator[dict[int, list[Any]]]:
    """Every profile of rankings, once up to renaming the agents and the options.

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
    ties : bool
        Include the rankings with ties. Every tie is then a list, even one of a single option.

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
    >>> list(profiles(1, 2, ties=True))
    [{0: [[0, 1]]}, {0: [[0], [1]]}]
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
    length = list_length(length, agents, len(names), "option")
    count = len(names) if is_matroid(options) else min(len(names), agents * length)
    search = _Search(agents, count, length, bool(ties), least_image)
    return (_named(profile, names, ties=search.ties) for profile in search.canonical_profiles())


def list_length(length: int | None, agents: int, options: int, noun: str) -> int:
    """Check the length of a profile's lists, which by default have all the options. An error calls each a `noun`."""
    length = options if length is None else integer(length, "length", 0)
    if length > options:
        raise InputError(f"length: a list cannot have {length:,} of {counted(options, noun)}")
    limits.within(agents * max(length, 1), MOST_ENTRIES, "agents times length")
    return length


def _named(profile: Profile, names: Sequence[Name], *, ties: bool) -> dict[int, list[Any]]:
    rankings: list[list[Any]] = []
    for block in profile:
        for _ in range(block.agents):
            if ties:
                rankings.append([[names[option] for option in tie] for tie in _ties(block.tiers, block.options)])
            else:
                rankings.append([names[option] for option in block.options])
    return dict(enumerate(rankings))


def _ties(tiers: Options, options: Options) -> list[list[int]]:
    ties: list[list[int]] = [[] for _ in set(tiers)]
    for tier, option in zip(tiers, options):
        ties[tier].append(option)
    return ties


@frozen
class _Search:
    agents: int
    options: int
    length: int
    ties: bool
    least_image: LeastImage

    def canonical_profiles(self) -> Iterator[Profile]:
        if not self.agents or not self.length:
            return iter([(Block((), (), -self.agents),)])
        return (profile for profile in depth_first((), self._extensions) if not self._agents_left(profile))

    def _agents_left(self, profile: Profile) -> int:
        return self.agents - sum(block.agents for block in profile)

    def _extensions(self, profile: Profile) -> Iterator[Profile]:
        """The canonical profiles with one more block, whose ranking comes after the last one's."""
        left = self._agents_left(profile)
        last = profile[-1] if profile else Block((), (), 0)
        seen = tuple(dict.fromkeys(option for block in profile for option in block.options))
        for tiers in self._all_tiers() if left else ():
            if tiers < last.tiers:
                continue
            for options in self._lists(tiers, seen, last.options if tiers == last.tiers else ()):
                for count in range(left, 0, -1):
                    longer = (*profile, Block(tiers, options, -count))
                    if is_canonical(_Renaming(longer, ()), partial(self._steps, longer)):
                        yield longer

    def _all_tiers(self) -> Iterator[Options]:
        if not self.ties:
            return iter([tuple(range(self.length))])
        return (tuple(accumulate((0, *steps))) for steps in product((0, 1), repeat=self.length - 1))

    def _lists(self, tiers: Options, seen: Options, after: Options) -> Iterator[Options]:
        """The lists beyond `after` in which ties ascend, and new options come in an order that no renaming lowers."""

        def longer(begun: Options) -> Iterator[Options]:
            place = len(begun)
            if place == self.length:
                return
            lowest = after[place] if after and after[:place] == begun else 0
            if place and tiers[place] == tiers[place - 1]:
                lowest = max(lowest, begun[-1] + 1)
            known = tuple(dict.fromkeys(seen + begun))
            for option in range(lowest, self.options):
                if option not in begun and (option in known or self.least_image((*known, option))[-1] == option):
                    yield (*begun, option)

        return (options for options in depth_first((), longer) if len(options) == self.length and options != after)

    def _steps(self, profile: Profile, renaming: _Renaming) -> Iterator[_Renaming | Ending]:
        """Choose which block comes next, or which of its tied new options does. Compare a block once all are named."""
        rest = renaming.rest
        expected = profile[len(profile) - len(rest)]
        for index, block in enumerate(rest[:1] if renaming.is_begun else rest):
            if block.tiers != expected.tiers:
                continue
            others = rest[:index] + rest[index + 1 :]
            seen, tied = self._up_to_a_choice(block, renaming.seen)
            if tied:
                yield from (_Renaming((block, *others), (*seen, option), is_begun=True) for option in tied)
                continue
            image = self._image(block, seen)
            if image < expected:
                yield Ending.SMALLER
            elif image == expected:
                yield _Renaming(others, seen) if others else Ending.EQUAL

    def _up_to_a_choice(self, block: Block, seen: Options) -> tuple[Options, list[int]]:
        """Mention the block's options until several new ones are tied. Return all that are mentioned, and those."""
        if not self.ties:
            return tuple(dict.fromkeys(seen + block.options)), []
        for tie in _ties(block.tiers, block.options):
            new = [option for option in tie if option not in seen]
            if len(new) > 1:
                return seen, new
            seen += tuple(new)
        return seen, []

    def _image(self, block: Block, seen: Options) -> Block:
        new_name = dict(zip(seen, self.least_image(seen)))
        options = tuple(map(new_name.__getitem__, block.options))
        if self.ties:
            options = tuple(option for _, option in sorted(zip(block.tiers, options)))
        return Block(block.tiers, options, block.minus_agents)


def _first_numbers(seen: tuple[int, ...]) -> tuple[int, ...]:
    """The least image of some options, where any option can take any other's name."""
    return tuple(range(len(seen)))
