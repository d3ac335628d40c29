"""The solution of least margin: level search and exact search in turn, with growing effort."""

from contextlib import suppress
from itertools import count

import numpy as np

from ..base.run import Run, Stopped
from ..core.admissible import needs
from ..core.certificate import MarginCertificate
from ..core.request import Request
from ..core.result import Result
from .engines import heaviest, pick_engine
from .finding import find
from .level_search import LevelSearch
from .offers import own_method, setting_for
from .reasons import infeasibility
from .rivals import contest
from .solve import found, infeasible
from .task import Task

LARGEST_MODEL = 30_000_000  # pairs of elements with one owner


def closest(request: Request) -> Result:
    setting = setting_for(request, "closest")
    if setting.methods is not None:
        return own_method(setting, "closest", request)
    run, task = Run(request.time_limit), Task(request)
    problem, instance, lower_bound = task.problem, task.instance, 0
    if reason := infeasibility(task, Run()):
        return infeasible(problem, reason, run)
    first = run.aside(share=0.5)  # under several layers this may be an exact search already
    try:
        outcome = find(instance, None, pick_engine(instance, None), first)
        run.engines |= first.engines
        run.counts += first.counts
        if outcome.solution is not None:
            return found(task, outcome, run, lower_bound=0, optimal=True)
        lower_bound = int(np.gcd.reduce([np.gcd.reduce(layer.weight) for layer in instance.layers]))
    except Stopped:
        run.interrupted = first.interrupted
    except KeyboardInterrupt:
        run.interrupted = True

    # There is always an answer, so the first solution and its margin are off the clock.
    needed = [needs(layer, np.zeros(instance.size, np.int64)) for layer in instance.layers]
    start = heaviest(instance, -sum(needed, instance.exits.astype(np.int64)), Run()).solution
    assert start is not None
    option = task.inward(problem.preferences.option)
    search = _Search(task, LevelSearch(instance, option, contest(instance, start, Run()), run), lower_bound, run)
    with suppress(Stopped, KeyboardInterrupt):
        search.until_proved()
    best = search.levels.best
    if best.margin == 0:
        return found(task, best.outcome(), run, lower_bound=0, optimal=True)
    claim = task.solution(best.solution), best.margin
    certificate = MarginCertificate(problem, tuple(map(task.outward, best.rivals)), claim)
    lower_bound = min(search.lower_bound, best.margin)
    return Result(
        "found",
        problem,
        task.solution(best.solution),
        run.stats(),
        (certificate,),
        margin=best.margin,
        lower_bound=lower_bound,
        optimal=lower_bound == best.margin,
    )


class _Search:
    """Effort is counted in moves and in CP-SAT's own units, so the clock alone can change the answer."""

    def __init__(self, task: Task, levels: LevelSearch, lower_bound: int, run: Run) -> None:
        self._instance, self._run = task.instance, run
        self.levels, self.lower_bound = levels, lower_bound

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

            exact = exact or ExactSearch(instance, None, self._run, (self.lower_bound, levels.best.margin))
            exact.demand_less_than(levels.best.margin)
            exact.solve(effort=2.0**turn, candidates=50 * 2**turn)
            self.lower_bound = max(self.lower_bound, exact.lower_bound)
            if exact.best is not None:
                levels.offer(exact.best)
            if self._open:
                self._run.check()
