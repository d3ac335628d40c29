"""Super-stable matchings, where an agent surely prefers only what all its rankings agree on.

In each of its rankings, a left agent proposes down to its best *live* pair and `swaps` places
beyond. It then surely prefers no live pair to those, so the right agent must get the proposal or
something surely better, and all else on its list dies. Dead pairs propose too, since they can
still block. At the end a super-stable matching exists if and only if each left agent has at most
one live proposal and each right agent who had a proposal has one. With one ranking this is
Gale and Shapley's algorithm. The time is linear in the total length of the rankings.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, mask_of, offsets
from ...compiled.kernels import Kernel, inline, prefetch
from ...core.margins import Margins
from .market import Market


class ForcedDeletions(NamedTuple):
    """The proposals in order, the pairs that they delete, and for each of those the proposal's number."""

    proposals: Array
    deleted: Array
    by_proposal: Array


class _Side(NamedTuple):
    start: Array
    owner: Array  # per pair
    rank: Array  # per pair and profile
    order: Array  # per profile, each agent's pairs from best to worst
    edge: Array  # per agent and profile: how far the left has proposed, or from where the right's pairs are dead


class _State(NamedTuple):
    dead: Array
    proposed: Array
    best: Array  # per left agent and profile, the place of its best live pair
    holds: Array  # per right agent, its latest live proposal
    courted: Array
    waiting: Array  # per left agent
    queue: Array  # a ring of the waiting agents
    ends: Array  # how many have left the queue, how many have joined it, and how many proposals are made
    log: Array  # if not empty: the proposals in order, and per pair the one that deleted it


class Matching(NamedTuple):
    solution: Array
    #: Per right agent: 0 if it is single, 1 in a first copy and 2 in a second.
    copy: Array
    doubled: bool


def super_stable(market: Market, *, doubled: bool) -> Matching | None:
    """A matching that is stable however the agents mix their rankings, in the graph or the doubled one.

    The doubled graph has each pair twice. The left prefers any first copy to any second, and the
    right the reverse. Its stable matchings are the dominant ones.
    """
    left, state = _propose(market, doubled=doubled, logged=False)
    prefs = market.preferences
    pairs = market.pairs
    engaged = np.flatnonzero(state.proposed & ~state.dead)
    if not len(engaged) == state.courted.sum() == mask_of(left.owner[engaged], len(prefs.agents)).sum():
        return None
    solution = prefs.start[1:] - 1
    copy = np.zeros(len(market.right.agents), np.int64)
    second, pair = np.divmod(engaged, max(len(pairs), 1))
    solution[left.owner[engaged]] = pairs[pair]
    copy[prefs.option[pairs[pair]]] = 1 + second
    return Matching(solution, copy, doubled)


def forced_deletions(market: Market, *, doubled: bool) -> ForcedDeletions:
    _, state = _propose(market, doubled=doubled, logged=True)
    deleted = np.flatnonzero(state.dead)
    return ForcedDeletions(
        state.log[: state.ends[2], 0].astype(np.int64), deleted, state.log[deleted, 1].astype(np.int64)
    )


def _propose(market: Market, *, doubled: bool, logged: bool) -> tuple[_Side, _State]:
    pairs = market.pairs
    prefs = market.preferences
    longest = int(max(np.diff(prefs.start).max(initial=0), np.diff(market.right.start).max(initial=0)))
    swaps = min(market.layers[0][0].swaps, longest)
    left = _side([layer[0] for layer in market.layers], pairs, longest + swaps, doubled=doubled, receives=False)
    right = _side(
        [layer[1] for layer in market.layers], market.mirror[pairs], longest + swaps, doubled=doubled, receives=True
    )
    count = len(left.owner)
    agents = len(left.start) - 1
    others = len(right.start) - 1
    state = _State(
        dead=np.zeros(count, bool),
        proposed=np.zeros(count, bool),
        best=left.edge.copy(),
        holds=np.full(others, -1, np.int32),
        courted=np.zeros(others, bool),
        waiting=np.ones(agents, bool),
        queue=np.arange(agents, dtype=np.int32),
        ends=np.array([0, agents, 0]),
        log=np.zeros((count * logged, 2), np.int32),
    )
    if count:
        _propose_all(left, right, swaps, state, size=count)
    return left, state


