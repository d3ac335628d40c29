"""Margins as kernels take them, with an element's ranks packed into one word."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from .kernels import Kernel, count_bits, inline

# How a vote is formed: from the profiles' votes, or as the difference of two scores.
SUM, MAX, SCORE = range(3)
LEFT_OUT_RANK = 2**30
MOST_PACKED_PROFILES = 20


class Votes(NamedTuple):
    start: Array
    rule: int
    swaps: int
    in_order: bool
    ranks: Array
    weight: Array
    table_start: Array
    tables: Array
    score: Array
    packed: Array  # per element, its ranks side by side in one word; empty where they do not fit
    guards: int  # the spare top bit of each rank in such a word


def votes_of(
    start: Array,
    rule: int,
    swaps: int,
    ranks: Array,
    weight: Array,
    tables: tuple[Array, Array],
    score: Array,
    *,
    in_order: bool,
) -> Votes:
    """The margins as flat arrays.

    Ranks are packed with guard bits, so one subtraction compares them in all profiles.
    """
    ranks = np.ascontiguousarray(ranks)
    packed = np.zeros(0, np.int64)
    guards = 0
    profiles = ranks.shape[1]
    if 1 < profiles <= MOST_PACKED_PROFILES and not swaps and tables[0].max(initial=-1) < 0:
        width = min(62 // profiles, 30)
        words = np.empty(len(ranks), np.int64)
        if _pack(ranks, width, words, size=ranks.size):
            packed = words
            guards = sum(1 << (width * profile + width - 1) for profile in range(profiles))
    return Votes(start, rule, swaps, in_order, ranks, weight, *tables, score, packed, guards)


@inline
def _no_worse(ours: int, theirs: int, guards: int) -> int:
    """A guard survives where the rank above it is at least the one taken off."""
    return ((theirs | guards) - ours) & guards


@inline
def summed_vote(ours: int, theirs: int, guards: int) -> int:
    """In how many profiles the packed ranks `ours` beat `theirs`, less in how many they lose."""
    return count_bits(_no_worse(ours, theirs, guards)) - count_bits(_no_worse(theirs, ours, guards))


@inline
def vote(votes: Votes, agent: int, f: int, e: int) -> int:
    """The agent's weighted vote for its element `f` over its element `e`."""
    if votes.guards:
        ours = votes.packed[f]
        theirs = votes.packed[e]
        guards = votes.guards
        if votes.rule == SUM:
            return votes.weight[agent] * summed_vote(ours, theirs, guards)
        wins_somewhere = _no_worse(theirs, ours, guards) != guards
        return votes.weight[agent] * (1 if wins_somewhere else -int(_no_worse(ours, theirs, guards) == 0))
    if votes.rule == SCORE:
        return votes.score[f] - votes.score[e]
    if votes.ranks.shape[1] == 1 and votes.swaps == 0 and len(votes.tables) == 0:  # the usual case, without a loop
        ours = votes.ranks[f, 0]
        theirs = votes.ranks[e, 0]
        return votes.weight[agent] * (int(ours < theirs) - int(theirs < ours))
    if votes.table_start[agent] >= 0:
        first = votes.start[agent]
        size = votes.start[agent + 1] - first
        return votes.weight[agent] * votes.tables[votes.table_start[agent] + (f - first) * size + e - first]
    total = 0
    best = -1
    for profile in range(votes.ranks.shape[1]):
        below = votes.ranks[f, profile] - votes.ranks[e, profile]
        one = 2 * int(below <= votes.swaps) - 1 - int(below == 0)
        total += one
        best = max(best, one)
    return votes.weight[agent] * (total if votes.rule == SUM else best)


@Kernel
def _pack(ranks: Array, width: int, packed: Array) -> bool:
    """Returns whether every rank fits, with the largest value left for being left out."""
    last = (1 << (width - 1)) - 1
    fits = True
    for e in range(len(packed)):
        word = 0
        for profile in range(ranks.shape[1]):
            rank = int(ranks[e, profile])
            fits &= (rank >= 0) & ((rank < last) | (rank == LEFT_OUT_RANK))
            word = word << width | min(rank, last)
        packed[e] = word
    return fits
