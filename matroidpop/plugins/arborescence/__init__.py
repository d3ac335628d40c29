"""Arborescences and branchings, where every agent is a vertex and chooses its parent."""

from collections.abc import Iterator

from ...hookspecs import Key, Setting, hookimpl
from .graphs import GRAPH_KEYS
from .setting import arborescence, branching


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    root = Key("root", "for arborescences: the vertex that all agents reach", "NAME", is_name=True, is_root=True)
    yield Setting("arborescence", arborescence, (root, *GRAPH_KEYS), options_are_agents=True, takes_any_mapping=True)
    yield Setting("branching", branching, GRAPH_KEYS, options_are_agents=True, takes_any_mapping=True)
