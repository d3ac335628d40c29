"""`common_base` on the named matroids, from Python objects to a checked answer."""

import math
from functools import partial
from itertools import count

import numpy as np

import matroidpop as mp
from matroidpop.plugins.generators import lists, problems
from matroidpop.plugins.matroids import Graphic, Linear, Transversal

from .timing import checked, header, in_turn, row, seconds, timed

OWN = 8  # elements per agent


def run():
    _sparse()
    _linear()
    _oracle()


def own_elements(kind, agents, profiles=1, *, optional=True):
    """Each agent has elements of its own: random edges, or pairs of random slots. The rank is about the agents."""
    rng = np.random.default_rng(0)
    ends = dict(enumerate(lists.draw(rng, OWN * agents, agents + agents // 100, 2).tolist()))
    rankings = lists.correlated(rng, np.arange(OWN * agents).reshape(agents, OWN), profiles, 1)
    rankings = np.moveaxis(rankings.reshape(profiles, agents, OWN), 0, 1).tolist()
    prefs = {agent: own[0] if profiles == 1 else {"rankings": own} for agent, own in enumerate(rankings)}
    model = "single" if profiles == 1 else "aggregate"
    return lambda: mp.solve(mp.common_base(prefs, kind(ends), optional, model))


def union_find(edges, vertices):
    leader = list(range(vertices))

    def find(vertex):
        while leader[vertex] != vertex:
            leader[vertex] = vertex = leader[leader[vertex]]
        return vertex

    for u, v in edges:
        leader[find(u)] = find(v)


def _sparse(agents=30_000):
    edges = np.random.default_rng(0).integers(agents, size=(OWN * agents, 2)).tolist()
    header("Matroid", "Problem", "Answer", "Time", "Union-find", "Ratio", "With 4 times the agents", "Checking")
    for kind in Graphic, Transversal:
        for name, keys in ("optional", {}), ("nobody left out", {"optional": False}), ("3 profiles", {"profiles": 3}):
            checked(own_elements(kind, 1000, **keys)())
            (time, result), (other, _) = in_turn(own_elements(kind, agents, **keys), lambda: union_find(edges, agents))
            checking, status = timed(lambda result=result: checked(result), 1)
            growth = timed(own_elements(kind, 4 * agents, **keys), 2)[0] / time
            cells = seconds(time), seconds(other), f"{time / other:.1f}", f"{growth:.1f}", seconds(checking)
            row(f"`{kind.__name__}`", name, status, *cells)


def linear(field, vectors, agents):
    prefs = np.arange(len(vectors)).reshape(agents, -1)
    columns = dict(enumerate(vectors.tolist()))
    return lambda: mp.solve(mp.common_base(prefs, Linear(field, columns), optional=True))


def _linear(rank=400):
    from flint import fmpq_mat

    print()
    header("`Linear`", "Answer", "Time", "Beside", "Its time", "Ratio")
    rng = np.random.default_rng(0)
    sparse = np.zeros((OWN * rank, rank), int)
    np.put_along_axis(sparse, lists.draw(rng, OWN * rank, rank, 3), 1, axis=1)
    ternary = sparse * rng.integers(1, 3, sparse.shape)
    dense = rng.integers(-9, 10, (500, 100))
    for name, ours, other_name, other in (
        ("GF(3), rank 400, 3,200 vectors of 3 entries", linear(3, ternary, rank), "GF(2)", linear(2, sparse, rank)),
        ("Rationals, dense, 100 by 500", linear(0, dense, 100), "FLINT's `rref`", fmpq_mat(dense.T.tolist()).rref),
    ):
        ours()
        (time, result), (theirs, _) = in_turn(ours, other)
        row(name, checked(result), seconds(time), other_name, seconds(theirs), f"{time / theirs:.1f}")


def first_without_solution(rank):
    """Large random graphs seldom have one, and a "none" takes more calls, so all ranks get that answer."""
    documents = (problems.matroid(np.random.default_rng(s), rank, "graphic", 10 * rank, length=10) for s in count())
    return next(document for document in documents if checked(mp.solve(mp.load(document))) == "none")


def by_oracle(document, rank):
    """The graph known only by its independence oracle. Returns the result and the number of calls."""
    edges = document["matroid"]["edges"]
    calls = 0

    def is_forest(chosen):
        nonlocal calls
        calls += 1
        leader = list(range(rank + 1))
        for u, v in map(edges.get, chosen):
            while leader[u] != u:
                leader[u] = u = leader[leader[u]]
            while leader[v] != v:
                leader[v] = v = leader[leader[v]]
            if u == v:
                return False
            leader[u] = v
        return True

    return mp.solve(mp.common_base(document["agents"], mp.Matroid.from_independence(list(edges), is_forest))), calls


def _oracle():
    print()
    header("Rank", "Time", "Calls of the oracle", "Power of the rank")
    counts = {}
    for rank in 125, 250, 500, 1000:
        time, (result, counts[rank]) = timed(partial(by_oracle, first_without_solution(rank), rank), 1)
        assert result.status == "none"
        power = f"{math.log(counts[rank] / counts[125], rank / 125):.2f}" if rank > 125 else ""
        row(f"{rank:,}", seconds(time), f"{counts[rank]:,}", power)
