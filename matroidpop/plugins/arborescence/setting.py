"""From rankings of parents to a graphic matroid. Having no parent is an arc to an unseen root."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve, frozen

from ...base.arrays import Array, offsets
from ...base.errors import InputError, counted, integer, is_graph, label, listing, quote, suggestion, warn
from ...base.limits import OPTIONS
from ...compiled.reachability import reaching
from ...core.forms.arc_matroid import ArcMatroid
from ...core.instance import Instance
from ...core.margins import LEFT_OUT_RANK
from ...hookspecs import Document
from ...loading.documents import build_layers, details, read_preferences
from ...loading.from_array import without_idle_options
from ...model.preferences import Preferences
from ...model.problem import MatroidProblem
from .graphs import GRAPH_KEYS, Edges, read_graph

if TYPE_CHECKING:
    from networkx import Graph


@frozen(eq=False, repr=False)
class ParentProblem(MatroidProblem):
    edges: Edges | None = None

    surely_feasible = True

    def _agents(self) -> dict[str, Any]:
        agents = self.preferences.as_written()
        agents.pop(self.details.get("root"), None)  # an array has a row for it
        return {"agents": agents}

    def obstacle(self) -> str | None:
        if self.instance.free_exit:
            return None
        arcs = self.instance.matroid
        assert isinstance(arcs, ArcMatroid)
        stranded = np.flatnonzero(~reaching(arcs.tail, arcs.head, arcs.root)).tolist()
        names = listing(quote(self.preferences.agents[agent]) for agent in stranded)
        return (
            f"No chain of parents leads to the root {quote(self.details['root'])} from {names}." if stranded else None
        )

    def conflict(self, solution: Array, element: int) -> str:
        return super().conflict(solution, element).replace("cannot be combined", "form a cycle", 1)

    def to_networkx(self, solution: Array) -> "Graph":
        """The solution as a graph.

        If the problem came from one, the chosen edges keep their direction, keys and attributes.
        """
        import networkx as nx

        graph = super().to_networkx(solution)
        if "root" in self.details:
            graph.add_node(self.details["root"])
        if self.edges is None:
            return graph
        keyed = any(len(edge) == 4 for edge in self.edges.values())
        answer = nx.MultiDiGraph() if keyed else nx.DiGraph()
        answer.add_nodes_from(graph)
        answer.add_edges_from(self.edges[pair] for pair in graph.edges)
        return answer


def arborescence(document: Document) -> ParentProblem:
    if "root" not in document:
        raise InputError("the setting arborescence needs a root (--root NAME); branching needs none")
    is_numbered = isinstance(document["agents"], np.ndarray)
    return _build(
        document, integer(document["root"], "root", 0, OPTIONS) if is_numbered else label(document["root"], "root")
    )


def branching(document: Document) -> ParentProblem:
    return _build(document, None)


def _build(document: Document, root: Any) -> ParentProblem:
    agents = document["agents"]
    edges = None
    stray_keys = [key for key in GRAPH_KEYS if key in document]
    if is_graph(agents):
        agents, edges = read_graph(document)
        if root is not None and agents.pop(root, None) is None:
            raise InputError(f"root: {quote(root)} is not a vertex of the graph")
    elif stray_keys:
        raise InputError(f"{stray_keys[0]}: applies only when the agents are a networkx graph")
    if isinstance(agents, Mapping) and root in agents:
        raise InputError(f"root: {quote(root)} is also an agent, but the root chooses no parent")
    prefs = read_preferences({"agents": agents}, left_out=root is None, options=_vertices(agents, root))
    if prefs.from_array and root is not None and root < len(prefs.agents):
        prefs = _with_idle_root(prefs, root)
    prefs = without_idle_options(prefs, chain(range(len(prefs.agents)), [] if root is None else [root]))
    arcs = _arcs(prefs, root)
    instance = Instance(arcs, build_layers(prefs, document), free_exit=root is None)
    kept = details(document) if root is None else details(document, root=root)
    return ParentProblem(document["setting"], document["model"], prefs, kept, instance, edges)


def _arcs(prefs: Preferences, root: Any) -> ArcMatroid:
    """Each element as an arc from its owner to a parent. The root, or being left out, is the vertex past the agents."""
    count = len(prefs.agents)
    vertex = np.full(len(prefs.options) + 1, -1, np.int32)
    vertex[:count] = np.arange(count)
    vertex[-1] = count
    if root is not None and not (prefs.from_array and root < count):
        vertex[bisect_left(prefs.options, root) if prefs.from_array else count] = count
    arcs = ArcMatroid(prefs.owner, vertex[prefs.option], count)
    strays = np.flatnonzero(arcs.head < 0)
    if len(strays):
        ((agent, parent),) = prefs.pairs(strays[:1])
        hint = suggestion(parent, prefs.agents) or "; a vertex that ranks nobody needs an empty ranking"
        raise InputError(f"agents[{quote(agent)}]: the parent {quote(parent)} is neither an agent nor the root{hint}")
    loops = int(arcs.loops().sum())
    if loops:
        warn(f"{counted(loops, 'self-loop')} ignored: no agent can be its own parent")
    return arcs


def _vertices(agents: Any, root: Any) -> Any:
    """Numbering the agents first makes option `a` the same vertex as agent `a`."""
    if isinstance(agents, np.ndarray):
        rows = agents.shape[-2] if agents.ndim > 1 else 0
        return range(rows if root is None else max(rows, root + 1))
    return [*agents, *([] if root is None else [root])] if isinstance(agents, Mapping) else []


def _with_idle_root(prefs: Preferences, root: int) -> Preferences:
    """An array has a row for every number, so a root among them is an agent who is always left out."""
    sizes = np.diff(prefs.start)
    at = prefs.start[root]
    if sizes[root]:
        raise InputError(f"root: row {root} ranks parents, but the root chooses none; fill that row with -1")
    sizes[root] = 1
    option = np.insert(prefs.option, at, len(prefs.options))
    ranks = np.insert(prefs.ranks, at, LEFT_OUT_RANK, axis=0)
    return evolve(prefs, start=offsets(sizes), option=option, ranks=ranks)
