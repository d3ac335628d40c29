"""Random nestings of operations, against their definitions. MATROIDPOP_NESTINGS sets how many."""

import os
import random
from collections import Counter
from functools import cache
from importlib import import_module
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from brute import Brute, independent
from cases import MATROIDS, matroid, voter

import matroidpop as mp
from matroidpop import testing
from matroidpop.core.algorithm import general_matcher
from matroidpop.loading import build_matroid
from matroidpop.plugins.matroids import (
    Contraction,
    DirectSum,
    Dual,
    FromBases,
    Gammoid,
    Graphic,
    Restriction,
    Sparsity,
    Transversal,
    Truncation,
    Uniform,
    Union,
    avoiding_base,
)

NESTINGS = int(os.environ.get("MATROIDPOP_NESTINGS", 200))
STYLE = {"keep": 0.7, "ties": 0.1, "noise": 1, "drift": 2, "tables": 0.2, "weight": 3, "profiles": 3}


def subsets(elements):
    return [frozenset(subset) for size in range(len(elements) + 1) for subset in combinations(elements, size)]


class Declared(mp.Matroid):
    """A user's class, with a rank oracle and whichever forms the given matroid has."""

    def __init__(self, like, rank):
        super().__init__(like.ground)
        self._defined, self.graphic_form, self.network_form = rank, like.graphic_form, like.network_form

    def _rank(self, elements):
        return self._defined(elements)


def nesting(rng, elements, depth):
    """A random matroid on these elements, and its rank function from the definitions."""
    kinds = ["dual", "dual", "union", "union", "truncation", "sum", "minor"]
    kind = rng.choice(kinds) if depth and len(elements) > 2 else None
    if kind is None:
        description = matroid(rng, rng.choice([*MATROIDS, "graphic", "sparsity"]), elements, rng.randint(1, 3))
        rank = cache(lambda s: len(s) if independent(description, s) else max(rank(s - {e}) for e in s))
        built = build_matroid(description)
        return (Declared(built, rank) if rng.random() < 0.15 else built), rank
    if kind == "minor":
        (inner, rank), extra = nesting(rng, [*elements, f"x{len(elements)}{depth}"], depth - 1), frozenset()
        if rng.random() < 0.5:
            return Restriction(inner, elements), rank
        extra = frozenset(inner.ground) - set(elements)
        return Contraction(inner, extra), lambda s: rank(s | extra) - rank(extra)
    if kind in ("sum", "union"):
        half = len(elements) // 2
        parts = [elements[:half], elements[half:]] if kind == "sum" else [elements[rng.randint(0, 1) :], elements]
        (first, one), (second, other) = (nesting(rng, part, depth - 1) for part in parts)
        left, right = map(frozenset, parts)
        rank = cache(lambda s: max(one(part) + other((s - part) & right) for part in subsets(s & left)))
        return (DirectSum if kind == "sum" else Union)(first, second), rank
    (inner, rank), whole, limit = nesting(rng, elements, depth - 1), frozenset(elements), rng.randint(1, 4)
    if kind == "dual":
        return Dual(inner), lambda s: len(s) + rank(whole - s) - rank(whole)
    return Truncation(inner, limit), lambda s: min(limit, rank(s))


@pytest.fixture(params=["small", "as if large"])
def size(request, monkeypatch):
    if request.param == "as if large":
        monkeypatch.setattr(general_matcher, "FEW_QUESTIONS", 0)
        monkeypatch.setattr(general_matcher, "MOST_PASSES", 2)
        monkeypatch.setattr(avoiding_base, "FEW_EXCHANGES", 0)
    return request.param


@pytest.mark.slow
def test_nestings_agree_with_their_definitions(size):
    statuses = Counter()
    for seed in range(NESTINGS):
        rng, elements = random.Random(f"{seed} {size}"), list("abcdef")
        made, rank = nesting(rng, elements, rng.randint(1, 3))
        assert all(made.rank(s) == rank(s) for s in subsets(elements)), seed
        testing.check_matroid(made, steps=40)
        full = rank(frozenset(elements))
        bases = [list(s) for s in subsets(elements) if len(s) == rank(s) == full]
        for model in "single", "aggregate":
            agents = {agent: voter(rng, elements, model, STYLE) for agent in range(min(full + rng.randint(0, 1), 4))}
            case = {"setting": "common-base", "model": model, "agents": agents, "optional": rng.random() < 0.6}
            brute = Brute(case | {"matroid": {"type": "bases", "elements": elements, "bases": bases}})
            for engine in ["levels", "flow"] if made.network_form() and made.graphic_form() is None else [None]:
                result = mp.solve(mp.load(case | {"matroid": made}), engine=engine)
                assert result.status == brute.status, seed
                assert (
                    result.assignment in brute.popular and result.check()
                    if brute.popular
                    else result.refutation.check()
                )
            statuses[brute.status] += 1
    assert min(statuses["found"], statuses["none"]) > NESTINGS // 8, statuses


def test_nestings_are_stored_whole():
    for rng in map(random.Random, range(40)):
        made, rank = nesting(rng, list("abcde"), 2)
        again = build_matroid(mp.common_base({}, made).to_dict()["matroid"])
        assert all(again.rank(s) == rank(s) for s in subsets("abcde"))


def random_edges(rng, edges, vertices):
    return {edge: [rng.randrange(vertices), rng.randrange(vertices)] for edge in range(edges)}


