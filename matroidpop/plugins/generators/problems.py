"""The generators. Each returns a problem document; docs/experiments.md explains the parameters."""

from typing import Any, NamedTuple

import numpy as np

from ...base import limits
from ...base.arrays import Array
from ...base.errors import InputError, integer, needs_extra, quote
from ...hookspecs import Document
from . import lists
from .families import build_graph
from .lists import Random

LARGEST_TABLE = 10**8  # agents times houses, for cultures that rank every house before cutting the list


class _Variation(NamedTuple):
    """The parameters that turn drawn lists into preferences, in every one-sided generator."""

    ties: float
    profiles: int
    disagreement: float
    thinning: float

    def of(self, rng: Random, drawn: Array, last: int | None = None) -> Any:
        """The option `last` stays last in every profile."""
        rankings = lists.correlated(rng, drawn, self.profiles, self.disagreement, last)
        if lists.real(self.thinning, "thinning", 0, 1):
            return lists.partial_orders(rng, rankings, self.ties, self.thinning)
        return lists.with_ties(rng, rankings, self.ties)


def uniform(
    rng: Random,
    agents: int,
    houses: int | None = None,
    ratio: float | None = None,
    length: int | None = None,
    ties: float = 0,
    profiles: int = 1,
    disagreement: float = 1,
    thinning: float = 0,
) -> Document:
    """House allocation with uniformly random lists."""
    drawn = lists.draw(rng, *lists.shape(agents, houses, ratio, length))
    return {"agents": _Variation(ties, profiles, disagreement, thinning).of(rng, drawn)}


def skewed(
    rng: Random,
    agents: int,
    houses: int | None = None,
    ratio: float | None = None,
    length: int | None = None,
    skew: float = 1,
    ties: float = 0,
    profiles: int = 1,
    disagreement: float = 1,
    thinning: float = 0,
) -> Document:
    """House allocation where house i is drawn in proportion to 1 / (i + 1) ** skew."""
    agents, houses, length = lists.shape(agents, houses, ratio, length)
    weights = np.arange(1.0, houses + 1) ** -lists.real(skew, "skew", 0, 20) if houses else None
    drawn = lists.draw(rng, agents, houses, length, weights)
    return {"agents": _Variation(ties, profiles, disagreement, thinning).of(rng, drawn)}


def mallows(
    rng: Random,
    agents: int,
    houses: int | None = None,
    ratio: float | None = None,
    length: int | None = None,
    phi: float = 0.5,
    ties: float = 0,
    profiles: int = 1,
    disagreement: float = 1,
    thinning: float = 0,
) -> Document:
    """House allocation with Mallows rankings around 0, 1, 2, ...: phi 0 is unanimity, and 1 is uniform."""
    agents, houses, length = lists.shape(agents, houses, ratio, length)
    limits.within(agents * houses, LARGEST_TABLE, "agents times houses")
    phi = lists.real(phi, "phi", 0, 1)
    drawn = np.zeros((agents, length), np.int64)
    if drawn.size:
        sampler = needs_extra("prefsampling.ordinal", "sampling").mallows
        drawn = np.array(sampler(agents, houses, phi, seed=int(rng.integers(2**63))), np.int64)[:, :length]
    return {"agents": _Variation(ties, profiles, disagreement, thinning).of(rng, drawn)}


def euclidean(
    rng: Random,
    agents: int,
    houses: int | None = None,
    ratio: float | None = None,
    length: int | None = None,
    dimensions: int = 2,
    ties: float = 0,
    profiles: int = 1,
    disagreement: float = 1,
    thinning: float = 0,
) -> Document:
    """House allocation where agents and houses are points in a cube, and nearer is better."""
    from scipy.spatial import KDTree  # finds short lists without ranking every house

    agents, houses, length = lists.shape(agents, houses, ratio, length)
    points = rng.random((agents + houses, integer(dimensions, "dimensions", 1, 100)))
    drawn = np.zeros((agents, 0), np.int64)
    if length:
        drawn = KDTree(points[agents:]).query(points[:agents], k=np.arange(1, length + 1))[1]
    return {"agents": _Variation(ties, profiles, disagreement, thinning).of(rng, drawn)}


