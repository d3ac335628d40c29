"""Mixtures of solutions, and the best reply to one."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.instance import Instance
from ...core.margins import Margins
from ...model.turns import Turns
from ..engines import heaviest
from ..large_scores import heaviest_exactly, largest_score

FLOAT_STEPS = 2**53  # A float holds every multiple of one over this, from 0 to 1.


class Mixture(NamedTuple):
    """Solutions with their probabilities. Those are floats, or Fractions that add up to exactly 1."""

    probabilities: Array
    solutions: Sequence[Array]

    @classmethod
    def certain(cls, solution: Array) -> "Mixture":
        return cls(np.array([Fraction(1)]), [solution])

    def in_floats(self) -> "Mixture":
        return Mixture(self.probabilities.astype(float), self.solutions)

    def rounded(self) -> "Mixture":
        """Return it with Fractions that floats can hold. The likeliest outcome takes up the rounding errors."""
        total = self.probabilities.sum()
        steps = np.array([max(round(chance / total * FLOAT_STEPS), 0) for chance in self.probabilities.tolist()])
        steps[steps.argmax()] += FLOAT_STEPS - steps.sum()
        return Mixture(np.array([Fraction(count, FLOAT_STEPS) for count in steps.tolist()]), self.solutions)

    def in_turns(self, classes: list[Array], owner: Array) -> "Mixture":
        """Return the mixture in which the members of each class pass their places round."""
        chances, solutions = Mixture(self.probabilities, list(self.solutions)).rounded().likeliest_first()
        steps = np.array([int(chance * FLOAT_STEPS) for chance in chances])
        turns = Turns(steps, list(solutions), classes, owner)
        return Mixture(np.array([Fraction(count, FLOAT_STEPS) for count in turns.steps.tolist()]), turns)

    def likeliest_first(self) -> "Mixture":
        """Return it without impossible outcomes, in order of falling probability."""
        if isinstance(self.solutions, Turns):
            return self
        order = np.argsort(-self.probabilities, kind="stable")[: np.count_nonzero(self.probabilities)]
        return Mixture(self.probabilities[order], [self.solutions[index] for index in order.tolist()])


class Graded(NamedTuple):
    """A mixture of Fractions, and the largest expected net vote against it."""

    mixture: Mixture
    margin: Fraction


class BestReply(NamedTuple):
    solution: Array
    margin: Fraction


def tolerance_of(margins: Margins) -> float:
    """The expected net vote that a rival may win: a millionth of the largest vote, or a thousandth of the smallest."""
    return min(1e-6 * max(margins.bound, 1), smallest_vote(margins) / 1024)


def smallest_vote(margins: Margins) -> int:
    """No vote other than 0 is smaller than this."""
    smallest = np.where(np.diff(margins.start) > 1, margins.weight, 0)
    for agent, table in margins.tables.items():
        smallest[agent] *= np.abs(table[table != 0]).min() if table.any() else 0
    return int(smallest[smallest > 0].min(initial=max(margins.bound, 1)))


def chances_of(instance: Instance, mixture: Mixture) -> Array:
    """Per element, the probability that it is used. This is the mixture as a fractional solution, or *point*."""
    turns = mixture.solutions
    if isinstance(turns, Turns):
        is_exact = mixture.probabilities.dtype == object
        return turns.element_steps * np.array(Fraction(1, FLOAT_STEPS) if is_exact else 1 / FLOAT_STEPS)
    point = np.full(instance.size, 0 * mixture.probabilities[0], mixture.probabilities.dtype)
    for probability, solution in zip(*mixture):
        point[solution] += probability
    return point


def evened(values: Array, classes: Sequence[Array]) -> Array:
    """The values per element, averaged down each column of the classes' tables."""
    even = values.copy()
    for table in classes:
        even[table] = values[table].sum(axis=0) / len(table)
    return even


def best_reply(instance: Instance, mixture: Mixture, run: Run) -> BestReply:
    """The solution that wins most against a mixture of Fractions, and its exact expected net vote."""
    denominator = math.lcm(*(chance.denominator for chance in mixture.probabilities))
    fits = denominator * max(instance.margins.bound, 1) < 2**62
    if isinstance(mixture.solutions, Turns):
        point = mixture.solutions.element_steps // (FLOAT_STEPS // denominator)
    else:
        counts = [int(chance * denominator) for chance in mixture.probabilities]
        point = chances_of(instance, Mixture(np.array(counts, np.int64 if fits else object), mixture.solutions))
    expected = expected_votes(instance.margins, point if fits else point.astype(object), run)
    reply = heaviest_exactly(instance, expected, run)
    return BestReply(reply, Fraction(sum(expected[reply].tolist()), denominator))


class Reply:
    """The `solution` that wins most against a point, and its expected net vote as a float, the point's `margin`."""

    def __init__(self, instance: Instance, point: Array, run: Run) -> None:
        expected = expected_votes(instance.margins, point, run)
        grid = largest_score(instance) / max(instance.margins.bound, 1)
        self._score = np.rint(expected * grid).astype(np.int64)
        self._owner = instance.owner
        self._outcome = heaviest(instance, self._score, run)
        assert self._outcome.solution is not None
        self.solution: Array = self._outcome.solution
        self.margin = float(expected[self.solution].sum())

    def merits(self) -> Array:
        """Per element: 0 if a best reply might use it, and less the more it would lose by that."""
        worth = self._score + self._outcome.levels()[0]
        return worth - worth[self.solution][self._owner]


def expected_votes(margins: Margins, point: Array, run: Run) -> Array:
    """Per element, its owner's expected vote for it against a point, in the point's own kind of number."""
    expected = np.zeros_like(point)
    left = np.flatnonzero(point)
    while len(left):  # Each pass takes one element of the point per agent.
        run.check()
        agents, first = np.unique(margins.owner[left], return_index=True)
        held = np.full(len(margins.weight), -1)
        held[agents] = left[first]
        others = np.flatnonzero(held[margins.owner] >= 0)
        against = held[margins.owner[others]]
        expected[others] += point[against] * margins.vote(others, against)
        left = np.delete(left, first)
    return expected
