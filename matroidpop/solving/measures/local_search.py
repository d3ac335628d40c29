"""A probable solution of a large problem, by taking over pieces of those that are popular in sampled profiles.

Two solutions differ in independent exchanges. Each is tried alone, and kept if it raises the chance.
"""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from ...base.arrays import Array, grouped
from ...base.run import Run
from ...core.algorithm.admissible import admissible
from ...core.instance import Instance
from ...core.margins import SUM
from ..engines import pick_engine, run_engine
from ..optimising.slackness import Objective, OptimalFace
from .incumbent import Incumbent

PATIENCE = 200  # profiles in a row that bring no gain
COST_PER_HALVING = 4


def improve(incumbent: Incumbent, rng: np.random.Generator, run: Run) -> Iterator[None]:
    """Search, and yield after each profile so that other components get their turns."""
    instance = incumbent.instance
    chances = np.zeros((instance.agents, instance.margins.ranks.shape[1]))
    for row, its_chances in zip(chances, incumbent.chances):
        row[: len(its_chances)] = its_chances
    last_ranking = np.array(list(map(len, incumbent.chances))) - 1
    drawn = chances.argmax(axis=1)
    tried: set[bytes] = set()
    idle = 0
    while idle < PATIENCE and incumbent.best_chance < 1:
        before = incumbent.best_chance
        for candidate in _candidates(instance, chances, drawn, run):
            _take_over(incumbent, candidate, tried, run)
        idle = 0 if incumbent.best_chance > before else idle + 1
        run.report(f"the best chance so far is at least {float(incumbent.best_chance):.3g}")
        drawn = np.minimum((rng.random((instance.agents, 1)) >= chances.cumsum(axis=1)).sum(axis=1), last_ranking)
        yield


def _take_over(incumbent: Incumbent, candidate: Array, tried: set[bytes], run: Run) -> None:
    """Offer the candidate, and then each of its exchanges that has not been tried."""
    if not incumbent.best_chance:
        incumbent.best = candidate  # At least it is popular in some profile.
    incumbent.offer(candidate, run)
    if not incumbent.best_chance:
        return
    for agents in _exchanges(incumbent.instance, incumbent.best, candidate):
        key = incumbent.best[agents].tobytes() + candidate[agents].tobytes()
        if key not in tried:
            tried.add(key)
            changed = incumbent.best.copy()
            changed[agents] = candidate[agents]
            incumbent.offer(changed, run)


def _in_profile(instance: Instance, drawn: Array) -> Instance:
    ranks = instance.margins.ranks[np.arange(instance.size), drawn[instance.owner]]
    return evolve(instance, layers=(evolve(instance.margins, ranks=ranks[:, None], rule=SUM, in_order=False),))


def _candidates(instance: Instance, chances: Array, drawn: Array, run: Run) -> Iterator[Array]:
    """The solution that a profile's certificate is likeliest to prove popular, and the profile's own."""
    run.check()
    profile = _in_profile(instance, drawn)
    outcome = run_engine(pick_engine(profile, None), profile, None, run.aside())
    if outcome.solution is None:
        return
    (levels,) = outcome.levels()
    likelihood = np.zeros(instance.size)
    for ranking, chance in enumerate(chances.T):
        margins = _in_profile(instance, np.full(instance.agents, ranking)).margins
        likelihood += chance[instance.owner] * admissible(margins, levels)
    cost = np.rint(-COST_PER_HALVING * np.log2(np.maximum(likelihood, 1e-9))).astype(np.int64)
    face = OptimalFace(profile, None, (levels,), [outcome.solution])
    likeliest = face.best(likelihood > 0, run, Objective(instance, cost, None))
    if likeliest is not None:
        yield likeliest
    yield outcome.solution


def _exchanges(instance: Instance, solution: Array, other: Array) -> list[Array]:
    return grouped(np.flatnonzero(solution != other), instance.exchange_of(solution, other))
