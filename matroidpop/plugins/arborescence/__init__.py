"""Arborescences and branchings, where every agent is a vertex and chooses its parent; and the engine for graphs."""

from collections.abc import Iterator

from ...core.algorithm.levels import FEW_ELEMENTS
from ...core.forms.arc_matroid import ArcMatroid
from ...core.forms.graph_matroid import GraphMatroid
from ...core.instance import Instance
from ...hookspecs import Engine, Setting, hookimpl
from ..engines.graphic import engine
from ..engines.graphic.least_margin import least_margin_branching
from ..engines.graphic.matcher import GraphMatcher
from .graphs import GRAPH_KEYS
from .setting import arborescence, branching


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting("arborescence", arborescence, ("root", *GRAPH_KEYS), options_are_agents=True, takes_any_mapping=True)
    yield Setting("branching", branching, GRAPH_KEYS, options_are_agents=True, takes_any_mapping=True)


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
