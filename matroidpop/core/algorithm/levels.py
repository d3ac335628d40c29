"""The level algorithm, raising a whole set per round.

Each round lets as many agents as can hold an admissible element, independently in the level
matroid. If all do, that is a popular solution and the levels prove it. Otherwise every element
outside the span of the agents who cannot move on is raised. Invariant: the levels are nowhere
above those of any certificate. So the rounds that end in "none" are the steps of a refutation.
docs/algorithms.md has the proof.
"""

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from ...base.arrays import FAR, Array, rising_order
from ...base.run import Round, Run
from ..independent_set import OracleSet
from ..instance import Crowd, Instance, Outcome
from ..margins import Margins
from ..oracles import contradiction
from .admissible import admissible, needs, update_admissible
from .general_matcher import GeneralMatcher
from .heaviest import has_many_scores, heaviest_by_shortest_paths
from .oracle_matcher import OracleMatcher
from .repeats import LONGEST_TURN, Rise, find_repeat, room
from .steps import Move, Solved, Step

LARGE_VOTES = 8  # past this, a chase among light agents could take many rounds
FEW_AGENTS = 20  # up to here, an oracle's circuits are cheap
FEW_ELEMENTS = 1000  # up to here, these rounds beat those that are tuned for a matroid
PATIENCE = 8  # rounds without progress before looking for one


class Matcher(Protocol):
    """The work that a round of the level algorithm does on the matroid.

    `GeneralMatcher` does it for any matroid, and an engine may offer a faster one for its form. A matcher is made
    from an instance and its first levels, and lives for one solve. Each round calls `match` once; unless all agents
    then hold an element, it calls `unspanned` with the same levels, and may call `moves`.

    Between rounds, levels only rise, and the base stays a lightest one. A matcher may keep or copy the arrays that it
    is given, but changes none of them. All arrays hold element numbers, unless they are called masks.
    """

    @property
    def base(self) -> Array:
        """An independent set of least total level, with one element per agent, or fewer if the rank is lower.

        Its members that no agent holds are the *fillers*.
        """

    @property
    def held(self) -> Array:
        """Per agent, the member of the base that it holds, or -1 if it is waiting."""

    def match(self, levels: Array, usable: Array, run: Run) -> None:
        """Change `base` and `held`, so that as many agents as possible hold an element of the mask `usable`."""

    def unspanned(self, levels: Array, run: Run, filler: int = -1) -> Array:
        """A mask of the elements to raise. `base` and `held` stay as they are.

        Take all fillers out of the base, or just the given one. While some agent has a usable element that the
        rest does not span at its level, that agent *moves on*: take out what it holds. The mask has the elements
        that are then not spanned at their levels.
        """

    def moves(self) -> tuple[Array, Array]:
        """What each agent who moved on in `unspanned` held, and the element that freed it, in the order of moving."""


NewMatcher = Callable[[Instance, Array], Matcher]


def general_matcher(instance: Instance, levels: Array) -> Matcher:
    """A matcher for any matroid.

    Its first base has the agents' first elements where it can, as most will keep theirs.
    """
    keys = 2 * levels
    keys[instance.start[:-1]] -= 1
    is_costly = instance.agents > FEW_AGENTS and isinstance(instance.matroid.independent_set(), OracleSet)
    return (OracleMatcher if is_costly else GeneralMatcher)(instance, keys.argsort(kind="stable"))