def test_nestings_agree_with_sage():
    sage = pytest.importorskip("sage.all__sagemath_modules")
    by_bases = import_module("sage.matroids.basis_matroid").BasisMatroid
    for rng in map(random.Random, range(60)):
        matroids = [nesting(rng, list("abcdef"), 0)[0] for _ in range(4)]
        ours, *rest = matroids
        theirs, *others = (by_bases(groundset=m.ground, bases=list(mp.bases(m))) for m in matroids)
        for other, same in zip(rest, others):
            gone, step = rng.choice(ours.ground), rng.randrange(5)
            if step == 0:
                ours, theirs = Union(ours, other), theirs.union(same)
            elif step == 1:
                ours, theirs = Contraction(ours, [gone]), theirs.contract([gone])
            elif step == 2 and theirs.rank() > 1:
                ours, theirs = Truncation(ours, theirs.rank() - 1), theirs.truncation()
            else:
                ours, theirs = Dual(ours), theirs.dual()
            theirs = sage.Matroid(groundset=theirs.groundset(), bases=list(theirs.bases()))
            assert set(mp.bases(ours)) == set(theirs.bases())


LARGER = {
    "dual of a graph": lambda edges: Dual(Graphic(edges(40))),
    "dual of a network": lambda edges: Dual(Transversal({e: list(set(ends)) for e, ends in edges(35).items()})),
    "rigidity": lambda edges: Sparsity(edges(16), 2, 3),
    "three forests": lambda edges: Sparsity(edges(10), 3, 3),
    "bicircular": lambda edges: Sparsity(edges(30), 1, 0),
    "dual of rigidity": lambda edges: Dual(Sparsity(edges(20), 2, 3)),
    "union of kinds": lambda edges: Union(Graphic(edges(12)), Sparsity(edges(7), 2, 3), Uniform(range(30), 3)),
    "dual of a union": lambda edges: Dual(Union(Graphic(edges(20)), Graphic(edges(20)))),
    "union of duals": lambda edges: Union(Dual(Graphic(edges(70))), Dual(Truncation(Graphic(edges(70)), 45))),
}


@pytest.mark.parametrize("kind", LARGER)
@pytest.mark.slow
def test_larger_matroids_agree_with_their_own_rank_oracles(kind, size):
    for rng in map(random.Random, range(4)):
        made = LARGER[kind](lambda vertices, rng=rng: random_edges(rng, 60, vertices))
        kept, circuits = made.independent_set(), 0
        for element in rng.choices(made.ground, k=300):
            if element in kept.members and rng.random() < 0.3:
                kept.remove(element)
            elif element not in kept.members and kept.fits(element):
                kept.add(element)
            elif element not in kept.members:
                members, circuits = list(kept.circuit(element)), circuits + 1
                assert made.rank([*members, element]) == len(members)
                assert not members or made.is_independent(kept.members - {rng.choice(members)} | {element})
        assert circuits > 5 and made.is_independent(kept.members)
        prefs = {agent: {"rankings": [rng.sample(range(60), 4)], "weight": rng.randint(1, 3)} for agent in range(22)}
        ours, theirs = (
            mp.common_base(prefs, m, optional=True) for m in (made, mp.Matroid.from_rank(made.ground, made.rank))
        )
        result = mp.solve(ours)
        assert (
            mp.verify(theirs, result.assignment).margin == 0 if result.status == "found" else result.refutation.check()
        )


def test_sparsity_is_the_union_of_forests_and_generic_rigidity():

    for rng in map(random.Random, range(20)):
        edges, points = random_edges(rng, 70, 25), np.random.default_rng(rng.randrange(99)).normal(size=(25, 2))
        bars = np.zeros((70, 25, 2))
        for edge, (u, v) in edges.items():
            bars[edge, u], bars[edge, v] = points[u] - points[v], points[v] - points[u]
        for chosen in (rng.sample(range(70), count) for count in (30, 45, 70)):
            assert Sparsity(edges, 2, 3).rank(chosen) == np.linalg.matrix_rank(bars[chosen].reshape(-1, 50))
            assert Sparsity(edges, 2, 2).rank(chosen) == Union(Graphic(edges), Graphic(edges)).rank(chosen)


def test_graphs_and_huge_counts():
    assert Sparsity(nx.complete_graph(5), 10**30, 2 * 10**30 - 1).rank() == 10 and Sparsity({}, 2, 3).rank() == 0
    assert Gammoid([0, 2], nx.path_graph(3), [1]).rank() == 1 and Gammoid([0], nx.DiGraph([(0, 1)]), [1]).rank() == 0


def test_any_iterable_is_a_ground_set_but_a_string_in_a_document_is_not():
    for ground in lambda: "xy", lambda: iter("xy"), lambda: {"y", "x"}, lambda: {"x": 0, "y": 0}:
        for made in Uniform(ground(), 2), FromBases(ground(), [["x", "y"]]), Gammoid(ground(), [], ground()):
            assert list(made.ground) == ["x", "y"] and made.rank() == 2
    for description in (
        {"type": "uniform", "elements": "xy", "rank": 1},
        {"type": "bases", "elements": "xy", "bases": [["x"]]},
        {"type": "gammoid", "elements": ["x"], "arcs": [], "sources": "xy"},
    ):
        with pytest.raises(mp.InputError, match="expected a list, got 'xy'"):
            build_matroid(description)


@pytest.mark.parametrize(
    "operation",
    [Dual, DirectSum, lambda m: Truncation(m, 2), lambda m: Contraction(m, []), lambda m: Restriction(m, "abc")],
)
@pytest.mark.parametrize("is_oracle", [False, True])
@pytest.mark.slow
def test_operations_nest_up_to_a_limit(operation, is_oracle):
    matroid = mp.Matroid.from_rank("abc", lambda s: min(len(s), 2)) if is_oracle else Uniform("abc", 2)
    for _ in range(500):
        matroid = operation(matroid)
    assert matroid.rank() == 2
    assert mp.solve(mp.common_base({1: ["a"], 2: ["b"]}, matroid)).check()
    with pytest.raises(mp.InputError, match="limit of 500"):
        operation(matroid)
