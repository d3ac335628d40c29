"""A least margin, part by part. Under one layer, the margins of independent parts add up, and so do their bounds."""

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.instance import Instance
from ..assignment_parts import decoupled
from ..engines import pick_engine
from ..finding import find
from ..rivals import Contest
from ..task import Task
from .margin_search import MarginSearch, least_vote


class SearchByParts:
    """A search of each independent part. It can be stopped: a part not yet reached keeps its share of the `start`."""

    def __init__(self, task: Task, start: Contest, none_is_popular: bool, run: Run, seconds_to_verify: float) -> None:
        self._task, self._start, self._run, self._seconds_to_verify = task, start, run, seconds_to_verify
        self._first_bound = least_vote(task.instance) if none_is_popular else 0
        self._solution, self._settled_margin = start.solution.copy(), 0
        self._searches: list[tuple[MarginSearch, Array, Array]] = []  # with their agents and elements
        self._whole: Contest | MarginSearch = start

    @property
    def lower_bound(self) -> int:
        searches = [self._whole] if isinstance(self._whole, MarginSearch) else [s for s, *_ in self._searches]
        bounds = (min(search.lower_bound, search.best.margin) for search in searches)
        return max(self._first_bound, self._settled_margin + sum(bounds))

    def best(self) -> Contest:
        if isinstance(self._whole, MarginSearch):
            return self._whole.best
        for search, agents, elements in self._searches:
            self._solution[agents] = elements[search.best.solution]
        if np.array_equal(self._solution, self._whole.solution):
            return self._whole
        with Run() as last_step:  # its time has been set aside
            return self._task.contest(self._solution, last_step)

    def until_proved(self) -> None:
        task, instance = self._task, self._task.instance
        if self._start.margin <= self._first_bound:
            return
        if least := self._known_least(task):
            self._whole, self._solution, self._settled_margin = least, least.solution, least.margin
            return
        can_split = len(instance.layers) == 1 and not task.problem.preferences.stand_ins
        if can_split and len(parts := (whole := decoupled(instance, self._solution, self._run)).parts()) > 1:
            self._run.deadline -= self._seconds_to_verify
            self._sift(whole, parts)
            turns = [search.turns() for search, *_ in self._searches]
        else:
            self._whole = MarginSearch(task, self._start, self._first_bound, self._run)
            turns = [self._whole.turns()]
        while turns:
            turns = [turn for turn in turns if next(turn, False)]

    def _known_least(self, task: Task) -> Contest | None:
        instance = task.instance
        if len(instance.layers) > 1 or (task.allowed is not None and not task.allowed.all()):
            return None
        solution = pick_engine(instance, None).least_margin(instance, self._run)
        return None if solution is None else task.contest(solution, self._run)

    def _sift(self, whole: Instance, parts: list[Array]) -> None:
        """Find the parts without a popular solution by halving, as they are often few."""
        groups = [parts]
        while groups:
            group = groups.pop()
            part, elements = self._task.part(whole, agents := np.sort(np.concatenate(group)))
            side = self._run.aside()
            popular = find(part.instance, part.allowed, pick_engine(part.instance, None), side).solution
            if popular is not None:
                self._solution[agents] = elements[popular]
            elif len(group) > 1:
                groups += [group[len(group) // 2 :], group[: len(group) // 2]]
            elif least := self._known_least(part):
                self._solution[agents] = elements[least.solution]
                self._settled_margin += least.margin
            else:
                start = part.contest(elements.searchsorted(self._solution[agents]), self._run)
                search = MarginSearch(part, start, least_vote(part.instance), self._run)
                self._searches.append((search, agents, elements))
            self._run.report(f"sifting {len(parts):,} independent parts: {len(self._searches):,} to search so far")
