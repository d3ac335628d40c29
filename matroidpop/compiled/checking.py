"""The checkers' loops. They work out a vote from its definition, and share nothing with the engines' kernels."""

from typing import NamedTuple

from ..base.arrays import Array
from .kernels import Kernel, inline
from .votes import SCORE, SUM


class Ballots(NamedTuple):
    start: Array
    rule: int
    swaps: int
    ranks: Array
    weight: Array
    table_start: Array
    tables: Array
    score: Array


@inline
def _vote(ballots: Ballots, agent: int, f: int, e: int) -> int:
    """The agent's weighted vote for `f` over `e`, computed from the definition."""
    if ballots.rule == SCORE:
        return ballots.score[f] - ballots.score[e]
    first = ballots.start[agent]
    table = ballots.table_start[agent]
    if table >= 0:
        width = ballots.start[agent + 1] - first
        return ballots.weight[agent] * ballots.tables[table + (f - first) * width + e - first]
    votes = 0 if ballots.rule == SUM else -1
    for profile in range(ballots.ranks.shape[1]):
        gap = ballots.ranks[f, profile] - ballots.ranks[e, profile]
        one = int(gap != 0) * (1 if gap <= ballots.swaps else -1)
        votes = votes + one if ballots.rule == SUM else max(votes, one)
    return ballots.weight[agent] * votes


@Kernel
def none_is_blocked(ballots: Ballots, levels: Array, solution: Array) -> bool:
    """Whether no agent has an element whose level, plus its vote over the agent's own, passes the level of that one."""
    for agent in range(len(solution)):
        for f in range(ballots.start[agent], ballots.start[agent + 1]):
            if levels[f] + _vote(ballots, agent, f, solution[agent]) > levels[solution[agent]]:
                return False
    return True


@Kernel
def mark_unblocked(
    ballots: Ballots, owner: Array, levels: Array, group: Array, blocker: Array, elements: Array, mask: Array
) -> None:
    """Clear `mask` for those of the `elements` that are not admissible. `blocker` remembers where to look first.

    An element is also blocked by one of an earlier `group` that is tight for it.
    """
    for index in range(len(elements)):
        e = elements[index]
        agent = owner[e]
        f = blocker[e] + 0
        first = ballots.start[agent]
        end = ballots.start[agent + 1]
        if index > 0 and owner[elements[index - 1]] == agent and f == first:
            f = blocker[elements[index - 1]]
        for _ in range(end - first if mask[index] else 0):
            if levels[f] + _vote(ballots, agent, f, e) + int(group[f] < group[e]) > levels[e]:
                blocker[e] = f
                mask[index] = False
                break
            f = f + 1 if f + 1 < end else first
