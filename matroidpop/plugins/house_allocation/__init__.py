"""House allocation, and the engines for every matroid that is a flow network."""

from collections.abc import Iterator

from ...hookspecs import Engine, Setting, hookimpl
from ..engines.flow import engine
from ..engines.prices import engine as prices
from .setting import KEYS, house_allocation


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting("house-allocation", house_allocation, KEYS, takes_any_mapping=True)


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield Engine(
        "flow", engine.solve, engine.applies, priority=10, records=False, matcher=engine.new_matcher, pays=engine.pays
    )
    yield Engine("prices", prices.solve, prices.applies, priority=20, records=False)