def solve_by_levels(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    if has_many_scores(instance, allowed):
        return heaviest_by_shortest_paths(instance, run)
    algorithm = LevelAlgorithm(instance, allowed, run)
    outcome = algorithm.to_the_end()
    if outcome.solution is None and not instance.matroid.trusted:
        _doubt(instance, algorithm.matcher.base, algorithm.levels)
    return outcome


class LevelAlgorithm:
    """The rounds of one solve. With a `log`, they are also written there as the moves of a refutation.

    They start from `levels`, if those are given. A "none" is then right only if no certificate is below them.
    """

    def __init__(
        self,
        instance: Instance,
        allowed: Array | None,
        run: Run,
        new_matcher: NewMatcher = general_matcher,
        log: list[Move] | None = None,
        levels: Array | None = None,
    ) -> None:
        self._instance = instance
        self._run = run
        self._log = log
        self._is_for_refutation = log is not None or levels is not None  # whose bound is at least 1
        self.bound = max(instance.margins.bound, int(self._is_for_refutation))
        self.levels = first_levels(instance, self.bound) if levels is None else levels
        self.matcher = new_matcher(instance, self.levels)
        self.allowed = self.levels >= 0 if allowed is None else allowed & (self.levels >= 0)
        self._admissible: Array | None = None
        #: Some certificate, if there is any, has no level above the ceiling, and one of the anchors at the floor.
        self._anchors: Array | None = None
        self.floor = 0
        self.ceiling = self.bound * (1 if instance.free_exit else instance.agents - 1)
        self.last_raised = 0  # how many elements
        self._fewest_waiting = instance.agents
        self._stalled = 0
        self._patience = PATIENCE
        self._chase: list[Rise] = []  # the latest moves that followed one filler
        self._chasing = 0  # rounds left for that

    def to_the_end(self) -> Outcome:
        while (outcome := self.round()) is None:
            pass
        return outcome

    def follow_one_filler(self, rounds: int) -> None:
        """Cut one filler at a time for some rounds. Parts that rise at different speeds show their repeats only so."""
        self._chasing = rounds
        self._chase = []

    @property
    def is_chasing(self) -> bool:
        return self._chasing > 0

    @property
    def admissible(self) -> Array:
        if self._admissible is None:
            self._admissible = admissible(self._instance.margins, self.levels)
        return self._admissible

    def note_new_levels(self) -> None:
        """Forget which elements are admissible. Whoever raises `levels` between rounds must call this."""
        self._admissible = None

    def lift(self, anchors: Array) -> None:
        """Raise these to the ceiling. A certificate can be shifted upwards until the lowest of them is there."""
        self.levels[anchors] = self.floor = self.ceiling
        self._anchors = anchors
        self.ceiling = 2 * self.ceiling
        self.note_new_levels()

    def round(self) -> Outcome | None:
        """Give the answer, or raise the levels and return None."""
        if not self._chasing:
            outcome = self._play(self._log)
            if self.bound > LARGE_VOTES:
                self._watch_progress()
            return outcome
        moves: list[Move] = []
        outcome = self._play(moves, self._chase[-1].raised if self._chase else np.zeros(0, np.int64))
        if self._log is not None:
            self._log += moves
        self._chasing -= 1
        self._chase += [Rise(move, move.raised, move.by) for move in moves if isinstance(move, Step)]
        return outcome or self._take_repeat()

    def _play(self, log: list[Move] | None, near: Array | None = None) -> Outcome | None:
        """Play one round. With `near`, it cuts only one filler, and if possible one of those elements."""
        instance = self._instance
        run = self._run
        matcher = self.matcher
        levels = self.levels
        run.check()
        run.counts["rounds"] += 1
        if len(matcher.base) < instance.agents:
            return Outcome(None)
        usable = self.admissible & self.allowed
        matcher.match(levels, usable, run)
        held = matcher.held
        base = matcher.base
        fillers = base[held[instance.owner[base]] != base]
        if not len(fillers):
            raised = np.zeros(len(levels), bool)
        elif near is None:
            raised = matcher.unspanned(levels, run)
        else:
            raised = matcher.unspanned(levels, run, int(fillers[np.isin(fillers, near).argmax()]))
        if run.on_round:
            run.on_round(Round(levels.copy(), held[held >= 0], np.flatnonzero(raised)))
        if not len(fillers):
            return Outcome(held, partial(tuple, [levels]), least=True)
        return self._raise(raised, fillers, usable, log)

    def _raise(self, raised: Array, fillers: Array, usable: Array, log: list[Move] | None) -> Outcome | None:
        """End a round in which some agents found no place: raise these elements, unless that shows a "none"."""
        instance = self._instance
        run = self._run
        matcher = self.matcher
        base = matcher.base
        levels = self.levels
        bound = self.bound
        base_levels = levels[base]
        base_rises = raised[base]
        solved = self._solved_part(base, base_levels, int(levels[fillers].min()))
        # With free exits and small votes, the ceiling is so near that a longer step saves a refutation nothing.
        is_short = self._is_for_refutation and instance.free_exit and bound <= LARGE_VOTES
        step = 1 if is_short or bound == 1 else _step(instance.margins, levels, raised, self.allowed & ~usable)
        if step > 1:
            step = min(step, self.ceiling + 1 - int(base_levels[base_rises].max()))
        if log is not None:
            log.append(solved or Step(np.flatnonzero(raised), step, *(moved[::-1] for moved in matcher.moves())))
        if solved or self._is_hopeless(base_levels + base_rises * step, raised):
            crowd = partial(find_crowd, instance, levels, usable, base, matcher.held)
            return Outcome(None, crowd=crowd, reached=self._reached(levels if solved else levels + raised * step))
        self.last_raised = int(np.count_nonzero(raised))
        levels += raised if step == 1 else raised * step
        update_admissible(instance.margins, levels, raised, self.admissible)
        run.report(f"round {run.counts['rounds']:,}: {len(fillers):,} agents still to place")
        return None

    def _reached(self, levels: Array) -> Callable[[], Array]:
        """The final levels, for an `Outcome`. A lift that has not proved necessary is taken off again."""
        is_lifted = self._anchors is not None and levels[self._anchors].min() == self.floor
        return partial(np.subtract, levels, self.floor * is_lifted)

    def _is_hopeless(self, next_base_levels: Array, raised: Array) -> bool:
        """Whether the next levels would pass those of the least certificate, if there were one."""
        if next_base_levels.max() > self.ceiling:
            return True
        if self._anchors is not None:
            return bool((self.levels[self._anchors] + raised[self._anchors]).min() > self.floor)
        return not self._instance.free_exit and next_base_levels.min() > 0

    def _solved_part(self, base: Array, base_levels: Array, lowest_filler: int) -> Solved | None:
        """The solved part below a gap wider than W, if there is one. The least certificate has no such gap."""
        if self._instance.free_exit or lowest_filler <= self.floor + self.bound:
            return None
        low = base_levels[(base_levels <= lowest_filler) & (base_levels >= self.floor)]
        low = low[rising_order(low)]
        gaps = np.flatnonzero(np.diff(low) > self.bound)
        return Solved(int(low[gaps[0]]), base[base_levels <= low[gaps[0]]]) if len(gaps) else None

    def _watch_progress(self) -> None:
        waiting = int((self.matcher.held < 0).sum())
        self._stalled = 0 if waiting < self._fewest_waiting else self._stalled + 1
        self._fewest_waiting = min(waiting, self._fewest_waiting)
        if self._stalled >= self._patience:
            self.follow_one_filler(2 * PATIENCE + self._patience // 2)
            self._stalled = 0
            self._patience = 2 * self._patience

    def _take_repeat(self) -> Outcome | None:
        found = find_repeat(self._instance.margins, self.levels, self._chase, self.ceiling)
        if not found:
            return None
        self.levels[found.raised] += found.by
        self.note_new_levels()
        self._run.counts["repeats"] += 1
        self._chasing = max(self._chasing, 2 * PATIENCE + self._patience // 2)
        self._chase = [*self._chase[-LONGEST_TURN:], found]
        if self._log is not None:
            self._log.append(found.move)
        is_hopeless = self.levels[found.raised].max() > self.ceiling
        return Outcome(None, reached=self._reached(self.levels)) if is_hopeless else None


def first_levels(instance: Instance, bound: int | None = None) -> Array:
    """Free exits start at the top level, W. Loops sit so low that they block nothing."""
    bound = instance.margins.bound if bound is None else bound
    levels = instance.exits * np.int64(bound)
    levels[instance.matroid.loops()] = -max(bound, 1)
    return levels


def play_round(instance: Instance, allowed: Array | None, run: Run, matcher: Matcher, levels: Array) -> Outcome | None:
    """One round for a caller who keeps the levels: give the answer, or raise them in place and return None."""
    algorithm = LevelAlgorithm(instance, allowed, run, lambda *_: matcher)
    algorithm.levels = levels
    return algorithm.round()


def _step(margins: Margins, levels: Array, raised: Array, inadmissible: Array) -> int:
    """How far `raised` can rise before one of them becomes admissible or meets another level."""
    hopeful = raised & inadmissible & (needs(margins, np.where(raised, levels, -FAR)) <= levels)
    return room(margins, levels, raised, hopeful)


def has_gap(levels: Array, bound: int) -> bool:
    return bool((np.diff(levels[rising_order(levels)]) > bound).any())


def find_crowd(instance: Instance, levels: Array, usable: Array, base: Array, held: Array) -> Crowd | None:
    return GeneralMatcher(instance, base).crowd(levels, usable, held)


def _doubt(instance: Instance, base: Array, levels: Array) -> None:
    """Test the invariant that a "none" rests on, since its refutation is checked only on request."""
    order = np.lexsort((-np.arange(len(levels)), levels))
    other = instance.matroid.greedy_array(order, instance.agents)
    if not np.array_equal(np.sort(levels[base]), levels[other]):
        raise contradiction("two greedy passes over the same weights found bases of different weight")
