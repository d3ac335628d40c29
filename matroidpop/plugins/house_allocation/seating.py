"""Seating agents in their admissible houses, for the price engine.

Augmenting paths are found depth first, looking one step ahead for a free place (Pothen and Fan).
A house keeps a list of seats, and a path only changes who sits in them. A phase tries each seat
once, so a house with a million places costs no more than a million houses.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...compiled.kernels import Kernel, inline, prefetch, subroutine

# The columns of `Seating.houses`, which share a cache line, and of `Seating.seats`.
ROOM, FIRST_SEAT, NEXT_TO_TRY, PHASE = range(4)
SITTER, NEXT_SEAT = range(2)
AHEAD = 24  # agents, for prefetching
WORK_BETWEEN_PAUSES = 20_000_000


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
def _augment(seating: Seating, choices: Choices, newcomer: int, ceiling: int, phase: int) -> bool:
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
        if houses[house, PHASE] != phase:
            houses[house, PHASE], houses[house, NEXT_TO_TRY] = phase, houses[house, FIRST_SEAT]
        seat = houses[house, NEXT_TO_TRY]
        if seat < 0 or (depth > 0 and house == seating.home[path[depth, 0]]):
            path[depth, 1] += 1
            continue
        houses[house, NEXT_TO_TRY], sitter = seating.seats[seat, NEXT_SEAT], seating.seats[seat, SITTER]
        depth += 1
        path[depth, 0], path[depth, 1], path[depth, 2] = sitter, choices.first[sitter], seat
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


def seat(seating: Seating, choices: Choices, ceiling: int, size: int) -> None:
    """Seat as many more as can be in houses of level at most `ceiling`."""
    while _seat(seating, choices, ceiling, int(seating.budget[0]) - WORK_BETWEEN_PAUSES, size=size):
        pass


@Kernel
def _seat(seating: Seating, choices: Choices, ceiling: int, pause_at: int) -> bool:
    """Returns whether it has paused for the clock, as it does once the budget is down to `pause_at`."""
    agents, waiting, can_move = len(seating.held), 0, False
    for agent in range(agents):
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
            _look_ahead(seating, choices, index, before)
            agent = seating.waiting[index]
            if not _augment(seating, choices, agent, ceiling, seating.budget[1]):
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
def mark_falling(seating: Seating, choices: Choices, falling: Array) -> bool:
    """Mark the houses with a place to fill, and those whose agents could move towards one."""
    short = False
    for house in range(len(falling)):
        falling[house] = seating.houses[house, ROOM] > 0
        short |= falling[house]
    staying = 0
    for agent in range(len(seating.held) if short else 0):
        seating.waiting[staying] = agent
        staying += int(seating.held[agent] >= 0 and choices.first[agent + 1] - choices.first[agent] > 1)
    before = staying + 1
    while staying < before and seating.budget[0] >= 0:
        before, staying = staying, 0
        seating.budget[0] -= before
        for index in range(before):
            agent = seating.waiting[index]
            moves = False
            for at in range(choices.first[agent], choices.first[agent + 1]):
                moves |= falling[choices.house[at]]
            if moves:
                falling[seating.home[agent]] = True
            else:
                seating.waiting[staying] = agent
                staying += 1
    return short
