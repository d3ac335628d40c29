"""The solution of least margin: level search and exact search in turn, with growing effort."""

from contextlib import suppress
from functools import partial
from itertools import count

import numpy as np
from attrs import evolve

from ..base.errors import TooLarge, warn
from ..base.run import Run, Stopped
from ..core.admissible import needs
from ..core.certificate import MarginCertificate
from ..core.instance import Outcome
from ..core.request import Request
from ..core.result import Result
from .engines import heaviest_within, pick_engine
from .finding import find
from .level_search import LevelSearch
from .offers import own_method, setting_for
from .proofs.building import refute
from .reasons import CONSTRAINED, STOPPED, infeasibility
from .rivals import Contest
from .solve import found, infeasible, on_the_clock
from .task import Task

LARGEST_MODEL = 30_000_000  # pairs of elements with one owner


def closest(request: Request) -> Result:
    setting = setting_for(request, "closest")
    if setting.methods is not None:
        return own_method(setting, "closest", request)
    if setting.solver and setting.solver.closest:
        return on_the_clock(setting.solver.closest, request)
    if request.constraints:
        request.problem.preferences.refuse_if_pooled("closest: with unlisted houses and required or forbidden pairs")
    return evolve(_closest(Task(request), Run(request.time_limit)), constraints=request.constraints)


def _closest(task: Task, run: Run) -> Result:
    try:
        with run.overtime() as extra:
            if reason := infeasibility(task, extra):
                return infeasible(task.problem, reason, run)
        outcome = _popular_solution(task, run)
        if outcome is not None and outcome.solution is not None:
            return found(task, outcome, run, lower_bound=0, optimal=True)
        with run.overtime() as extra:
            if (start := _first_guess(task, extra)) is None:
                return Result(
                    "none",
                    task.problem,
                    stats=run.stats(),
                    why=CONSTRAINED,
                    refute=partial(refute, task, outcome or Outcome(None)),
                )
            search = _Search(task, start, outcome is not None, run)
    except Stopped:
        return Result("unknown", task.problem, stats=run.stats(), why=STOPPED)
    try:
        with suppress(Stopped, KeyboardInterrupt), run:
            search.until_proved()
    except TooLarge as error:
        warn(f"{error}. The margin is not proved least")
    return _answer(task, search.levels.best, search.lower_bound, run)


def _popular_solution(task: Task, run: Run) -> Outcome | None:
    """None if half the time was not enough. Under several layers this may be an exact search already."""
    first = run.aside(share=0.5)
    try:
        with first:
            outcome = find(task.instance, task.allowed, pick_engine(task.instance, None), first)
    except (Stopped, KeyboardInterrupt) as stop:
        run.interrupted = first.interrupted or isinstance(stop, KeyboardInterrupt)
        return None
    run.engines |= first.engines
    run.counts += first.counts
    return outcome


def _first_guess(task: Task, run: Run) -> Contest | None:
    instance = task.instance
    needed = [needs(layer, np.zeros(instance.size, np.int64)) for layer in instance.layers]
    start = heaviest_within(instance, task.allowed, -sum(needed, instance.exits.astype(np.int64)), run)
    return None if start is None else task.contest(start, run)


def _answer(task: Task, best: Contest, lower_bound: int, run: Run) -> Result:
    if best.margin == 0:
        return found(task, best.outcome(), run, lower_bound=0, optimal=True)
    solution, lower_bound = task.solution(best.solution), min(lower_bound, best.margin)
    certificate = MarginCertificate(task.problem, tuple(map(task.outward, best.rivals)), (solution, best.margin))
    return Result(
        "found",
        task.problem,
        solution,
        run.stats(),
        (certificate,),
        margin=best.margin,
        lower_bound=lower_bound,
        optimal=lower_bound == best.margin,
    )


class _Search:
    """Effort is counted in moves and in CP-SAT's own units, so the clock alone can change the answer."""

    def __init__(self, task: Task, start: Contest, none_is_popular: bool, run: Run) -> None:
        self._instance, self._allowed, self._run = task.instance, task.allowed, run
        self.levels = LevelSearch(task, start, run)
        least_vote = np.gcd.reduce([np.gcd.reduce(layer.weight) for layer in task.instance.layers])
        self.lower_bound = int(least_vote) if none_is_popular else 0

    @property
    def _open(self) -> bool:
        return self.lower_bound < self.levels.best.margin

    def until_proved(self) -> None:
        instance, levels, exact = self._instance, self.levels, None
        if self._open:
            levels.follow_rounds()
        for turn in count():
            while self._open and levels.wander(10 * levels.units * 2**turn, self.lower_bound):
                pass
            if self._open and turn == 0 and levels.try_every_price(self.lower_bound):
                self.lower_bound = levels.best.margin
            if not self._open:
                return
            if (np.diff(instance.start) ** 2).sum() * len(instance.layers) > LARGEST_MODEL:
                continue

            from .exact import ExactSearch

            exact = exact or ExactSearch(instance, self._allowed, self._run, (self.lower_bound, levels.best.margin))
            exact.demand_less_than(levels.best.margin)
            exact.solve(effort=2.0**turn, candidates=50 * 2**turn)
            self.lower_bound = max(self.lower_bound, exact.lower_bound)
            if exact.best is not None:
                levels.offer(exact.best)
            if self._open:
                self._run.check()
