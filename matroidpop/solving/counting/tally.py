"""A number of solutions, together with a uniform draw from them."""

from collections.abc import Iterable
from random import Random
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.run import Run


class Tally(NamedTuple):
    """`drawn` is uniform among the solutions if a source of chance was given, and is otherwise any one of them."""

    total: int
    drawn: Any


def either(first: Tally, second: Tally, rng: Random | None) -> Tally:
    """The tally of two disjoint sets of solutions. Each keeps its draw with a chance in proportion to its size."""
    total = first.total + second.total
    return Tally(total, second.drawn if rng and rng.randrange(total) < second.total else first.drawn)


def by_listing(solutions: Iterable[Array], run: Run, rng: Random | None) -> Tally:
    """Count solutions one by one, and keep only the draw."""
    tally = Tally(0, None)
    for solution in solutions:
        tally = either(tally, Tally(1, solution), rng) if tally.total else Tally(1, solution)
        run.report(f"{tally.total:,} solutions so far in one component")
    return tally


def product(solution: Array, owner: Array, components: Iterable[Tally]) -> Tally:
    """The tally of components. Their draws replace what `solution` gives their agents."""
    total = 1
    drawn = solution.copy()
    for component in components:
        if not component.total:
            return component
        total *= component.total
        changed = np.asarray(component.drawn)[solution[owner[component.drawn]] != component.drawn]
        drawn[owner[changed]] = changed
    return Tally(total, drawn)
