"""Every solution of a small problem, popular or not."""

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Array
from ..base.run import Run
from ..core.instance import Instance
from ..core.matroid import Matroid


def tries(matroid: Matroid, start: list[int], allowed: Array | None = None) -> Iterator[tuple[int, ...] | None]:
    """Search, and yield a solution or None at each step, so that the caller can count the steps or look at
    the clock.
    """
    chosen: list[int] = []
    kept = matroid.independent_set()
    element = 0
    while True:
        is_complete = len(chosen) == len(start) - 1
        yield tuple(chosen) if is_complete else None
        if is_complete or element == start[len(chosen) + 1]:
            if not chosen:
                return
            element = chosen.pop()
            kept.remove(element)
            element += 1
        elif (allowed is None or allowed[element]) and kept.fits(element):
            kept.add(element)
            chosen.append(element)
            element = start[len(chosen)]
        else:
            element += 1


def all_solutions(instance: Instance, run: Run, allowed: Array | None = None) -> Array:
    """A row of elements per solution, for an instance with at least one agent."""
    found: list[int] = []
    for solution in filter(None, tries(instance.matroid, instance.start.tolist(), allowed)):
        run.check()
        found += solution
    return np.array(found, np.int64).reshape(-1, instance.agents)
