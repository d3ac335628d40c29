"""New matroids from any matroid. Each answers through the independent sets of its parts."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from ...base.arrays import Array, dense_ranks
from ...base.errors import InputError, integer, quote
from ...base.run import check_clock
from ...compiled.union_find import components
from ...core.forms.flow_network import FlowNetwork
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid, as_matroid
from ...core.union import UnionSet


class Restriction(Matroid):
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
        kept = (matroid := as_matroid(matroid)).subset(elements)
        super().__init__(e for e in matroid.ground if e in kept)
        self._matroid, self.trusted = matroid, matroid.trusted

    def _description(self) -> dict[str, Any] | None:
        return _derived("restriction", self._matroid, elements=list(self.ground))

    def independent_set(self) -> IndependentSet:
        return self._matroid.independent_set()

    def _is_independent(self, elements: frozenset[Any]) -> bool:
        return self._matroid._is_independent(elements)

    def graphic_form(self) -> Array | None:
        return _minor_graph(self._matroid, self.ground, ()) if self._answers_as(Restriction) else None

    def network_form(self) -> FlowNetwork | None:
        network = self._matroid.network_form() if self._answers_as(Restriction) else None
        return network and network.select(_positions(self._matroid, self.ground))


class Contraction(Matroid):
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
        gone = (matroid := as_matroid(matroid)).subset(elements)
        super().__init__(e for e in matroid.ground if e not in gone)
        self._matroid, self.trusted = matroid, matroid.trusted
        self._chosen = matroid.greedy([e for e in matroid.ground if e in gone])

    def _description(self) -> dict[str, Any] | None:
        return _derived(
            "contraction", self._matroid, elements=[e for e in self._matroid.ground if e not in self.position]
        )

    def independent_set(self) -> IndependentSet:
        return _Delegating([self._matroid.basis(self._chosen)], defaultdict(int))

    def graphic_form(self) -> Array | None:
        return _minor_graph(self._matroid, self.ground, self._chosen) if self._answers_as(Contraction) else None

    def network_form(self) -> FlowNetwork | None:
        network = self._matroid.network_form() if self._answers_as(Contraction) else None
        chosen, rest = (_positions(self._matroid, elements) for elements in (self._chosen, self.ground))
        return network and network.after(chosen).select(rest)


class Truncation(Matroid):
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
        super().__init__((matroid := as_matroid(matroid)).ground)
        self._matroid, self._limit, self.trusted = matroid, integer(rank, "rank", 0), matroid.trusted

    def _description(self) -> dict[str, Any] | None:
        return _derived("truncation", self._matroid, rank=self._limit)

    def independent_set(self) -> IndependentSet:
        return _Delegating([self._matroid.independent_set()], defaultdict(int), self._limit)

    def network_form(self) -> FlowNetwork | None:
        network = self._matroid.network_form() if self._answers_as(Truncation) else None
        return network and FlowNetwork.side_by_side([network], self._limit)


class DirectSum(Matroid):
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
        matroids = tuple(map(as_matroid, matroids))
        self._part: dict[Any, int] = {}
        for number, matroid in enumerate(matroids):
            for element in matroid.ground:
                if self._part.setdefault(element, number) != number:
                    raise InputError(f"direct sum: the element {quote(element)} is in two of the matroids")
        super().__init__(list(self._part))
        self._matroids, self.trusted = matroids, all(matroid.trusted for matroid in matroids)

    def _description(self) -> dict[str, Any] | None:
        return _combined("direct-sum", self._matroids)

    def independent_set(self) -> IndependentSet:
        return _Delegating([matroid.independent_set() for matroid in self._matroids], self._part)

    def graphic_form(self) -> Array | None:
        parts, vertices = [np.zeros((0, 2), np.int64)], 0
        for matroid in self._matroids:
            if (ends := matroid.graphic_form()) is None:
                return None
            parts.append(np.reshape(ends, (-1, 2)).astype(np.int64) + vertices)
            vertices = parts[-1].max(initial=vertices) + 1
        return np.concatenate(parts) if self._answers_as(DirectSum) else None

    def network_form(self) -> FlowNetwork | None:
        networks = [network for matroid in self._matroids if (network := matroid.network_form())]
        is_whole = len(networks) == len(self._matroids) and self._answers_as(DirectSum)
        return FlowNetwork.side_by_side(networks) if is_whole else None


class Union(Matroid):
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
        self._matroids = tuple(map(as_matroid, matroids))
        super().__init__(dict.fromkeys(element for matroid in self._matroids for element in matroid.ground))
        self.trusted = all(matroid.trusted for matroid in self._matroids)

    def _description(self) -> dict[str, Any] | None:
        return _combined("union", self._matroids)

    def independent_set(self) -> IndependentSet:
        return UnionSet(self._matroids)


class Dual(Matroid):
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
        super().__init__((matroid := as_matroid(matroid)).ground)
        self._matroid, self.trusted = matroid, matroid.trusted

    def _description(self) -> dict[str, Any] | None:
        return _derived("dual", self._matroid)

    def independent_set(self) -> IndependentSet:
        return _AvoidingBase(self._matroid)


def _positions(matroid: Matroid, elements: Iterable[Any]) -> Array:
    return np.array([matroid.position[element] for element in elements], np.int64)


def _minor_graph(matroid: Matroid, kept: Iterable[Any], contracted: Iterable[Any]) -> Array | None:
    if (given := matroid.graphic_form()) is None:
        return None
    ends = dense_ranks(np.ravel(given)).reshape(-1, 2)
    if len(joined := ends[_positions(matroid, contracted)]):
        ends = components(joined[:, 0], joined[:, 1], int(ends.max()) + 1)[ends]
    return ends[_positions(matroid, kept)]


def _derived(kind: str, matroid: Matroid, **keys: Any) -> dict[str, Any] | None:
    inner = matroid._as_document()
    return inner and {"type": kind, "matroid": inner, **keys}


def _combined(kind: str, matroids: Iterable[Matroid]) -> dict[str, Any] | None:
    parts = [matroid._as_document() for matroid in matroids]
    return {"type": kind, "matroids": parts} if all(parts) else None


class _Delegating(IndependentSet):
    """Passes each element to its part. Members that a part held from the start are not ours."""

    def __init__(self, parts: list[IndependentSet], part_of: dict[Any, int], limit: int | None = None) -> None:
        super().__init__()
        self._parts, self._part_of, self._limit = parts, part_of, limit

    def add(self, element: Any) -> None:
        super().add(element)
        self._parts[self._part_of[element]].add(element)

    def remove(self, element: Any) -> None:
        super().remove(element)
        self._parts[self._part_of[element]].remove(element)

    def fits(self, element: Any) -> bool:
        return len(self.members) != self._limit and self._parts[self._part_of[element]].fits(element)

    def circuit(self, element: Any) -> Collection[Any] | None:
        circuit = self._parts[self._part_of[element]].circuit(element)
        if circuit is None:
            return self.members if len(self.members) == self._limit else None
        return self.members.intersection(circuit)


class _AvoidingBase(IndependentSet):
    """Keeps a base of the original matroid that has none of the members."""

    def __init__(self, matroid: Matroid) -> None:
        super().__init__()
        self._ground, self._base = matroid.ground, matroid.basis(matroid.ground[::-1])
        self._table: dict[Any, list[Any]] | None = None

    def _substitutes(self, element: Any) -> list[Any]:
        """The elements that could take a base element's place."""
        if self._table is None:
            self._table = defaultdict(list)
            for other in self._ground:
                if other not in self._base.members:
                    check_clock()
                    for member in self._base.circuit(other) or ():
                        self._table[member].append(other)
        return self._table[element]

    def circuit(self, element: Any) -> Collection[Any] | None:
        if element in self._base.members and self.members.issuperset(self._substitutes(element)):
            return self._substitutes(element)
        return None

    def add(self, element: Any) -> None:
        if element in self._base.members:
            substitute = next(other for other in self._substitutes(element) if other not in self.members)
            self._base.remove(element)
            self._base.add(substitute)
            self._table = None
        super().add(element)