def graph(
    rng: Random,
    agents: int | None = None,
    family: Any = "random",
    length: int = 10,
    reach: int = 6,
    root_every: int = 1,
    ties: float = 0,
    profiles: int = 1,
    disagreement: float = 1,
    arguments: Any = (),
    setting: str = "arborescence",
    thinning: float = 0,
) -> Document:
    """An arborescence or branching on a random, ring or scale-free graph, or on any graph of networkx."""
    length = integer(length, "length", 0)
    if family in ("random", "ring"):
        agents = integer(agents, "agents", 1, limits.AGENTS)
        reach = min(integer(reach, "reach", 1), agents)
        near = np.unique(np.arange(-reach, reach + 1) % agents)[1:] if family == "ring" else np.arange(1, agents)
        drawn = (
            np.arange(agents)[:, None] + near[lists.draw(rng, *lists.shape(agents, len(near), None, length))]
        ) % agents
    else:
        drawn = _from_networkx(rng, family, agents, length, arguments)
    agents = len(drawn)
    if setting != "arborescence":
        return {"setting": setting, "agents": _Variation(ties, profiles, disagreement, thinning).of(rng, drawn)}
    drawn = np.pad(drawn, ((0, 0), (0, 1)), constant_values=-1)
    rows = np.arange(0, agents, integer(root_every, "root_every", 1))
    drawn[rows, (drawn[rows] >= 0).sum(axis=1)] = agents
    return {
        "setting": "arborescence",
        "root": agents,
        "agents": _Variation(ties, profiles, disagreement, thinning).of(rng, drawn, agents),
    }


def _from_networkx(rng: Random, family: Any, agents: int | None, length: int, arguments: Any) -> Array:
    """A problem on a graph, in which each vertex ranks up to `length` of its out-neighbours."""
    import networkx as nx

    if family == "scale-free":
        agents = integer(agents, "agents", 2, limits.AGENTS)
        family = "barabasi_albert_graph"
        arguments = (agents, max(1, min(length // 2, agents - 1)))
    elif agents is not None and not arguments:
        arguments = (integer(agents, "agents", 1, limits.AGENTS),)
    if not isinstance(family, nx.Graph):
        family = build_graph(rng, family, arguments)
    numbered = nx.convert_node_labels_to_integers(nx.DiGraph(family))
    arcs = np.array([(u, v) for u, v in numbered.edges if u != v], np.int64).reshape(-1, 2)
    arcs = arcs[rng.permutation(len(arcs))]
    arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
    arcs = arcs[np.arange(len(arcs)) - arcs[:, 0].searchsorted(arcs[:, 0]) < length]
    return lists.from_pairs(rng, arcs[:, 0], arcs[:, 1], len(numbered))


def two_sided(
    rng: Random,
    agents: int,
    right: int | None = None,
    length: int | None = None,
    profiles: int = 1,
    disagreement: float = 1,
) -> Document:
    """A two-sided market: the left draws uniform lists, and the right ranks those who list it at random."""
    agents, right, length = lists.shape(agents, right, None, length)
    left = lists.draw(rng, agents, right, length)
    theirs = lists.from_pairs(rng, left.ravel(), np.repeat(np.arange(agents), length), right)
    sides = {
        name: lists.correlated(rng, side, profiles, disagreement) for name, side in (("left", left), ("right", theirs))
    }
    return {"setting": "two-sided", **sides}


def matroid(
    rng: Random,
    agents: int,
    type: str = "graphic",
    elements: int | None = None,
    rank: int | None = None,
    length: int = 5,
    field: int = 2,
    ties: float = 0,
    profiles: int = 1,
    disagreement: float = 1,
    thinning: float = 0,
) -> Document:
    """A common base problem on a random uniform, partition, graphic, transversal or linear matroid."""
    agents, elements, length = lists.shape(agents, elements, 5 if elements is None else None, length)
    rank = integer(max(agents, 1) if rank is None else rank, "rank", 1, limits.AGENTS)
    if type == "uniform":
        keys: dict[str, Any] = {"elements": list(range(elements)), "rank": rank}
    elif type == "partition":
        keys = {
            "blocks": [
                {"elements": block.tolist(), "capacity": 1} for block in np.array_split(rng.permutation(elements), rank)
            ]
        }
    elif type == "graphic":
        keys = {"edges": dict(enumerate(lists.draw(rng, elements, rank + 1, 2).tolist()))}
    elif type == "transversal":
        keys = {"neighbours": dict(enumerate(lists.draw(rng, elements, rank, min(rank, 2)).tolist()))}
    elif type == "linear":
        limits.within(elements * rank, LARGEST_TABLE, "elements times rank")
        entries = rng.integers(integer(field, "field", 0, 2**62) or 3, size=(elements, rank))
        keys = {"field": field, "vectors": dict(enumerate(entries.tolist()))}
    else:
        raise InputError(f"type: expected uniform, partition, graphic, transversal or linear, got {quote(type)}")
    prefs = _Variation(ties, profiles, disagreement, thinning).of(rng, lists.draw(rng, agents, elements, length))
    return {"setting": "common-base", "matroid": {"type": type, **keys}, "agents": prefs}
