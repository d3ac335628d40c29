"""What the searches for a most probable solution share: a component of a problem, and the best solution so far."""

import math
from fractions import Fraction

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.instance import Instance
from .case_analysis import Bounds, bounds
from .losing_rankings import simplified
from .random_votes import Ballot, RandomVotes, Side


class Incumbent:
    def __init__(self, instance: Instance, chances: Array, start: Array, most_cases: int) -> None:
        self.instance = instance
        self.chances = chances
        self._most_cases = most_cases
        self.best = start
        self.best_chance = Fraction(0)
        #: Has every chance so far been exact?
        self.is_exact = True
        self._known: dict[bytes, Bounds] = {}  # per component at risk, by its elements of the solution

    def offer(self, solution: Array, run: Run) -> bool:
        """Keep it if its chance is the best, or where that is not known exactly, its lower bound."""
        margins = self.instance.margins
        chance = Fraction(1)
        side = Side(margins, self.chances, solution, np.arange(self.instance.size))
        random_votes = RandomVotes.of(self.instance.scored(margins.against(solution)), solution, [side], run)
        ballots = {solution[agents].tobytes(): agents for agents in random_votes.components_at_risk()}
        for key in sorted(ballots, key=lambda key: (key not in self._known, len(key))):
            if key not in self._known:
                self._known[key] = self._bounds(random_votes.ballot(ballots[key]), run)
            self.is_exact &= self._known[key].low == self._known[key].high
            chance = chance * self._known[key].low
            if chance <= self.best_chance:
                return False
        if chance <= self.best_chance:
            return False
        self.best = solution
        self.best_chance = chance
        return True

    def _bounds(self, ballot: Ballot, run: Run) -> Bounds:
        factor, ballots = simplified(ballot, run)
        known = [bounds(p, self._most_cases, run) for p in ballots]
        run.check()
        return Bounds(factor * math.prod(b.low for b in known), factor * math.prod(b.high for b in known))
