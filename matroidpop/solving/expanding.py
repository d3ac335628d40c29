"""`expand`: the fewest places to add, so that a popular allocation exists.

For one strict ranking each and equal weights, one maximum flow gives them. Otherwise a search starts from places that
surely suffice, takes some away while an answer remains, and then tries all smaller totals if they are few enough.
"""

from contextlib import suppress
from itertools import combinations_with_replacement
from math import comb
from time import monotonic
from typing import Any

import numpy as np

from ..base.arrays import FAR, Array, mask_of, per_segment
from ..base.errors import listing, quote
from ..base.flows import maximum_flow
from ..base.run import Run, Stopped
from ..core.instance import Outcome
from ..model.problem import MatroidProblem
from ..model.request import Request
from ..model.result import Reason, Result
from . import solve
from .engines import pick_engine
from .finding import find
from .task import Task, matroid_problem

MOST_SECONDS_OF_LISTING = 600  # without a time limit, a longer proof is not begun
FAILURES_PER_STEP = 4


def expand(request: Request, *, everyone: bool) -> Result:
    problem = matroid_problem(request.problem)
    search = _Search(problem, Run(request.time_limit), everyone=everyone)
    if everyone:
        agents = search.without_open_house()
        if agents:
            text = f"No added place helps these agents, who list no open house: {listing(map(quote, agents))}."
            return Result("infeasible", problem, why=Reason("infeasible", text, agents))
    # Places that suffice are found whatever the time limit.
    with Run() as first:
        is_optimal = search.try_places(search.for_strict_lists(), first) and search.is_strict
        if search.outcome is None:
            search.try_places(search.for_first_choices(), first)
    with suppress(Stopped, KeyboardInterrupt), search.run:
        is_optimal = is_optimal or search.improve()
    assert search.outcome is not None
    options = problem.preferences.options
    houses = np.flatnonzero(search.added).tolist()
    added = {options[house]: int(search.added[house]) for house in houses}
    task = Task.as_stated(problem.enlarged(search.added))
    return solve.found(task, search.outcome, first, optimal=is_optimal or not added, added=added)


