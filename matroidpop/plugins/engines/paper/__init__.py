"""The paper's algorithms as it prints them, with their errata mended. They are for reading, not for speed."""

from collections.abc import Iterator

from ....base.arrays import Array
from ....base.run import Run
from ....core.algorithm.lexicographic import solve_lexicographically
from ....core.instance import Instance, Outcome
from ....hookspecs import Engine, hookimpl
from .house_allocation import applies, solve


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield Engine("paper", _as_printed, _is_in_the_paper, priority=-10, layered=True)


def _is_in_the_paper(instance: Instance) -> bool:
    return len(instance.layers) == 1 or applies(instance)


def _as_printed(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    return (solve if applies(instance) else solve_lexicographically)(instance, allowed, run)
