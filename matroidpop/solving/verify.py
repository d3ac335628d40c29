"""`verify` for matroid problems."""

from typing import Any

import numpy as np

from .. import registry
from ..base.run import Run, as_timeout
from ..core.problem import MatroidProblem
from ..core.result import Verdict
from ..hookspecs import Model
from .rivals import contest


def verify(problem: MatroidProblem, assignment: Any, time_limit: float | None) -> Verdict:
    prefs, instance, solution = problem.preferences, problem.instance, problem.solution(assignment)
    with as_timeout("the best rival was found"):
        outcome = contest(instance, solution, Run(time_limit))
    if outcome.margin == 0:
        return Verdict(True, 0)
    layer = outcome.wins.index(outcome.margin)
    rival, witness = outcome.rival(layer), registry.current().get(Model, problem.model).witness
    rankings = witness and {
        prefs.agents[agent]: witness(prefs, instance.layers[layer], rival[agent], solution[agent])
        for agent in np.flatnonzero(rival != solution).tolist()
        if agent not in prefs.tables
    }
    return Verdict(
        False, outcome.margin, prefs.assignment(rival), layer if len(instance.layers) > 1 else None, rankings
    )
