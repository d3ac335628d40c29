"""A matroid that is made of others."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from ..base import limits
from .forms.declared import fast_set
from .independent_set import IndependentSet
from .matroid import Matroid

NewSet = Callable[[Matroid], IndependentSet]
RankIn = Callable[[Matroid, list[Any]], int]

SHALLOW = 50  # So many nested operations fit within Python's default limit on recursion.
FRAMES_PER_OPERATION = 12


class Operation(Matroid):
    """It is defined in terms of its operands, whichever of their methods it is told to ask."""

    trusted = True

    def __init__(self, ground: Iterable[Any], *operands: Matroid) -> None:
        super().__init__(ground)
        self._operands = operands
        self.trusted = self.trusted and all(operand.trusted for operand in operands)
        self._depth: int = 1 + max((getattr(operand, "_depth", 0) for operand in operands), default=0)
        limits.within(self._depth, limits.OPERATION_DEPTH, "matroid operations inside each other")
        _make_room_for(self._depth)

    @cached_property
    def _aliases(self) -> Mapping[Any, Any]:
        inherited = (item for operand in self._operands for item in operand._aliases.items())
        return {
            alias: element for alias, element in inherited if element in self.position and alias not in self.position
        }

    @cached_property
    def _fixed_ranks(self) -> dict[RankIn, int]:
        return {}

    def _fixed_rank(self, rank_in: RankIn, elements: Iterable[Any]) -> int:
        """The operand's rank of a set that never changes. Asking it each time would double the work at every depth."""
        if rank_in not in self._fixed_ranks:
            self._fixed_ranks[rank_in] = rank_in(self._operands[0], list(elements))
        return self._fixed_ranks[rank_in]

    def independent_set(self) -> IndependentSet:
        return self._set_from(fast_set)

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        """A new independent set, which gets those of the operands from `new_set`."""
        raise NotImplementedError

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        """The rank of distinct elements, from a few ranks in the operands."""
        raise NotImplementedError


def _make_room_for(depth: int) -> None:
    """Each operation calls on its operands, so deep ones need more frames than Python allows by default."""
    if depth > SHALLOW:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + FRAMES_PER_OPERATION * depth))


def as_operation(matroid: Matroid) -> Operation | None:
    """The matroid, if it is an operation that no user's subclass has redefined."""
    return matroid if isinstance(matroid, Operation) and type(matroid).trusted else None


def untrusted_parts(matroid: Matroid) -> Iterator[Matroid]:
    """Yield the users' own matroids that this one is, or is made of."""
    waiting = [matroid]
    while waiting:
        part = waiting.pop()
        if not part.trusted:
            operation = as_operation(part)
            if operation:
                waiting += operation._operands
            else:
                yield part
