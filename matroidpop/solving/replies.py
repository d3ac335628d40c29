"""The best reply to a fractional solution."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.run import Run
from ..core.instance import Instance
from ..core.margins import Margins
from .engines import heaviest

NEGLIGIBLE = 1e-10
TOLERANCE = 1e-6  # expected votes, times the largest vote
GRID = 2**40  # expected votes are rounded to integers of this size for the rival's search
EXTREME_SCORES = 2**58


class Mixture(NamedTuple):
    probabilities: Array
    solutions: list[Array]


def chances_of(instance: Instance, mixture: Mixture) -> Array:
    """Per element, the probability that it is used: the mixture as a fractional solution, or *point*."""
    return np.bincount(np.concatenate(mixture.solutions), mixture.probabilities.repeat(instance.agents), instance.size)


class Reply:
    """The `solution` that wins most against a point, and its expected net vote, the point's `margin`."""

    def __init__(self, instance: Instance, point: Array, run: Run) -> None:
        expected = expected_votes(instance.margins, point, run)
        grid = min(GRID, EXTREME_SCORES // (instance.agents + 1)) / max(instance.margins.bound, 1)
        self._score, self._owner = np.rint(expected * grid).astype(np.int64), instance.owner
        self._outcome = heaviest(instance, self._score, run)
        assert self._outcome.solution is not None
        self.solution: Array = self._outcome.solution
        self.margin = float(expected[self.solution].sum())

    def merits(self) -> Array:
        """Per element: 0 if a best reply might use it, and less the more it would lose by that."""
        worth = self._score + self._outcome.levels()[0]
        return worth - worth[self.solution][self._owner]


def expected_votes(margins: Margins, point: Array, run: Run) -> Array:
    """Per element, its owner's expected vote for it against a fractional solution."""
    expected, left = np.zeros(len(point)), np.flatnonzero(point)
    while len(left):  # an element per agent at a time
        run.check()
        agents, first = np.unique(margins.owner[left], return_index=True)
        own, held, share = np.zeros(len(margins.weight), bool), margins.start[:-1].copy(), np.zeros(len(margins.weight))
        own[agents], held[agents], share[agents] = True, left[first], point[left[first]]
        mine = np.flatnonzero(own[margins.owner])
        expected[mine] += share[margins.owner[mine]] * margins.vote(mine, held[margins.owner[mine]])
        left = np.delete(left, first)
    return expected
