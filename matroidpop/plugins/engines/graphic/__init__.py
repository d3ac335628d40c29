"""The engine for graphic matroids, with Edmonds' algorithm for the best rivals of an arborescence."""

from collections.abc import Iterator

from ....core.algorithm.levels import FEW_ELEMENTS
from ....core.forms.arc_matroid import ArcMatroid
from ....core.forms.graph_matroid import GraphMatroid
from ....core.instance import Instance
from ....hookspecs import Engine, hookimpl
from . import engine
from .least_margin import least_margin_branching
from .matcher import GraphMatcher


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield Engine(
        "graphic",
        engine.solve,
        _is_graphic,
        priority=10,
        matcher=GraphMatcher,
        pays=_is_worth_kernels,
        least_margin=least_margin_branching,
    )


def _is_graphic(instance: Instance) -> bool:
    return isinstance(instance.matroid, GraphMatroid)


def _is_worth_kernels(instance: Instance) -> bool:
    return isinstance(instance.matroid, ArcMatroid) or instance.size > FEW_ELEMENTS
