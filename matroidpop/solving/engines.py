"""Choosing an engine and running it."""

from contextlib import suppress

import numpy as np
from attrs import evolve

from .. import registry
from ..base.arrays import Array
from ..base.errors import InputError, NotAMatroidError
from ..base.run import Run, Stopped
from ..core.algorithm.levels import FEW_ELEMENTS, solve_by_levels
from ..core.checker import proves_popular
from ..core.instance import Instance, Outcome
from ..core.operation import untrusted_parts
from ..core.oracles import contradiction, fast_methods
from ..hookspecs import Engine
from .reductions.chain import Chain

SECONDS_FOR_BLAME = 20
#: The level algorithm, which runs on any matroid and can show its rounds.
GENERAL = Engine("levels", solve_by_levels)


def pick_engine(instance: Instance, name: str | None) -> Engine:
    """The engine of that name, or the one of highest priority, for the instance's first layer."""
    layer = instance.layer(0)
    engines = registry.current().all(Engine)
    if name is None:
        return next(e for e in sorted(engines, key=lambda e: -e.priority) if e.applies(layer) and e.pays(layer))
    engine = registry.current().get(Engine, name)
    if not engine.applies(layer):
        others = ", ".join(other.name for other in engines if other.applies(layer))
        raise InputError(f"the engine {name!r} does not apply to this problem; these do: {others}")
    return engine


def run_engine(engine: Engine, instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    """Engines may count on at least one agent, and at least one element for each."""
    run.engines[engine.name] = None
    if instance.matroid.is_void or not instance.sizes.all():
        return Outcome(None)
    if instance.agents == 0:
        empty = np.zeros(0, np.int64)
        return Outcome(empty, lambda: (empty,) * len(instance.layers), least=True)
    instance.matroid.vet()
    if instance.matroid.trusted:
        return engine.solve(instance, allowed, run)
    try:
        outcome = engine.solve(instance, allowed, run)
        if outcome.solution is not None and not proves_popular(
            instance, np.asarray(outcome.solution), outcome.levels()
        ):
            raise contradiction("the certificate of the answer does not check")
    except (NotAMatroidError, LookupError):
        _look_for_a_wrong_answer(instance, allowed, run)
        raise
    return outcome


def _look_for_a_wrong_answer(instance: Instance, allowed: Array | None, run: Run) -> None:
    """Solve again while the oracle confirms every answer of a fast method. That raises if one of them is to blame."""
    oracle = instance.matroid.oracle
    if oracle is not None and any(map(fast_methods, untrusted_parts(oracle.matroid))):
        with suppress(Stopped, NotAMatroidError), run.briefly(SECONDS_FOR_BLAME) as side:
            solve_by_levels(evolve(instance.layer(0), matroid=oracle), allowed, side)


def simplify_and_solve(instance: Instance, run: Run) -> Outcome:
    """Solve an instance of one layer that is no task's, with the reductions that pay at its size."""
    chain = Chain(instance)
    if instance.size > FEW_ELEMENTS:
        chain = chain.simplified()
    return chain.outcome(run_engine(pick_engine(chain.instance, None), chain.instance, None, run))


def heaviest(instance: Instance, score: Array, run: Run) -> Outcome:
    """A solution of highest total score, with levels that prove it so."""
    return simplify_and_solve(instance.scored(score), run.aside())


def heaviest_within(instance: Instance, allowed: Array | None, score: Array, run: Run) -> Array | None:
    if allowed is None:
        return heaviest(instance, score, run).solution
    elements = np.flatnonzero(allowed)
    solution = heaviest(instance.scored(score).restricted(elements), score[elements], run).solution
    return None if solution is None else elements[solution]


def any_solution(instance: Instance, run: Run) -> Array | None:
    if instance.free_exit:
        return instance.start[1:] - 1
    return heaviest(instance, np.zeros(instance.size, np.int64), run).solution
