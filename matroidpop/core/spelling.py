"""Matroids that spell one element differently, as two graphs may write an edge from different ends."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Any

from ..base.arrays import Array
from ..base.plain import savable
from .forms.declared import graph_of, network_of
from .forms.flow_network import FlowNetwork
from .independent_set import IndependentSet
from .matroid import Matroid
from .operation import NewSet, Operation, RankIn


def spelt_alike(matroids: Iterable[Matroid]) -> list[Matroid]:
    """Return the matroids with every element spelt as in the first one that has it."""
    matroids = list(matroids)
    if not any(matroid._aliases for matroid in matroids):
        return matroids
    first_spelling: dict[Any, Any] = {}
    result = []
    for matroid in matroids:
        second_spelling = {element: alias for alias, element in matroid._aliases.items()}
        changes = {}
        for element in matroid.ground:
            alias = second_spelling.get(element, element)
            name = first_spelling.get(element, first_spelling.get(alias, element))
            if name not in matroid.position:
                changes[element] = name
            first_spelling.setdefault(element, name)
            first_spelling.setdefault(alias, name)
        result.append(_Respelt(matroid, changes) if changes else matroid)
    return result


class _Respelt(Operation):
    """A matroid in which some elements have another spelling."""

    def __init__(self, matroid: Matroid, changes: Mapping[Any, Any]) -> None:
        super().__init__((changes.get(element, element) for element in matroid.ground), matroid)
        self._matroid = matroid
        self._new = changes
        self._old = {new: old for old, new in changes.items()}

    @cached_property
    def _aliases(self) -> Mapping[Any, Any]:
        kept = {alias: element for alias, element in self._matroid._aliases.items() if element not in self._new}
        return kept | dict(self._new)

    def _description(self) -> dict[str, Any] | None:
        inner = self._matroid._as_document()
        return inner and inner | {"aliases": savable(self._old)}

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        return _RespeltSet(new_set(self._matroid), self._old, self._new)

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        return rank_in(self._matroid, [self._old.get(element, element) for element in elements])

    def graphic_form(self) -> Array | None:
        return graph_of(self._matroid)

    def network_form(self) -> FlowNetwork | None:
        return network_of(self._matroid)


class _RespeltSet(IndependentSet):
    def __init__(self, inner: IndependentSet, old: Mapping[Any, Any], new: Mapping[Any, Any]) -> None:
        super().__init__()
        self._inner = inner
        self._old = old
        self._new = new

    def add(self, element: Any) -> None:
        super().add(element)
        self._inner.add(self._old.get(element, element))

    def remove(self, element: Any) -> None:
        super().remove(element)
        self._inner.remove(self._old.get(element, element))

    def fits(self, element: Any) -> bool:
        return self._inner.fits(self._old.get(element, element))

    def circuit(self, element: Any) -> Collection[Any] | None:
        members = self._inner.circuit(self._old.get(element, element))
        return None if members is None else {self._new.get(member, member) for member in members}
