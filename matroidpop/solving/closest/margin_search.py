"""The search for a least margin in one part: level search and exact search in turn, with growing effort."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ...base.run import Run
from ...core.instance import Instance
from ..rivals import Contest
from ..task import Task
from .exhaustive import ever_better, is_tiny
from .local_search import LocalSearch

LARGEST_MODEL = 30_000_000  # pairs of elements with one owner


def least_vote(instance: Instance) -> int:
    """Every margin is a multiple of this."""
    return int(np.gcd.reduce([np.gcd.reduce(layer.weight) for layer in instance.layers]))


class MarginSearch:
    """Effort is counted in moves and in CP-SAT's own units, so the clock alone can change the answer."""

    def __init__(self, task: Task, start: Contest, lower_bound: int, run: Run) -> None:
        self._task, self._instance, self._allowed, self._run = task, task.instance, task.allowed, run
        self._levels, self.lower_bound = LocalSearch(task, start, run), lower_bound

    @property
    def best(self) -> Contest:
        return self._levels.best

    @property
    def _open(self) -> bool:
        return self.lower_bound < self.best.margin

    def turns(self) -> Iterator[bool]:
        """Yields after each turn, so that other parts get theirs, until the margin is proved least."""
        instance, levels, exact = self._instance, self._levels, None
        if self._open and is_tiny(instance):
            for better in ever_better(self._task, self.best, self._run):
                levels.offer(better)
            self.lower_bound = self.best.margin
        if self._open:
            levels.follow_rounds()
        # Unequal weights multiply the price vectors, so there exact search gets its first turn before them.
        turn_for_prices = int(np.ptp(instance.layers[0].weight) > 0)
        for turn in count():
            while self._open and levels.wander(10 * levels.units * 2**turn, self.lower_bound):
                pass
            if self._open and turn == turn_for_prices and levels.try_every_price(self.lower_bound):
                self.lower_bound = self.best.margin
            if not self._open:
                return
            yield True
            if (instance.sizes**2).sum() * len(instance.layers) > LARGEST_MODEL:
                self._run.check()
                continue

            from ..optimising.integer_program import ExactSearch

            exact = exact or ExactSearch(instance, self._allowed, self._run, (self.lower_bound, self.best.margin))
            exact.demand_less_than(self.best.margin)
            exact.solve(effort=2.0**turn, candidates=50 * 2**turn)
            self.lower_bound = max(self.lower_bound, exact.lower_bound)
            if exact.best is not None:
                levels.offer(exact.best)
            if self._open:
                self._run.check()
