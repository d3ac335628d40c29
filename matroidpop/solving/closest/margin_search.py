"""The search for a least margin in one component: level search and exact search in turn, with growing effort."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ...base.run import Run
from ..rivals import Contest
from ..task import Task
from .exhaustive import ever_better, is_tiny
from .local_search import LocalSearch

LARGEST_MODEL = 30_000_000  # pairs of elements with one owner


class MarginSearch:
    """Effort is counted in moves and in CP-SAT's own units, so the clock alone can change the answer."""

    def __init__(self, task: Task, start: Contest, lower_bound: int, run: Run) -> None:
        self._task = task
        self._instance = task.instance
        self._allowed = task.allowed
        self._run = run
        self._start = start
        self.lower_bound = lower_bound
        #: It is made at the first turn, unless the margin is proved least by then.
        self._levels: LocalSearch | None = None

    @property
    def best(self) -> Contest:
        return self._levels.best if self._levels else self._start

    @property
    def _open(self) -> bool:
        return self.lower_bound < self.best.margin

    def turns(self) -> Iterator[bool]:
        """Yields after each turn, so that other components get theirs, until the margin is proved least."""
        if not self._open:
            return
        instance = self._instance
        self._levels = levels = LocalSearch(self._task, self._start, self._run)
        exact = None
        self._begin(levels)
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

    def _begin(self, levels: LocalSearch) -> None:
        if is_tiny(self._instance):
            for better in ever_better(self._task, self.best, self._run):
                levels.offer(better)
            self.lower_bound = self.best.margin
        if self._open:
            levels.follow_rounds()
