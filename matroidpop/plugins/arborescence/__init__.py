"""Arborescences and branchings: every agent is a vertex and chooses its parent."""

from collections.abc import Iterator

from ...core.instance import Instance
from ...hookspecs import Engine, Setting, hookimpl
from . import engine
from .arcs import ArcMatroid
from .graphs import GRAPH_KEYS
from .matcher import GraphMatcher
from .setting import arborescence, branching


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting("arborescence", arborescence, ("root", *GRAPH_KEYS), options_are_agents=True, takes_any_mapping=True)
    yield Setting("branching", branching, GRAPH_KEYS, options_are_agents=True, takes_any_mapping=True)


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield Engine("graphic", engine.solve, _has_arcs, priority=10, matcher=GraphMatcher)


def _has_arcs(instance: Instance) -> bool:
    return isinstance(instance.matroid, ArcMatroid)
