"""The catalogue of matroids, and operations on any matroid."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...base.errors import labels, sequence
from ...core.matroid import Matroid
from ...hookspecs import MatroidType, hookimpl
from ...loading.documents import build_matroid
from .bases import FromBases
from .graphic import Graphic
from .laminar import Laminar, Partition, Uniform
from .linear import Linear
from .operations import Contraction, DirectSum, Dual, Restriction, Truncation, Union
from .quotas import Quotas
from .transversal import Transversal

__all__ = [
    "Contraction",
    "DirectSum",
    "Dual",
    "FromBases",
    "Graphic",
    "Laminar",
    "Linear",
    "Partition",
    "Quotas",
    "Restriction",
    "Transversal",
    "Truncation",
    "Uniform",
    "Union",
]


@hookimpl
def matroidpop_matroids() -> Iterator[MatroidType]:
    yield MatroidType("uniform", ("elements", "rank"), Uniform)
    yield MatroidType("partition", ("blocks",), Partition)
    yield MatroidType("laminar", ("blocks",), Laminar)
    yield MatroidType("graphic", ("edges",), Graphic)
    yield MatroidType("transversal", ("neighbours",), Transversal)
    yield MatroidType("linear", ("field", "vectors"), Linear)
    yield MatroidType("bases", ("elements", "bases"), FromBases)
    yield MatroidType("quotas", ("blocks", "rank"), Quotas, replaceable=True)
    yield MatroidType("dual", ("matroid",), lambda matroid: Dual(build_matroid(matroid)), replaceable=True)
    for name, combination in ("direct-sum", DirectSum), ("union", Union):
        yield MatroidType(name, ("matroids",), partial(_combined, combination), replaceable=True)
    yield MatroidType("truncation", ("matroid", "rank"), _truncation, replaceable=True)
    for name, operation in ("restriction", Restriction), ("contraction", Contraction):
        yield MatroidType(name, ("matroid", "elements"), partial(_minor, operation), replaceable=True)


def _combined(combination: type[DirectSum | Union], matroids: Any) -> Matroid:
    return combination(*map(build_matroid, sequence(matroids, "matroid.matroids")))


def _truncation(matroid: Any, rank: int) -> Matroid:
    return Truncation(build_matroid(matroid), rank)


def _minor(operation: type[Restriction | Contraction], matroid: Any, elements: Any) -> Matroid:
    return operation(build_matroid(matroid), labels(elements, "matroid.elements"))
