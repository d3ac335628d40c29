"""The search for a least margin in one component. Its methods take turns with growing effort, and share bounds."""

from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import TYPE_CHECKING

import numpy as np

from ...base.arrays import Array
from ...base.flows import has_or_tools
from ...base.run import Run
from ...core.separation import Separated
from ..reductions.common_weight import least_vote
from ..rivals import Contest
from ..task import Task
from . import slack
from .exhaustive import ever_better, is_tiny
from .local_search import LocalSearch
from .relaxation import Relaxation

if TYPE_CHECKING:
    from ..optimising.integer_program import ExactSearch

LARGEST_MODEL = 30_000_000  # pairs of elements with one owner
LARGE = 3000  # elements; past this, CP-SAT waits while a strong relaxation has work
# These are the efforts of the first turn. Each later turn has twice as much.
FIRST_STEPS = 5
STRONG_STEPS = 60
WEAK_STEPS = 10
MOVES_PER_OPTION = 10
GUESSES = 1000


class MarginSearch:
    """Effort is counted in steps and in CP-SAT's own units, so the clock alone can change the answer."""

    def __init__(
        self, task: Task, start: Contest, lower_bound: int, separate: Callable[[Array], Separated | None], run: Run
    ) -> None:
        """`separate` gives some of the problem's agents as a checker sees them."""
        self._task = task
        self._instance = task.instance
        self._run = run
        self._start = start
        self._separate = separate
        self._known_bound = lower_bound
        # The methods are made when they are first needed.
        self._local: LocalSearch | None = None
        self.relaxation: Relaxation | None = None
        self._exact: ExactSearch | None = None
        self._guesses: Iterator[Array | None] | None = None
        self._guessed_margin = 0

    @property
    def agents(self) -> Array:
        """The numbers that its agents have in the problem, in rising order."""
        return np.sort(self._task.problem.instance.owner[self._task.chain.renumbered(self._instance.start[:-1])])

    @property
    def best(self) -> Contest:
        return self._local.best if self._local else self._start

    @property
    def lower_bound(self) -> int:
        bound = max(self._known_bound, self.relaxation.lower_bound if self.relaxation else 0)
        return min(bound, self.best.margin)

    @property
    def _is_open(self) -> bool:
        return self.lower_bound < self.best.margin

    def turns(self) -> Iterator[None]:
        """Yield after each method, so that other components get their turns, until the margin is proved least."""
        if not self._is_open:
            return
        self._local = local = LocalSearch(self._task, self._start, self._run)
        self._begin(local)
        for turn in count():
            for method in self._relax, self._wander, self._guess_slack, self._search_exactly:
                if not self._is_open:
                    return
                self._run.check()
                method(local, 2**turn)
                yield

    def _begin(self, local: LocalSearch) -> None:
        if is_tiny(self._instance):
            for better in ever_better(self._task, self.best, self._run):
                local.offer(better)
            self._known_bound = self.best.margin
        if self._is_open:
            local.follow_rounds()
        if self._is_open and self._instance.free_exit:
            self.relaxation = Relaxation.of(self._task, self._separate(self.agents), local, self._run)

    def _relax(self, local: LocalSearch, effort: int) -> None:
        """A slow program waits for the second turn, lest the time end with no good solution."""
        relaxation = self.relaxation
        if relaxation is None or (effort == 1 and not relaxation.is_quick):
            return
        relaxation.advance(FIRST_STEPS, self._known_bound)
        if self._is_open:
            local.wander(local.units, self.lower_bound)
        relaxation.advance(effort * (STRONG_STEPS if relaxation.is_strong else WEAK_STEPS), self._known_bound)

    def _wander(self, local: LocalSearch, effort: int) -> None:
        while self._is_open and local.wander(MOVES_PER_OPTION * local.units * effort, self.lower_bound):
            pass

    def _guess_slack(self, local: LocalSearch, effort: int) -> None:
        """Try to settle whether the lower bound is a margin. The guesses go on where the last turn left them."""
        margin = self.lower_bound
        if not slack.can_guess(self._instance, margin):
            return
        if self._guesses is None or self._guessed_margin != margin:
            self._guesses = slack.guesses(self._instance, self._task.allowed, margin, self._run)
            self._guessed_margin = margin
        tried = 0
        for solution in islice(self._guesses, GUESSES * effort):
            tried += 1
            self._run.counts["guesses"] += 1
            self._run.report(f"least margin so far {self.best.margin:,}; trying for {margin:,}")
            if solution is not None:
                local.offer(self._task.contest(solution, self._run))
                return
        if tried < GUESSES * effort:
            self._known_bound = margin + least_vote(self._instance)

    def _search_exactly(self, local: LocalSearch, effort: int) -> None:
        instance = self._instance
        if (instance.sizes**2).sum() * len(instance.layers) > LARGEST_MODEL:
            return
        if self.relaxation and self.relaxation.is_strong and (instance.size > LARGE or not has_or_tools()):
            return

        from ..optimising.integer_program import ExactSearch

        if self._exact is None:
            self._exact = ExactSearch(instance, self._task.allowed, self._run, (self.lower_bound, self.best.margin))
        self._exact.demand_less_than(self.best.margin)
        self._exact.solve(effort=float(effort), candidates=50 * effort)
        self._known_bound = max(self._known_bound, self._exact.lower_bound)
        if self._exact.best is not None:
            local.offer(self._exact.best)
