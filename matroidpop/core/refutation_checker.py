"""The one checker of refutations. Like that of certificates, it uses nothing of any engine.

Steps raise lower bounds on the levels of any certificate. A step is sound if its set is in surplus: any k agents who
could take something in it could between them take k + 1 independent things there. The steps end in levels that no
least certificate can have. The compact form sets the final levels at once, and shows by groups that no part of them
could be lower. docs/proofs.md has both arguments.
"""

from collections.abc import Iterable

import numpy as np

from ..base.arrays import FAR, Array, mask_of, rising_order
from ..base.run import Run
from ..compiled.checking import mark_unblocked
from .algorithm.steps import Groups, Move, Repeat, Solved, Step
from .checker import ballots
from .instance import Instance


class Unsound(Exception):
    """A proof fails. The message says where."""


def expect(condition: object, message: str) -> None:
    if not condition:
        raise Unsound(message)


def check_refutation(
    instance: Instance, bound: int, allowed: Array | None, moves: Iterable[Move], run: Run, groups: Groups | None = None
) -> None:
    """Raise `Unsound` unless the groups, and the moves after them, show that no solution of `allowed` is popular."""
    bounds = LowerBounds(instance, bound, allowed, run)
    if groups is not None:
        bounds.start_from(groups)
    for number, move in enumerate(moves, 1):
        if isinstance(move, Solved):
            return bounds.check_solved(move)
        try:
            bounds.follow(move)
            run.report(f"checking the refutation: step {number:,}")
        except Unsound as flaw:
            raise Unsound(f"step {number}: {flaw}") from None
    return expect(bounds.are_too_high() or bounds.are_all_raised(), "its steps end in no contradiction")


def check_shortage(instance: Instance, agents: Array, allowed: Array | None = None) -> None:
    """Raise `Unsound` unless these agents' elements have a rank below their number."""
    short = mask_of(agents, instance.agents)
    usable = short[instance.owner] if allowed is None else short[instance.owner] & allowed
    count = int(short.sum())
    is_short = instance.matroid.as_defined.rank_up_to(np.flatnonzero(usable), count) < count
    expect(is_short or instance.matroid.is_void, "its agents can all be served")


