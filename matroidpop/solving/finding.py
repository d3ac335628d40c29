"""One popular solution of an instance with any number of layers."""

from functools import partial

import numpy as np
from attrs import evolve

from ..base.arrays import Array
from ..base.run import Run, Stopped
from ..core.instance import Instance, Outcome
from ..core.margins import MAX
from ..hookspecs import Engine
from .engines import run_engine
from .optimising.slackness import OptimalFace, describes_all
from .rivals import contest


def find(instance: Instance, allowed: Array | None, engine: Engine, run: Run) -> Outcome:
    if len(instance.layers) == 1 or instance.agents == 0 or (engine.layered and engine.applies(instance)):
        return run_engine(engine, instance, allowed, run)
    outcomes = []
    solutions = []
    for index in range(len(instance.layers)):
        run.layer = index
        outcome = run_engine(engine, instance.layer(index), allowed, run)
        outcomes.append(outcome)
        if outcome.solution is None:
            return evolve(outcome, layer=index)
        solutions.append(outcome.solution)

    face = OptimalFace(instance, allowed, tuple(outcome.levels()[0] for outcome in outcomes), solutions)
    complete = all(describes_all(instance, outcome) for outcome in outcomes)
    solution = face.best(face.admissible(), run)
    if solution is not None:
        return Outcome(solution, partial(tuple, face.levels), least=complete)
    none = Outcome(None, proof="layers", by_layer=tuple(outcomes))
    if complete:
        return none
    tight = face.tight()
    if face.best(tight, run) is None:
        return none
    outcome = _certainly_popular(instance, allowed, engine, run)
    if outcome.solution is not None:
        return outcome

    from .optimising.integer_program import ExactSearch

    search = ExactSearch(instance, tight, run)
    search.fix_total(face.height, face.least_height)
    if not search.solve():
        raise Stopped
    return Outcome(None, proof="search") if search.best is None else search.best.outcome()


def _certainly_popular(instance: Instance, allowed: Array | None, engine: Engine, run: Run) -> Outcome:
    """A solution that is popular however the agents mix their layers is popular in each."""
    ranks = np.hstack([layer.ranks for layer in instance.layers])
    if ranks.shape[1] == len(instance.layers):
        mixed = evolve(instance, layers=(evolve(instance.layers[0], ranks=ranks, rule=MAX),))
        solution = run_engine(engine, mixed, allowed, run.aside()).solution
        if solution is not None:
            checked = contest(instance, solution, run)
            if checked.margin == 0:
                return checked.outcome()
    return Outcome(None)
