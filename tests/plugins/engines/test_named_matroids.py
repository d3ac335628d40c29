"""The tuned ways to solve graphic, transversal, linear and oracle matroids, against the general rounds."""

import os
import pickle
import random
from collections import Counter

import numpy as np
import pytest
from cases import voter

import matroidpop as mp
from matroidpop.base.run import Run
from matroidpop.core.algorithm import levels, oracle_matcher
from matroidpop.core.checker import proves_popular
from matroidpop.core.forms.flow_network import FlowNetwork
from matroidpop.experiments import generate
from matroidpop.plugins.engines.flow import engine as flow
from matroidpop.plugins.engines.flow import min_cost
from matroidpop.plugins.engines.graphic import augmenting_paths
from matroidpop.plugins.engines.graphic import engine as graphic
from matroidpop.plugins.matroids import Contraction, DirectSum, Graphic, Linear, Restriction, Transversal, Truncation
from matroidpop.plugins.matroids.coordinates import ModularCoordinates, RationalCoordinates
from matroidpop.plugins.matroids.echelon import SparseRows
from matroidpop.solving.engines import heaviest

SEEDS = int(os.environ.get("MATROIDPOP_SEEDS", 120))


def random_matroid(rng, kind, elements, rank):
    if kind is Graphic:
        return Graphic({e: (rng.randint(0, rank), rng.randint(0, rank)) for e in elements})
    return Transversal({e: rng.sample(range(rank + 1), rng.choice([0, *[1, 2] * 9])) for e in elements})


def random_problem(seed, kind=None, setting="common-base", *, as_oracle=False):
    rng = random.Random(seed)
    agents, model = rng.randint(3, 16), rng.choice(["single", "single", "aggregate", "uncertain"])
    style = {"keep": 1, "ties": rng.choice([0, 0.3]), "noise": 9, "drift": 0.5, "tables": rng.choice([0, 0, 0.2])}
    style |= {"weight": rng.choice([1, 1, 3, 40, 10**6]), "profiles": 2}
    options, keys = list(range(agents * rng.choice([2, 4]))), {}
    if kind:
        matroid = random_matroid(rng, kind, options, agents + rng.choice([-2, 0, 0, 0, 1, 3]))
        matroid = mp.Matroid.from_independence(options, matroid.is_independent) if as_oracle else matroid
        keys = {"matroid": matroid, "optional": rng.random() < 0.5}
    else:
        options = list(range(agents + (setting == "arborescence")))
        keys = {"root": agents} if setting == "arborescence" else {}
    prefs = {a: voter(rng, rng.sample(options, rng.randint(2, 3)), model, style) for a in range(agents)}
    problem = mp.load({"setting": setting, "model": model, "agents": prefs, **keys})
    return problem, problem.preferences.pairs(np.array(rng.sample(range(agents), rng.choice([0, 0, 1])), int))


def assert_agree(problem, engine, forbid):
    ours, general = (mp.solve(problem, engine=name, forbid=forbid, time_limit=60) for name in (engine, "levels"))
    assert ours.status == general.status != "unknown", problem.to_dict()
    assert ours.check() if ours.status == "found" else ours.refutation.check(), problem.to_dict()
    if ours.status == "found" and problem.instance.free_exit and problem.instance.margins.is_ordinal:
        sizes = {mp.solve(problem, largest=True, engine=name, forbid=forbid).size for name in (engine, "levels")}
        assert len(sizes) == 1, problem.to_dict()
    return ours.status


@pytest.mark.parametrize("setting", ["common-base", "arborescence", "branching"])
def test_the_graphic_engine_with_and_without_shortcuts(setting, monkeypatch):
    statuses = Counter()
    for seed in range(SEEDS):
        monkeypatch.setattr(graphic, "FIRST_SHORTCUT", [0, 1, 4][seed % 3])
        monkeypatch.setattr(graphic, "MOST_JUMPS", [int(setting == "arborescence"), 1, 20, 20][seed % 4])
        monkeypatch.setattr(augmenting_paths, "WASTED_PASSES", seed % 5 - 1)
        problem, forbid = random_problem(seed, Graphic if setting == "common-base" else None, setting)
        statuses[assert_agree(problem, "graphic", forbid)] += 1
    assert min(statuses["found"], statuses["none"]) >= SEEDS // 20, statuses


