"""Intersecting the level matroid with "one element per agent", on any matroid.

Let C(i) be the elements of level at most i. The level matroid is the direct sum of the
minors (M | C(i)) / C(i - 1), with M truncated to one element per agent. We never build it.
We keep a base B of least total level: then an element's circuit in the level matroid is its
circuit in B, cut down to its own level. Members of B that no agent holds are *fillers*.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator

import numpy as np

from ...base.arrays import Array
from ...base.run import Run, check_clock
from ..instance import Crowd, Instance
from ..intersection import swap

CROWDS_TRIED, MEMBERS_SEARCHED = 200, 50_000


class GeneralMatcher:
    def __init__(self, instance: Instance, order: Array) -> None:
        """Start from the base that the greedy algorithm takes from `order`, held by nobody."""
        self._owner: list[int] = instance.owner.tolist()
        self._base = instance.matroid.basis(order.tolist(), instance.agents)
        self._held = [-1] * instance.agents

    @property
    def base(self) -> Array:
        return np.array(sorted(self._base.members), np.int64)

    @property
    def held(self) -> Array:
        """Per agent, its element or -1."""
        return np.array(self._held, np.int64)

    def match(self, levels: Array, usable: Array, run: Run) -> None:
        """Let as many agents as can hold a usable element, starting from the last round's."""
        self._look_at(levels, usable)
        self._search_from_each(run)

    def _search_from_each(self, run: Run) -> None:
        for agent, element in enumerate(self._held):
            if element < 0:
                run.check()
                self._augment(agent)
                run.counts["searches"] += 1

    def unspanned(self, levels: Array, run: Run, filler: int = -1) -> Array:
        """A mask of the elements outside the span of those whose holders cannot move on."""
        self._moves: list[tuple[int, int]] = []
        freed = self._fillers if filler < 0 else self._by_level([filler])
        stuck = [e for members in self._unseen.values() for e in members]
        while True:
            run.check()
            staying = []
            for element in stuck:
                spare = next((other for other in self._usable[self._owner[element]] if self._frees(other, freed)), None)
                if spare is not None:
                    self._moves.append((element, spare))
                    freed[self._level[element]].add(element)
                else:
                    staying.append(element)
            if len(staying) == len(stuck):
                return np.array([self._frees(e, freed) for e in range(len(levels))], bool)
            stuck = staying[::-1]  # a chain of moves then takes few passes whichever way it runs

    def moves(self) -> tuple[Array, Array]:
        held, spare = np.array(self._moves, np.int64).reshape(-1, 2).T
        return held, spare

    def crowd(self, levels: Array, usable: Array, held: Array) -> Crowd | None:
        """A small set of agents that no search can satisfy, after a last round that held `held`."""
        self._held = held.tolist()
        self._look_at(levels, usable)
        best: list[int] = []
        searched = 0
        for agent in np.flatnonzero(held < 0)[:CROWDS_TRIED].tolist():
            before: dict[int, int] = {}
            for _ in self._search(agent, before):
                if best and len(before) >= len(best):
                    break
            else:
                if not best or len(before) + 1 < len(best):
                    best = [agent, *(self._owner[element] for element in before)]
            for element in before:
                self._unseen[self._level[element]].add(element)
            if (searched := searched + len(before)) > MEMBERS_SEARCHED:
                break
        elements = sorted(e for agent in best for e in self._usable[agent])
        return Crowd(np.sort(best), np.array(elements, np.int64), len(best) - 1) if best else None

    def _look_at(self, levels: Array, usable: Array) -> None:
        self._level: list[int] = levels.tolist()
        self._usable: dict[int, list[int]] = defaultdict(list)
        self._held = [e if e >= 0 and usable[e] else -1 for e in self._held]
        for element in usable.nonzero()[0].tolist():
            self._usable[agent := self._owner[element]].append(element)
            if self._held[agent] < 0 and element in self._base.members:
                self._held[agent] = element
        self._unseen = self._by_level(e for e in self._held if e >= 0)
        self._fillers = self._by_level(self._base.members.difference(self._held))

    def _by_level(self, elements: Iterable[int]) -> dict[int, set[int]]:
        groups = defaultdict(set)
        for element in elements:
            groups[self._level[element]].add(element)
        return groups

    def _frees(self, element: int, leaving: dict[int, set[int]]) -> bool:
        """Would the element fit in the level matroid if `leaving` left the base?"""
        among = leaving[self._level[element]]
        if element in self._base.members or not among:
            return element in among
        return self._base.fits_without(element, among)

    def _search(self, agent: int, before: dict[int, int]) -> Iterator[int]:
        """Breadth first, yield the elements that the agent, or one it displaces, could take.

        `before` records which element displaces each member. Members reached leave `_unseen`.
        """
        queue = deque([agent])
        while queue:
            check_clock()
            options = self._usable[queue.popleft()]
            yield from options
            for element in options:
                if element not in self._base.members:
                    unseen = self._unseen[self._level[element]]
                    for member in self._base.replaceable(element, unseen) if unseen else ():
                        unseen.remove(member)
                        before[member] = element
                        queue.append(self._owner[member])

    def _augment(self, agent: int) -> None:
        # Members that a failed search reached stay out of `_unseen`: no later path can use them.
        before: dict[int, int] = {}
        end = next((e for e in self._search(agent, before) if self._frees(e, self._fillers)), None)
        if end is None:
            return
        fillers = self._fillers[self._level[end]]
        filler = end if end in fillers else self._base.one_replaceable(end, fillers)
        entering, leaving = [end], [filler]
        while (displaced := self._held[self._owner[entering[-1]]]) >= 0:
            leaving.append(displaced)
            entering.append(before[displaced])
        for element in before:
            self._unseen[self._level[element]].add(element)
        self._exchange(leaving, entering)

    def _exchange(self, leaving: list[int], entering: list[int]) -> None:
        """Exchange members along an augmenting path, which is given from its filler on."""
        stays = int(leaving[0] == entering[0])
        swap(self._base, leaving[stays:], entering[stays:])
        self._fillers[self._level[leaving[0]]].remove(leaving[0])
        for element in leaving[1:]:
            self._unseen[self._level[element]].remove(element)
        for element in entering:
            self._held[self._owner[element]] = element
            self._unseen[self._level[element]].add(element)
