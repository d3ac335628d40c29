"""The level algorithm on arborescences and branchings."""

import numpy as np

from ...base.arrays import Array, mask_of
from ...base.run import Run
from ...core.instance import Instance, Outcome
from ...core.levels import Climb
from ...core.margins import SCORE
from .arcs import ArcMatroid
from .edmonds import heaviest_arborescence
from .matcher import GraphMatcher

FIRST_GUESS = 32  # rounds


def solve(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    arcs = instance.matroid
    assert isinstance(arcs, ArcMatroid)
    if instance.margins.rule == SCORE and allowed is None:
        return heaviest_arborescence(arcs, instance.start, instance.margins.score)
    climb = Climb(instance, allowed, run, GraphMatcher)
    rounds, next_guess = 0, FIRST_GUESS
    while not (outcome := climb.round()):
        rounds += 1
        if rounds == next_guess and not instance.free_exit:
            next_guess *= 4
            if outcome := _guess(instance, arcs, allowed, climb.matcher.held):
                break
    return outcome


def _guess(instance: Instance, arcs: ArcMatroid, allowed: Array | None, held: Array) -> Outcome | None:
    """Complete what is held, and follow best rivals a few times in case one is popular.

    A ladder needs a round per agent but has few solutions, so this ends it early.
    """
    score = mask_of(held[held >= 0], instance.size).astype(np.int64)
    solution = heaviest_arborescence(arcs, instance.start, score).solution
    for _ in range(3):
        if solution is None:
            return None
        score = instance.margins.against(solution)
        rival = heaviest_arborescence(arcs, instance.start, score)
        if score[rival.solution].sum() == 0:
            return Outcome(solution, rival.levels) if allowed is None or allowed[solution].all() else None
        solution = rival.solution
    return None
