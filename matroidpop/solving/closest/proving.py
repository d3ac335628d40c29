"""Building the proof of the lower bound that a search has reached, when it is asked for."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.arrays import Array, grouped
from ...base.run import Run, side_run
from ...core.instance import Outcome
from ...core.separation import Separated, Separation
from ..engines import pick_engine
from ..finding import find
from ..proofs.building import refute
from ..proofs.lower_bounds import LowerBoundProof, problem_of, written_prices
from ..reductions.chain import Chain
from ..reductions.common_weight import least_vote
from ..rivals import contest
from ..task import Task
from .by_components import SearchByComponents
from .price_search import PriceSearch
from .relaxation import PricedBound, pricings_of

# Where exact search has found the bound of a small component, prices get a few steps to prove it after all.
SMALL = 500  # elements
MOST_STEPS = 100

Written = dict[str, Any]


def prove_bound(
    task: Task, solution: Array, bound: int, none: Outcome | None, search: SearchByComponents | None
) -> LowerBoundProof | None:
    """The proof, or None if the bound rests on exact search. `none` is the outcome that ruled out a margin of 0."""
    components: list[Written] = []
    if 0 < bound <= least_vote(task.problem.instance) and none is not None:
        components = list(filter(None, [_refuted(task, none)]))
    elif bound > 0 and search is not None:
        components = list(_components(task, solution, search, side_run()))
    if sum(component["bound"] for component in components) < bound:
        return None
    return LowerBoundProof(task.problem, bound, solution, task.outward_allowed, components)


def _components(task: Task, solution: Array, search: SearchByComponents, run: Run) -> Iterator[Written]:
    """First come the bounds that prices have given during the search, and then those of the other components."""
    problem = task.problem
    is_left = np.ones(problem.instance.agents, bool)
    for own in search.searches:
        alone = search.separation.separated(own.agents) if own.relaxation else None
        if alone and own.relaxation and own.relaxation.lower_bound >= max(own.lower_bound, 1):
            is_left[alone.agents] = False
            yield _written(task, alone, own.relaxation.best_bound())
    for agents, margin in _losing(task, solution, search.separation, is_left, run):
        alone = search.separation.separated(agents)
        assert alone is not None
        is_worth_pricing = margin > least_vote(alone.instance) and alone.instance.size <= SMALL
        priced = _priced_afresh(alone, task.outward_allowed, margin, run) if is_worth_pricing else None
        if priced:
            yield _written(task, alone, priced)
        elif len(agents) < len(is_left):
            refuted = _refuted_alone(task, alone, run)
            if refuted:
                yield {"agents": _names(task, alone)} | refuted


def _losing(
    task: Task, solution: Array, separation: Separation, is_left: Array, run: Run
) -> Iterator[tuple[Array, int]]:
    """The agents of each component that is left and in which the solution loses a vote, with its margin there."""
    instance = task.problem.instance
    if not is_left.any():
        return
    whole = contest(instance, solution, run)
    if len(instance.layers) > 1 or task.problem.preferences.stand_ins:
        yield np.arange(instance.agents), whole.margin
        return
    margins = np.zeros(separation.label.max() + 1, np.int64)
    np.add.at(margins, separation.label, instance.margins.vote(whole.rival(0), solution))
    for agents in grouped(np.flatnonzero(is_left & (margins[separation.label] > 0)), separation.label):
        yield agents, int(margins[separation.label[agents[0]]])


def _names(task: Task, alone: Separated) -> list[Any] | None:
    everyone = task.problem.preferences.agents
    return None if len(alone.agents) == len(everyone) else [everyone[agent] for agent in alone.agents.tolist()]


def _written(task: Task, alone: Separated, priced: PricedBound) -> Written:
    prices = written_prices(task.problem.preferences, alone, priced.pricing, priced.proof)
    return {"agents": _names(task, alone), "bound": priced.bound, "layer": priced.layer, **prices}


def _refuted(task: Task, none: Outcome) -> Written | None:
    refutation = refute(task, none)
    if refutation is None:
        return None
    return {"bound": least_vote(task.problem.instance), "refutation": refutation.to_dict(compact=True)}


def _refuted_alone(whole: Task, alone: Separated, run: Run) -> Written | None:
    allowed = None if whole.outward_allowed is None else whole.outward_allowed[alone.elements]
    task = Task(problem_of(whole.problem, alone), Chain(alone.instance), allowed, allowed)
    outcome = find(alone.instance, allowed, pick_engine(alone.instance, None), run)
    return _refuted(task, outcome) if outcome.solution is None else None


def _priced_afresh(alone: Separated, allowed: Array | None, bound: int, run: Run) -> PricedBound | None:
    for layer, pricing in enumerate(pricings_of(alone, allowed)):
        search = PriceSearch(pricing, bound, None, run)
        for _ in range(MOST_STEPS if search.entries <= 20 * SMALL else 0):
            if search.can_go_on:
                search.step()
        if search.lower_bound == bound:
            return PricedBound(bound, layer, pricing, search.proof(bound))
    return None
