"""A matroid that is made of others."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .forms.declared import fast_set
from .independent_set import IndependentSet
from .matroid import Matroid

NewSet = Callable[[Matroid], IndependentSet]
RankIn = Callable[[Matroid, list[Any]], int]


class Operation(Matroid):
    """It is defined in terms of its operands, whichever of their methods it is told to ask."""

    trusted = True

    def __init__(self, ground: Iterable[Any], *operands: Matroid) -> None:
        super().__init__(ground)
        self._operands, self.trusted = operands, self.trusted and all(operand.trusted for operand in operands)

    def independent_set(self) -> IndependentSet:
        return self._set_from(fast_set)

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        """A new independent set, which gets those of the operands from `new_set`."""
        raise NotImplementedError

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        """The rank of distinct elements, from a few ranks in the operands."""
        raise NotImplementedError


def as_operation(matroid: Matroid) -> Operation | None:
    """The matroid, if it is an operation that no user's subclass has redefined."""
    return matroid if isinstance(matroid, Operation) and type(matroid).trusted else None


def untrusted_parts(matroid: Matroid) -> Iterator[Matroid]:
    """Yield the users' own matroids that this one is, or is made of."""
    waiting = [matroid]
    while waiting:
        if not (part := waiting.pop()).trusted:
            if operation := as_operation(part):
                waiting += operation._operands
            else:
                yield part
