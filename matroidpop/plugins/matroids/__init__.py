"""The catalogue of matroids, and operations on any matroid."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ...base.errors import labels, sequence
from ...core.matroid import Matroid
from ...hookspecs import MatroidType, hookimpl
from ...loading.documents import build_matroid
from .bases import FromBases
from .gammoid import Gammoid
from .graphic import Graphic
from .laminar import Laminar, Partition, Uniform
from .linear import Linear
from .operations import Contraction, DirectSum, Dual, Restriction, Truncation, Union
from .quotas import Quotas
from .sparsity import Sparsity
from .transversal import Transversal

__all__ = [
    "Contraction",
    "DirectSum",
    "Dual",
    "FromBases",
    "Gammoid",
    "Graphic",
    "Laminar",
    "Linear",
    "Partition",
    "Quotas",
    "Restriction",
    "Sparsity",
    "Transversal",
    "Truncation",
    "Uniform",
    "Union",
]


@hookimpl
def matroidpop_matroids() -> Iterator[MatroidType]:
    yield MatroidType("uniform", ("elements", "rank"), partial(_from_lists, Uniform))
    yield MatroidType("partition", ("blocks",), Partition)
    yield MatroidType("laminar", ("blocks",), Laminar)
    yield MatroidType("graphic", ("edges",), Graphic)
    yield MatroidType("transversal", ("neighbours",), Transversal)
    yield MatroidType("linear", ("field", "vectors"), Linear)
    yield MatroidType("bases", ("elements", "bases"), partial(_from_lists, FromBases))
    yield MatroidType("gammoid", ("elements", "arcs", "sources"), partial(_from_lists, Gammoid), replaceable=True)
    yield MatroidType("sparsity", ("edges", "k", "l"), Sparsity, replaceable=True)
    yield MatroidType("quotas", ("blocks", "rank"), Quotas, replaceable=True)
    yield MatroidType("dual", ("matroid",), lambda matroid: Dual(build_matroid(matroid)), replaceable=True)
    for name, combination in ("direct-sum", DirectSum), ("union", Union):
        yield MatroidType(name, ("matroids",), partial(_combined, combination), replaceable=True)
    yield MatroidType("truncation", ("matroid", "rank"), _truncation, replaceable=True)
    for name, operation in ("restriction", Restriction), ("contraction", Contraction):
        yield MatroidType(name, ("matroid", "elements"), partial(_minor, operation), replaceable=True)


def _from_lists(kind: Callable[..., Matroid], **keys: Any) -> Matroid:
    """In a document a string is no ground set, though a class takes one."""
    return kind(**keys | {key: labels(keys[key], f"matroid.{key}") for key in ("elements", "sources") if key in keys})


def _combined(combination: type[DirectSum | Union], matroids: Any) -> Matroid:
    return combination(*map(build_matroid, sequence(matroids, "matroid.matroids")))


def _truncation(matroid: Any, rank: int) -> Matroid:
    return Truncation(build_matroid(matroid), rank)


def _minor(operation: type[Restriction | Contraction], matroid: Any, elements: Any) -> Matroid:
    return operation(build_matroid(matroid), labels(elements, "matroid.elements"))
