"""`closest`: the solution of least margin, or the best that the time allows."""

from contextlib import suppress
from functools import partial
from time import monotonic

import numpy as np

from ...base.errors import warning_if_out_of_reach
from ...base.run import Run, Stopped
from ...core.algorithm.admissible import needs
from ...core.instance import Outcome
from ...model.request import Request
from ...model.result import Result
from ..engines import heaviest_within, pick_engine
from ..finding import find
from ..proofs.building import refute
from ..reasons import CONSTRAINED, infeasibility
from ..reductions.common_weight import least_vote
from ..rivals import Contest
from ..solve import found, graded, infeasible
from ..task import Task
from .by_components import SearchByComponents


def closest(request: Request, run: Run) -> Result:
    with run.overtime() as extra:
        task = Task.of(request, run)
        reason = infeasibility(task, extra)
        if reason:
            return infeasible(task.problem, reason, run)
    outcome = popular_solution(task, run)
    if outcome is not None and outcome.solution is not None:
        return found(task, outcome, run, lower_bound=0, optimal=True)
    with run.overtime() as extra:
        began = monotonic()
        start = first_guess(task, extra)
        if start is None:
            return Result("none", task.problem, why=CONSTRAINED, refute=partial(refute, task, outcome or Outcome(None)))
    first_bound = 0 if outcome is None else least_vote(task.instance)
    search = SearchByComponents(task, start, first_bound, run, seconds_to_verify=monotonic() - began)
    with suppress(Stopped, KeyboardInterrupt), warning_if_out_of_reach("The margin is not proved least"):
        search.until_proved()
    best = search.best()
    lower_bound = min(search.lower_bound, best.margin)
    return graded(task, best, run, lower_bound=task.chain.margin(lower_bound), optimal=lower_bound == best.margin)


def popular_solution(task: Task, run: Run) -> Outcome | None:
    """Seek a popular solution for half the time, or return None. Under several layers this may be an exact search."""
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


def first_guess(task: Task, run: Run) -> Contest | None:
    instance = task.instance
    needed = [needs(layer, np.zeros(instance.size, np.int64)) for layer in instance.layers]
    start = heaviest_within(instance, task.allowed, -sum(needed, instance.exits.astype(np.int64)), run)
    return None if start is None else task.contest(start, run)
