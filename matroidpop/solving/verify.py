"""`verify`: a solution against its best rival."""

from collections.abc import Callable
from typing import Any

import numpy as np
from attrs import evolve

from .. import registry
from ..base.arrays import Array
from ..base.run import Run, as_timeout
from ..hookspecs import Model
from ..model.certificate import MarginCertificate
from ..model.problem import MatroidProblem
from ..model.request import Request
from ..model.result import Verdict
from .rivals import contest
from .task import matroid_problem


def on_the_clock(verifier: Callable[[Any, Array, Run], Verdict], request: Request, assignment: Any) -> Verdict:
    """Read a user's assignment, and judge it under the request's time limit."""
    problem = request.problem
    with as_timeout("the best rival was found"), Run(request.time_limit) as run:
        solution = problem._candidate(assignment)
        better = problem._outranking(solution)
        if better is None:
            verdict = verifier(problem, solution, run)
        else:
            verdict = Verdict(holds=False, margin=0, rival=problem.assignment(better))
    utility = problem.utility_of(solution)
    return evolve(verdict, subject=(problem, solution), utility=utility, highest_utility=problem.highest_utility)


def verify(problem: MatroidProblem, solution: Array, run: Run) -> Verdict:
    """Judge a solution of a common base problem."""
    prefs = problem.preferences
    instance = matroid_problem(problem).instance
    outcome = contest(instance, solution, run)
    certificate = MarginCertificate(problem, outcome.rivals, (solution, outcome.margin))
    if outcome.margin == 0:
        return Verdict(holds=True, margin=0, certificate=certificate)
    layer = outcome.wins.index(outcome.margin)
    rival = outcome.rival(layer)
    witness = registry.current().get(Model, problem.model).witness
    rankings = witness and {
        prefs.agents[agent]: witness(prefs, instance.layers[layer], rival[agent], solution[agent])
        for agent in np.flatnonzero(rival != solution).tolist()
        if agent not in prefs.tables
    }
    named = layer if len(instance.layers) > 1 else None
    return Verdict(
        holds=False,
        margin=outcome.margin,
        rival=prefs.assignment(rival),
        layer=named,
        rankings=rankings,
        certificate=certificate,
    )
