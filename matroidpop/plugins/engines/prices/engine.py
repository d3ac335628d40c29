"""House allocation as falling prices, in a few passes through memory.

Every house starts at the price W, and being left out is free; a level is minus a price. A round
lists each agent's admissible elements and fills the priced houses as far as it can. Where places
stay empty, every house from which an agent could move towards them gets cheaper by 1. Once all
priced houses are full, a popular allocation exists exactly if the other agents can be seated too.
A house with a minimum must get that at any price, and its price may fall below 0. It then takes no more.

This is the flow engine's method without its index from houses to agents, whose scattered
accesses cost more than all else on large inputs. The passes here have no good worst-case bound,
so they get a budget linear in the input, and past it the flow engine takes over.
"""

import itertools
from functools import partial
from typing import NamedTuple

import numpy as np

from ....base.arrays import FAR, Array, mask_of
from ....base.run import Run
from ....compiled.admissible import mark
from ....compiled.kernels import Kernel, inline, prefetch
from ....compiled.votes import vote
from ....core.forms.capacity_tree import CapacityTree
from ....core.instance import Crowd, Instance, Outcome
from ....core.margins import Votes
from ..flow import engine
from ..flow.hall_violator import no_crowd, small_crowd
from .pothen_fan import AHEAD, Choices, Matching, measure_distances, new_matching, open_free_places, reseat, seat

MOST_VOTES = 60  # Levels are bytes, so that they stay in the cache.
PASSES = 60  # beyond one for each step of the price
ANY_LEVEL = 127  # A round takes a pass, so no level gets this far.
CLOSED = -2 * MOST_VOTES - 1  # the level of a house with no place


class _Houses(NamedTuple):
    node: Array  # per element
    allowed: Array  # per element, or empty if all are
    level: Array
    fell: Array  # in the last round
    list_level: Array  # per element of one agent
    list_usable: Array
    list_places: Array


def applies(instance: Instance) -> bool:
    tree = instance.tree
    return (
        tree is not None
        and tree.is_flat
        and instance.margins.bound <= MOST_VOTES
        and engine.is_anchored(instance, tree)
    )


