"""Finding the components that have no popular solution, and giving their searches turns."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..base.arrays import Array
from ..base.run import Run
from .engines import pick_engine
from .finding import find
from .reductions.components import Component, Components


def unsolved(components: Components, allowed: Array | None, solution: Array, run: Run) -> Iterator[Component]:
    """Yield each component that has no popular solution, and write one for every other into `solution`.

    They are found by halving, as they are often few.
    """
    run.reductions[Component.name] = None
    groups = components.groups()
    waiting = [groups] if groups else []
    found = 0
    while waiting:
        group = waiting.pop()
        component = components.select(np.sort(np.concatenate(group)))
        own_allowed = None if allowed is None else component.inward(allowed)
        popular = find(component.after, own_allowed, pick_engine(component.after, None), run.aside()).solution
        if popular is not None:
            component.put_into(solution, popular)
        elif len(group) > 1:
            middle = len(group) // 2
            waiting += [group[middle:], group[:middle]]
        else:
            found += 1
            yield component
        run.report(f"sifting {len(groups):,} components: {found:,} to search so far")


def take_turns(searches: Iterable[Iterator[object]]) -> None:
    """Advance each search by one turn, round and round, until all have ended. A search yields after each turn."""
    ended = object()
    going = list(searches)
    while going:
        going = [search for search in going if next(search, ended) is not ended]
