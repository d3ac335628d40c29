"""Warnings where an answer shows that some input was probably forgotten."""

import numpy as np

from ..base.errors import counted, warn
from ..model.problem import Problem
from ..reports import views
from ..solving.conditions import setting_of

FEW_AGENTS = 5  # up to here, an example may well leave most of them out


def warn_of_forgotten_inputs(answer: views.Answer) -> None:
    problem = answer.problem
    prefs = problem.preferences
    agents = len(prefs.agents)
    if not problem.accounts or not agents:
        return
    choosing = int((np.bincount(prefs.owner, ~prefs.left_out, agents) > 0).sum())
    if 2 * choosing < agents and agents > FEW_AGENTS or not choosing:
        warn(
            f"{agents - choosing:,} of {counted(agents, 'agent')} accept no option; `matroidpop inspect` shows "
            "how the table is read"
        )
    places = problem.places()
    if places is None or choosing <= FEW_AGENTS or 3 * int(places.sum()) >= 2 * choosing:
        return
    shortage = f"at least {choosing - int(places.sum()):,} of {counted(agents, 'agent')} must be left out"
    if _lacks_capacities(problem):
        warn(
            f"no capacities were given, so each option has one place, and {shortage}; add --capacities FILE or "
            "--capacity N"
        )
    elif 2 * int(places.sum()) < choosing:
        warn(
            f"the options have {counted(int(places.sum()), 'place')} in all, so {shortage}; are some capacities "
            "missing?"
        )


def _lacks_capacities(problem: Problem) -> bool:
    return "capacities" in setting_of(problem).keys and "capacities" not in problem.details
