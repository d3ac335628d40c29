"""The loop of deferred acceptance by levels, compiled. `deferred_acceptance.py` sets it up, and explains the levels.

The loop knows capacities, also nested ones. At an agent with any other matroid it pauses for its caller.
"""

from typing import NamedTuple

from ...base.arrays import Array
from ...compiled.kernels import Kernel, inline, prefetch, subroutine

PROPOSALS_BETWEEN_PAUSES = 5_000_000
# The columns of a row, which share a cache line. Each receiver has a row, and so has each block of nested capacities.
ROOM, WORST, WORST_LEVEL, PLACES = range(4)
GENERAL = -1  # as the places of an agent whose matroid the loop does not know
OPENED = -1  # as the `extra` of a receiver who has begun to fill its places beyond the minimum


class State(NamedTuple):
    # Per proposer.
    start: Array
    places: Array
    minimum: Array
    load: Array
    level: Array
    cursor: Array
    waiting: Array
    queue: Array  # a ring
    ends: Array  # how many have left the queue, and how many have joined it
    # Per element of a proposer: the receiver's lowest row that counts it, and the receiver's element for the pair.
    receiver: Array
    theirs: Array
    # Per row, and per element of a receiver.
    their_start: Array
    rows: Array
    proposer: Array
    held: Array  # its level, or -1
    #: Only with minimums of receivers: per row, the places that it opens once all that it holds has reached `bottom`.
    extra: Array
    #: Only with nested capacities: per row, the next one or -1; each row's elements, from `their_start` on; and per
    #: element, its lowest row. WORST is then an index into `entries`.
    above: Array
    entries: Array
    row_of: Array


@Kernel
def propose(state: State, bottom: int, top: int, ceiling: int) -> bool:
    """Let queued agents propose until none is left or a pause is due. One who runs out of options goes up a level.

    Return True if the next step, of the first agent in the queue, is one for a general matroid.
    """
    work = 0
    while state.ends[0] < state.ends[1] and work < PROPOSALS_BETWEEN_PAUSES:
        agent = state.queue[state.ends[0] % len(state.queue)]
        end = state.start[agent + 1] - 1
        if state.places[agent] == GENERAL:
            return True
        while state.load[agent] < (state.places[agent] if state.level[agent] <= top else state.minimum[agent]):
            work += 1
            if state.cursor[agent] < end:
                prefetch(state.rows, state.receiver[min(state.cursor[agent] + 8, end)])
                if not receive(state, agent, state.cursor[agent], state.level[agent], bottom):
                    return True
                state.cursor[agent] += 1
            elif state.level[agent] < (ceiling if state.load[agent] < state.minimum[agent] else top):
                state.level[agent] += 1
                state.cursor[agent] = state.start[agent]
            else:
                break
        state.ends[0] += 1
        state.waiting[agent] = False
    return False


@inline
def receive(state: State, agent: int, e: int, level: int, bottom: int) -> bool:
    """Let the receiver of a proposal refuse it, or hold it and queue the proposer who is displaced.

    Return False, and do nothing, if the receiver has a general matroid.
    """
    receiver = state.receiver[e]
    entry = state.theirs[e]
    rows = state.rows
    if len(state.above) > 0:
        return _receive_nested(state, entry, level)
    if bottom > 0 and not _admits(state, receiver, level, bottom):
        return True
    worst = rows[receiver, WORST]
    bar = rows[receiver, WORST_LEVEL]
    is_full = rows[receiver, ROOM] == 0
    if is_full and (rows[receiver, PLACES] == 0 or level < bar or (level == bar and entry > worst)):
        return True
    is_new = state.held[entry] < 0
    state.held[entry] = level
    state.load[agent] += int(is_new)
    if is_new and is_full:
        displace(state, worst)
    elif is_new:
        rows[receiver, ROOM] -= 1
    if rows[receiver, PLACES] == 1:
        rows[receiver, WORST] = entry
        rows[receiver, WORST_LEVEL] = level
    elif rows[receiver, ROOM] == 0:
        _find_worst(state, receiver, worst if is_full else -1)
    return True


@inline
def displace(state: State, entry: int) -> None:
    """Let a receiver give up the pair that it holds, and queue its proposer."""
    loser = state.proposer[entry]
    state.held[entry] = -1
    state.load[loser] -= 1
    if not state.waiting[loser]:
        state.waiting[loser] = True
        state.queue[state.ends[1] % len(state.queue)] = loser
        state.ends[1] += 1


@subroutine
def _admits(state: State, receiver: int, level: int, bottom: int) -> bool:
    """Open a receiver's places beyond its minimum if that is due, and say whether it still takes this level."""
    rows = state.rows
    is_served = rows[receiver, ROOM] == 0 and (rows[receiver, PLACES] == 0 or rows[receiver, WORST_LEVEL] >= bottom)
    if state.extra[receiver] > 0 and is_served:
        rows[receiver, ROOM] += state.extra[receiver]
        rows[receiver, PLACES] += state.extra[receiver]
        state.extra[receiver] = OPENED
    return level >= bottom or state.extra[receiver] != OPENED


@subroutine
def _find_worst(state: State, receiver: int, last: int) -> None:
    """Note a full receiver's worst pair. That only gets better, so the search goes on from the `last` one."""
    first = state.their_start[receiver]
    rows = state.rows
    while last >= first and state.held[last] != rows[receiver, WORST_LEVEL]:
        last -= 1
    if last < first:
        last = -1
        for entry in range(first, state.their_start[receiver + 1]):
            if state.held[entry] >= 0 and (last < 0 or state.held[entry] <= state.held[last]):
                last = entry
    rows[receiver, WORST] = last
    rows[receiver, WORST_LEVEL] = state.held[last]


@subroutine
def _receive_nested(state: State, entry: int, level: int) -> bool:
    """`receive` under nested capacities. The circuit is the lowest full block, whose worst pair only gets better."""
    rows = state.rows
    full = state.row_of[entry]
    if rows[full, PLACES] == GENERAL:
        return False
    if state.held[entry] < 0:
        while full >= 0 and rows[full, ROOM] > 0:
            full = state.above[full]
        if full >= 0:
            if rows[full, PLACES] == 0:
                return True
            while state.held[state.entries[rows[full, WORST]]] != rows[full, WORST_LEVEL]:
                if rows[full, WORST] == state.their_start[full]:
                    rows[full, WORST_LEVEL] = rows[full, WORST_LEVEL] + 1
                    rows[full, WORST] = state.their_start[full + 1]
                rows[full, WORST] -= 1
            worst = state.entries[rows[full, WORST]]
            if level < state.held[worst] or (level == state.held[worst] and entry > worst):
                return True
            displace(state, worst)
            _add_room(state, worst, 1)
        _add_room(state, entry, -1)
        state.load[state.proposer[entry]] += 1
    state.held[entry] = level
    return True


@inline
def _add_room(state: State, entry: int, amount: int) -> None:
    """Change the room of each block that counts a pair."""
    row = state.row_of[entry]
    while row >= 0:
        state.rows[row, ROOM] += amount
        row = state.above[row]
