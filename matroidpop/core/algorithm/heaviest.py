"""An instance of many distinct scores, solved by shortest paths. The level algorithm would take a round per score."""

from functools import partial

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ..instance import Instance, Outcome
from ..margins import SCORE
from .shortest_paths import HeaviestChoice

FEW_SCORES = 8  # Up to this difference between an agent's scores, rounds are faster.


def has_many_scores(instance: Instance, allowed: Array | None) -> bool:
    return instance.margins.rule == SCORE and instance.margins.bound > FEW_SCORES and allowed is None


def heaviest_by_shortest_paths(instance: Instance, run: Run) -> Outcome:
    """The levels are the prices with their signs turned."""
    kept = instance.matroid.independent_set()
    prices = [0] * instance.size
    choice = HeaviestChoice(kept, instance.start.tolist(), instance.margins.score.tolist(), prices, run.check)
    for agent in range(instance.agents):
        run.counts["searches"] += 1
        if not choice.add(agent):
            return Outcome(None)
    return Outcome(np.array(sorted(kept.members), np.int64), partial(tuple, [-np.array(prices, np.int64)]))