class _Search:
    """`added` has the fewest places so far that are enough, per house, and `outcome` their popular allocation."""

    def __init__(self, problem: MatroidProblem, run: Run, *, everyone: bool) -> None:
        prefs = problem.preferences
        instance = problem.instance
        self._problem = problem
        self._everyone = everyone
        self.run = run
        self._owner = instance.owner
        self._house = prefs.option
        self._start = instance.start
        self._places = np.append(np.asarray(problem.places()), 0)  # The last entry is for being left out.
        self._rank = np.where(self._places[prefs.option] > 0, prefs.ranks[:, 0].astype(np.int64), FAR)
        self.is_first = self._best_among(self._rank < FAR)
        has_ties = ((np.diff(self._rank) == 0) & (np.diff(self._owner) == 0) & (self._rank[1:] < FAR)).any()
        self.is_strict = not has_ties and len(np.unique(prefs.weight)) <= 1
        self.added = np.zeros(len(prefs.options), np.int64)
        self.outcome: Outcome | None = None

    def without_open_house(self) -> tuple[Any, ...]:
        """The agents who list no house that has a place."""
        has_first = mask_of(self._owner[self.is_first], self._problem.instance.agents)
        return tuple(self._problem.preferences.agents[agent] for agent in np.flatnonzero(~has_first).tolist())

    def _best_among(self, elements: Array) -> Array:
        """A mask of each agent's best tie class among these elements."""
        rank = np.where(elements, self._rank, FAR)
        return elements & (rank == per_segment(np.minimum, rank, self._start)[self._owner])

    def _one_each(self, mask: Array) -> Array:
        elements = np.flatnonzero(mask)
        return elements[np.diff(self._owner[elements], prepend=-1) > 0]

    def for_strict_lists(self) -> Array:
        """The exact answer for strict lists. Ties are broken in order, and weights are ignored.

        Admirers of a house that can hold them all stay there. The others go to their first house, or to their second:
        the best that has fewer admirers than places. Each one who is left over gets a new place at its first house.
        """
        first = self._one_each(self.is_first)
        spare = self._places - np.bincount(self._house[first], minlength=len(self._places))
        second = self._one_each(self._best_among(spare[self._house] > 0))
        takes_part = mask_of(self._owner[first[spare[self._house[first]] < 0]], len(self._start) - 1)
        takes_part &= self._everyone | mask_of(self._owner[second], len(takes_part))
        first = first[takes_part[self._owner[first]]]
        second = second[takes_part[self._owner[second]]]
        return self._left_over(first, np.append(first, second), np.where(spare < 0, self._places, spare))

    def for_first_choices(self) -> Array:
        """Places with which everybody has a first choice. No rival wins a vote from anybody then."""
        return self._left_over(self._one_each(self.is_first), np.flatnonzero(self.is_first), self._places)

    def _left_over(self, first: Array, usable: Array, room: Array) -> Array:
        """Place the owners of `first` by one maximum flow along `usable`, and count those left over per first house."""
        from scipy.sparse import csr_array

        agents = len(self._start) - 1
        houses = np.arange(len(room))
        source = agents + len(room)
        owners = self._owner[first]
        tail = np.concatenate([np.full(len(first), source), self._owner[usable], agents + houses]).astype(np.int32)
        head = np.concatenate([owners, agents + self._house[usable], np.full(len(room), source + 1)]).astype(np.int32)
        capacity = np.append(np.ones(len(first) + len(usable)), np.minimum(room, agents)).astype(np.int32)
        flow = maximum_flow(csr_array((capacity, (tail, head)), shape=(source + 2, source + 2)))
        is_placed = flow[[source]].toarray().ravel()[owners] > 0
        return np.bincount(self._house[first[~is_placed]], minlength=len(room))[:-1]

    def try_places(self, added: Array, run: Run) -> bool:
        """Whether these places are enough. If so, they are kept."""
        instance = self._problem.enlarged(added).instance
        outcome = find(instance, ~instance.exits if self._everyone else None, pick_engine(instance, None), run)
        if outcome.solution is not None:
            self.added = added
            self.outcome = outcome
        return outcome.solution is not None

    def improve(self) -> bool:
        """Search for fewer places, and return whether the total is proved least."""
        began = monotonic()
        if not self.added.any() or self.try_places(np.zeros_like(self.added), self.run):
            return True
        seconds_each = monotonic() - began
        self._take_places_away()
        demand = np.bincount(self._house, minlength=len(self._places))[:-1] - self._places[:-1]
        houses = np.flatnonzero((demand > 0) & (self._places[:-1] > 0)).tolist()
        for total in range(1, int(self.added.sum())):
            # More places may destroy a popular allocation, so every smaller total must be tried.
            affordable = min(self.run.seconds_left, MOST_SECONDS_OF_LISTING) / max(seconds_each / 4, 1e-5)
            if comb(len(houses) + total - 1, total) > affordable:
                return False
            for chosen in combinations_with_replacement(houses, total):
                self.run.check()
                added = np.bincount(chosen, minlength=len(demand))
                if (added <= np.maximum(demand, 0)).all() and self.try_places(added, self.run):
                    return True
        return True

    def _take_places_away(self) -> None:
        """Drop random batches of places, which halve when they keep failing, and at last single places."""
        rng = np.random.default_rng(0)
        batch = int(self.added.sum()) // 2
        failures = 0
        while batch > 1:
            fewer = self.added - rng.multivariate_hypergeometric(self.added, min(batch, int(self.added.sum())))
            failures = 0 if self.added.any() and self.try_places(fewer, self.run) else failures + 1
            batch, failures = (batch // 2, 0) if failures == FAILURES_PER_STEP else (batch, failures)
        before = FAR
        while self.added.sum() < before:
            before = int(self.added.sum())
            for house in np.flatnonzero(self.added).tolist():
                one_place = mask_of(np.array([house]), len(self.added))
                while self.added[house] and self.try_places(self.added - one_place, self.run):
                    pass
