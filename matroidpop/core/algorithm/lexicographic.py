"""The level algorithm as the paper prints it: one flat shrinks per round.

Csáji, "Popular Matchings under Preference Variation and an Algorithm for Popular Common Bases
with Integral Comparison Margins", "The level algorithm". The step numbers are the paper's.
Its chain C_1, ..., C_p is held as levels: C_i is the set of elements of level at most i.
"""

from collections.abc import Collection
from functools import partial

import numpy as np

from ...base.arrays import Array
from ...base.run import Round, Run
from ..independent_set import IndependentSet
from ..instance import Instance, Outcome
from ..intersection import weighted_intersection
from ..matroid import Matroid
from ..oracles import contradiction
from .admissible import admissible


def solve_lexicographically(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    matroid = instance.matroid
    r = instance.agents
    if len(matroid.greedy(matroid.ground, r)) < r:
        return Outcome(None)
    most_flats = (r + 1) * instance.margins.bound  # with W = 0, the first round decides
    levels = np.ones(instance.size, np.int64)
    p = 1
    while True:
        run.counts["rounds"] += 1
        # Step 1.
        usable = admissible(instance.margins, levels) & (True if allowed is None else allowed)
        # Step 2, with the paper's weights as exact integers.
        elements = np.flatnonzero(usable)
        # One of level l is in C_l, ..., C_p, and C_i weighs (r + 1)^(p - i), which is a geometric series.
        weights = [((r + 1) ** (p - level + 1) - 1) // r for level in levels[elements].tolist()]
        picked = heaviest_common_set(instance, elements, weights, run)
        # Step 3.
        greedy = np.array(matroid.greedy(np.argsort(levels, kind="stable").tolist(), r), np.int64)
        ours, ranks = (np.bincount(levels[subset], minlength=p + 1).cumsum() for subset in (picked, greedy))
        j = int((ours < ranks).argmax()) if (ours < ranks).any() else None
        # Step 4.
        raised = np.zeros(0, np.int64)
        if j is not None:
            kept = matroid.basis(picked[levels[picked] <= j].tolist())
            flat = np.flatnonzero(levels == j).tolist()
            raised = np.array([e for e in flat if e not in kept.members and kept.fits(e)], np.int64)
        if run.on_round:
            run.on_round(Round(levels.copy(), picked, raised, first_level=1))
        if j is None:
            return Outcome(picked, partial(tuple, [levels]))
        if not len(raised):
            raise contradiction("a set spans a flat of higher rank")
        levels[raised] += 1
        p += j == p
        # Step 5.
        if p > most_flats:
            return Outcome(None)
        run.report(f"round {run.counts['rounds']:,}: {p:,} flats of at most {most_flats:,}")


def heaviest_common_set(instance: Instance, elements: Array, weights: list[int], run: Run) -> Array:
    run.check()
    first = _OnePerAgent(instance.owner[elements].tolist())
    second = instance.matroid.select(elements)
    best = weighted_intersection(first, second, dict(enumerate(weights)), check=run.check)
    return elements[np.sort(np.array(list(best), np.int64))]


class _OnePerAgent(Matroid):
    def __init__(self, owner: list[int]) -> None:
        super().__init__(range(len(owner)))
        self._owner = owner

    def independent_set(self) -> IndependentSet:
        return _Holdings(self._owner)


class _Holdings(IndependentSet):
    def __init__(self, owner: list[int]) -> None:
        super().__init__()
        self._owner = owner

    def circuit(self, element: int) -> Collection[int] | None:
        return [member for member in self.members if self._owner[member] == self._owner[element]] or None
