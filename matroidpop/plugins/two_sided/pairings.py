"""The vote of an agent with several places, who pairs off its old and its new partners to suit the rival."""

from collections import defaultdict, deque

import numpy as np

from ...base.arrays import Array
from ...core.margins import LEFT_OUT_RANK
from ...model.preferences import Preferences


def side_vote(side: Preferences, rival: Array, held: Array) -> int:
    """The net vote of one side for the rival. Both matchings are given as that side's elements."""
    new = _ranks_by_agent(side, np.setdiff1d(rival, held))
    old = _ranks_by_agent(side, np.setdiff1d(held, rival))
    return sum(_best_pairing(new[agent], old[agent]) for agent in new.keys() | old.keys())


def _ranks_by_agent(side: Preferences, elements: Array) -> dict[int, list[int]]:
    ranks = defaultdict(list)
    for agent, rank in zip(side.owner[elements].tolist(), side.ranks[elements, 0].tolist()):
        ranks[agent].append(rank)
    return ranks


def _best_pairing(new_ranks: list[int], old_ranks: list[int]) -> int:
    """The greedy rule of Tian Ji's horse race: take a win at either end, or else let the worst meet the best."""
    size = max(len(new_ranks), len(old_ranks))
    new = deque(sorted(new_ranks) + [LEFT_OUT_RANK] * (size - len(new_ranks)))
    old = deque(sorted(old_ranks) + [LEFT_OUT_RANK] * (size - len(old_ranks)))
    vote = 0
    while new:
        if new[0] < old[0]:
            new.popleft()
            old.popleft()
            vote += 1
        elif new[-1] < old[-1]:
            new.pop()
            old.pop()
            vote += 1
        else:
            vote -= new.pop() > old.popleft()
    return vote
