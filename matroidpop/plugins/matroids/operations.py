"""New matroids from any matroid. Each answers through the independent sets of its parts."""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import filterfalse
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError, integer, quote
from ...compiled.union_find import components
from ...core.composed_sets import Limited, SideBySide, by_part
from ...core.forms.declared import fast_set, graph_of, network_of
from ...core.forms.flow_network import FlowNetwork
from ...core.forms.network_set import NetworkSet
from ...core.independent_set import IndependentSet, fill
from ...core.matroid import Matroid, as_matroid
from ...core.operation import NewSet, Operation, RankIn, as_operation
from ...core.spelling import spelt_alike
from ...core.union import UnionSet
from .avoiding_base import AvoidingBase
from .cographic import Incidence, NoBond
from .laminar import Uniform


class Restriction(Operation):
    """A matroid on some of its elements alone.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
    elements : iterable
        Those to keep.

    Raises
    ------
    InputError
        If one is not in the ground set.

    Examples
    --------
    >>> Restriction(Uniform(["a", "b", "c"], 2), ["a"])
    <Restriction of rank 1 on 1 element: 'a'>
    """

    def __init__(self, matroid: Matroid, elements: Iterable[Any]) -> None:
        matroid = as_matroid(matroid)
        kept = matroid.subset(elements)
        super().__init__((e for e in matroid.ground if e in kept), matroid)
        self._matroid = matroid

    def _description(self) -> dict[str, Any] | None:
        return _derived("restriction", self._matroid, elements=list(self.ground))

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        return new_set(self._matroid)

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        return rank_in(self._matroid, elements)

    def _is_independent(self, elements: frozenset[Any]) -> bool:
        return self._matroid._is_independent(elements)

    def graphic_form(self) -> Array | None:
        return _minor_graph(self._matroid, self.ground, ()) if self._answers_as(Restriction) else None

    def network_form(self) -> FlowNetwork | None:
        network = network_of(self._matroid) if self._answers_as(Restriction) else None
        return network and network.select(_positions(self._matroid, self.ground))


class Contraction(Operation):
    """The other elements of a matroid, given that some are already chosen.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
    elements : iterable
        Those to contract. They need not be independent.

    Raises
    ------
    InputError
        If one is not in the ground set.

    Examples
    --------
    >>> Contraction(Uniform(["a", "b", "c"], 2), ["a"])
    <Contraction of rank 1 on 2 elements: 'b', 'c'>
    """

    def __init__(self, matroid: Matroid, elements: Iterable[Any]) -> None:
        matroid = as_matroid(matroid)
        gone = matroid.subset(elements)
        super().__init__((e for e in matroid.ground if e not in gone), matroid)
        self._matroid = matroid
        self._gone = [e for e in matroid.ground if e in gone]

    def _description(self) -> dict[str, Any] | None:
        return _derived("contraction", self._matroid, elements=self._gone)

    @cached_property
    def _chosen(self) -> list[Any]:
        members = fill(fast_set(self._matroid), self._gone).members
        return [element for element in self._gone if element in members]

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        return Limited(fill(new_set(self._matroid), self._chosen if new_set is fast_set else self._gone))

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        return rank_in(self._matroid, self._gone + elements) - self._fixed_rank(rank_in, self._gone)

    def graphic_form(self) -> Array | None:
        return _minor_graph(self._matroid, self.ground, self._gone) if self._answers_as(Contraction) else None

    def network_form(self) -> FlowNetwork | None:
        network = network_of(self._matroid) if self._answers_as(Contraction) else None
        if network is None:
            return None
        return network.after(_positions(self._matroid, self._gone)).select(_positions(self._matroid, self.ground))


class Truncation(Operation):
    """The independent sets of a matroid that are no larger than a given size.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
    rank : int
        That size.

    Raises
    ------
    InputError
        If the rank is negative.

    Examples
    --------
    >>> Truncation(Uniform(["a", "b", "c"], 3), 1).is_independent("ab")
    False
    """

    def __init__(self, matroid: Matroid, rank: int) -> None:
        matroid = as_matroid(matroid)
        super().__init__(matroid.ground, matroid)
        self._matroid = matroid
        self._limit = integer(rank, "rank", 0)

    def _description(self) -> dict[str, Any] | None:
        return _derived("truncation", self._matroid, rank=self._limit)

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        return Limited(new_set(self._matroid), self._limit)

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        return min(rank_in(self._matroid, elements), self._limit)

    def network_form(self) -> FlowNetwork | None:
        network = network_of(self._matroid) if self._answers_as(Truncation) else None
        return network and FlowNetwork.side_by_side([network], self._limit)


class DirectSum(Operation):
    """Matroids side by side: a set is independent if its part in each is.

    Parameters
    ----------
    *matroids : Matroid or Sage matroid

    Raises
    ------
    InputError
        If two have an element in common. `Union` allows that.

    Examples
    --------
    >>> DirectSum(Uniform(["a", "b"], 1), Uniform(["c", "d"], 1)).rank()
    2
    """

    def __init__(self, *matroids: Matroid) -> None:
        matroids = tuple(spelt_alike(map(as_matroid, matroids)))
        self._part: dict[Any, int] = {}
        for number, matroid in enumerate(matroids):
            for element in matroid.ground:
                if self._part.setdefault(element, number) != number:
                    raise InputError(f"direct sum: the element {quote(element)} is in two of the matroids")
        super().__init__(list(self._part), *matroids)

    def _description(self) -> dict[str, Any] | None:
        return _combined("direct-sum", self._operands)

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        return SideBySide(list(map(new_set, self._operands)), self._part)

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        return sum(rank_in(self._operands[number], part) for number, part in by_part(elements, self._part).items())

    def graphic_form(self) -> Array | None:
        parts = [np.zeros((0, 2), np.int64)]
        vertices = 0
        for matroid in self._operands:
            ends = graph_of(matroid)
            if ends is None:
                return None
            parts.append(ends.astype(np.int64) + vertices)
            vertices = parts[-1].max(initial=vertices) + 1
        return np.concatenate(parts) if self._answers_as(DirectSum) else None

    def network_form(self) -> FlowNetwork | None:
        return _side_by_side(self._operands) if self._answers_as(DirectSum) else None


