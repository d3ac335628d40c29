"""Holding a user's fast methods to the oracle that defines the matroid.

The oracle is `_rank` or `_is_independent`; in a class that has neither, it is `independent_set`. Any other
`independent_set`, and any form, is a fast method. Where one disagrees with the oracle, a `PluginError` names it.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable
from contextlib import nullcontext
from functools import partial
from typing import Any

import numpy as np

from ..base.errors import NotAMatroidError, PluginError, listing, ordered
from ..base.run import check_clock
from ..compiled.greedy import kruskal
from .forms.declared import form_set, graph_of, network_of
from .independent_set import IndependentSet, OracleSet, fill
from .matroid import ORACLES, Matroid
from .operation import as_operation

MOST_TRIES = 200  # at making the set in an error smaller

Greedy = Callable[[list[Any]], list[Any]]


def oracle_name(matroid: Matroid) -> str:
    """The name of the method that defines the matroid."""
    return next(filter(matroid._overrides, ("_rank", *ORACLES)))


def fast_methods(matroid: Matroid) -> dict[str, Greedy]:
    """Per fast method that the matroid has, the greedy algorithm by that method."""

    def by_form(fitting: Callable[..., Any], order: list[Any]) -> list[Any]:
        fits = fitting(np.array([matroid.position[e] for e in order], np.int64), np.ones(len(order), bool), len(order))
        return [element for element, fit in zip(order, fits) if fit]

    def by_graph(edges: Any, joins: Any, limit: int) -> Any:
        fits = np.zeros(limit, bool)
        leader = np.arange(ends.max(initial=0) + 1, dtype=np.int32)
        kruskal(ends[edges, 0], ends[edges, 1], joins, leader, limit, fits, size=limit)
        return fits

    methods: dict[str, Greedy] = {}
    if matroid._overrides("independent_set") and oracle_name(matroid) != "independent_set":
        methods["independent_set"] = lambda order: list(Matroid.greedy(matroid, order))
    graph = graph_of(matroid)
    if graph is not None:
        ends = graph
        methods["graphic_form"] = partial(by_form, by_graph)
    network = network_of(matroid)
    if network:
        name = "capacity_tree" if matroid.capacity_tree() else "network_form"
        methods[name] = partial(by_form, lambda *arguments: network.fitting(*arguments)[0])
    return methods


def is_independent(matroid: Matroid, elements: Iterable[Any]) -> bool:
    """Ask the oracle whether a set is independent."""
    check_clock()
    with matroid._stopwatch if oracle_name(matroid) != "independent_set" else nullcontext():
        return bool(matroid._is_independent(frozenset(elements)))


def _oracle_rank(matroid: Matroid, elements: list[Any]) -> int:
    """Without a rank oracle, this takes a call for each element after the longest independent prefix."""
    name = oracle_name(matroid)
    if name == "independent_set":
        return len(matroid.basis(elements).members)
    if name == "_rank":
        check_clock()
        with matroid._stopwatch:
            return matroid._rank(frozenset(elements))
    if is_independent(matroid, elements):
        return len(elements)
    prefix = bisect_left(range(len(elements)), True, key=lambda end: not is_independent(matroid, elements[: end + 1]))
    kept = OracleSet(matroid._is_independent, matroid._stopwatch)
    kept.members.update(elements[:prefix])
    return len(fill(kept, elements[prefix + 1 :]).members)


def audited_rank(matroid: Matroid, elements: list[Any]) -> int:
    """The rank of distinct elements by the users' oracles, which their fast methods must confirm."""
    if matroid.trusted:
        return len(matroid.basis(elements).members)
    operation = as_operation(matroid)
    if operation:
        return operation._rank_from(audited_rank, elements)
    rank = _oracle_rank(matroid, elements)
    for name, greedy in fast_methods(matroid).items():
        if len(greedy(elements)) != rank:
            raise _blame(matroid, name, greedy, elements)
    return rank


