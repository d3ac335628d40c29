"""Arborescences and branchings: every agent is a vertex and chooses its parent."""

from collections.abc import Iterator

from ...hookspecs import Engine, Setting, hookimpl
from . import engine
from .arcs import ArcMatroid
from .graphs import GRAPH_KEYS
from .setting import arborescence, branching


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting("arborescence", arborescence, ("root", *GRAPH_KEYS), options_are_agents=True, takes_any_mapping=True)
    yield Setting("branching", branching, GRAPH_KEYS, options_are_agents=True, takes_any_mapping=True)


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield Engine("graphic", engine.solve, lambda instance: isinstance(instance.matroid, ArcMatroid), priority=10)
