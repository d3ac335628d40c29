"""Real Sage matroids, with the extra `sage`."""

import random
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import networkx as nx
import pytest
from brute import Brute

import matroidpop as mp
from matroidpop.experiments import sweep
from matroidpop.plugins.matroids import Contraction, Dual, Graphic, Linear, Restriction, Truncation, Union

sage = pytest.importorskip("sage.all__sagemath_modules")
catalog = import_module("sage.matroids.catalog")
SMALL = "Fano FanoDual NonFano Vamos R10 K4 Whirl3 P6 R6 O7 P7 S8 T8 P8 R8 AG23 Pappus NonPappus J BetsyRoss".split()


@pytest.mark.parametrize("name", SMALL)
@pytest.mark.slow
def test_the_toolbox_agrees_with_sage(name):
    theirs = getattr(catalog, name)()
    assert sorted(map(sorted, mp.bases(theirs))) == sorted(map(sorted, theirs.bases()))
    assert sorted(map(sorted, mp.circuits(theirs))) == sorted(map(sorted, theirs.circuits()))
    assert sorted(map(sorted, mp.flats(theirs))) == sorted(
        sorted(flat) for rank in range(theirs.rank() + 1) for flat in theirs.flats(rank)
    )
    assert len(parts := mp.partition(theirs)) == len(theirs.partition()) and all(map(theirs.is_independent, parts))
    first, *rest = sorted(theirs.groundset())
    line = sage.matroids.Uniform(1, len(rest)).relabel(dict(enumerate(rest)))
    for ours, same in [
        (Dual(theirs), theirs.dual()),
        (Truncation(theirs, theirs.rank() - 1), theirs.truncation()),
        (Contraction(theirs, [first]), theirs.contract([first])),
        (Restriction(theirs, rest), theirs.delete([first])),
        (Union(theirs, line), theirs.union(line)),
    ]:
        assert set(mp.bases(ours)) == set(same.bases()) and ours.to_sage().equals(same)


@pytest.mark.parametrize("name", ["Fano", "Vamos", "R10"])
def test_popular_common_bases_agree_with_brute_force(name):
    theirs, statuses = getattr(catalog, name)(), set()
    ground = sorted(theirs.groundset())
    listed = {"type": "bases", "elements": ground, "bases": list(map(list, theirs.bases()))}
    for rng in map(random.Random, range(30)):
        liked = rng.sample(ground, theirs.rank() + 1)
        prefs = {agent: sorted(rng.sample(liked, 3), key=liked.index) for agent in range(theirs.rank())}
        optional = rng.random() < 0.5
        brute = Brute({"setting": "common-base", "agents": prefs, "matroid": listed, "optional": optional})
        result = mp.solve(problem := mp.common_base(prefs, theirs, optional))
        assert result.status == brute.status == mp.solve(mp.load(problem.to_dict())).status
        assert result.assignment in brute.popular if brute.popular else result.refutation.check()
        statuses.add(result.status)
    assert statuses >= {"found", "none"}


def test_matrices_and_the_way_back():
    fano = catalog.Fano()
    assert Linear(2, fano.representation()).to_sage().is_isomorphic(fano)
    assert Linear(sage.GF(3), catalog.NonFano().representation()).to_sage().is_isomorphic(catalog.NonFano())
    assert Linear(0, sage.matrix(sage.QQ, [["1/2", 1, 0], ["1/3", "2/3", 1]])).rank([0, 1]) == 1
    assert Graphic(nx.complete_graph(4)).to_sage().is_isomorphic(catalog.K4())
    assert mp.Matroid.from_sage(fano).to_sage() is fano
    with pytest.raises(mp.InputError, match="GF\\(3\\)"):
        Linear(3, fano.representation())


def test_sages_integers_are_names_and_numbers():
    zero, one, two = map(sage.Integer, range(3))
    prefs = {one: {"rankings": [[zero, one]], "weight": two}, two: [zero, two]}
    result = mp.solve(mp.common_base(prefs, sage.matroids.Uniform(2, 3)))
    assert result.to_dict()["assignment"] == {1: 0, 2: 2} and result.check()


def test_a_sweep_over_sage_matroids():
    def shuffled(rng, matroid):
        return mp.common_base({agent: rng.permutation(list("abcd")).tolist() for agent in range(3)}, matroid)

    spec = {"generator": shuffled, "trials": 5, "grid": {"matroid": [catalog.Fano(), catalog.NonFano()]}}
    with ThreadPoolExecutor(1) as thread:
        here, there = ([row["status"] for row in sweep(spec, jobs=1, executor=own)] for own in (thread, None))
    assert here == there and "error" not in here


def test_a_generator_may_use_the_names_that_sage_imports_lazily():
    matroid_of, matroids = sage.Matroid, sage.matroids

    def on_fano(rng):
        fano = matroid_of(bases=list(matroids.catalog.Fano().bases()))
        return mp.common_base({agent: rng.permutation(list("abcd")).tolist() for agent in range(2)}, fano)

    assert [row["size"] for row in sweep({"generator": on_fano, "trials": 2}, jobs=1)] == [2, 2]


def test_a_module_that_uses_sage_reaches_workers_who_cannot_import_it(file, monkeypatch):
    source = """
from sage.all__sagemath_modules import Matroid, matroids
import matroidpop as mp

def on_fano(rng):
    return mp.common_base({0: ["a"], 1: ["b"]}, Matroid(bases=list(matroids.catalog.Fano().bases())))
"""
    with monkeypatch.context() as patch:
        patch.syspath_prepend(file("only_here.py", source).parent)
        generator = import_module("only_here").on_fano
    assert [row["size"] for row in sweep({"generator": generator, "trials": 2}, jobs=1)] == [2, 2]
