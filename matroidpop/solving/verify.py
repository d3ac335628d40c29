"""`verify`: a solution against its best rival."""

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
from .offers import matroid_problem, own_method, setting_for
from .rivals import contest


def verify(request: Request, assignment: Any) -> Verdict:
    setting = setting_for(request, "verify")
    if setting.methods is not None:
        return own_method(setting, "verify", request, assignment)
    with as_timeout("the best rival was found"), Run(request.time_limit) as run:
        solution = request.problem.solution(assignment)
        if setting.solver:
            verdict = setting.solver.verify(request.problem, solution, run)
        else:
            verdict = _verdict(matroid_problem(request.problem), solution, run)
    return evolve(verdict, subject=(request.problem, solution))


def _verdict(problem: MatroidProblem, solution: Array, run: Run) -> Verdict:
    prefs, instance = problem.preferences, problem.instance
    outcome = contest(instance, solution, run)
    certificate = MarginCertificate(problem, outcome.rivals, (solution, outcome.margin))
    if outcome.margin == 0:
        return Verdict(True, 0, certificate=certificate)
    layer = outcome.wins.index(outcome.margin)
    rival, witness = outcome.rival(layer), registry.current().get(Model, problem.model).witness
    rankings = witness and {
        prefs.agents[agent]: witness(prefs, instance.layers[layer], rival[agent], solution[agent])
        for agent in np.flatnonzero(rival != solution).tolist()
        if agent not in prefs.tables
    }
    named = layer if len(instance.layers) > 1 else None
    return Verdict(False, outcome.margin, prefs.assignment(rival), named, rankings, certificate=certificate)
