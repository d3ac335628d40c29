"""The functions that users call, and the classes that they return."""

from ..loading import load
from ..model.appeal import Appeal
from ..model.certificate import Certificate
from ..model.comparison import Comparison
from ..model.lottery import Lottery
from ..model.probability import Probability
from ..model.problem import Problem
from ..model.refutation import Refutation
from ..model.result import Result, Verdict
from .answering import check, closest, count, defeats, expand, lottery, sample, solutions, solve, verify
from .measuring import compare, factor, most_probable, probability, radius, vote, why_not
from .research import bases, check_multichain, circuits, draw, flats, house_sets, partition, to_latex
from .stating import arborescence, assignment, branching, common_base, house_allocation, robust_to_uncertain, two_sided

__all__ = [
    "Appeal",
    "Certificate",
    "Comparison",
    "Lottery",
    "Probability",
    "Problem",
    "Refutation",
    "Result",
    "Verdict",
    "arborescence",
    "assignment",
    "bases",
    "branching",
    "check",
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
    "house_allocation",
    "house_sets",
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
    "why_not",
]
