"""Seating agents in their admissible houses, for the price engine.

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

# The columns of `Seating.houses`, which share a cache line, and of `Seating.seats`.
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


class Seating(NamedTuple):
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


def new_seating(agents: int, capacity: Array, minimum: Array, level: Array, budget: int) -> Seating:
    def table(*shape: int) -> Array:
        return np.zeros(shape, np.int32)

    held = np.full(agents, -1, np.int32)
    return Seating(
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
def _sit(seating: Seating, choices: Choices, agent: int, at: int, seat: int) -> None:
    """Take a free place, which becomes a new seat."""
    house = choices.house[at]
    seating.held[agent], seating.home[agent] = choices.element[at], house
    seating.seats[seat, SITTER], seating.seats[seat, NEXT_SEAT] = agent, seating.houses[house, FIRST_SEAT]
    seating.houses[house, FIRST_SEAT] = seat
    seating.houses[house, ROOM] -= 1


@inline
def _free_place(seating: Seating, choices: Choices, agent: int, ceiling: int) -> int:
    for at in range(choices.first[agent], choices.first[agent + 1]):
        if seating.level[choices.house[at]] <= ceiling and seating.houses[choices.house[at], ROOM] > 0:
            return at
    return -1


@subroutine
def _augment(seating: Seating, choices: Choices, newcomer: int, ceiling: int, guide: Array, phase: int) -> bool:
    path, houses, depth = seating.path, seating.houses, 0
    path[0, 0], path[0, 1] = newcomer, choices.first[newcomer]
    free = _free_place(seating, choices, newcomer, ceiling)
    while free < 0:
        seating.budget[0] -= 1
        if path[depth, 1] == choices.first[path[depth, 0] + 1]:
            depth -= 1
            if depth < 0:
                return False
            continue
        house = choices.house[path[depth, 1]]
        if len(guide) > 0:
            from_here = guide[seating.home[path[depth, 0]]] if depth > 0 else FARTHEST
            if guide[house] == 0 or (guide[house] >= from_here and from_here < FARTHEST):
                path[depth, 1] += 1
                continue
        if houses[house, PHASE] != phase:
            houses[house, PHASE], houses[house, NEXT_TO_TRY] = phase, houses[house, FIRST_SEAT]
        seat = houses[house, NEXT_TO_TRY]
        if seat < 0 or (depth > 0 and house == seating.home[path[depth, 0]]):
            path[depth, 1] += 1
            continue
        houses[house, NEXT_TO_TRY], sitter = seating.seats[seat, NEXT_SEAT], seating.seats[seat, SITTER]
        depth += 1
        path[depth, 0], path[depth, 1], path[depth, 2] = sitter, choices.first[sitter], seat
        if len(guide) == 0 or guide[house] <= 2:
            free = _free_place(seating, choices, sitter, ceiling)
    _sit(seating, choices, path[depth, 0], free, newcomer)
    for step in range(depth):
        agent, at = path[step, 0], path[step, 1]
        seating.held[agent], seating.home[agent] = choices.element[at], choices.house[at]
        seating.seats[path[step + 1, 2], SITTER] = agent
    return True


@Kernel
def reseat(seating: Seating, choices: Choices) -> None:
    """Start a round: a priced house must fill all its places, and another its minimum. Who still may keeps one."""
    houses, agents = seating.houses, len(seating.held)
    for house in range(len(seating.level)):
        houses[house, ROOM] = min(
            seating.capacity[house] if seating.level[house] < 0 else seating.minimum[house], agents + 1
        )
        houses[house, FIRST_SEAT], houses[house, PHASE] = -1, 0
    for agent in range(agents):
        prefetch(houses, seating.home[min(agent + AHEAD, agents - 1)])
        held, seating.held[agent] = seating.held[agent], -1
        for at in range(choices.first[agent], choices.first[agent + 1] if held >= 0 else 0):
            if choices.element[at] == held and houses[choices.house[at], ROOM] > 0:
                _sit(seating, choices, agent, at, agent)


@Kernel
def open_free_places(seating: Seating) -> None:
    for house in range(len(seating.level)):
        if seating.level[house] == 0:
            seating.houses[house, ROOM] = min(seating.capacity[house] - seating.minimum[house], len(seating.held))


def most_seated(instance: Instance, tree: CapacityTree, allowed: Array, passes: int) -> int | None:
    """How many agents can hold allowed elements at once, with no groups; None if so many passes do not tell."""
    elements = np.flatnonzero(allowed).astype(np.int32)
    choices = Choices(elements.searchsorted(instance.start).astype(np.int32), elements, tree.node[elements])
    level, budget = np.full(len(tree.parent), -1, np.int8), passes * instance.size
    seating = new_seating(instance.agents, tree.capacity, tree.least_loads, level, budget)
    reseat(seating, choices, size=instance.size)
    seat(seating, choices, -1, instance.size)
    return int(np.count_nonzero(seating.held >= 0)) if seating.budget[0] >= 0 else None


def seat(seating: Seating, choices: Choices, ceiling: int, size: int) -> None:
    """Seat as many more as can be in houses of level at most `ceiling`.

    Where that takes long, as nearly all places are needed, each further phase is guided by the houses' distances.
    """
    look_ahead = True if len(seating.held) > OUT_OF_CACHE else None
    guide, work = seating.distance[:0], int(choices.first[-1]) + UNGUIDED_WORK
    while _seat(seating, choices, ceiling, guide, int(seating.budget[0]) - max(work, 0), look_ahead, size=size):
        measure_distances(seating, choices, size=size)
        guide, work = seating.distance, 0


@Kernel
def _seat(
    seating: Seating, choices: Choices, ceiling: int, guide: Array, pause_at: int, look_ahead: bool | None
) -> bool:
    """Returns whether it has paused, as it does once the budget is down to `pause_at`.

    If `look_ahead` is None, numba leaves that code out, and the first run waits less.
    """
    agents, waiting, can_move = len(seating.held), 0, len(guide) > 0
    for agent in range(agents):
        if len(guide) > 0 and seating.held[agent] >= 0:
            continue
        soon, options = min(agent + AHEAD, agents - 1), 0
        for at in range(choices.first[soon], choices.first[soon + 1]):
            prefetch(seating.level, choices.house[at])
            prefetch(seating.houses, choices.house[at] if seating.held[soon] < 0 else 0)
        for at in range(choices.first[agent], choices.first[agent + 1]):
            options += int(seating.level[choices.house[at]] <= ceiling)
        can_move |= options > 1
        if seating.held[agent] < 0 and options > 0:
            free = _free_place(seating, choices, agent, ceiling)
            if free >= 0:
                _sit(seating, choices, agent, free, agent)
            else:
                seating.waiting[waiting] = agent
                waiting += 1
    before = waiting + 1
    while can_move and 0 < waiting < before and seating.budget[0] >= 0:
        if seating.budget[0] < pause_at:
            return True
        before, waiting = waiting, 0
        seating.budget[1] += 1
        for index in range(before):
            if look_ahead is not None:
                _look_ahead(seating, choices, index, before)
            agent = seating.waiting[index]
            if not _augment(seating, choices, agent, ceiling, guide, seating.budget[1]):
                seating.waiting[waiting] = agent
                waiting += 1
    return False


@inline
def _look_ahead(seating: Seating, choices: Choices, index: int, count: int) -> None:
    """Load the first steps of the searches to come, each when the step before it has arrived."""
    for stage in range(4):
        agent = seating.waiting[min(index + 8 - 2 * stage, count - 1)]
        for at in range(choices.first[agent], min(choices.first[agent + 1], choices.first[agent] + 3)):
            if stage == 0:
                prefetch(seating.houses, choices.house[at])
                continue
            seat = max(seating.houses[choices.house[at], FIRST_SEAT], 0)  # most often its sitter's number too
            if stage == 1:
                prefetch(seating.seats, seat)
                prefetch(choices.first, seat)
                prefetch(seating.home, seat)
            elif stage == 2:
                prefetch(choices.house, choices.first[seat])
            else:
                for other in range(choices.first[seat], min(choices.first[seat + 1], choices.first[seat] + 3)):
                    prefetch(seating.houses, choices.house[other])


@Kernel
def measure_distances(seating: Seating, choices: Choices) -> bool:
    """In passes over the agents, so they may come out too long. Returns whether any house has room."""
    short, distance = False, seating.distance
    for house in range(len(distance)):
        distance[house] = seating.houses[house, ROOM] > 0
        short |= seating.houses[house, ROOM] > 0
    staying = 0
    for agent in range(len(seating.held) if short else 0):
        seating.waiting[staying] = agent
        staying += int(seating.held[agent] >= 0 and choices.first[agent + 1] - choices.first[agent] > 1)
    before = staying + 1
    while staying < before and seating.budget[0] >= 0:
        before, staying = staying, 0
        seating.budget[0] -= before
        for index in range(before):
            agent, nearest = seating.waiting[index], FARTHEST
            for at in range(choices.first[agent], choices.first[agent + 1]):
                nearest = min(nearest, (int(distance[choices.house[at]]) - 1) & FARTHEST)
            if nearest == FARTHEST:
                seating.waiting[staying] = agent
                staying += 1
            elif distance[seating.home[agent]] == 0:
                distance[seating.home[agent]] = min(nearest + 2, FARTHEST)
    return short
