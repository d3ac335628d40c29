"""Local search for a solution of small margin, over levels and not over solutions.

For any levels, a solution's margin is at most the total level that its elements would need,
minus the total level of a lightest base. The best solution for given levels is one weighted
intersection, and the right levels make the bound exact. A move shifts the elements of a few options.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...base.arrays import Array, offsets
from ...base.run import Run
from ...core.algorithm.admissible import needs
from ...core.checker import lightest_levels
from ..engines import heaviest_within, pick_engine, run_engine
from ..rivals import Contest
from ..task import Task


class LocalSearch:
    def __init__(self, task: Task, start: Contest, run: Run) -> None:
        instance = task.instance
        option = task.option
        self._task = task
        self._instance = instance
        self._run = run
        self.best = start
        self._rng = np.random.default_rng(0)
        self._loops = instance.matroid.loops()
        self._floor = -2 * max(layer.bound for layer in instance.layers)
        movable = np.flatnonzero(~instance.exits & ~self._loops)
        self._members = movable[np.argsort(option[movable], kind="stable")]
        _, unit, sizes = np.unique(option[movable], return_inverse=True, return_counts=True)
        self._first = offsets(sizes)
        self._unit = np.full(instance.size, -1)
        self._unit[movable] = unit
        self.units = len(sizes)
        self._levels = self._best_levels = self._dual_levels(start)
        self._value = self._best_value = math.inf

    def follow_rounds(self) -> None:
        """The levels that an engine passes through on its way to "none" are often nearly right."""
        watched = self._run.aside()
        count = len(self._instance.layers)
        watched.on_round = lambda passing: self._evaluate(
            [self._normalised(passing.levels)] * count, always_verify=True
        )
        for layer in map(self._instance.layer, range(count)):
            engine = pick_engine(layer, None)
            if engine.records:
                run_engine(engine, layer, self._task.allowed, watched)

    def wander(self, moves: int, goal: int) -> bool:
        """Anneal from the best levels so far, for a number of moves. Returns whether the margin fell."""
        before = self.best.margin
        self._value = self._evaluate(self._best_levels)
        self._levels = self._best_levels
        scale = float(np.median(self._instance.layers[0].weight))
        for move in range(moves if self.units else 0):
            if self.best.margin <= goal:
                break
            levels = self._neighbour()
            value = self._evaluate(levels)
            heat = 0.4 * scale * (1 - move / moves)
            if value <= self._value - heat * math.log(1 - self._rng.random()):
                self._levels = levels
                self._value = value
            self._run.report(f"least margin so far {self.best.margin:,}, lower bound {goal:,}")
        return self.best.margin < before

    def try_levels(self, levels: Array) -> None:
        """Try the best solution for these levels, in every layer."""
        self._evaluate([self._with_low_loops(levels)] * len(self._instance.layers))

    def offer(self, candidate: Contest) -> None:
        if self._task.problem.preferences.stand_ins:
            candidate = self._task.contest(candidate.solution, self._run)
        if candidate.margin < self.best.margin:
            self.best = candidate
            self._best_levels = self._dual_levels(candidate)
            self._best_value = math.inf

    def _dual_levels(self, candidate: Contest) -> list[Array]:
        return list(map(self._normalised, candidate.levels()))

    def _normalised(self, levels: Array) -> Array:
        """Shift the levels so that free exits, if there are any, are at 0 and the rest within 2W below."""
        levels = levels - lightest_levels(self._instance, levels)[-1]
        if self._instance.free_exit:
            levels = np.where(self._instance.exits, 0, np.clip(levels, self._floor, 0))
        return self._with_low_loops(levels)

    def _with_low_loops(self, levels: Array) -> Array:
        levels[self._loops] = levels[~self._loops].min() + 2 * self._floor
        return levels

    def _neighbour(self) -> list[Array]:
        layers = list(self._levels)
        layer = self._rng.integers(len(self._levels))
        layers[layer] = levels = layers[layer].copy()
        weights = self._instance.layers[layer].weight
        for members in self._moving():
            step = int(weights[self._instance.owner[self._rng.choice(members)]])
            now = levels[members[0]]
            at_top, at_floor = (now >= 0, now <= self._floor) if self._instance.free_exit else (False, False)
            levels[members] += -step if at_top or (not at_floor and self._rng.random() < 0.5) else step
        return layers

    def _moving(self) -> Iterator[Array]:
        """Pick the elements to move: those of one option, and sometimes those of others that its agents also list."""
        instance = self._instance
        unit = self._rng.integers(self.units)
        while unit >= 0:
            members = self._members[self._first[unit] : self._first[unit + 1]]
            yield members
            if self._rng.random() < 0.7:
                return
            agent = instance.owner[self._rng.choice(members)]
            unit = self._unit[self._rng.integers(instance.start[agent], instance.start[agent + 1])]

    def _evaluate(self, layers: list[Array], *, always_verify: bool = False) -> float:
        """A bound on the margin of the best solution for these levels, which is kept if it is a record."""
        instance = self._instance
        self._run.check()
        needed = [needs(margins, levels) for margins, levels in zip(instance.layers, layers)]
        lightest = [int(lightest_levels(instance, levels).sum()) for levels in layers]
        self._run.counts["evaluations"] += 1
        solution = heaviest_within(instance, self._task.allowed, -sum(needed[1:], needed[0]), self._run)
        assert solution is not None
        value = max(int(need[solution].sum()) - total for need, total in zip(needed, lightest))
        is_record = value < self._best_value
        if is_record:
            self._best_levels = layers
            self._best_value = value
        if is_record or always_verify:
            candidate = self._task.contest(solution, self._run)
            if candidate.margin < self.best.margin:
                self.best = candidate
                if candidate.margin < value:
                    self._levels = self._best_levels = self._dual_levels(candidate)
                    self._value = self._best_value = candidate.margin
        return value
