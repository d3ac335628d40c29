"""House allocation: agents get houses within capacities, minimums and groups, or are left out."""

from collections.abc import Iterator

from ...hookspecs import Setting, hookimpl
from .keys import SHORTHANDS
from .setting import KEYS, house_allocation


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting("house-allocation", house_allocation, KEYS, takes_any_mapping=True, shorthands=SHORTHANDS)
