"""The catalogue of matroids, and operations on any matroid."""

from collections.abc import Iterator

from ...hookspecs import MatroidType, hookimpl
from .bases import FromBases
from .graphic import Graphic
from .laminar import Laminar, Partition, Uniform
from .linear import Linear
from .operations import Contraction, DirectSum, Dual, Restriction, Truncation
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
    "Restriction",
    "Transversal",
    "Truncation",
    "Uniform",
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
