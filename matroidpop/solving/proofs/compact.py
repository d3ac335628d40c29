"""Building the compact form of a refutation from the levels at which an engine stopped.

An element is *live* among some raised elements if it is usable, and all that is tight for it is among them too. Match
as many agents as can be to live elements, and play the rest of a round. What that would raise is the next group, and
the agents who move on are its entries. The group is then taken away, so more elements cease to be live.
"""

from collections.abc import Callable

import numpy as np

from ...base.arrays import Array, dense_ranks
from ...base.run import Run
from ...compiled.kernels import Kernel
from ...compiled.votes import Votes, vote
from ...core.algorithm.admissible import admissible, update_admissible
from ...core.algorithm.levels import LevelAlgorithm, NewMatcher, first_levels
from ...core.algorithm.steps import Groups
from ...core.instance import Instance
from ...core.refutation_checker import Unsound


def compact_form(
    instance: Instance, allowed: Array | None, reached: Callable[[], Array] | None, matcher: NewMatcher, run: Run
) -> Groups:
    """The engine's levels are not trusted. If they have no groups, the rounds are played from the start."""
    bound = max(instance.margins.bound, 1)
    start = first_levels(instance, bound)
    ceiling = bound * (1 if instance.free_exit else instance.agents - 1)
    given = [] if reached is None else [np.where(start < 0, start, np.maximum(reached(), start))]
    for levels in *given, start:
        levels = _lowered(instance, allowed, _past_any_gap(instance, levels, start, bound), start)
        if levels.max() <= ceiling:
            ending = LevelAlgorithm(instance, allowed, run.aside(), matcher, levels=levels.copy()).to_the_end()
            if ending.reached is None:
                continue
            levels = _past_any_gap(instance, ending.reached(), start, bound)
        groups = _groups(instance, allowed, levels, levels > start, matcher, run)
        if groups:
            return groups
    raise Unsound("the level algorithm finds a solution")


def _past_any_gap(instance: Instance, levels: Array, start: Array, bound: int) -> Array:
    """What lies above a gap wider than the bound does not depend on what is below, so it could rise for ever.

    It is put past the ceiling, and the rest need not be raised at all. An empty level 0 counts as such a gap.
    """
    if instance.free_exit:
        return levels
    heights = np.append(-bound, np.unique(levels[start >= 0]))
    gaps = np.flatnonzero(np.diff(heights) > bound)
    if not len(gaps):
        return levels
    rise = max(bound * (instance.agents + 1) + 1 - heights[-1], 0)
    return np.where((levels > heights[gaps[-1]]) & (start >= 0), levels + rise, start)


def _lowered(instance: Instance, allowed: Array | None, levels: Array, start: Array) -> Array:
    """Lower each allowed element that its owner strictly prefers to all others, until another is tight for it.

    An engine with a level per house raises the elements of those who stay there too, which no step would.
    """
    elements = np.flatnonzero(
        admissible(instance.margins, levels) & (levels > start) & (True if allowed is None else allowed)
    )
    _lower(instance.margins.votes, instance.owner, elements, start, levels, size=instance.size)
    return levels


@Kernel
def _lower(votes: Votes, owner: Array, elements: Array, start: Array, levels: Array) -> None:
    """Set the level of each of these admissible elements to the least at which it stays so, but not below `start`."""
    for e in elements:
        agent = owner[e]
        need = start[e]
        for f in range(votes.start[agent], votes.start[agent + 1]):
            if f != e and start[f] >= 0:
                need = max(need, levels[f] + vote(votes, agent, f, e))
            if need >= levels[e]:
                break
        levels[e] = need


def _groups(
    instance: Instance, allowed: Array | None, levels: Array, remaining: Array, new_matcher: NewMatcher, run: Run
) -> Groups | None:
    """The groups of the elements in the mask `remaining`, or None if these levels have none. Each costs one round.

    The matcher sees what remains just below the rest of its level, so taking a group away raises that group.
    """
    elements = np.flatnonzero(remaining)
    heights = np.where(levels < 0, -1, 2 * dense_ranks(levels) + ~remaining)
    blocking = levels + ~remaining  # One level more makes a tight element block.
    is_unblocked = admissible(instance.margins, blocking)
    matcher = new_matcher(instance, heights)
    group = np.zeros(instance.size, np.int32)
    entries = list[Array]()
    while remaining.any():
        run.check()
        matcher.match(heights, is_unblocked & remaining if allowed is None else is_unblocked & remaining & allowed, run)
        leaving = matcher.unspanned(heights, run) & remaining
        if not leaving.any():
            return None
        group[leaving] = len(entries)
        entries.append(np.array(matcher.moves())[:, ::-1])
        remaining &= ~leaving
        heights += leaving
        blocking += leaving
        update_admissible(instance.margins, blocking, leaving, is_unblocked)
    held, spare = np.concatenate([np.zeros((2, 0), np.int64), *entries], axis=1)
    return Groups(elements, levels[elements], group[elements], held, spare)
