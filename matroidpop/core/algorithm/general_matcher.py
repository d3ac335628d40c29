"""Intersecting the level matroid with "one element per agent", on any matroid.

Let C(i) be the elements of level at most i. The level matroid is the direct sum of the
minors (M | C(i)) / C(i - 1), with M truncated to one element per agent. We never build it.
We keep a base B of least total level: then an element's circuit in the level matroid is its
circuit in B, cut down to its own level. Members of B that no agent holds are *fillers*.

A circuit can be long, while a good independent set tells at once whether an element fits. So where many elements
of a level are to be tested against the same members, those members are *taken out* of the base for a while.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from ...base.arrays import FAR, Array
from ...base.run import Run, check_clock
from ..independent_set import Memo, fill
from ..instance import Crowd, Instance
from ..oracles import contradiction, swap

CROWDS_TRIED = 200
MEMBERS_SEARCHED = 50_000
FEW_QUESTIONS = 16  # up to here, circuits are cheaper than taking members out
MOST_PASSES = 30  # over one level; a longer chain of moves is followed by circuits


class GeneralMatcher:
    def __init__(self, instance: Instance, order: Array) -> None:
        """Start from the base that the greedy algorithm takes from `order`, held by nobody."""
        self._owner: list[int] = instance.owner.tolist()
        self._base = instance.matroid.basis(order.tolist(), instance.agents)
        self._held = [-1] * instance.agents
        self._exits = instance.exits
        self._out: dict[int, set[int]] = defaultdict(set)  # per level, the members that are taken out
        self._open_level: int | None = None  # while matching, the level whose fillers are taken out

    @property
    def base(self) -> Array:
        return np.array(sorted(self._members()), np.int64)

    def _members(self) -> set[int]:
        return self._base.members.union(*self._out.values())

    @property
    def held(self) -> Array:
        """Per agent, its element or -1."""
        return np.array(self._held, np.int64)

    def match(self, levels: Array, usable: Array, run: Run) -> None:
        """Let as many agents as can hold a usable element, starting from the last round's."""
        self._look_at(levels, usable)
        # No question is asked above this level but of free exits, so its fillers need only be counted.
        level = int(min(levels[~self._exits].max(initial=-FAR), levels[self.base].max(initial=-FAR)))
        is_open = len(self._fillers[level]) > FEW_QUESTIONS
        fillers = sorted(self._fillers[level]) if is_open else []
        self._take_out(level, self._base.members.intersection(fillers))
        self._out[level].difference_update(fillers)
        self._put_back(FAR)
        if is_open:
            self._open_level = level
            self._take_what_fits(level)
        self._search_from_each(run)
        if is_open:
            self._open_level = None
            fill(self._base, [e for e in fillers if e not in self._base.members], len(self._held))
            if len(self._base.members) < len(self._held):
                raise contradiction("an independent set cannot be completed from a larger one")
            self._look_at(levels, usable)

    def _take_what_fits(self, level: int) -> None:
        """Serve the waiting agents who displace nobody, in one greedy pass."""
        waiting = (agent for agent, element in enumerate(self._held) if element < 0)
        options = [e for agent in waiting for e in self._usable[agent] if self._level[e] == level]
        self._base._expect(options)
        for element in options:
            check_clock()
            if self._held[self._owner[element]] < 0 and self._frees(element, self._fillers):
                self._exchange([], [element])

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
        stuck = set(self._held)
        options = defaultdict(list)
        passes = Counter[int]()
        for agent, elements in self._usable.items():
            for element in elements:
                if 0 <= self._held[agent] != element:
                    options[self._level[element]].append(element)
        changed = {level for level, members in freed.items() if members}
        while changed:
            run.check()
            level = max(changed)
            changed.remove(level)
            passes[level] += 1
            # A chain of moves takes few passes whichever way it runs, as each pass reverses the order.
            options[level] = [e for e in reversed(options[level]) if self._held[self._owner[e]] in stuck]
            for spare in self._unspanned_among(
                options[level], level, freed[level], in_bulk=passes[level] <= MOST_PASSES
            ):
                held = self._held[self._owner[spare]]
                if held in stuck:
                    stuck.remove(held)
                    self._moves.append((held, spare))
                    freed[self._level[held]].add(held)
                    changed.add(self._level[held])
        return self._unspanned_without(freed)

    def _unspanned_without(self, freed: dict[int, set[int]]) -> Array:
        """A mask of the elements outside the span of the base, once the members `freed` at each level have left it."""
        mask = np.zeros(len(self._level), bool)
        at_level = defaultdict(list)
        for element, level in enumerate(self._level):
            at_level[level].append(element)
        for level in sorted((level for level, members in freed.items() if members), reverse=True):
            mask[list(self._unspanned_among(at_level[level], level, freed[level], in_bulk=True))] = True
        return mask

    def _unspanned_among(self, elements: list[int], level: int, leaving: set[int], *, in_bulk: bool) -> Iterator[int]:
        """Yield those elements of a level that would fit if `leaving` left. In bulk, that set is read only once."""
        self._put_back(level)
        base = self._base
        in_bulk = in_bulk and len(elements) > FEW_QUESTIONS
        if in_bulk:
            self._take_out(level, leaving & base.members)
        for element in elements:
            check_clock()
            if element in leaving or (
                element not in base.members and (base.fits(element) if in_bulk else base.fits_without(element, leaving))
            ):
                yield element

    def _take_out(self, level: int, members: Iterable[int]) -> None:
        for member in sorted(members):
            self._base.remove(member)
            self._out[level].add(member)

    def _put_back(self, above: int) -> None:
        """Restore the levels below this one. Members of higher levels are in none of its elements' circuits."""
        members = [e for level in sorted(self._out) if level < above for e in sorted(self._out.pop(level))]
        if members:
            self._base._expect(members)
            swap(self._base, (), members)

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
            self._memos.clear()
            for _ in self._search(agent, before):
                if best and len(before) >= len(best):
                    break
            else:
                if not best or len(before) + 1 < len(best):
                    best = [agent, *(self._owner[element] for element in before)]
            for element in before:
                self._unseen[self._level[element]].add(element)
            searched += len(before)
            if searched > MEMBERS_SEARCHED:
                break
        elements = sorted(e for agent in best for e in self._usable[agent])
        return Crowd(np.sort(best), np.array(elements, np.int64), len(best) - 1) if best else None

    def _look_at(self, levels: Array, usable: Array) -> None:
        self._level: list[int] = levels.tolist()
        members = self._members()
        self._out = self._by_level(set[int]().union(*self._out.values()))
        self._usable: dict[int, list[int]] = defaultdict(list)
        self._held = [e if e >= 0 and usable[e] else -1 for e in self._held]
        for element in usable.nonzero()[0].tolist():
            agent = self._owner[element]
            self._usable[agent].append(element)
            if self._held[agent] < 0 and element in members:
                self._held[agent] = element
        self._memos: dict[int, Memo] = defaultdict(dict)  # per level, for the searches since the last exchange
        self._unseen = self._by_level(e for e in self._held if e >= 0)
        self._fillers = self._by_level(members.difference(self._held))

    def _by_level(self, elements: Iterable[int]) -> dict[int, set[int]]:
        groups = defaultdict(set)
        for element in elements:
            groups[self._level[element]].add(element)
        return groups

    def _frees(self, element: int, leaving: dict[int, set[int]]) -> bool:
        """Would the element fit in the level matroid if `leaving` left the base?"""
        among = leaving[self._level[element]]
        if element in self._base.members or not among:
            return element in among and self._level[element] != self._open_level
        if self._level[element] == self._open_level:
            return self._base.fits(element)
        return self._base.fits_without(element, among)

    def _search(self, agent: int, before: dict[int, int]) -> Iterator[int]:
        """Breadth first, yield the elements that the agent, or one it displaces, could take.

        `before` records which element displaces each member. Members reached leave `_unseen`.
        """
        yield from self._usable[agent]
        queue = [agent]
        for mover in queue:
            check_clock()
            for element in self._usable[mover]:
                if element not in self._base.members:
                    unseen = self._unseen[self._level[element]]
                    memo = self._memos[self._level[element]]
                    for member in self._base._newly_replaceable(element, unseen, memo) if unseen else ():
                        unseen.remove(member)
                        before[member] = element
                        queue.append(self._owner[member])
                        yield from self._usable[queue[-1]]

    def _augment(self, agent: int) -> None:
        # Members that a failed search reached stay out of `_unseen`: no later path can use them.
        before: dict[int, int] = {}
        end = next((e for e in self._search(agent, before) if self._frees(e, self._fillers)), None)
        if end is None:
            return
        fillers = self._fillers[self._level[end]]
        entering = [end]
        leaving = []
        if self._level[end] != self._open_level:
            leaving.append(end if end in fillers else self._base.one_replaceable(end, fillers))
        while (displaced := self._held[self._owner[entering[-1]]]) >= 0:
            leaving.append(displaced)
            entering.append(before[displaced])
        for element in before:
            self._unseen[self._level[element]].add(element)
        self._exchange(leaving, entering)

    def _exchange(self, leaving: list[int], entering: list[int]) -> None:
        """Exchange members along an augmenting path, given from its filler on. At the open level it has no filler."""
        fillers = self._fillers[self._level[entering[0]]]
        displaced = leaving
        if len(leaving) < len(entering):
            fillers.pop()
        else:
            fillers.remove(leaving[0])
            displaced = leaving[1:]
        stays = int(leaving[:1] == entering[:1])
        swap(self._base, leaving[stays:], entering[stays:])
        self._memos.clear()
        for element in displaced:
            self._unseen[self._level[element]].remove(element)
        for element in entering:
            self._held[self._owner[element]] = element
            self._unseen[self._level[element]].add(element)
