"""Bases, circuits, flats, union and partition, against their definitions."""

import random
from itertools import combinations, islice, product
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from brute import independent
from cases import MATROIDS, matroid
from scipy.sparse import csr_array

import matroidpop as mp
from matroidpop.loading.documents import build_matroid
from matroidpop.plugins.matroids import DirectSum, Dual, Graphic, Linear, Uniform, Union
from matroidpop.testing import check_matroid


def subsets(elements):
    return [frozenset(own) for count in range(len(elements) + 1) for own in combinations(elements, count)]


def drawn(rng, kind, elements):
    description = matroid(rng, kind, list(elements), rng.randint(1, 3))
    return build_matroid(description), {own for own in subsets(elements) if independent(description, own)}


def once_each(sets):
    sets = list(sets)
    assert len(set(sets)) == len(sets) and {type(own) for own in sets} <= {frozenset}
    return set(sets)


@pytest.mark.parametrize("kind", MATROIDS)
def test_the_sets_are_those_of_the_definitions(kind):
    for rng in map(random.Random, range(25)):
        own, free = drawn(rng, kind, ground := "abcdef")
        rank = {chosen: max(len(part) for part in free if part <= chosen) for chosen in subsets(ground)}
        flats = {s for s in rank if all(rank[s | {e}] > rank[s] for e in ground if e not in s)}
        assert once_each(mp.bases(own)) == {s for s in free if len(s) == max(rank.values())}
        assert once_each(mp.circuits(own)) == {s for s in rank if s not in free and all(s - {e} in free for e in s)}
        assert once_each(mp.flats(own)) == flats
        assert all(once_each(mp.flats(own, k)) == {s for s in flats if rank[s] == k} for k in range(5))
        if any(rank[frozenset(e)] == 0 for e in ground):
            with pytest.raises(mp.InputError, match="loop"):
                mp.partition(own)
            continue
        parts = mp.partition(own)
        assert sorted(e for part in parts for e in part) == list(ground) and free.issuperset(parts)
        assert len(parts) == max(-(-len(s) // rank[s]) for s in rank if s)  # Edmonds' covering theorem


def test_a_union_holds_the_unions_of_independent_sets():
    for rng in map(random.Random, range(60)):
        parts, frees = zip(
            *(drawn(rng, rng.choice(MATROIDS), own) for own in ("abcde", "cdefg", "abcdg")[: 2 + rng.randrange(2)])
        )
        union, free = Union(*parts), {frozenset().union(*sets) for sets in product(*frees)}
        assert {own for own in subsets("abcdefg") if union.is_independent(own)} == free
        check_matroid(union, steps=30)


@pytest.mark.parametrize("sets", [mp.bases, mp.circuits, mp.flats])
def test_the_first_sets_cost_few_calls(sets):
    calls = []
    large = mp.Matroid.from_independence(range(60), lambda chosen: calls.append(1) or len(chosen) <= 30)
    found = sets(large)
    assert not calls
    assert len(set(islice(found, 10))) == 10 and len(calls) < 20_000


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_graphs_go_in_as_they_are(kind):
    graph = kind([(1, 2), (2, 1), (2, 3), (3, 1), (3, 3), (3, "far")])
    own = Graphic(graph)
    assert list(own.ground) == list(graph.edges) and own.rank() == 3
    assert len(list(mp.bases(own))) == (3 if kind is nx.Graph else 5)
    problem = mp.common_base(dict.fromkeys("abc", [list(graph.edges)]), own)
    assert nx.is_tree(nx.Graph(edge[:2] for edge in mp.solve(problem).assignment.values()))


def test_an_undirected_edge_may_be_named_from_either_end():
    result = mp.solve(mp.common_base({"ann": [(1, 0)], "bob": [(2, 1)]}, Graphic(nx.complete_graph(3))))
    assert result.assignment == {"ann": (1, 0), "bob": (2, 1)}
    assert (
        mp.solve(mp.common_base({"ann": [(1, 0)], "bob": [(0, 1)]}, Graphic(nx.complete_graph(3)))).status
        == "infeasible"
    )


@pytest.mark.parametrize("form", [np.array, csr_array, lambda rows: np.array(rows, float)])
def test_a_matrix_has_its_columns_as_elements(form):
    fano = form([[1, 0, 0, 1, 1, 0, 1], [0, 1, 0, 1, 0, 1, 1], [0, 0, 1, 0, 1, 1, 1]])
    assert list(Linear(2, fano).ground) == list(range(7))
    assert [len(list(mp.bases(Linear(field, fano)))) for field in (2, 3, 0)] == [28, 29, 29]


@pytest.mark.parametrize("matrix", [np.array([[0.5, 1]]), np.array([[np.nan]]), np.arange(3), np.array([["1"]])])
def test_a_matrix_that_is_not_exact_is_refused(matrix):
    with pytest.raises(mp.InputError, match="matroid.vectors"):
        Linear(0, matrix)


def test_any_object_with_sages_two_methods_is_a_matroid():
    line = SimpleNamespace(groundset=lambda: frozenset("abc"), rank=lambda subset: min(len(subset), 2))
    prefs = {"ann": ["a", "b"], "bob": ["a", "c"]}
    assert mp.solve(mp.common_base(prefs, line)).check()
    assert mp.solve(mp.load({"setting": "common-base", "agents": prefs, "matroid": line})).check()
    assert [own.rank() for own in (Dual(line), Union(line, line), DirectSum(line, Uniform([1], 1)))] == [1, 3, 3]
    assert len(mp.intersection(line, line)) == len(mp.partition(line)) == 2
    mp.check_axioms(line)
    check_matroid(line)
    with pytest.raises(mp.InputError, match="groundset"):
        mp.bases(SimpleNamespace(rank=len))
