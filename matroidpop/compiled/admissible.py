"""Kernels for the admissible elements: `e` with `level[e] >= level[f] + w(f, e)` for every `f`.

The subroutines see one agent, and read the level of element `e` at `level[e - shift]`.
"""

from ..base.arrays import FAR, Array
from .kernels import Kernel, count_bits, inline, subroutine
from .votes import SCORE, SUM, Votes, summed_vote, vote

SHORT_LIST = 16


@inline
def _twins(votes: Votes, agent: int, f: int, e: int) -> bool:
    """Does the agent rank the two alike in every profile?"""
    if votes.guards:
        return votes.packed[f] == votes.packed[e]
    if votes.rule == SCORE or votes.table_start[agent] >= 0:
        return False
    differences = 0
    for profile in range(votes.ranks.shape[1]):
        differences += int(votes.ranks[f, profile] != votes.ranks[e, profile])
    return differences == 0


@inline
def has_one_ranking(votes: Votes, agent: int) -> bool:
    """Whether the agent votes by a single ranking, in whose order its elements are stored."""
    return votes.in_order and votes.ranks.shape[1] == 1 and votes.swaps == 0 and votes.table_start[agent] < 0


@inline
def blocker(votes: Votes, agent: int, e: int, level: Array, shift: int) -> int:
    """An element that makes `e` inadmissible, or -1."""
    for f in range(votes.start[agent], votes.start[agent + 1]):
        if level[f - shift] + vote(votes, agent, f, e) > level[e - shift]:
            return f
    return -1


@inline
def mark(votes: Votes, agent: int, level: Array, shift: int, mask: Array) -> None:
    """Set `mask[e - shift]` for each of the agent's elements, in about linear time."""
    first = votes.start[agent]
    end = votes.start[agent + 1]
    if has_one_ranking(votes, agent):
        _mark_ranking(votes, agent, level, shift, mask)
        return
    if votes.guards and votes.rule == SUM and end - first <= SHORT_LIST:
        _mark_sums(votes, agent, level, shift, mask)
        return
    # One pass finds a strong element, which refutes most others at one comparison each.
    strong = first
    for e in range(first + 1, end):
        if level[e - shift] + vote(votes, agent, e, strong) > level[strong - shift]:
            strong = e
    known = -1
    for e in range(first, end):
        fine = level[strong - shift] + vote(votes, agent, strong, e) <= level[e - shift]
        if (
            fine
            and votes.rule != SCORE
            and not (known >= 0 and _twins(votes, agent, known, e) and level[known - shift] == level[e - shift])
        ):
            f = blocker(votes, agent, e, level, shift)
            fine = f < 0
            if fine:
                known = e
            else:
                strong = f
        mask[e - shift] = fine


@inline
def _mark_sums(votes: Votes, agent: int, level: Array, shift: int, mask: Array) -> None:
    """The method of `mark` with few branches, since the processor cannot foresee them. Survivors are a set of bits."""
    first = votes.start[agent]
    end = votes.start[agent + 1]
    weight = votes.weight[agent]
    guards = votes.guards
    packed = votes.packed[first:end]
    heights = level[first - shift : end - shift]
    fine = mask[first - shift : end - shift]
    strong = packed[0]
    height = heights[0]
    survivors = 0
    for e in range(len(packed)):
        is_stronger = heights[e] + weight * summed_vote(packed[e], strong, guards) > height
        strong = packed[e] if is_stronger else strong
        height = heights[e] if is_stronger else height
    for e in range(len(packed)):
        survivors |= int(height + weight * summed_vote(strong, packed[e], guards) <= heights[e]) << e
        fine[e] = False
    while survivors:
        e = count_bits(~survivors & (survivors - 1))
        need = -FAR
        for f in range(len(packed)):
            need = max(need, heights[f] + weight * summed_vote(packed[f], packed[e], guards))
        fine[e] = need <= heights[e]
        survivors &= survivors - 1


@inline
def _mark_ranking(votes: Votes, agent: int, level: Array, shift: int, mask: Array) -> None:
    """Set `mask` to the agent's admissible elements, in one pass down its ranking. Both arrays start at `shift`."""
    first = votes.start[agent]
    end = votes.start[agent + 1]
    weight = votes.weight[agent]
    need = -FAR
    for e in range(first, end):
        need = max(need, level[e - shift] - weight)
    while first < end:
        stop = first + 1
        tied = level[first - shift]
        while stop < end and votes.ranks[stop, 0] == votes.ranks[first, 0]:
            tied = max(tied, level[stop - shift])
            stop += 1
        for e in range(first, stop):
            mask[e - shift] = level[e - shift] >= max(need, tied)
        need = max(need, tied + weight)
        first = stop


@inline
def _has_changed(votes: Votes, agent: int, changed: Array) -> bool:
    """Whether one of the agent's elements is marked as changed. An empty mask stands for all elements."""
    has_changed = len(changed) == 0
    for e in range(votes.start[agent], 0 if has_changed else votes.start[agent + 1]):
        has_changed |= changed[e]
    return has_changed


@Kernel
def mark_all(votes: Votes, level: Array, changed: Array, mask: Array) -> None:
    """Update the mask of admissible elements for the owners of the `changed` ones, or for all if `changed` is empty."""
    for agent in range(len(votes.weight)):
        if _has_changed(votes, agent, changed):
            mark(votes, agent, level, 0, mask)


@Kernel
def mark_all_by_ranking(votes: Votes, level: Array, changed: Array, mask: Array) -> None:
    """The same where everyone has one ranking, which compiles in a third of the time."""
    for agent in range(len(votes.weight)):
        if _has_changed(votes, agent, changed):
            _mark_ranking(votes, agent, level, 0, mask)


@subroutine
def _highest_twins(votes: Votes, agent: int, level: Array, highest: Array) -> int:
    """List the highest element of each run of twins, which speaks for the run. Returns how many."""
    runs = 0
    for e in range(votes.start[agent], votes.start[agent + 1]):
        if runs == 0 or not _twins(votes, agent, highest[runs - 1], e):
            highest[runs] = e
            runs += 1
        elif level[e] > level[highest[runs - 1]]:
            highest[runs - 1] = e
    return runs


@Kernel
def need_all(votes: Votes, level: Array, need: Array, highest: Array) -> None:
    """Set each element's `need` to the least level at which it is admissible. `highest` is scratch space."""
    for agent in range(len(votes.weight)):
        first = votes.start[agent]
        end = votes.start[agent + 1]
        most = -2 * FAR
        if votes.rule == SCORE:
            for e in range(first, end):
                most = max(most, level[e] + votes.score[e])
            for e in range(first, end):
                need[e] = most - votes.score[e]
            continue
        runs = _highest_twins(votes, agent, level, highest)
        for run in range(runs):
            most = max(most, level[highest[run]] - votes.weight[agent])
        run = -1
        for e in range(first, end):
            if e > first and _twins(votes, agent, e - 1, e):
                need[e] = need[e - 1]
                continue
            run += 1
            if has_one_ranking(votes, agent):
                need[e] = max(most, level[highest[run]])
                most = max(most, level[highest[run]] + votes.weight[agent])
            else:
                need[e] = -2 * FAR
                for other in range(runs):
                    need[e] = max(need[e], level[highest[other]] + vote(votes, agent, highest[other], e))
