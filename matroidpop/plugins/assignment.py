"""Popular assignments: house allocation among the allocations that place the most agents."""

from collections.abc import Iterator

from ..hookspecs import Document, Setting, hookimpl
from .house_allocation.keys import SHORTHANDS
from .house_allocation.setting import KEYS, HouseProblem, house_allocation


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting("assignment", assignment, KEYS, takes_any_mapping=True, shorthands=SHORTHANDS)


def assignment(document: Document) -> HouseProblem:
    return house_allocation(document, most_placed_only=True)