def _side(layers: list[Margins], elements: Array, gap: int, *, doubled: bool, receives: bool) -> _Side:
    """`elements` are this side's, in the order of the pairs. `gap` keeps the copies more than any swaps apart."""
    owner = layers[0].owner[elements]
    rank = np.hstack([layer.ranks for layer in layers])[elements]
    sizes = np.diff(layers[0].start) - 1
    start = offsets(sizes * (1 + doubled))
    place = start[owner, None] + rank
    if doubled:
        step = -1 if receives else 1
        place = np.vstack([place, place + sizes[owner, None]][::step])
        owner = np.tile(owner, 2)
        rank = np.vstack([rank, rank + gap][::step])
    order = np.empty(place.shape[::-1], np.int32)
    for profile, row in enumerate(order):
        row[place[:, profile]] = np.arange(len(owner), dtype=np.int32)
    edge = np.repeat((start[1:] if receives else start[:-1])[:, None], rank.shape[1], axis=1)
    return _Side(start, owner, np.ascontiguousarray(rank), order, edge)


@inline
def _kill(left: _Side, state: _State, pair: int) -> None:
    """Delete a pair, log why, and queue its left agent if it had proposed along the pair."""
    if state.proposed[pair] and not state.dead[pair] and not state.waiting[left.owner[pair]]:
        agent = state.queue[state.ends[1] % len(state.queue)] = left.owner[pair]
        state.waiting[agent] = True
        state.ends[1] += 1
    if len(state.log) > 0 and not state.dead[pair]:
        state.log[pair, 1] = state.ends[2]
    state.dead[pair] = True


@inline
def _receive(left: _Side, right: _Side, swaps: int, state: _State, pair: int) -> None:
    """Let a right agent receive a proposal, and delete its pairs that are not surely better."""
    agent = right.owner[pair]
    held = state.holds[agent]
    state.courted[agent] = True
    for profile in range(right.rank.shape[1]):
        doubtful = right.rank[pair, profile] - swaps
        if held >= 0 and right.rank[held, profile] >= doubtful:  # its own proposal spared it
            _kill(left, state, held)
        while right.edge[agent, profile] > right.start[agent]:
            other = right.order[profile, right.edge[agent, profile] - 1]
            if right.rank[other, profile] < doubtful:
                break
            if other != pair:
                _kill(left, state, other)
            right.edge[agent, profile] -= 1
    if not state.dead[pair]:
        state.holds[agent] = pair


@inline
def _look_ahead(left: _Side, right: _Side, state: _State) -> None:
    """Load what the next proposals will touch, each step when the one before it has arrived."""
    for stage in range(5):
        agent = state.queue[(state.ends[0] + 10 - 2 * stage) % len(state.queue)]
        if stage == 0:
            prefetch(left.edge, agent)
            prefetch(left.start, agent)
            prefetch(state.best, agent)
            continue
        place = min(left.edge[agent, 0], len(left.owner) - 1)
        if stage == 1:
            prefetch(left.order[0], place)
            continue
        pair = left.order[0, place]
        if stage == 2:
            prefetch(right.owner, pair)
            prefetch(right.rank, pair)
            prefetch(left.rank, pair)
            prefetch(state.dead, pair)
            prefetch(state.proposed, pair)
        elif stage == 3:
            prefetch(right.edge, right.owner[pair])
            prefetch(right.start, right.owner[pair])
            prefetch(state.holds, right.owner[pair])
        else:
            prefetch(right.order[0], right.edge[right.owner[pair], 0] - 1)
            prefetch(right.rank, state.holds[right.owner[pair]])


@Kernel
def _propose_all(left: _Side, right: _Side, swaps: int, state: _State) -> None:
    """Let each queued left agent propose to all who could be its best remaining partner, until the queue is empty."""
    while state.ends[0] < state.ends[1]:
        _look_ahead(left, right, state)
        agent = state.queue[state.ends[0] % len(state.queue)]
        state.ends[0] += 1
        state.waiting[agent] = False
        end = left.start[agent + 1]
        for profile in range(left.rank.shape[1]):
            while left.edge[agent, profile] < end:
                while state.best[agent, profile] < end and state.dead[left.order[profile, state.best[agent, profile]]]:
                    state.best[agent, profile] += 1
                pair = left.order[profile, left.edge[agent, profile]]
                best = state.best[agent, profile]
                if best < end and left.rank[pair, profile] > left.rank[left.order[profile, best], profile] + swaps:
                    break
                left.edge[agent, profile] += 1
                if not state.proposed[pair]:
                    state.proposed[pair] = True
                    _receive(left, right, swaps, state, pair)
                    if len(state.log) > 0:
                        state.log[state.ends[2], 0] = pair
                        state.ends[2] += 1
