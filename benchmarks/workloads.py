"""The main inputs, each as our call from an array and scipy's on the same graph. Lists have 10 entries."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree

import matroidpop as mp
from matroidpop.plugins.generators import lists, problems


def uniform(agents, houses, profiles=1, length=10, disagreement=1):
    rng = np.random.default_rng(0)
    return lists.correlated(rng, lists.draw(rng, agents, houses, length), profiles, disagreement)


def graph_of(prefs, columns, rows=None):
    """Weights are ranks from 1."""
    first = prefs if prefs.ndim == 2 else prefs[0]
    agent, rank = np.nonzero(first >= 0)
    indices = agent.astype(np.int32), first[agent, rank].astype(np.int32)
    return sparse.csr_array((rank + 1.0, indices), shape=(rows or len(first), columns))


def _houses(prefs, houses, build):
    def baseline():
        graph = graph_of(prefs, houses)
        return lambda: csgraph.maximum_bipartite_matching(graph)

    return lambda: mp.solve(build(prefs)), baseline


def strict(agents):
    return _houses(uniform(agents, agents * 3 // 2), agents * 3 // 2, mp.house_allocation)


def aggregate(agents):
    prefs = uniform(agents, agents * 3 // 2, profiles=3)
    return _houses(prefs, agents * 3 // 2, lambda prefs: mp.house_allocation(prefs, model="aggregate"))


def assignment(agents):
    return _houses(uniform(agents, agents), agents, mp.assignment)


def arborescence(agents, **shape):
    return _rooted(problems.graph(np.random.default_rng(0), agents, **shape)["agents"], agents)


def _rooted(prefs, agents):
    def baseline():
        graph = graph_of(prefs, agents + 1, agents + 1)
        return lambda: csgraph.minimum_spanning_tree(graph)

    return lambda: mp.solve(mp.arborescence(prefs, agents)), baseline


def ring(agents):
    return arborescence(agents, family="ring", reach=6, root_every=10)


def nearest(agents):
    """Points in a square rank their 8 nearest neighbours, and every tenth then ranks the root."""
    points = np.random.default_rng(0).random((agents, 2))
    return np.column_stack([KDTree(points).query(points, 9)[1][:, 1:], np.where(np.arange(agents) % 10, -1, agents)])


def plane(agents):
    return _rooted(nearest(agents), agents)


#: Name, workload and size.
MAIN = [
    ("House allocation, strict", strict, 1_000_000),
    ("House allocation, aggregate of 3", aggregate, 100_000),
    ("Assignment", assignment, 100_000),
    ("Arborescence, random", arborescence, 100_000),
    ("Arborescence, ring", ring, 100_000),
    ("Arborescence, plane", plane, 100_000),
]
