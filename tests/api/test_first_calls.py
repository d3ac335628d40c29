"""The calls that a matroid researcher tries first."""

import json
import pickle
from dataclasses import dataclass
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import matroidpop as mp
from matroidpop.plugins import matroids
from matroidpop.plugins.matroids.fields import prime_power

TRIANGLE = [(0, 1), (1, 2), (2, 0)]


def test_every_built_in_class_is_at_the_top_level():
    for name in matroids.__all__:
        assert getattr(mp, name) is getattr(matroids, name)


def test_the_shorthands():
    line = mp.Uniform(2, 4)
    assert (len(line), line.rank(), list(line.ground)) == (4, 2, [0, 1, 2, 3])
    assert line.dual().rank() == 2
    assert list(line.delete([0]).ground) == list(line.contract([0]).ground) == list(line.restrict([1, 2, 3]).ground)
    assert (line.delete([0]).rank(), line.contract([0]).rank(), line.truncate(1).rank()) == (2, 1, 1)
    assert line.closure([0, 1]) == {0, 1, 2, 3}
    assert [len(list(sets)) for sets in (line.bases(), line.circuits(), line.flats(), line.flats(1))] == [6, 4, 6, 4]
    assert mp.Uniform(0, 0)
    with pytest.raises(mp.InputError, match="the rank"):
        mp.Uniform(4, 2)


def test_older_subclasses_keep_their_own_names():
    class Mixin:
        def dual(self):
            return "mine"

    class Mixed(mp.Matroid, Mixin):
        def _rank(self, elements):
            return min(len(elements), 1)

    @dataclass(eq=False)
    class Listed(mp.Matroid):
        bases: list
        name: str

        def __post_init__(self):
            super().__init__("ab")
            self.closure = None

        def _is_independent(self, elements):
            return any(elements <= set(base) for base in self.bases)

    assert Mixed("ab").dual() == "mine"
    listed = Listed(["a", "b"], "one of two")
    assert len(mp.intersection(Mixed("ab"), listed)) == len(mp.intersection(listed, Mixed("ab"))) == 1
    assert len(list(mp.bases(listed))) == 2


@pytest.mark.parametrize(
    "edges", [TRIANGLE, np.array(TRIANGLE), set(TRIANGLE), nx.cycle_graph(3).edges, iter(TRIANGLE)]
)
def test_a_list_of_edges(edges):
    graph = mp.Graphic(edges)
    assert (len(graph), graph.rank(), graph.rank([(1, 0), (0, 1)])) == (3, 2, 1)
    problem = mp.common_base({"a": [(1, 0), (2, 1)], "b": [(0, 1)]}, graph)
    assert mp.solve(mp.load(json.loads(json.dumps(problem.to_dict())))).size == 2


def test_edges_that_are_listed_both_ways_are_parallel():
    assert not mp.Graphic([(0, 1), (1, 0)]).is_independent([(0, 1), (1, 0)])
    with pytest.raises(mp.InputError, match="listed twice"):
        mp.Graphic([(0, 1), (0, 1)])


def test_a_list_of_rankings():
    assert mp.solve(mp.house_allocation([[0, 1], [0]]), largest=True).assignment == {0: 1, 1: 0}
    assert mp.solve(mp.house_allocation([["x"], ["x"], [["x", "y"]]], capacities={"x": 2})).size == 3


@pytest.mark.parametrize(
    ("order", "conway"),
    [(4, [1, 1, 1]), (8, [1, 1, 0, 1]), (9, [2, 2, 1]), (25, [2, 4, 1]), (256, [1, 0, 1, 1, 1, 0, 0, 0, 1])],
)
def test_the_fields_are_built_on_conway_polynomials(order, conway):
    assert prime_power(order).modulus == conway


def test_ranks_over_the_field_of_four():
    times = [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]
    matrix = np.random.default_rng(0).integers(0, 4, (3, 8))
    linear = pickle.loads(pickle.dumps(mp.Linear(4, matrix)))
    for subset in (subset for size in range(4) for subset in combinations(range(8), size)):
        spanned = set()
        for factors in product(range(4), repeat=len(subset)):
            terms = [[times[factor][entry] for entry in matrix[:, column]] for factor, column in zip(factors, subset)]
            spanned.add(tuple(np.bitwise_xor.reduce([[0, 0, 0], *terms])))
        assert 4 ** linear.rank(subset) == len(spanned)
    assert pickle.loads(pickle.dumps(linear)).rank() == 3


def test_entries_of_a_field_that_is_not_prime():
    assert mp.Linear(9, {"a": [1, -1], "b": [1, 2]}).rank() == 1
    for field, entry in (4, 4), (6, 1), (2**16, 1):
        with pytest.raises(mp.InputError):
            mp.Linear(field, {"a": [entry]})


def test_a_matrix_of_sage_over_a_field_that_is_not_prime():
    sage = pytest.importorskip("sage.all__sagemath_modules")
    field = sage.GF(9, "a")
    matrix = sage.matrix(
        field,
        [[field.from_integer(n) for n in row] for row in np.random.default_rng(0).integers(0, 9, (3, 9)).tolist()],
    )
    ours = mp.Linear(field, matrix)
    for subset in combinations(range(9), 3):
        assert ours.rank(subset) == matrix.matrix_from_columns(list(subset)).rank()
