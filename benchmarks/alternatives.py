"""Beside the compact CP-SAT model and SageMath."""

import numpy as np

import matroidpop as mp
from matroidpop.base.run import Run
from matroidpop.plugins.generators import problems
from matroidpop.solving.optimising.integer_program import ExactSearch

from .timing import checked, header, row, seconds, timed
from .workloads import uniform

PEER_SECONDS = 60


def run():
    header("Work", "Answer", "Ours", "Theirs", "Ratio")
    for model, profiles in ("single", 1), ("aggregate", 3):
        _cp_sat(uniform(1000, 1500, profiles), model)
    for name, kind in ("graphic", "graphic"), ("GF(2)", "linear"):
        _sage(name, _rank_200(kind))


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


def _rank_200(kind):
    """200 agents list 10 of 2,000 elements each. The first seed that has a popular base is used."""
    documents = (problems.matroid(np.random.default_rng(seed), 200, kind, 2000, length=10) for seed in range(99))
    return next(document for document in documents if mp.solve(mp.load(document)).status == "found")


def _sage(name, document):
    """Sage gets the same two matroids on the (agent, element) pairs, and their construction is not timed."""
    time, result = timed(lambda: mp.solve(mp.load(document), engine="levels"))
    try:
        import sage.all__sagemath_graphs  # noqa: F401
        import sage.all__sagemath_modules as sage
        from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
        from sage.graphs.graph import Graph
        from sage.matroids.constructor import Matroid
        from sage.matroids.union_matroid import PartitionMatroid
    except ImportError:
        row(f"Rank 200, {name}; SageMath", checked(result), seconds(time), "not installed", "")
        return
    chosen = document["agents"].ravel().tolist()
    description = document["matroid"]
    pairs = list(range(len(chosen)))
    one_each = PartitionMatroid([pairs[first : first + 10] for first in pairs[::10]])
    if "edges" in description:
        edges = [(*description["edges"][option], e) for e, option in enumerate(chosen)]
        theirs = Matroid(graph=Graph(edges, multiedges=True))
    else:
        theirs = Matroid(pairs, matrix=sage.matrix(sage.GF(2), [description["vectors"][o] for o in chosen]).transpose())
    for method in "intersection", "intersection_unweighted":
        alarm(PEER_SECONDS)
        try:
            other, common = timed(lambda method=method: getattr(theirs, method)(one_each), 1)
            assert len(common) == 200
        except AlarmInterrupt:
            other = PEER_SECONDS
            common = None
        cancel_alarm()
        cells = seconds(other) + ("" if common else ", stopped"), f"1/{other / time:,.0f}"
        row(f"Rank 200, {name}; SageMath `{method}`", checked(result), seconds(time), *cells)
