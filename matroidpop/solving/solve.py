"""`solve` for matroid problems."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from ..base.run import Run, Stopped
from ..core.certificate import Certificate
from ..core.instance import Outcome
from ..core.problem import MatroidProblem
from ..core.result import Result
from .choosing import choose
from .engines import pick_engine
from .faces import Objective
from .finding import find
from .reasons import STOPPED, infeasibility, why_none
from .request import Request, element_costs


def solve(
    problem: MatroidProblem,
    largest: bool,
    costs: Any,
    require: Iterable[Any],
    forbid: Iterable[Any],
    engine: str | None,
    seed: int | None,
    time_limit: float | None,
    record: bool,
) -> Result:
    run, request = Run(time_limit, record), Request(problem, seed, require, forbid)
    instance, objective, optimal = request.instance, None, None
    if largest or costs is not None:
        objective = Objective(instance, request.inward(element_costs(problem.preferences, costs)), largest)
    # The general engine is the one that can show its rounds on every matroid.
    chosen = pick_engine(instance, engine or ("levels" if record else None))
    try:
        outcome = Outcome(None) if problem.obstacle() else find(instance, request.allowed, chosen, run)
        if outcome.solution is None:
            rounds = tuple(run.rounds)
            if reason := infeasibility(request, run):
                return Result("infeasible", problem, stats=run.stats(), why=reason, rounds=rounds)
            return Result("none", problem, stats=run.stats(), why=partial(why_none, request, outcome), rounds=rounds)
    except Stopped:
        return Result("unknown", problem, stats=run.stats(), why=STOPPED)
    if objective is not None:
        outcome, optimal = choose(instance, request.allowed, outcome, objective, run)
    return found(request, outcome, run, optimal=optimal)


def found(request: Request, outcome: Outcome, run: Run, **fields: Any) -> Result:
    problem, outcome = request.problem, request.outward(outcome)
    assert outcome.solution is not None
    layers = range(len(problem.instance.layers))
    certificates = tuple(Certificate(problem, outcome.solution, outcome.levels, layer) for layer in layers)
    return Result(
        "found",
        problem,
        outcome.solution,
        run.stats(),
        certificates,
        margin=0,
        rounds=tuple(run.rounds),
        **fields,
    )