class LowerBounds:
    """Levels that no certificate is below. A loop's is so low that it blocks nothing."""

    def __init__(self, instance: Instance, bound: int, allowed: Array | None, run: Run) -> None:
        expect(max(instance.margins.bound, 1) <= bound <= FAR // max(instance.agents, 1), "its bound is no bound")
        self._instance = instance
        self._bound = bound
        self._run = run
        self._ballots = ballots(instance.margins)
        self._matroid = instance.matroid.as_defined
        self._is_no_loop = self._matroid.fitting(np.arange(instance.size), np.zeros(instance.size, bool), 1)
        self._allowed = self._is_no_loop if allowed is None else self._is_no_loop & allowed
        self._blocker = instance.start[instance.owner].astype(np.int32)  # per element, the one to try first
        self._no_groups = np.zeros(instance.size, np.int32)
        self.levels = np.where(self._is_no_loop, instance.exits * np.int64(bound), -FAR)

    def start_from(self, groups: Groups) -> None:
        """Set the levels of the compact form, and test its groups."""
        instance = self._instance
        raised, levels, numbers, held, spare = groups
        group = np.full(instance.size, -1, np.int32)
        owner = instance.owner
        group[raised] = numbers
        expect(np.count_nonzero(group >= 0) == len(raised), "its groups name an element twice")
        is_raised = self._is_no_loop[raised].all() and (levels > self.levels[raised]).all() and (levels <= FAR).all()
        expect(is_raised, "a group's levels must be above the starting ones, and it must have no loop")
        self.levels[raised] = levels
        is_paired = (owner[held] == owner[spare]).all() and (held != spare).all()
        entered = np.sort(owner[held] * np.int64(len(raised) + 1) + group[held])
        expect(is_paired and np.diff(entered).all(), "each entry needs an agent of its own, and two of its options")
        entries = np.column_stack([held, spare]).ravel()
        is_inside = (group[held] >= 0).all() and (group[held] == group[spare]).all()
        expect(is_inside and self.usable(entries).all(), "an entry's options must be in its group, and usable")
        needed = np.full(instance.agents, -1, np.int32)  # An agent's live elements are tight, and so in one group.
        live = raised[self.usable(raised, group)]
        needed[owner[live]] = group[live]
        needed[owner[held][needed[owner[held]] == group[held]]] = -1
        expect((needed < 0).all(), "an agent with a live element in a group has no entry there")
        expect(not len(raised) or self._are_in_surplus(group, raised, entries), "a group is not in surplus")

    def follow(self, move: Step | Repeat) -> None:
        self._run.check()
        if isinstance(move, Step):
            self._step(move)
            return
        expect(move.times >= 1, "a repeat must be taken at least once")
        before = self.levels.copy()
        for inner in move.steps:
            self.follow(inner)
        rise = self.levels - before
        amount = int(rise.max(initial=0))
        expect(((rise == 0) | (rise == amount)).all(), "a repeat must raise all that it touches alike")
        if move.times > 1:
            self._raise(np.flatnonzero(rise), amount * (move.times - 2))
            for inner in move.steps:
                self.follow(inner)

    def usable(self, elements: Array, group: Array | None = None) -> Array:
        """A mask over `elements`: those that are admissible, and not forbidden. With groups, those that are live."""
        mask = self._allowed[elements]
        owner = self._instance.owner
        group = self._no_groups if group is None else group
        mark_unblocked(self._ballots, owner, self.levels, group, self._blocker, elements, mask, size=len(self.levels))
        return mask

    def are_too_high(self) -> bool:
        ceiling = self._bound * (1 if self._instance.free_exit else self._instance.agents - 1)
        return bool(self._instance.agents and self.levels.max(initial=0) > ceiling)

    def are_all_raised(self) -> bool:
        return bool(self._instance.agents and not self._instance.free_exit and not (self.levels == 0).any())

    def check_solved(self, solved: Solved) -> None:
        instance = self._instance
        levels = self.levels
        held = solved.elements
        expect(0 <= solved.level <= FAR, "the solved part's level is out of range")
        above = levels[levels > solved.level]
        expect(len(above) and int(above.min()) > solved.level + self._bound, "no gap follows the solved part")
        expect(
            len(np.unique(instance.owner[held])) == len(held) and self.usable(held).all(), "its solution is not usable"
        )
        low = np.flatnonzero(self._is_no_loop & (levels <= solved.level))
        lightest = self._matroid.greedy_array(low[rising_order(levels[low])], instance.agents)
        is_base = len(self._matroid.greedy_array(held)) == len(held)
        expect(is_base and np.array_equal(np.sort(levels[held]), levels[lightest]), "its solution is no lightest base")

    def _step(self, step: Step) -> None:
        instance = self._instance
        held = step.held
        spare = step.spare
        inside = mask_of(step.raised, instance.size)
        raised = np.flatnonzero(inside)
        entered = mask_of(instance.owner[held], instance.agents)
        expect(step.by >= 1 and self._is_no_loop[raised].all(), "it must raise by 1 or more, and no loop")
        is_paired = (instance.owner[held] == instance.owner[spare]).all() and (held != spare).all()
        expect(is_paired and entered.sum() == len(held), "each entry needs an agent of its own, and two of its options")
        entries = np.column_stack([held, spare]).ravel()
        expect(inside[entries].all() and self.usable(entries).all(), "an entry's options must be raised and usable")
        self._raise(raised, step.by - 1)
        expect(
            not self.usable(raised[~entered[instance.owner[raised]]]).any(), "an agent who can take one has no entry"
        )
        group = np.where(inside, np.int32(0), np.int32(1))  # A step's set comes after all else at its level.
        expect(not len(raised) or self._are_in_surplus(group, raised, entries), "its set is not in surplus")
        self._raise(raised, 1)

    def _are_in_surplus(self, group: Array, raised: Array, entries: Array) -> bool:
        """Test groups by one greedy pass, which goes up the levels, and within each from the last group to the first.

        It tests a group's raised elements, then takes its entries, and then takes the rest of it.
        """
        instance = self._instance
        levels = self.levels
        top = levels[raised].max()
        is_held = mask_of(entries[::2], instance.size)
        is_needed = (levels < top) | ((levels == top) & (group > group[raised].min()))
        sequence = np.concatenate([raised, entries, np.flatnonzero(self._is_no_loop & is_needed & ~is_held)])
        joins = np.ones(len(sequence), bool)
        tested = len(raised) + len(entries)
        joins[: len(raised)] = joins[len(raised) + 1 : tested : 2] = False
        order = _by_level_and_falling_group(sequence, levels, group)
        fits = self._matroid.fitting(sequence[order], joins[order], instance.agents)
        return bool((fits | (order >= tested)).all())

    def _raise(self, elements: Array, amount: int) -> None:
        if amount and len(elements):
            expect(int(self.levels[elements].max()) + amount <= FAR, "it raises a level past all bounds")
            self.levels[elements] += amount


def _by_level_and_falling_group(elements: Array, levels: Array, group: Array) -> Array:
    """A stable order of elements that are no loops. The two keys are sorted as one where that cannot overflow."""
    width = int(group.max()) + 2
    highest = (int(levels.max()) + 1) * width
    if highest >= FAR:
        return np.lexsort((-group[elements], levels[elements]))
    keys = np.maximum(levels, 0) * width + (width - 2 - group)
    return np.argsort(keys.astype(np.min_scalar_type(highest))[elements], kind="stable")