def audited_set(matroid: Matroid) -> IndependentSet:
    """A new independent set, all of whose answers are the users' oracles'."""
    if matroid.trusted:
        return matroid.independent_set()
    operation = as_operation(matroid)
    if operation:
        return operation._set_from(audited_set)
    methods = fast_methods(matroid)
    return _AuditedSet(matroid, methods) if methods else matroid.independent_set()


class _AuditedSet(IndependentSet):
    """Answers by a fast method, and has the oracle confirm each answer."""

    def __init__(self, matroid: Matroid, methods: dict[str, Greedy]) -> None:
        super().__init__()
        self._matroid = matroid
        self._name = next(iter(methods))
        self._fast = form_set(matroid) if self._name != "independent_set" else matroid.independent_set()

    def _confirm(self, elements: Collection[Any], *, claim: bool) -> bool:
        if is_independent(self._matroid, elements) != claim:
            raise _disagreement(self._matroid, self._name, elements, claim=claim)
        return claim

    def fits(self, element: Any) -> bool:
        return self._confirm([*self.members, element], claim=bool(self._fast.fits(element)))

    def circuit(self, element: Any) -> Collection[Any] | None:
        members = self._fast.circuit(element)
        if members is None:
            self._confirm([*self.members, element], claim=True)
            return None
        members = list(members)
        if not self.members.issuperset(members):
            stray = shown_set(set(members) - self.members)
            raise PluginError(f"{type(self._matroid).__name__}.{self._name}: a circuit has the non-members {stray}")
        circuit = {*members, element}
        self._confirm(circuit, claim=False)
        for member in members:
            self._confirm(circuit - {member}, claim=True)
        return members

    def add(self, element: Any) -> None:
        super().add(element)
        self._fast.add(element)

    def remove(self, element: Any) -> None:
        super().remove(element)
        self._fast.remove(element)


def _blame(matroid: Matroid, name: str, greedy: Greedy, elements: list[Any]) -> Exception:
    """From elements whose ranks differ, find a small set that only one of the two methods calls independent."""

    def differs(chosen: list[Any]) -> bool:
        return (len(greedy(chosen)) == len(chosen)) != is_independent(matroid, chosen)

    witness = greedy(elements)
    if not differs(witness):
        ends = range(1, len(elements) + 1)
        at = bisect_left(
            ends, True, key=lambda end: _oracle_rank(matroid, elements[:end]) > len(greedy(elements[:end]))
        )
        witness = [*greedy(elements[:at]), *elements[at : at + 1]]
        if not differs(witness):
            return contradiction(f"the rank of {shown_set(elements)} is not that of its largest independent subset")
    width = len(witness) // 2
    start = 0
    for _ in range(MOST_TRIES):
        if start >= len(witness):
            width = width // 2
            start = 0
        if not width:
            break
        smaller = witness[:start] + witness[start + width :]
        if differs(smaller):
            witness = smaller
        else:
            start += width
    return _disagreement(matroid, name, witness, claim=not is_independent(matroid, witness))


def _disagreement(matroid: Matroid, name: str, elements: Collection[Any], *, claim: bool) -> PluginError:
    said, truth = ("independent", "dependent") if claim else ("dependent", "independent")
    return PluginError(
        f"{type(matroid).__name__}.{name} is wrong: it makes {shown_set(elements)} {said}, "
        f"but by {oracle_name(matroid)} that set is {truth}"
    )


def shown_set(elements: Iterable[Any]) -> str:
    return "{" + listing(map(repr, ordered(elements)), 30) + "}"


def contradiction(evidence: str) -> NotAMatroidError:
    """The error for an algorithm that has met something no matroid allows."""
    return NotAMatroidError(f"not a matroid: {evidence}; matroidpop.check_axioms looks for the sets at fault")


def swap(kept: IndependentSet, leaving: Iterable[Any], entering: Iterable[Any]) -> None:
    """Exchange along a shortest path, which in a matroid keeps the set independent."""
    for element in leaving:
        kept.remove(element)
    for element in entering:
        if not kept.fits(element):
            raise contradiction("an exchange that every matroid allows gave a dependent set")
        kept.add(element)
