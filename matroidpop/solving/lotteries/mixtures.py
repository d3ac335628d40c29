"""A popular mixture of solutions, part by part: in floats where an exact check accepts that, else in Fractions."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.instance import Instance
from ..assignment_parts import decoupled
from ..engines import any_solution, pick_engine
from ..finding import find
from .column_generation import has_long_lists, point_on_long_lists
from .double_oracle import play_exactly, play_in_floats
from .linear_program import decompose, popular_point
from .replies import Mixture, best_reply

SMALL_WITH_CAPACITIES, SMALL_WITHOUT = 20_000, 100  # elements; up to here, parts are solved together


def popular_mixture(instance: Instance, tolerance: float, run: Run) -> tuple[Mixture, Fraction]:
    """Return a mixture of Fractions and its exact margin, which is within the tolerance."""
    popular = find(instance, None, pick_engine(instance, None), run).solution
    return (Mixture.certain(popular), Fraction(0)) if popular is not None else proper_mixture(instance, tolerance, run)


def proper_mixture(instance: Instance, tolerance: float, run: Run) -> tuple[Mixture, Fraction]:
    """Like `popular_mixture`, for an instance that is known to have no popular solution."""
    is_large = instance.size > (SMALL_WITHOUT if instance.tree is None else SMALL_WITH_CAPACITIES)
    if is_large and (found := _in_halves(instance, tolerance, run)):
        return found
    likely: Sequence[Array] = []
    with suppress(ArithmeticError):
        guess = _in_floats(instance, tolerance, run).rounded().likeliest_first()
        if (margin := best_reply(instance, guess, run)[1]) <= tolerance:
            return guess, margin
        likely = guess.solutions
    if not is_large and (found := _in_halves(instance, tolerance, run)):
        return found
    return play_exactly(instance, likely, tolerance, run)


def _in_halves(instance: Instance, tolerance: float, run: Run) -> tuple[Mixture, Fraction] | None:
    """Solve the larger parts apart from the smaller ones, or return None if there is only one."""
    whole = decoupled(instance, np.asarray(any_solution(instance, run)), run)
    if len(parts := sorted(whole.parts(), key=len, reverse=True)) == 1:
        return None
    middle = np.cumsum(list(map(len, parts))).searchsorted(instance.agents / 2) + 1
    halves, margin = [], Fraction(0)
    for group in parts[:middle], parts[middle:]:
        half, elements = whole.part(np.sort(np.concatenate(group)))
        mixture, its_margin = popular_mixture(half, tolerance * half.agents / instance.agents, run)
        halves.append(Mixture(mixture.probabilities, [elements[solution] for solution in mixture.solutions]))
        margin += its_margin
    return _side_by_side(*halves), margin


def _in_floats(instance: Instance, tolerance: float, run: Run) -> Mixture:
    if (tree := instance.tree) is None:
        return play_in_floats(instance, tolerance, run)
    if has_long_lists(instance):
        return decompose(instance, tree, point_on_long_lists(instance, tree, tolerance, run), run)
    return decompose(instance, tree, popular_point(instance.margins, tree, run), run)


def _side_by_side(first: Mixture, second: Mixture) -> Mixture:
    """Join the mixtures of two independent parts. One number from 0 to 1 draws from both, so the outcomes add up."""
    first_ends, second_ends = first.probabilities.cumsum(), second.probabilities.cumsum()
    ends = np.union1d(first_ends, second_ends)
    drawn = zip(first_ends.searchsorted(ends), second_ends.searchsorted(ends))
    joined = [np.sort(np.append(first.solutions[i], second.solutions[j]), kind="stable") for i, j in drawn]
    return Mixture(np.diff(ends, prepend=0), joined)
