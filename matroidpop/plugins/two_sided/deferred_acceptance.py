"""Proposals by levels, for one strict ranking each and any number of places.

A proposer that has room and has been through its list goes up a level and starts again. A receiver prefers a higher
level, and then its own ranking. Up to the `top` level a proposer fills all its places, and above it only its minimum.
Top 0 gives a stable matching, and top 1 a largest popular one.

A path that would gain a pair, or help an agent to its minimum, goes down one level at a time. So levels are added only
until one holds no pair: that shows the matching to be a largest one, or the minimums to be out of reach.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...compiled.kernels import Kernel, inline, prefetch, subroutine
from ...model.preferences import Preferences
from .sides import Sides

PROPOSALS_BETWEEN_PAUSES = 5_000_000
# The columns of a receiver's row, which share a cache line.
ROOM, WORST, WORST_LEVEL, PLACES = range(4)


class Levels(NamedTuple):
    """The matched left elements, in rising order, with their levels."""

    matched: Array
    levels: Array
    top: int


class _State(NamedTuple):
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
    # Per element of a proposer: the receiver, and its element for the pair.
    receiver: Array
    theirs: Array
    # Per receiver, and per element of one.
    their_start: Array
    rows: Array
    proposer: Array
    held: Array  # its level, or -1


def stable(market: Sides) -> Levels:
    """The left proposes, and takes the earlier of two that tie."""
    state = _start(market.preferences, market.right, market.mirror, market.left_places, market.right_places)
    _run(state, 0, 0)
    matched = np.flatnonzero(np.append(state.held, -1)[market.mirror] >= 0)
    return Levels(matched, np.zeros(len(matched), np.int64), 0)


def popular(market: Sides, among_the_largest: bool) -> Levels | Array:
    """The right proposes. If the minimums cannot be met, this gives right agents who show it."""
    if len(overfull := np.flatnonzero(market.minimums > market.right_places)):
        return overfull
    pairs, back = market.pairs, np.full(len(market.right.option), -1, np.int32)
    back[market.mirror[pairs]] = pairs
    state = _start(market.right, market.preferences, back, market.right_places, market.left_places, market.minimums)
    top = ceiling = 1
    while True:
        _run(state, top, ceiling)
        matched = np.flatnonzero(state.held >= 0)
        empty = np.flatnonzero(np.bincount(state.held[matched], minlength=ceiling + 1) == 0)
        if (short := state.load < state.minimum).any():
            if (empty > top).any():
                short[state.proposer[state.held > empty[-1]]] = True
                return np.flatnonzero(short)
            ceiling += 1 + ceiling // 4
        elif among_the_largest and not ((empty > 0) & (empty <= top)).any():
            top += 1 + top // 4
            ceiling = max(ceiling, top)
        else:
            return Levels(matched, state.held[matched].astype(np.int64), top)


def _start(
    ours: Preferences, theirs: Preferences, mirror: Array, places: Array, room: Array, minimum: Array | None = None
) -> _State:
    count, rows = len(ours.agents), np.zeros((len(theirs.agents) + 1, 4), np.int32)
    rows[:-1, ROOM] = rows[:-1, PLACES] = np.minimum(room, np.diff(theirs.start))
    return _State(
        ours.start,
        places,
        np.zeros(count, np.int64) if minimum is None else minimum,
        load=np.zeros(count, np.int64),
        level=np.zeros(count, np.int64),
        cursor=ours.start[:-1].copy(),
        waiting=np.zeros(count, bool),
        queue=np.empty(count, np.int32),
        ends=np.zeros(2, np.int64),
        receiver=ours.option,
        theirs=mirror,
        their_start=theirs.start,
        rows=rows,
        proposer=theirs.option,
        held=np.full(len(theirs.option), -1, np.int32),
    )


def _run(state: _State, top: int, ceiling: int) -> None:
    state.waiting[:], state.queue[:], state.ends[:] = True, np.arange(len(state.queue)), (0, len(state.queue))
    while state.ends[0] < state.ends[1]:
        _propose(state, top, ceiling, size=len(state.held))


@Kernel
def _propose(state: _State, top: int, ceiling: int) -> None:
    """Let queued agents propose until none is left or a pause is due. One who runs out of options goes up a level."""
    work = 0
    while state.ends[0] < state.ends[1] and work < PROPOSALS_BETWEEN_PAUSES:
        agent = state.queue[state.ends[0] % len(state.queue)]
        state.ends[0] += 1
        end = state.start[agent + 1] - 1
        while state.load[agent] < (state.places[agent] if state.level[agent] <= top else state.minimum[agent]):
            work += 1
            if state.cursor[agent] < end:
                prefetch(state.rows, state.receiver[min(state.cursor[agent] + 8, end)])
                _receive(state, agent, state.cursor[agent])
                state.cursor[agent] += 1
            elif state.level[agent] < (ceiling if state.load[agent] < state.minimum[agent] else top):
                state.level[agent] += 1
                state.cursor[agent] = state.start[agent]
            else:
                break
        state.waiting[agent] = False


@inline
def _receive(state: _State, agent: int, e: int) -> None:
    """Let the receiver of a proposal refuse it, or hold it and queue the proposer who is displaced."""
    receiver, entry, level, rows = state.receiver[e], state.theirs[e], state.level[agent], state.rows
    worst, bar = rows[receiver, WORST], rows[receiver, WORST_LEVEL]
    is_full = rows[receiver, ROOM] == 0
    if is_full and (rows[receiver, PLACES] == 0 or level < bar or (level == bar and entry > worst)):
        return
    is_new, state.held[entry] = state.held[entry] < 0, level
    state.load[agent] += int(is_new)
    if is_new and is_full:
        loser, state.held[worst] = state.proposer[worst], -1
        state.load[loser] -= 1
        if not state.waiting[loser]:
            state.waiting[loser], state.queue[state.ends[1] % len(state.queue)] = True, loser
            state.ends[1] += 1
    elif is_new:
        rows[receiver, ROOM] -= 1
    if rows[receiver, PLACES] == 1:
        rows[receiver, WORST], rows[receiver, WORST_LEVEL] = entry, level
    elif rows[receiver, ROOM] == 0:
        _find_worst(state, receiver, worst if is_full else -1)


@subroutine
def _find_worst(state: _State, receiver: int, last: int) -> None:
    """The worst only gets better, so a search goes on from the `last` one, and starts afresh once per level."""
    first, rows = state.their_start[receiver], state.rows
    while last >= first and state.held[last] != rows[receiver, WORST_LEVEL]:
        last -= 1
    if last < first:
        last = -1
        for entry in range(first, state.their_start[receiver + 1]):
            if state.held[entry] >= 0 and (last < 0 or state.held[entry] <= state.held[last]):
                last = entry
    rows[receiver, WORST], rows[receiver, WORST_LEVEL] = last, state.held[last]
