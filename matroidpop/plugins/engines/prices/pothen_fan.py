"""Matching agents to their admissible houses, for the price engine.

Augmenting paths are found depth first, looking one step ahead for a free place (Pothen and Fan).
A house keeps a list of seats, and a path only changes who sits in them. A phase tries each seat
once, so a house with a million places costs no more than a million houses.
"""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array
from ....compiled.kernels import Kernel, inline, prefetch, subroutine
from ....core.forms.capacity_tree import CapacityTree
from ....core.instance import Instance

# The columns of `Matching.houses`, which share a cache line, and of `Matching.seats`.
ROOM, FIRST_SEAT, NEXT_TO_TRY, PHASE = range(4)
SITTER, NEXT_SEAT = range(2)
AHEAD = 24  # agents, for prefetching
OUT_OF_CACHE = 200_000  # agents
UNGUIDED_WORK = 20_000  # and one step per choice
FARTHEST = 255


class Choices(NamedTuple):
    """Agent `a` may take the entries `first[a]:first[a + 1]`."""

    first: Array
    element: Array
    house: Array


class Matching(NamedTuple):
    capacity: Array
    minimum: Array
    level: Array
    held: Array  # per agent, an element or -1
    home: Array  # per agent, that element's house
    houses: Array
    seats: Array  # a seat is named after the agent whose search made it
    path: Array  # per step: an agent, its choice in hand, and the seat that it leaves
    waiting: Array
    distance: Array  # per house: 1 if it has room, one more per move towards such a house, and 0 if none leads there
    budget: Array  # the work still allowed, and the number of the phase


def new_matching(agents: int, capacity: Array, minimum: Array, level: Array, budget: int) -> Matching:
    def table(*shape: int) -> Array:
        return np.zeros(shape, np.int32)

    held = np.full(agents, -1, np.int32)
    return Matching(
        capacity,
        minimum,
        level,
        held,
        table(agents),
        table(len(level), 4),
        table(agents, 2),
        table(agents + 1, 3),
        table(agents),
        np.zeros(len(level), np.uint8),
        np.array([budget, 0]),
    )


@inline
def _sit(matching: Matching, choices: Choices, agent: int, at: int, seat: int) -> None:
    """Take a free place, which becomes a new seat."""
    house = choices.house[at]
    matching.held[agent] = choices.element[at]
    matching.home[agent] = house
    matching.seats[seat, SITTER] = agent
    matching.seats[seat, NEXT_SEAT] = matching.houses[house, FIRST_SEAT]
    matching.houses[house, FIRST_SEAT] = seat
    matching.houses[house, ROOM] -= 1


@inline
def _free_place(matching: Matching, choices: Choices, agent: int, ceiling: int) -> int:
    """The agent's first choice whose house has room and a level of at most `ceiling`, or -1."""
    for at in range(choices.first[agent], choices.first[agent + 1]):
        if matching.level[choices.house[at]] <= ceiling and matching.houses[choices.house[at], ROOM] > 0:
            return at
    return -1


@subroutine
def _augment(matching: Matching, choices: Choices, newcomer: int, ceiling: int, guide: Array, phase: int) -> bool:
    """Search depth first for an augmenting path from `newcomer`. If there is one, move its agents and return True."""
    path = matching.path
    houses = matching.houses
    depth = 0
    path[0, 0] = newcomer
    path[0, 1] = choices.first[newcomer]
    free = _free_place(matching, choices, newcomer, ceiling)
    while free < 0:
        matching.budget[0] -= 1
        if path[depth, 1] == choices.first[path[depth, 0] + 1]:
            depth -= 1
            if depth < 0:
                return False
            continue
        house = choices.house[path[depth, 1]]
        if len(guide) > 0:
            from_here = guide[matching.home[path[depth, 0]]] if depth > 0 else FARTHEST
            if guide[house] == 0 or (guide[house] >= from_here and from_here < FARTHEST):
                path[depth, 1] += 1
                continue
        if houses[house, PHASE] != phase:
            houses[house, NEXT_TO_TRY] = houses[house, FIRST_SEAT]
            houses[house, PHASE] = phase
        seat = houses[house, NEXT_TO_TRY]
        if seat < 0 or (depth > 0 and house == matching.home[path[depth, 0]]):
            path[depth, 1] += 1
            continue
        houses[house, NEXT_TO_TRY] = matching.seats[seat, NEXT_SEAT]
        sitter = matching.seats[seat, SITTER]
        depth += 1
        path[depth, 0] = sitter
        path[depth, 1] = choices.first[sitter]
        path[depth, 2] = seat
        if len(guide) == 0 or guide[house] <= 2:
            free = _free_place(matching, choices, sitter, ceiling)
    _sit(matching, choices, path[depth, 0], free, newcomer)
    for step in range(depth):
        agent = path[step, 0]
        at = path[step, 1]
        matching.held[agent] = choices.element[at]
        matching.home[agent] = choices.house[at]
        matching.seats[path[step + 1, 2], SITTER] = agent
    return True


@Kernel
def reseat(matching: Matching, choices: Choices) -> None:
    """Start a round: a priced house must fill all its places, and another its minimum. Who still may keeps one."""
    houses = matching.houses
    agents = len(matching.held)
    for house in range(len(matching.level)):
        houses[house, ROOM] = min(
            matching.capacity[house] if matching.level[house] < 0 else matching.minimum[house], agents + 1
        )
        houses[house, FIRST_SEAT] = -1
        houses[house, PHASE] = 0
    for agent in range(agents):
        prefetch(houses, matching.home[min(agent + AHEAD, agents - 1)])
        held = matching.held[agent]
        matching.held[agent] = -1
        for at in range(choices.first[agent], choices.first[agent + 1] if held >= 0 else 0):
            if choices.element[at] == held and houses[choices.house[at], ROOM] > 0:
                _sit(matching, choices, agent, at, agent)


