"""A popular mixture of solutions, by components: in floats where an exact check accepts that, else in Fractions."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ...base.arrays import Array
from ...base.errors import TooLarge
from ...base.run import Run
from ...core.instance import Instance
from ..engines import any_solution, pick_engine
from ..finding import find
from ..reductions.components import Component, Components, split
from ..reductions.equal_components import EqualComponents
from .column_generation import has_long_lists, point_on_long_lists
from .double_oracle import play_exactly, play_in_floats
from .linear_program import decompose, popular_point
from .replies import Graded, Mixture, best_reply

# Up to so many elements, all components are solved together.
SMALL_WITH_CAPACITIES = 20_000
SMALL_WITHOUT = 100
WORTH_SEEKING_COPIES = 1000  # elements


def popular_mixture(instance: Instance, tolerance: float, run: Run) -> Graded:
    """Return a mixture of Fractions whose margin is within the tolerance."""
    popular = find(instance, None, pick_engine(instance, None), run).solution
    if popular is not None:
        return Graded(Mixture.certain(popular), Fraction(0))
    return proper_mixture(instance, tolerance, run)


def proper_mixture(instance: Instance, tolerance: float, run: Run) -> Graded:
    """Like `popular_mixture`, for an instance that is known to have no popular solution."""
    is_large = instance.size > (SMALL_WITHOUT if instance.tree is None else SMALL_WITH_CAPACITIES)
    if is_large or instance.size > WORTH_SEEKING_COPIES:
        components = _components(instance, run)
        found = _by_equal_components(components, tolerance, run)
        if found is None and is_large:
            found = _in_halves(components, tolerance, run)
        if found is not None:
            return found
    likely: Sequence[Array] = []
    with suppress(ArithmeticError):
        guess = _in_floats(instance, tolerance, run).rounded().likeliest_first()
        margin = best_reply(instance, guess, run).margin
        if margin <= tolerance:
            return Graded(guess, margin)
        likely = guess.solutions
    found = None if is_large else _in_halves(_components(instance, run), tolerance, run)
    return found or play_exactly(instance, likely, tolerance, run)


def _components(instance: Instance, run: Run) -> Components:
    return split(instance, np.asarray(any_solution(instance, run)), run)


def _by_equal_components(components: Components, tolerance: float, run: Run) -> Graded | None:
    """Solve one component of each kind, or return None if few are copies. The margin is then only a bound."""
    step = EqualComponents.among(components) if components.count > 1 else None
    if step is None:
        return None
    try:
        mixture, margin = popular_mixture(step.after, tolerance / step.most_copies, run)
    except TooLarge:  # That tolerance may be finer than the other ways need.
        return None
    run.reductions |= dict.fromkeys([Component.name, step.name])
    return Graded(
        Mixture(mixture.probabilities, list(map(step.solution, mixture.solutions))), margin * step.most_copies
    )


def _in_halves(components: Components, tolerance: float, run: Run) -> Graded | None:
    """Solve the larger components apart from the smaller ones, or return None if there is only one."""
    if components.count <= 1:
        return None
    run.reductions[Component.name] = None
    groups = sorted(components.groups(), key=len, reverse=True)
    agents_so_far = np.cumsum(list(map(len, groups)))
    middle = agents_so_far.searchsorted(agents_so_far[-1] / 2) + 1
    halves = {}
    margin = Fraction(0)
    for group in groups[:middle], groups[middle:]:
        half = components.select(np.sort(np.concatenate(group)))
        halves[half], its_margin = popular_mixture(half.after, tolerance * half.after.agents / agents_so_far[-1], run)
        margin += its_margin
    return Graded(_side_by_side(halves, components.solution), margin)


def _in_floats(instance: Instance, tolerance: float, run: Run) -> Mixture:
    tree = instance.tree
    if tree is None:
        return play_in_floats(instance, tolerance, run)
    if has_long_lists(instance):
        return decompose(instance, tree, point_on_long_lists(instance, tree, tolerance, run), run)
    return decompose(instance, tree, popular_point(instance.margins, tree, run), run)


def _side_by_side(mixtures: dict[Component, Mixture], any_whole: Array) -> Mixture:
    """Join the mixtures of components. One number from 0 to 1 draws from all, so the outcomes only add up."""
    own_ends = [mixture.probabilities.cumsum() for mixture in mixtures.values()]
    ends = np.unique(np.concatenate(own_ends))
    solutions = [any_whole.copy() for _ in ends]
    for (component, mixture), its_ends in zip(mixtures.items(), own_ends):
        for solution, drawn in zip(solutions, its_ends.searchsorted(ends).tolist()):
            component.put_into(solution, mixture.solutions[drawn])
    return Mixture(np.diff(ends, prepend=0), solutions)
