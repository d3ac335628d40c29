"""The two engines that run on any matroid."""

from collections.abc import Iterator

from ...base.arrays import Array
from ...base.run import Run
from ...core.algorithm.lexicographic import solve_lexicographically
from ...core.instance import Instance, Outcome
from ...hookspecs import Engine, hookimpl
from ...solving.engines import GENERAL
from . import paper


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield GENERAL
    yield Engine("paper", _as_printed, _is_in_the_paper, priority=-10, layered=True)


def _is_in_the_paper(instance: Instance) -> bool:
    return len(instance.layers) == 1 or paper.applies(instance)


def _as_printed(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    return (paper.solve if paper.applies(instance) else solve_lexicographically)(instance, allowed, run)
