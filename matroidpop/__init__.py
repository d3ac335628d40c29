"""Popular matchings and popular common bases, with certificates.

>>> import matroidpop as mp
>>> result = mp.solve(mp.house_allocation({"ann": ["x", "y"], "bob": ["x"]}), largest=True)
>>> result.assignment, result.check()
({'ann': 'y', 'bob': 'x'}, True)
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._moved import Aliases

if TYPE_CHECKING:
    from .api import (
        arborescence,
        assignment,
        bases,
        branching,
        check,
        check_multichain,
        circuits,
        closest,
        common_base,
        compare,
        count,
        defeats,
        draw,
        expand,
        factor,
        flats,
        house_allocation,
        house_sets,
        lottery,
        most_probable,
        partition,
        probability,
        radius,
        robust_to_uncertain,
        sample,
        solutions,
        solve,
        to_latex,
        two_sided,
        verify,
        vote,
        why_not,
    )
    from .base.errors import InputError, InputWarning, NotAMatroidError, PluginError
    from .core.axioms import check_axioms
    from .core.independent_set import IndependentSet
    from .core.intersection import intersection, weighted_intersection
    from .core.matroid import Matroid
    from .hookspecs import hookimpl
    from .loading import load
    from .model.appeal import Appeal
    from .model.certificate import Certificate
    from .model.comparison import Comparison
    from .model.lottery import Lottery
    from .model.probability import Probability
    from .model.problem import Problem
    from .model.refutation import Refutation
    from .model.result import Result, Verdict
    from .plugins.matroids import (
        Contraction,
        DirectSum,
        Dual,
        FromBases,
        Gammoid,
        Graphic,
        Laminar,
        Linear,
        Partition,
        Quotas,
        Restriction,
        Sparsity,
        Transversal,
        Truncation,
        Uniform,
        Union,
    )

__version__ = "0.3.0"

sys.meta_path.insert(0, Aliases())

__all__ = [
    "Appeal",
    "Certificate",
    "Comparison",
    "Contraction",
    "DirectSum",
    "Dual",
    "FromBases",
    "Gammoid",
    "Graphic",
    "IndependentSet",
    "InputError",
    "InputWarning",
    "Laminar",
    "Linear",
    "Lottery",
    "Matroid",
    "NotAMatroidError",
    "Partition",
    "PluginError",
    "Probability",
    "Problem",
    "Quotas",
    "Refutation",
    "Restriction",
    "Result",
    "Sparsity",
    "Transversal",
    "Truncation",
    "Uniform",
    "Union",
    "Verdict",
    "arborescence",
    "assignment",
    "bases",
    "branching",
    "check",
    "check_axioms",
    "check_multichain",
    "circuits",
    "closest",
    "common_base",
    "compare",
    "count",
    "defeats",
    "draw",
    "expand",
    "factor",
    "flats",
    "hookimpl",
    "house_allocation",
    "house_sets",
    "intersection",
    "load",
    "lottery",
    "most_probable",
    "partition",
    "probability",
    "radius",
    "robust_to_uncertain",
    "sample",
    "solutions",
    "solve",
    "to_latex",
    "two_sided",
    "verify",
    "vote",
    "weighted_intersection",
    "why_not",
]

# Searched in this order. `api` has the functions, and imports the classes that they return.
_HOMES = ("base.errors", "hookspecs", "core.axioms", "core.intersection", "core.matroid", "api", "plugins.matroids")


if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> Any:
        """Importing the package loads nothing; the first use of a name does."""
        for home in _HOMES if name in __all__ else ():
            module = import_module(f"{__name__}.{home}")
            if hasattr(module, name):
                return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
