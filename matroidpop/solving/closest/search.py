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
from ..optimising.choosing import choose
from ..optimising.slackness import Objective
from ..proofs.building import refute
from ..reasons import CHOICE_NOT_PROVED, CONSTRAINED, infeasibility
from ..reductions.common_weight import least_vote
from ..rivals import Contest
from ..solve import found, graded, infeasible, objective_of
from ..task import Task
from .by_components import SearchByComponents
from .finishing import cheapest, without_waste
from .proving import prove_bound


def closest(request: Request, run: Run) -> Result:
    with run.overtime() as extra:
        task = Task.of(request, run)
        objective = objective_of(task, request)
        reason = infeasibility(task, extra)
        if reason:
            return infeasible(task.problem, reason, run)
    outcome = popular_solution(task, run)
    if outcome is not None and outcome.solution is not None:
        return _popular(task, outcome, objective, run)
    with run.overtime() as extra:
        began = monotonic()
        start = first_guess(task, extra)
        if start is None:
            return Result("none", task.problem, why=CONSTRAINED, refute=partial(refute, task, outcome or Outcome(None)))
    first_bound = 0 if outcome is None else least_vote(task.instance)
    search = SearchByComponents(task, start, first_bound, run, seconds_to_verify=monotonic() - began)
    with suppress(Stopped), run.noting_interrupts(), warning_if_out_of_reach("The margin is not proved least"):
        search.until_proved()
    best, is_chosen = _finished(task, search.best(), objective, run)
    lower_bound = task.chain.margin(min(search.lower_bound, best.margin))
    return graded(
        task,
        best,
        run,
        lower_bound=lower_bound,
        optimal=lower_bound == task.chain.margin(best.margin),
        why=None if is_chosen else CHOICE_NOT_PROVED,
        prove_bound=partial(prove_bound, task, task.chain.solution(best.solution), lower_bound, outcome, search),
    )


def _popular(task: Task, outcome: Outcome, objective: Objective | None, run: Run) -> Result:
    is_chosen = True
    if objective is not None:
        outcome, is_chosen = choose(task.instance, task.allowed, outcome, objective, run)
    assert outcome.solution is not None
    proof = partial(prove_bound, task, task.chain.solution(outcome.solution), 0, None, None)
    why = None if is_chosen else CHOICE_NOT_PROVED
    return found(task, outcome, run, lower_bound=0, optimal=True, why=why, prove_bound=proof)


def _finished(task: Task, best: Contest, objective: Objective | None, run: Run) -> tuple[Contest, bool]:
    """The solution to give, and whether it is proved the best of its margin by the objective."""
    with Run() as last_step:  # It is one weighted intersection, and no answer should go without it.
        best = without_waste(task, best, last_step)
    if objective is not None:
        with suppress(Stopped):
            return cheapest(task, best, objective, run)
    return best, objective is None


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