class Union(Operation):
    """A set is independent if it can be shared out among the matroids, so that each gets an independent set.

    Parameters
    ----------
    *matroids : Matroid or Sage matroid
        Their ground sets may overlap in any way, and one matroid may be given several times.

    Examples
    --------
    >>> import networkx as nx
    >>> forests = Graphic(nx.complete_graph(4))
    >>> Union(forests, forests).rank()  # two spanning trees with no edge in common
    6
    """

    def __init__(self, *matroids: Matroid) -> None:
        matroids = tuple(spelt_alike(map(as_matroid, matroids)))
        super().__init__(dict.fromkeys(element for matroid in matroids for element in matroid.ground), *matroids)

    def _description(self) -> dict[str, Any] | None:
        return _combined("union", self._operands)

    def independent_set(self) -> IndependentSet:
        return NetworkSet(self._network, self.position) if self._network else super().independent_set()

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        return UnionSet(self._operands, new_set)

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        return UnionSet(self._operands).rank_by(rank_in, elements)

    @cached_property
    def _network(self) -> FlowNetwork | None:
        elements = (element for matroid in self._operands for element in matroid.ground)
        network = _side_by_side(self._operands)
        return network and network.merged(_positions(self, elements), len(self.ground))

    def network_form(self) -> FlowNetwork | None:
        return self._network if self._answers_as(Union) else None


class Dual(Operation):
    """A set is independent if the other elements still hold a base of the given matroid.

    Parameters
    ----------
    matroid : Matroid or Sage matroid

    Examples
    --------
    >>> Dual(Uniform(["a", "b", "c"], 1)).rank()
    2
    """

    def __init__(self, matroid: Matroid) -> None:
        matroid = as_matroid(matroid)
        super().__init__(matroid.ground, matroid)
        self._matroid = matroid

    def _description(self) -> dict[str, Any] | None:
        return _derived("dual", self._matroid)

    def independent_set(self) -> IndependentSet:
        if self._incidence is not None:
            return NoBond(self._incidence, self.ground, self.position)
        if self._network:
            return NetworkSet(self._network, self.position)
        return super().independent_set() if self._rewritten is None else fast_set(self._rewritten)

    def _set_from(self, new_set: NewSet) -> IndependentSet:
        return AvoidingBase(self.ground, partial(new_set, self._matroid))

    def _rank_from(self, rank_in: RankIn, elements: list[Any]) -> int:
        rest = list(filterfalse(set(elements).__contains__, self.ground))
        return len(elements) + rank_in(self._matroid, rest) - self._fixed_rank(rank_in, self.ground)

    @cached_property
    def _incidence(self) -> Incidence | None:
        ends = graph_of(self._matroid)
        return None if ends is None else Incidence.of(ends)

    @cached_property
    def _network(self) -> FlowNetwork | None:
        network = network_of(self._matroid)
        return network and network.dual()

    @cached_property
    def _rewritten(self) -> Matroid | None:
        """The same matroid with the dual taken of the operand's own operands, where a graph or a network may be."""
        inner = as_operation(self._matroid)
        match inner:
            case Dual():
                return inner._matroid
            case DirectSum():
                return DirectSum(*map(Dual, inner._operands))
            case Contraction():
                return Restriction(Dual(inner._matroid), self.ground)
            case Restriction():
                return Contraction(Dual(inner._matroid), [e for e in inner._matroid.ground if e not in self.position])
            case Truncation():
                lost = len(fill(fast_set(inner._matroid), self.ground).members) - inner._limit
                return Union(Dual(inner._matroid), Uniform(self.ground, max(lost, 0)))
        return None

    def graphic_form(self) -> Array | None:
        inner = as_operation(self._matroid)
        return graph_of(inner._matroid) if isinstance(inner, Dual) and self._answers_as(Dual) else None

    def network_form(self) -> FlowNetwork | None:
        return self._network if self._answers_as(Dual) else None


def _side_by_side(matroids: Sequence[Matroid]) -> FlowNetwork | None:
    """The network of the matroids' direct sum, or None if one of them has no network."""
    networks = []
    for matroid in matroids:
        network = network_of(matroid)
        if not network:
            return None
        networks.append(network)
    return FlowNetwork.side_by_side(networks)


def _positions(matroid: Matroid, elements: Iterable[Any]) -> Array:
    return np.array([matroid.position[element] for element in elements], np.int64)


def _minor_graph(matroid: Matroid, kept: Iterable[Any], contracted: Iterable[Any]) -> Array | None:
    ends = graph_of(matroid)
    if ends is None:
        return None
    joined = ends[_positions(matroid, contracted)]
    if len(joined):
        ends = components(joined[:, 0], joined[:, 1], int(ends.max()) + 1)[ends]
    return ends[_positions(matroid, kept)]


def _derived(kind: str, matroid: Matroid, **keys: Any) -> dict[str, Any] | None:
    inner = matroid._as_document()
    return inner and {"type": kind, "matroid": inner, **keys}


def _combined(kind: str, matroids: Iterable[Matroid]) -> dict[str, Any] | None:
    parts = [matroid._as_document() for matroid in matroids]
    return {"type": kind, "matroids": parts} if all(parts) else None
