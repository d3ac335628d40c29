"""A least margin, component by component. Under one layer, their margins add up, and so do their bounds."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.separation import Separated, Separation
from ..engines import pick_engine
from ..proofs.lower_bounds import separation_of
from ..reductions.common_weight import least_vote
from ..reductions.components import NO_CHOICE, Component, Components, split
from ..rivals import Contest
from ..sifting import take_turns, unsolved
from ..task import Task
from .margin_search import MarginSearch


class _Searched(NamedTuple):
    component: Component
    search: MarginSearch


class SearchByComponents:
    """A search that can be stopped at any time. A component that it has not reached keeps its share of the `start`."""

    def __init__(self, task: Task, start: Contest, lower_bound: int, run: Run, seconds_to_verify: float) -> None:
        self._task = task
        self._start = start
        self._first_bound = lower_bound
        self._run = run
        self._seconds_to_verify = seconds_to_verify
        self._solution = start.solution.copy()
        self._searched: list[_Searched] = []
        #: The search of the whole task, where that does not split.
        self._whole: MarginSearch | None = None

    @property
    def searches(self) -> list[MarginSearch]:
        return [self._whole] if self._whole else [searched.search for searched in self._searched]

    @property
    def lower_bound(self) -> int:
        return max(self._first_bound, sum(search.lower_bound for search in self.searches))

    @cached_property
    def separation(self) -> Separation:
        return separation_of(self._task.problem, self._task.chain.solution(self._start.solution))

    def _separate(self, agents: Array) -> Separated | None:
        return self.separation.separated(agents)

    def best(self) -> Contest:
        if self._whole:
            return self._whole.best
        for component, search in self._searched:
            component.put_into(self._solution, search.best.solution)
        if np.array_equal(self._solution, self._start.solution):
            return self._start
        with Run() as last_step:  # Its time has been set aside.
            return self._task.contest(self._solution, last_step)

    def until_proved(self) -> None:
        if self._start.margin <= self._first_bound:
            return
        least = self._known_least(self._task)
        components = None if least else self._components()
        if components is None:
            lower_bound = least.margin if least else self._first_bound
            self._whole = MarginSearch(self._task, least or self._start, lower_bound, self._separate, self._run)
            take_turns([self._whole.turns()])
            return
        self._run.deadline -= self._seconds_to_verify
        for component in unsolved(components, self._task.allowed, self._solution, self._run):
            self._searched.append(_Searched(component, self._search_of(component)))
        take_turns(searched.search.turns() for searched in self._searched)

    def _components(self) -> Components | None:
        """The task's components, unless there is nothing to gain by them, or their margins do not add up."""
        task = self._task
        if len(task.instance.layers) > 1 or task.problem.preferences.stand_ins:
            return None
        components = split(task.instance, self._start.solution, self._run)
        return components if components.count > 1 or NO_CHOICE in components.label else None

    def _search_of(self, component: Component) -> MarginSearch:
        task = self._task.reduced(component)
        least = self._known_least(task)
        if least:
            return MarginSearch(task, least, least.margin, self._separate, self._run)
        start = task.contest(component.share_of(self._solution), self._run)
        return MarginSearch(task, start, least_vote(task.instance), self._separate, self._run)

    def _known_least(self, task: Task) -> Contest | None:
        """A solution of least margin, where the engine knows a direct way to one."""
        instance = task.instance
        if len(instance.layers) > 1 or (task.allowed is not None and not task.allowed.all()):
            return None
        solution = pick_engine(instance, None).least_margin(instance, self._run)
        return None if solution is None else task.contest(solution, self._run)
