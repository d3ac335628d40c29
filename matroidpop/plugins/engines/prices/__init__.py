"""The engine for capacities without groups, where votes are small and anyone may be left out."""

from collections.abc import Iterator

from ....hookspecs import Engine, hookimpl
from .engine import applies, solve


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield Engine("prices", solve, applies, priority=20, records=False)
