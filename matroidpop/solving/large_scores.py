"""A solution of highest total score, where the scores are Python integers of any size."""

import numpy as np

from ..base.arrays import Array, offsets
from ..base.errors import TooLarge
from ..base.run import Run
from ..core.instance import Instance
from .engines import heaviest


def largest_score(instance: Instance) -> int:
    """Scores up to this size keep every engine's levels, and those of OR-Tools, within 64 bits."""
    return min(2**40, 2**58 // (instance.agents + 1))


def heaviest_exactly(instance: Instance, score: Array, run: Run) -> Array:
    """Solve for the scores' leading bits, and again for the rest, until they fit an engine.

    The levels of one solve split each rounded score into a loss to its agent and a level. Rounding moves a solution's
    total by less than one unit per agent. So no best solution pays a larger loss, or a larger gap between two levels.
    Cutting those down to just above that size keeps the best solutions, and makes the scores smaller.
    """
    live = ~instance.matroid.loops()
    decisive = instance.agents + 1
    score = np.where(live, score, 0)
    while True:
        size = int(np.abs(score).max(initial=0))
        unit = size // largest_score(instance) + 1
        rounded = (score // unit).astype(np.int64)
        outcome = heaviest(instance, rounded, run)
        assert outcome.solution is not None
        if unit == 1:
            return outcome.solution
        (levels,) = outcome.levels()
        worth = rounded + levels
        loss = np.minimum(worth[outcome.solution][instance.owner] - worth, decisive)
        distinct, position = np.unique(levels[live], return_inverse=True)
        loss[live] += offsets(np.minimum(np.diff(distinct), decisive))[position]
        score = np.where(live, score % unit - unit * loss.astype(object), 0)
        if 2 * np.abs(score).max() > size:
            raise TooLarge("there are too many agents to weigh votes of such different sizes exactly")
