"""Beside the compact CP-SAT model."""

import matroidpop as mp
from matroidpop.base.run import Run
from matroidpop.solving.optimising.integer_program import ExactSearch

from .timing import checked, header, row, seconds, timed
from .workloads import uniform

PEER_SECONDS = 60


def run():
    header("Work", "Answer", "Ours", "Theirs", "Ratio")
    for model, profiles in ("single", 1), ("aggregate", 3):
        _cp_sat(uniform(1000, 1500, profiles), model)


class _Compact(ExactSearch):
    """Only "the dual of the rival's problem is at most 0", without the implied constraints that we add."""

    def _add_slackness(self, *_):
        pass


def _cp_sat(prefs, model):
    """The compact model gets CP-SAT's defaults, and so every core. Building a model is not timed."""
    from ortools.sat.python import cp_model

    time, result = timed(lambda: mp.solve(mp.house_allocation(prefs, model=model)), 50)
    for name, kind in ("compact", _Compact), ("strengthened", ExactSearch):
        solver = cp_model.CpSolver()
        search = kind(result.problem.instance, None, Run())
        solver.parameters.max_time_in_seconds = PEER_SECONDS
        other, status = timed(lambda solver=solver, search=search: solver.solve(search._model), 1)
        assert status in (cp_model.UNKNOWN, cp_model.OPTIMAL if result.status == "found" else cp_model.INFEASIBLE)
        theirs = seconds(other) + (", undecided" if status == cp_model.UNKNOWN else "")
        work = f"1,000 agents, {model}; {name} CP-SAT model"
        row(work, checked(result), seconds(time), theirs, f"1/{other / time:,.0f}")