def solve(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    tree = instance.tree
    margins = instance.margins
    size = instance.size
    assert tree is not None
    if engine.lacks_elements(tree):
        return Outcome(None)
    houses = _new_houses(instance, tree, allowed)
    level = houses.level
    matching = _new_matching(instance, tree, level)
    choices = _new_choices(instance)
    stale = _new_choices(instance)
    free_exit = instance.free_exit
    all_alike = margins.has_one_ranking and margins.weight.min() == margins.bound
    reached = partial(_levels, instance, houses)
    for number in itertools.count():
        run.check()
        run.counts["rounds"] += 1
        choices, stale = stale, choices
        if all_alike and (free_exit or level.max() == 0):  # no price is below 0
            _list_by_rankings(houses, margins.votes, choices, number == 0, size=size)
        else:
            stuck = _list_admissible(houses, margins.votes, free_exit, stale, choices, size=size)
            if stuck >= 0:
                return Outcome(None, crowd=partial(Crowd, np.array([stuck]), np.zeros(0, np.int64), 0), reached=reached)
        reseat(matching, choices, size=size)
        seat(matching, choices, -1 if free_exit else ANY_LEVEL, size=size)
        falling = measure_distances(matching, choices, size=size)
        np.not_equal(matching.distance, 0, out=houses.fell)
        if not falling and matching.budget[0] >= 0:
            open_free_places(matching, size=size)
            seat(matching, choices, ANY_LEVEL, size=size)
        if matching.budget[0] < 0:
            run.engines["flow"] = None
            return engine.solve(instance, allowed, run)
        if not falling:
            break
        if not free_exit and engine.have_drawn_away(level, houses.fell, np.zeros_like(level), margins.bound):
            return Outcome(None, crowd=no_crowd, reached=reached)
        level += houses.fell
        matching.budget[0] -= size
    held = matching.held.astype(np.int64)
    if held.min() >= 0:
        return Outcome(held, partial(engine.element_levels, level.astype(np.int64), tree.node), least=free_exit)
    reached = partial(_levels_past_the_ceiling, instance, houses, matching, choices) if free_exit else reached
    return Outcome(None, crowd=partial(_crowd, instance, level, choices, held), reached=reached)


def _new_houses(instance: Instance, tree: CapacityTree, allowed: Array | None) -> _Houses:
    level = np.where(tree.closed(), np.int8(CLOSED), np.int8(-instance.margins.bound))
    level[tree.node[-1]] = level[tree.root] = 0
    longest = int(np.diff(instance.start).max())
    scratch = np.empty(longest, np.int64), np.empty(longest, bool), np.empty(longest, np.int64)
    return _Houses(
        tree.node, np.zeros(0, bool) if allowed is None else allowed, level, np.ones(len(level), bool), *scratch
    )


def _new_choices(instance: Instance) -> Choices:
    start = np.zeros(instance.agents + 1, np.int32)
    return Choices(start, np.empty(instance.size, np.int32), np.empty(instance.size, np.int32))


def _new_matching(instance: Instance, tree: CapacityTree, level: Array) -> Matching:
    capacity = tree.capacity
    minimum = tree.least_loads
    closed = tree.closed()
    if minimum[-1] or closed.any():
        capacity = np.where(closed, 0, capacity)
        minimum = np.append(minimum[:-1], 0)
    # Tight minimums make for long paths, which the flow engine finds sooner.
    passes = (PASSES if instance.free_exit else PASSES // 4) + max(instance.margins.bound - 8, 0)
    return new_matching(instance.agents, capacity, minimum, level, budget=passes * (instance.size + 100))


def _levels(instance: Instance, houses: _Houses) -> Array:
    """Per element, its level as the level algorithm counts."""
    return (houses.level + np.int64(instance.margins.bound))[houses.node]


def _levels_past_the_ceiling(instance: Instance, houses: _Houses, matching: Matching, choices: Choices) -> Array:
    """After the last round, all houses from which agents could move to a free place rise once more."""
    matching.budget[0] = FAR
    measure_distances(matching, choices, size=instance.size)
    return _levels(instance, houses) + (matching.distance != 0)[houses.node]


def _crowd(instance: Instance, level: Array, choices: Choices, held: Array) -> Crowd | None:
    usable = mask_of(choices.element[: choices.first[-1]], instance.size)
    return small_crowd(instance, level.astype(np.int64), usable, held)


@inline
def _add(houses: _Houses, choices: Choices, count: int, e: int) -> int:
    """Append element `e` to the choices, unless it is forbidden or its house is closed. Return their new number."""
    if houses.level[houses.node[e]] == CLOSED or (len(houses.allowed) > 0 and not houses.allowed[e]):
        return count
    choices.element[count] = e
    choices.house[count] = houses.node[e]
    return count + 1


@inline
def _add_by_ranking(houses: _Houses, votes: Votes, agent: int, choices: Choices, count: int, fresh: bool) -> int:
    """For an agent whose vote is worth W: the cheapest of its best houses, and if those are at
    full price, the free ones of its next tie class that is not all at full price."""
    first = votes.start[agent]
    end = votes.start[agent + 1]
    dearest = -votes.weight[agent]
    best_class = True
    while first < end:
        stop = first + 1
        highest = houses.level[houses.node[first]]
        while stop < end and votes.ranks[stop, 0] == votes.ranks[first, 0]:
            highest = max(highest, houses.level[houses.node[stop]])
            stop += 1
        if highest == 0 or (best_class and highest != CLOSED):
            for e in range(first, stop):
                if houses.level[houses.node[e]] == highest:
                    count = _add(houses, choices, count, e)
            best_class = False
        if highest > dearest:
            break
        first = max(stop, end - 1) if fresh and not best_class else stop  # at first, only being left out is free
    return count


@inline
def _is_stuck(houses: _Houses, votes: Votes, agent: int) -> bool:
    """Prices only fall. So an agent is lost if each of its elements would be blocked even when free."""
    first = votes.start[agent]
    end = votes.start[agent + 1]
    for e in range(first, end):
        f = first
        while f < end and houses.list_level[f - first] + vote(votes, agent, f, e) <= 0:
            f += 1
        if f == end:
            return False
    return True


@Kernel
def _list_by_rankings(houses: _Houses, votes: Votes, choices: Choices, fresh: bool) -> None:
    """Fill `choices` with every agent's admissible houses, for agents who have one ranking each."""
    for agent in range(len(votes.weight)):
        soon = votes.start[min(agent + AHEAD, len(votes.weight) - 1)]
        for e in range(soon, min(soon + 3, len(houses.node))):
            prefetch(houses.level, houses.node[e])
        choices.first[agent + 1] = _add_by_ranking(houses, votes, agent, choices, choices.first[agent] + 0, fresh)


@Kernel
def _list_admissible(houses: _Houses, votes: Votes, free_exit: bool, stale: Choices, choices: Choices) -> int:
    """Returns an agent who can never be given anything, or -1."""
    count = 0
    for agent in range(len(votes.weight)):
        first = votes.start[agent]
        end = votes.start[agent + 1]
        changed = False
        nodes = houses.node[first:end]
        for index in range(len(nodes)):
            changed |= houses.fell[nodes[index]]
            houses.list_level[index] = houses.level[nodes[index]]
        if changed:
            mark(votes, agent, houses.list_level, first, houses.list_usable)
            usable = 0
            for index in range(len(nodes)):  # gathered without a branch, which could not be foreseen
                houses.list_places[usable] = index
                usable += int(houses.list_usable[index])
            for index in range(usable):
                count = _add(houses, choices, count, first + houses.list_places[index])
            if free_exit and count == choices.first[agent] and _is_stuck(houses, votes, agent):
                return agent
        else:
            for at in range(stale.first[agent], stale.first[agent + 1]):
                count = _add(houses, choices, count, stale.element[at])
        choices.first[agent + 1] = count
    return -1
