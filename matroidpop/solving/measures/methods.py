"""Other ways to allocate, each exact on any matroid. A `rank` is an element's, from 1; being left out has the last."""

from collections import deque
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from ...base.arrays import Array, dense_ranks
from ...base.run import Run
from ...core.algorithm.admissible import admissible
from ...core.instance import Instance
from ..engines import any_solution, heaviest


def rank_maximal(instance: Instance, rank: Array, left_out: Array, run: Run) -> Array:
    """A solution with as many first choices as can be, then as many second choices, and so on."""
    return _best_in_turn(instance, ((rank == r) & ~left_out for r in np.unique(rank[~left_out])), run)


def least_rank_sum(instance: Instance, rank: Array, left_out: Array, run: Run) -> Array:
    """A solution of least total rank among those that place the most agents."""
    return _best_in_turn(instance, [~left_out, -rank * ~left_out], run)


def _best_in_turn(instance: Instance, scores: Iterable[Array], run: Run) -> Array:
    """The best by the first score; among those, by the second; and so on.

    The best solutions so far are those that use only admissible elements and have the least total level.
    """
    solution = any_solution(instance, run)
    elements = np.flatnonzero(~instance.matroid.loops())
    height = np.zeros(len(elements), np.int64)
    for score in scores:
        score = score[elements].astype(np.int64)
        if not score.any():
            continue
        outweighing = instance.agents * int(np.ptp(score)) + 1 if height.any() else 0
        part = instance.restricted(elements).scored(score - outweighing * height)
        outcome = heaviest(part, part.margins.score, run)
        solution = elements[outcome.solution]
        (levels,) = outcome.levels()
        is_tight = admissible(part.margins, levels)
        elements = elements[is_tight]
        height = dense_ranks(levels[is_tight])
    assert solution is not None
    return solution


def serial_dictatorship(instance: Instance, rank: Array, order: Array, run: Run) -> Array:
    """Each agent in turn secures the best tie class that leaves a solution, in which those before it keep theirs."""
    turns = _Turns(instance, run)
    rank_of = rank.tolist().__getitem__
    for agent in order.tolist():
        run.check()
        turns.choose(agent, [list(tie) for _, tie in groupby(sorted(turns.usable[agent], key=rank_of), rank_of)])
    return np.array(turns.held, np.int64)


class _Turns:
    """Keeps a solution, in which those whose turn is to come hold anything; or nothing, if they can be left out."""

    def __init__(self, instance: Instance, run: Run) -> None:
        start = None if instance.free_exit else any_solution(instance, run)
        self.held: list[int] = [-1] * instance.agents if start is None else start.tolist()
        self.usable = [list(range(*ends)) for ends in zip(instance.start.tolist(), instance.start[1:].tolist())]
        self._owner: list[int] = instance.owner.tolist()
        self._kept = instance.matroid.basis(element for element in self.held if element >= 0)

    def choose(self, agent: int, ties: list[list[int]]) -> None:
        if self.held[agent] in ties[0]:
            self.usable[agent] = ties[0]
            return
        if self.held[agent] >= 0:
            self._kept.remove(self.held[agent])
        self.held[agent] = -1
        before: dict[int, int] = {}  # per member reached, the element that would displace it
        for self.usable[agent] in ties:
            end = self._search(agent, before)
            if end is not None:
                self._shift(end, before)
                break

    def _search(self, agent: int, before: dict[int, int]) -> int | None:
        """Breadth first, for an element that fits and that the agent, or one whom it displaces, may take."""
        queue = deque([agent])
        while queue:
            mover = queue.popleft()
            circuits = {e: self._kept.circuit(e) for e in self.usable[mover] if e != self.held[mover]}
            for element, circuit in circuits.items():
                if circuit is None:
                    return element
            for element, circuit in circuits.items():
                for member in sorted(set(circuit or ()).difference(before)):
                    before[member] = element
                    queue.append(self._owner[member])
        return None

    def _shift(self, end: int, before: dict[int, int]) -> None:
        entering = [end]
        while (displaced := self.held[self._owner[entering[-1]]]) >= 0:
            self._kept.remove(displaced)
            entering.append(before[displaced])
        for element in entering:
            self._kept.add(element)
            self.held[self._owner[element]] = element