@Kernel
def open_free_places(matching: Matching) -> None:
    """Give the houses at level 0 their places beyond the minimum."""
    for house in range(len(matching.level)):
        if matching.level[house] == 0:
            matching.houses[house, ROOM] = min(matching.capacity[house] - matching.minimum[house], len(matching.held))


def most_seated(instance: Instance, tree: CapacityTree, allowed: Array, passes: int) -> int | None:
    """How many agents can hold allowed elements at once, with no groups; None if so many passes do not tell."""
    elements = np.flatnonzero(allowed).astype(np.int32)
    choices = Choices(elements.searchsorted(instance.start).astype(np.int32), elements, tree.node[elements])
    level = np.full(len(tree.parent), -1, np.int8)
    budget = passes * instance.size
    matching = new_matching(instance.agents, tree.capacity, tree.least_loads, level, budget)
    reseat(matching, choices, size=instance.size)
    seat(matching, choices, -1, instance.size)
    return int(np.count_nonzero(matching.held >= 0)) if matching.budget[0] >= 0 else None


def seat(matching: Matching, choices: Choices, ceiling: int, size: int) -> None:
    """Seat as many more as can be in houses of level at most `ceiling`.

    Where that takes long, as nearly all places are needed, each further phase is guided by the houses' distances.
    """
    look_ahead = True if len(matching.held) > OUT_OF_CACHE else None
    guide = matching.distance[:0]
    work = int(choices.first[-1]) + UNGUIDED_WORK
    while _seat(matching, choices, ceiling, guide, int(matching.budget[0]) - max(work, 0), look_ahead, size=size):
        measure_distances(matching, choices, size=size)
        guide = matching.distance
        work = 0


@Kernel
def _seat(
    matching: Matching, choices: Choices, ceiling: int, guide: Array, pause_at: int, look_ahead: bool | None
) -> bool:
    """Returns whether it has paused, as it does once the budget is down to `pause_at`.

    If `look_ahead` is None, numba leaves that code out, and the first run waits less.
    """
    agents = len(matching.held)
    waiting = 0
    can_move = len(guide) > 0
    for agent in range(agents):
        if len(guide) > 0 and matching.held[agent] >= 0:
            continue
        soon = min(agent + AHEAD, agents - 1)
        options = 0
        for at in range(choices.first[soon], choices.first[soon + 1]):
            prefetch(matching.level, choices.house[at])
            prefetch(matching.houses, choices.house[at] if matching.held[soon] < 0 else 0)
        for at in range(choices.first[agent], choices.first[agent + 1]):
            options += int(matching.level[choices.house[at]] <= ceiling)
        can_move |= options > 1
        if matching.held[agent] < 0 and options > 0:
            free = _free_place(matching, choices, agent, ceiling)
            if free >= 0:
                _sit(matching, choices, agent, free, agent)
            else:
                matching.waiting[waiting] = agent
                waiting += 1
    before = waiting + 1
    while can_move and 0 < waiting < before and matching.budget[0] >= 0:
        if matching.budget[0] < pause_at:
            return True
        before = waiting
        waiting = 0
        matching.budget[1] += 1
        for index in range(before):
            if look_ahead is not None:
                _look_ahead(matching, choices, index, before)
            agent = matching.waiting[index]
            if not _augment(matching, choices, agent, ceiling, guide, matching.budget[1]):
                matching.waiting[waiting] = agent
                waiting += 1
    return False


@inline
def _look_ahead(matching: Matching, choices: Choices, index: int, count: int) -> None:
    """Load the first steps of the searches to come, each when the step before it has arrived."""
    for stage in range(4):
        agent = matching.waiting[min(index + 8 - 2 * stage, count - 1)]
        for at in range(choices.first[agent], min(choices.first[agent + 1], choices.first[agent] + 3)):
            if stage == 0:
                prefetch(matching.houses, choices.house[at])
                continue
            seat = max(matching.houses[choices.house[at], FIRST_SEAT], 0)  # most often its sitter's number too
            if stage == 1:
                prefetch(matching.seats, seat)
                prefetch(choices.first, seat)
                prefetch(matching.home, seat)
            elif stage == 2:
                prefetch(choices.house, choices.first[seat])
            else:
                for other in range(choices.first[seat], min(choices.first[seat + 1], choices.first[seat] + 3)):
                    prefetch(matching.houses, choices.house[other])


@Kernel
def measure_distances(matching: Matching, choices: Choices) -> bool:
    """Set each house's distance to one with room, or an upper bound on it. Return whether any house has room."""
    short = False
    distance = matching.distance
    for house in range(len(distance)):
        distance[house] = matching.houses[house, ROOM] > 0
        short |= matching.houses[house, ROOM] > 0
    staying = 0
    for agent in range(len(matching.held) if short else 0):
        matching.waiting[staying] = agent
        staying += int(matching.held[agent] >= 0 and choices.first[agent + 1] - choices.first[agent] > 1)
    before = staying + 1
    while staying < before and matching.budget[0] >= 0:
        before = staying
        staying = 0
        matching.budget[0] -= before
        for index in range(before):
            agent = matching.waiting[index]
            nearest = FARTHEST
            for at in range(choices.first[agent], choices.first[agent + 1]):
                nearest = min(nearest, (int(distance[choices.house[at]]) - 1) & FARTHEST)
            if nearest == FARTHEST:
                matching.waiting[staying] = agent
                staying += 1
            elif distance[matching.home[agent]] == 0:
                distance[matching.home[agent]] = min(nearest + 2, FARTHEST)
    return short
