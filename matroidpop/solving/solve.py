"""`solve`: from a request to the engine, and back to a result."""

from collections.abc import Callable
from functools import partial
from typing import Any

from attrs import evolve

from ..base.arrays import Array
from ..base.errors import warn
from ..base.run import Run, Stopped
from ..core.checker import is_solution
from ..core.instance import Outcome
from ..core.oracles import contradiction
from ..model.certificate import Certificate, MarginCertificate
from ..model.problem import MatroidProblem
from ..model.request import Request
from ..model.result import Reason, Result
from .engines import GENERAL, pick_engine
from .finding import find
from .optimising.choosing import choose
from .optimising.slackness import Objective
from .proofs.building import refute, refute_feasibility
from .reasons import STOPPED, dependence, why_none
from .rivals import Contest
from .task import Task


def on_the_clock(solver: Callable[[Request, Run], Result], request: Request) -> Result:
    """Run a solver under the request's time limit. If the time runs out, the result is "unknown"."""
    run = Run(request.time_limit, request.record)
    try:
        with run:
            result = solver(request, run)
    except Stopped:
        result = Result("unknown", request.problem, why=STOPPED)
    if request.record and not run.rounds and result.status != "unknown":
        warn(f"record: {_why_no_rounds(request, run)}")
    if request.costs is not None and result.solution is not None:
        result = evolve(result, cost=sum(request.element_costs[result.solution].tolist()))
    return evolve(result, stats=run.stats(), rounds=tuple(run.rounds), constraints=request.constraints)


def _why_no_rounds(request: Request, run: Run) -> str:
    if request.engine in (None, GENERAL.name) or not run.engines:
        return "this problem was decided without a round"
    return f"the engine {request.engine!r} keeps no rounds of this problem; leave the engine out to see them"


def solve(request: Request, run: Run) -> Result:
    """Solve a common base problem."""
    task = Task.of(request, run)
    objective = objective_of(task, request)
    engine = GENERAL if request.record and not request.engine else pick_engine(task.instance, request.engine)
    if request.record:
        run.on_round = partial(task.record, run)
    obstacle = task.problem.obstacle()
    if obstacle:
        return infeasible(task.problem, Reason("infeasible", obstacle), run)
    outcome = find(task.instance, task.allowed, engine, run)
    if outcome.solution is None:
        reason = dependence(task, run)
        if reason:
            return infeasible(task.problem, reason, run)
        return Result("none", task.problem, why=partial(why_none, task, outcome), refute=partial(refute, task, outcome))
    optimal = None
    if objective is not None:
        outcome, optimal = choose(task.instance, task.allowed, outcome, objective, run)
    return found(task, outcome, run, optimal=optimal)


def objective_of(task: Task, request: Request) -> Objective | None:
    """What the answer should minimise among the popular solutions, if anything."""
    if not request.largest and request.costs is None:
        return None
    prefs = task.problem.preferences
    costs = task.chain.inward(request.element_costs)
    left_out = None
    if request.largest and task.problem.sizes_may_differ:
        left_out = task.instance.exits if task.instance.free_exit else task.chain.inward(prefs.left_out)
    return Objective(task.instance, costs, left_out)


def infeasible(problem: MatroidProblem, reason: Reason, run: Run) -> Result:
    return Result("infeasible", problem, stats=run.stats(), why=reason, refute=partial(refute_feasibility, problem))


def _confirm(problem: MatroidProblem, solution: Array) -> None:
    """Have a user's oracle confirm that a solution is independent, whichever search has found it."""
    if problem.instance.matroid.oracle is not None and not is_solution(problem.instance, solution):
        raise contradiction("the answer is not independent")


def found(task: Task, outcome: Outcome, run: Run, **fields: Any) -> Result:
    problem = task.problem
    outcome = task.chain.outcome(outcome)
    assert outcome.solution is not None
    _confirm(problem, outcome.solution)
    layers = range(len(problem.instance.layers))
    certificates = tuple(Certificate(problem, outcome.solution, outcome.levels, layer) for layer in layers)
    return Result("found", problem, outcome.solution, run.stats(), certificates, margin=0, **fields)


def graded(task: Task, contest: Contest, run: Run, **fields: Any) -> Result:
    """Any solution as a result, with the proof of its margin."""
    if contest.margin == 0:
        return found(task, contest.outcome(), run, **fields)
    solution = task.chain.solution(contest.solution)
    margin = task.chain.margin(contest.margin)
    _confirm(task.problem, solution)
    rivals = tuple(map(task.chain.outcome, contest.rivals))
    certificate = MarginCertificate(task.problem, rivals, (solution, margin))
    return Result("found", task.problem, solution, run.stats(), (certificate,), margin=margin, **fields)
