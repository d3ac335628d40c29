"""The engine for nested capacities, with or without minimums, and for any matroid that is a flow network."""

from collections.abc import Iterator

from ....hookspecs import Engine, hookimpl
from .engine import applies, new_matcher, pays, solve


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield Engine("flow", solve, applies, priority=10, records=False, matcher=new_matcher, pays=pays)
