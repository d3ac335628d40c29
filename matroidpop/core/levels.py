"""The level algorithm, raising a whole set per round.

Each round lets as many agents as can hold an admissible element, independently in the level
matroid. If all do, that is a popular solution and the levels prove it. Otherwise every element
outside the span of the agents who cannot move on is raised. Invariant: the levels are nowhere
above those of any certificate. docs/algorithms.md has the proof.
"""

from functools import partial
from typing import Protocol

import numpy as np

from ..base.arrays import FAR, Array, rising_order
from ..base.run import Round, Run
from .admissible import admissible, needs
from .axioms import contradiction
from .instance import Crowd, Instance, Outcome
from .level_base import LevelBase
from .margins import Margins


class Matcher(Protocol):
    """One round's work on the matroid. `LevelBase` does it for all; a plugin may for its own."""

    @property
    def base(self) -> Array: ...
    @property
    def held(self) -> Array: ...
    def match(self, levels: Array, usable: Array, run: Run) -> None: ...
    def unspanned(self, levels: Array, run: Run) -> Array: ...


def solve_by_levels(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    levels = first_levels(instance)
    matcher = LevelBase(instance, np.argsort(levels, kind="stable"))
    outcome = None
    while outcome is None:
        outcome = play_round(instance, allowed, run, matcher, levels)
    if outcome.solution is None and not instance.matroid.trusted:
        _doubt(instance, matcher.base, levels)
    return outcome


def first_levels(instance: Instance) -> Array:
    """Free exits start at the top level, W. Loops sit so low that they block nothing."""
    bound = instance.margins.bound
    levels = instance.exits * np.int64(bound)
    levels[instance.matroid.loops()] = -max(bound, 1)
    return levels


def play_round(instance: Instance, allowed: Array | None, run: Run, matcher: Matcher, levels: Array) -> Outcome | None:
    """Give the answer, or raise `levels` in place and return None."""
    run.check()
    run.counts["rounds"] += 1
    if len(matcher.base) < instance.agents:
        return Outcome(None)
    margins = instance.margins
    allowed = levels >= 0 if allowed is None else allowed & (levels >= 0)
    usable = admissible(margins, levels) & allowed
    matcher.match(levels, usable, run)
    held = matcher.held
    waiting = int((held < 0).sum())
    raised = matcher.unspanned(levels, run) if waiting else np.zeros(len(levels), bool)
    if run.on_round:
        run.on_round(Round(levels.copy(), held[held >= 0], np.flatnonzero(raised)))
    if not waiting:
        return Outcome(held, partial(tuple, [levels]), least=True)
    step = _step(margins, levels, raised, allowed & ~usable)
    if step >= FAR // 2 or _hopeless(instance, levels, raised, step, matcher.base, held):
        return Outcome(None, crowd=partial(find_crowd, instance, levels, usable, matcher.base, held))
    levels += raised if step == 1 else raised * step
    run.report(f"round {run.counts['rounds']:,}: {waiting:,} agents still to place")
    return None


def _step(margins: Margins, levels: Array, raised: Array, inadmissible: Array) -> int:
    """How far `raised` can rise before one of them becomes admissible or meets another level."""
    if margins.bound <= 1:
        return 1 if margins.bound else FAR
    rising, resting = np.unique(levels[raised]), np.unique(levels[~raised])
    above = np.searchsorted(resting, rising, side="right")
    meeting = resting[above[above < len(resting)]] - rising[above < len(resting)]
    hopeful = raised & inadmissible & (needs(margins, np.where(raised, levels, -FAR)) <= levels)
    gaining = (needs(margins, np.where(raised, -FAR, levels)) - levels)[hopeful]
    return int(min(meeting.min(initial=FAR), gaining.min(initial=FAR)))


def _hopeless(instance: Instance, levels: Array, raised: Array, step: int, base: Array, held: Array) -> bool:
    """Would the step take the levels above the least certificate, were there one?"""
    bound, now = instance.margins.bound, levels[base]
    after = now + raised[base] * step
    if instance.free_exit:
        return bool(after.max() > bound)
    if after.min() > 0 or after.max() > (instance.agents - 1) * bound:
        return True
    # The least certificate has no gap wider than W above a part that is already solved.
    lowest_filler = now[held[instance.owner[base]] != base].min()
    return has_gap(now[now <= lowest_filler], bound)


def has_gap(levels: Array, bound: int) -> bool:
    return bool((np.diff(levels[rising_order(levels)]) > bound).any())


def find_crowd(instance: Instance, levels: Array, usable: Array, base: Array, held: Array) -> Crowd | None:
    return LevelBase(instance, base).crowd(levels, usable, held)


def _doubt(instance: Instance, base: Array, levels: Array) -> None:
    """A "none" has no certificate, so at least test the invariant that it rests on."""
    order = np.lexsort((-np.arange(len(levels)), levels))
    other = instance.matroid.greedy_array(order, instance.agents)
    if not np.array_equal(np.sort(levels[base]), levels[other]):
        raise contradiction("two greedy passes over the same weights found bases of different weight")