def test_the_flow_engine_on_transversal_matroids(monkeypatch):
    monkeypatch.setattr(flow, "WORTH_A_FLOW", 0)
    statuses = Counter()
    for seed in range(SEEDS // 2):
        problem, forbid = random_problem(seed, Transversal)
        statuses[assert_agree(problem, "flow", forbid)] += 1
    assert min(statuses["found"], statuses["none"]) >= SEEDS // 20, statuses


def test_the_rounds_for_an_oracle(monkeypatch):
    monkeypatch.setattr(levels, "FEW_AGENTS", 0)
    statuses = Counter()
    for seed in range(SEEDS // 2):
        monkeypatch.setattr(oracle_matcher, "MOST_LAYERS", [2, 30][seed % 2])
        (known, forbid), (asked, _) = (random_problem(seed, Graphic, as_oracle=own) for own in (False, True))
        result = mp.solve(asked, forbid=forbid)
        assert result.status == mp.solve(known, engine="graphic", forbid=forbid).status
        assert result.check() or result.refutation.check()
        statuses[result.status] += 1
    assert min(statuses["found"], statuses["none"]) >= SEEDS // 20, statuses


@pytest.mark.parametrize("kind", [Graphic, Transversal])
def test_heaviest_solutions_come_with_their_proof(kind, monkeypatch):
    monkeypatch.setattr(flow, "FEW_ELEMENTS", 0)
    monkeypatch.setattr("matroidpop.plugins.engines.graphic.FEW_ELEMENTS", 0)
    monkeypatch.setattr(min_cost, "WORTH_THE_IMPORT", 0)
    proved = 0
    for seed in range(SEEDS // 3):
        instance = random_problem(seed, kind)[0].instance
        score = np.random.default_rng(seed).integers(-(top := [2, 50, 10**9][seed % 3]), top, instance.size)
        outcome = heaviest(instance, score, Run())
        general = levels.solve_by_levels(instance.scored(score), None, Run())
        assert (outcome.solution is None) == (general.solution is None)
        if outcome.solution is not None:
            assert proves_popular(instance.scored(score), outcome.solution, outcome.levels())
            proved += 1
    assert proved >= SEEDS // 8


@pytest.mark.parametrize(("kind", "engine"), [(Graphic, "graphic"), (Transversal, "flow")])
def test_minors_and_sums_keep_their_engine(kind, engine):
    for seed in range(20):
        rng = random.Random(seed)
        first, second = random_matroid(rng, kind, range(12), 6), random_matroid(rng, kind, range(12, 18), 3)
        matroid = DirectSum(Contraction(Restriction(first, range(10)), [0, 1, 2]), second)
        matroid = Truncation(matroid, 4) if kind is Transversal else matroid
        problem = mp.common_base({e: [e] for e in matroid.ground}, matroid)
        order = np.array(rng.sample(range(len(matroid.ground)), len(matroid.ground)))
        kept = [matroid.ground[e] for e in problem.instance.matroid.greedy_array(order)]
        assert kept == matroid.greedy([matroid.ground[e] for e in order])
        assert mp.solve(problem, engine=engine).status == "infeasible"


def test_a_subclass_with_its_own_oracle_is_not_taken_for_its_base_class():
    class OneEdge(Graphic):
        def independent_set(self):
            return Truncation(Graphic({"x": (0, 1), "y": (1, 2)}), 1).independent_set()

    assert (
        mp.solve(mp.common_base({"a": ["x"], "b": ["y"]}, OneEdge({"x": (0, 1), "y": (1, 2)}))).status == "infeasible"
    )


@pytest.mark.parametrize(
    ("method", "form", "error"),
    [
        ("graphic_form", lambda: [(0, 1)], "two vertex numbers"),
        ("graphic_form", lambda: [(0, 1), (1, -1)], "two vertex numbers"),
        ("network_form", lambda: FlowNetwork([0], [0], [1], [1], 1), "a node for each element"),
        ("network_form", lambda: FlowNetwork([0, 5], [0], [1], [1], 1), "the sink"),
        ("network_form", lambda: FlowNetwork([0, 0], [0], [1], [0.5], 1), "whole numbers"),
    ],
)
def test_a_wrong_form_is_refused(method, form, error):
    own = type("Own", (mp.Matroid,), {"_rank": lambda self, chosen: len(chosen), method: lambda self: form()})
    with pytest.raises((mp.PluginError, mp.InputError), match=error):
        mp.common_base({"a": ["x"]}, own("xy"))


@pytest.mark.parametrize("field", [0, 3, 17, 251, 65521, 1048573])
def test_coordinates_follow_exchanges(field):
    rng = random.Random(field)
    vectors = {e: [rng.choice([0, 0, 1, -1, 10**20 + 1]) * (i < 9) for i in range(12)] for e in range(16)}
    vectors |= {e + 16: [a - 2 * b for a, b in zip(vectors[e], vectors[e + 1])] for e in range(6)}
    matroid = Linear(field, vectors)
    kept, sparse = matroid.independent_set(), SparseRows(matroid._vectors, field)
    assert isinstance(kept, ModularCoordinates if field else RationalCoordinates)
    for element in rng.choices(list(vectors), k=200):
        if element in kept.members:
            kept.remove(element), sparse.remove(element)
        elif (circuit := sparse.circuit(element)) is None:
            assert kept.fits(element)
            kept.add(element), sparse.add(element)
        else:
            assert sorted(kept.circuit(element)) == sorted(circuit)
    assert pickle.loads(pickle.dumps(matroid)).rank() == matroid.rank() == 9


@pytest.mark.parametrize("root", [None, 300])
def test_distinct_weights_take_few_rounds(root):
    rng = random.Random(0)
    prefs = {a: {"rankings": [[*rng.sample(range(300), 4), 300]], "weight": rng.randint(1, 10**6)} for a in range(300)}
    result = mp.solve(mp.arborescence(prefs, root) if root else mp.branching(prefs | {300: []}))
    assert result.status in ("found", "none") and result.stats["rounds"] < 20


def test_an_oracle_gets_few_calls():
    document, calls = generate("matroid", agents=60, elements=600, length=10).as_stated(), []
    edges = Graphic(document["matroid"]["edges"])
    oracle = mp.Matroid.from_independence(edges.ground, lambda chosen: calls.append(1) or edges.is_independent(chosen))
    assert mp.solve(mp.common_base(document["agents"], oracle)).status in ("found", "none") and len(calls) < 150 * 60
