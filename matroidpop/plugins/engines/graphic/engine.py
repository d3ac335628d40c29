"""The level algorithm on a graph, with shortcuts between its rounds."""

from itertools import count

import numpy as np

from ....base.arrays import FAR, Array, mask_of
from ....base.run import Run
from ....core.algorithm.admissible import needs
from ....core.algorithm.heaviest import has_many_scores, heaviest_by_shortest_paths
from ....core.algorithm.levels import LARGE_VOTES, LevelAlgorithm
from ....core.forms.arc_matroid import ArcMatroid
from ....core.instance import Instance, Outcome
from ....core.margins import SCORE
from .dijkstra import Dijkstra
from .edmonds import heaviest_arborescence
from .matcher import GraphMatcher

FIRST_SHORTCUT = 4  # rounds
FIRST_GUESS = 2 * FIRST_SHORTCUT  # under small votes, before any leap, as those are slow on a ladder
FEW_RAISED = 0.15  # of the edges; under small votes, leaps save time only if a round raises fewer
MOST_JUMPS = 20  # in a row
WORK_PER_EDGE = 40  # for the leaps between two rounds


def solve(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    arcs = instance.matroid
    if isinstance(arcs, ArcMatroid) and instance.margins.rule == SCORE and allowed is None:
        return heaviest_arborescence(arcs, instance.start, instance.margins.score)
    if has_many_scores(instance, allowed):
        return heaviest_by_shortest_paths(instance, run)
    rooted = arcs if isinstance(arcs, ArcMatroid) and not instance.free_exit else None
    algorithms = [_GraphAlgorithm(instance, allowed, run)]
    next_guess = FIRST_GUESS
    for rounds in count(1):
        for algorithm in algorithms:
            outcome = algorithm.advance()
            if outcome:
                return outcome
        if rooted and rounds == FIRST_SHORTCUT and _may_lift(algorithms[0]) and not run.on_round:
            algorithms.insert(0, _GraphAlgorithm(instance, allowed, run))
            algorithms[0].lift(np.flatnonzero((rooted.head == rooted.root) & ~rooted.loops()))
        if rooted and rounds == next_guess:
            next_guess *= 8
            outcome = _guess(instance, rooted, allowed, algorithms[-1].matcher.held)
            if outcome:
                return outcome
    raise AssertionError


def _may_lift(algorithm: LevelAlgorithm) -> bool:
    """With large votes, the arcs to the root may drag all others up by many small steps, which lifting them spares.

    But a "none" can also come sooner from level 0. So a lifted and a plain algorithm take turns.
    """
    return algorithm.bound > LARGE_VOTES and 4 * algorithm.ceiling < FAR


class _GraphAlgorithm(LevelAlgorithm):
    matcher: GraphMatcher

    def __init__(self, instance: Instance, allowed: Array | None, run: Run) -> None:
        super().__init__(instance, allowed, run, GraphMatcher)
        self._rounds = 0
        self._sparse_rounds = 0
        self._leaps: Dijkstra | None = None

    def advance(self) -> Outcome | None:
        """The shortcuts only raise levels. A round follows them, and decides."""
        self._rounds += 1
        if self._shortcuts_pay() and not self.is_chasing and not self._run.on_round:
            self._take_shortcuts()
        outcome = self.round()
        self._sparse_rounds += self.last_raised < FEW_RAISED * len(self.levels)
        return outcome

    def _shortcuts_pay(self) -> bool:
        if self.bound > LARGE_VOTES:
            return self._rounds > FIRST_SHORTCUT or self.floor > 0
        return self._sparse_rounds >= 2 * FIRST_SHORTCUT

    def _take_shortcuts(self) -> None:
        instance = self._instance
        matcher = self.matcher
        levels = self.levels
        is_large = self.bound > LARGE_VOTES
        top = self.ceiling if instance.free_exit else min(matcher.top(levels), self.ceiling + 1)
        for _ in range(MOST_JUMPS if is_large else 0):
            self.note_new_levels()
            if not matcher.jump(levels, np.minimum(needs(instance.margins, levels), top)):
                break
        matcher.hold_only(self.admissible & self.allowed)
        self._leaps = self._leaps or Dijkstra(instance, self.allowed)
        work = WORK_PER_EDGE * instance.size
        self._leaps.take(levels, matcher.in_forest, matcher.held, top, work, is_fatal=top > self.ceiling, long=is_large)
        self.note_new_levels()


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
