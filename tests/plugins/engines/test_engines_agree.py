"""Engines against each other and the checker, on problems too large for brute force."""

import random
from collections import Counter

import numpy as np
import pytest
from cases import document

import matroidpop as mp
from matroidpop import registry, testing
from matroidpop.base.run import Run
from matroidpop.compiled.kernels import Kernel
from matroidpop.experiments import generate
from matroidpop.hookspecs import Engine
from matroidpop.plugins.engines.flow import min_cost
from matroidpop.plugins.engines.graphic import engine as graphic
from matroidpop.plugins.engines.prices import engine as prices
from matroidpop.plugins.engines.prices import pothen_fan
from matroidpop.solving.engines import heaviest

ENGINES = [engine.name for engine in registry.Registry(discover=False).all(Engine)]


def agree(problem, engines, **options):
    results = [mp.solve(problem, engine=engine, **options) for engine in engines]
    assert len({result.status for result in results}) == 1, (problem.to_dict(), options)
    assert all(result.check() for result in results if result.status == "found"), problem.to_dict()
    return results[0].status


def tuned(problem):
    engines = registry.current().all(Engine)
    return [e.name for e in engines if e.name != "paper" and e.applies(problem.instance.layer(0))]


@pytest.mark.parametrize("name", ENGINES)
@pytest.mark.slow
def test_conformance(name):
    testing.check_engine(name)


@pytest.mark.parametrize("model", ["single", "aggregate", "uncertain", "robust"])
@pytest.mark.parametrize("setting", ["house-allocation", "assignment", "arborescence", "branching"])
@pytest.mark.slow
def test_tuned_engines_agree_with_the_general_one(setting, model):
    statuses = Counter()
    for seed in range(250):
        rng = random.Random(seed)
        case = document(seed, setting, model, agents=rng.randint(6, 25), length=rng.randint(2, 6), noise=99)
        for agent, entry in case["agents"].items():
            if setting == "arborescence" and "rankings" in entry and rng.random() < 0.6:
                case["agents"][agent] = entry | {
                    "rankings": [[*r, "r"] if "'r'" not in str(r) else r for r in entry["rankings"]]
                }
        if "capacities" in case and seed % 2:
            case["capacities"] = {f"h{house}": rng.randint(1, 4) for house in range(26)}
        problem = mp.load(case)
        prefs = problem.preferences
        forbid = prefs.pairs(np.array(rng.sample(range(len(prefs.option)), rng.choice([0, 0, 2])), int))
        statuses[agree(problem, tuned(problem), forbid=forbid)] += 1
    assert statuses["found"] >= 5 and statuses["none"] >= 5, statuses


@pytest.mark.parametrize("ties", [0, 0.3])
@pytest.mark.parametrize("model", ["multilayer", "uncertain", "robust"])
@pytest.mark.slow
def test_the_papers_house_allocation_algorithms_agree(model, ties):
    statuses = Counter()
    for seed in range(500):
        rng = random.Random(seed)
        varying = (
            {"swaps": rng.choice([0, 1, 1, 2])}
            if model == "robust"
            else {"profiles": rng.randint(2, 3), "disagreement": rng.choice([0.2, 0.35])}
        )
        shape = {
            "agents": rng.randint(7, 14),
            "ratio": rng.choice([0.5, 1, 2]),
            "length": rng.randint(1, 4),
            "capacity": rng.choice([1, 1, 2, 3]),
        }
        problem = generate("uniform", seed, model=model, ties=ties, **shape, **varying)
        statuses[agree(problem, ["paper", "prices", "flow"])] += 1
    assert min(statuses["found"], statuses["none"]) > 40, statuses


def test_the_erratum_for_strict_multilayer():
    """As printed, the algorithm accepts a0-h2, a1-h0, which leaves the admired h1 empty."""
    prefs = {"a0": {"rankings": [["h1", "h2", "h0"]] * 2}, "a1": {"rankings": [["h1", "h0"]] * 2}}
    problem = mp.house_allocation(prefs, {"h2": 2}, model="multilayer")
    assert not mp.verify(problem, {"a0": "h2", "a1": "h0"}).holds
    assert mp.solve(problem, engine="paper", require=[("a0", "h2"), ("a1", "h0")]).status == "none"


def test_the_reduction_from_robust_to_uncertain():
    for seed in range(100):
        robust = mp.load(document(seed, "house-allocation", "robust"))
        uncertain = mp.robust_to_uncertain(robust)
        assert uncertain.model == "uncertain"
        assert sorted(map(repr, mp.solutions(robust))) == sorted(map(repr, mp.solutions(uncertain)))


def test_an_agent_whose_house_became_free_can_fill_a_priced_one():
    rankings = {
        "a": [["h4", "h0", "h2"]],
        "b": [["h3", "h0", "h2", "h1", "h4"], ["h4", "h0", "h2", "h3", "h1"], ["h1", "h0", "h2", "h3", "h4"]],
        "c": [["h4", "h1", "h2"], ["h4", "h2", "h1"], ["h2", "h1", "h4"]],
        "d": [["h0", "h3", "h4", "h1"]],
    }
    problem = mp.house_allocation(
        {a: {"rankings": r} for a, r in rankings.items()}, {"h0": 2, "h3": 3}, model="aggregate"
    )
    assert agree(problem, ["prices", "levels"]) == "found"


def test_prices_hands_over_to_flow_when_its_budget_runs_out(monkeypatch):
    monkeypatch.setattr(prices, "PASSES", 0)
    result = mp.solve(generate("uniform", agents=50, ratio=3, length=4), engine="prices")
    assert result.stats["engine"] == "prices+flow" and result.check()


def test_guided_phases_seat_as_many(monkeypatch):
    monkeypatch.setattr(pothen_fan, "UNGUIDED_WORK", -(10**9))
    statuses = Counter()
    for seed in range(60):
        shape = {"agents": 40, "ratio": [0.5, 1][seed % 2], "capacity": 2 - seed % 2, "length": 6, "ties": 0.4}
        statuses[agree(generate("uniform", seed, **shape), ["prices", "flow"])] += 1
    assert min(statuses["found"], statuses["none"]) > 5, statuses


def test_guessing_on_arborescences_is_sound(monkeypatch):
    monkeypatch.setattr(graphic, "FIRST_GUESS", 1)
    statuses = Counter(
        agree(generate("graph", seed, agents=60, family="ring", reach=3, root_every=10), ["graphic", "levels"])
        for seed in range(150)
    )
    assert statuses["found"] > 10 < statuses["none"]


@pytest.mark.parametrize("setting", ["house-allocation", "assignment", "arborescence", "branching"])
def test_heaviest_solutions_come_with_their_proof(setting, monkeypatch):
    from matroidpop.core.checker import proves_popular

    for seed in range(120):
        monkeypatch.setattr(min_cost, "WORTH_THE_IMPORT", 10**9 * (seed % 2))
        instance = mp.load(document(seed, setting, "single", agents=20, length=6, keep=1, noise=99)).instance
        score = np.random.default_rng(seed).integers(-(top := [2, 50, 10**9][seed % 3]), top, instance.size)
        outcome = heaviest(instance, score, Run())
        if outcome.solution is None:
            assert mp.load(document(seed, setting, "single", agents=20, length=6, keep=1, noise=99)).obstacle()
        else:
            assert proves_popular(instance.scored(score), outcome.solution, outcome.levels())


def test_ladders_take_few_rounds():
    n = 5000
    prefs = np.stack([np.arange(n) - 1, np.arange(n)], axis=1)
    prefs[0] = [0, -1]
    result = mp.solve(mp.assignment(prefs))
    assert result.check() and result.stats["rounds"] < 20
    prefs = np.stack([np.arange(n) + 1, np.arange(n) - 1], axis=1)
    prefs[0, 1], prefs[-1] = n, [n - 2, -1]
    result = mp.solve(mp.arborescence(prefs, n))
    assert result.check() and result.stats["rounds"] < 10


@pytest.mark.parametrize("engine", ["flow", "levels"])
def test_large_weights_take_large_steps(engine):
    prefs = {
        agent: {"rankings": [["x", "y", "z"]], "weight": weight}
        for agent, weight in enumerate([10**9, 4 * 10**8, 10**8])
    }
    result = mp.solve(mp.house_allocation(prefs), engine=engine)
    assert result.assignment == {0: "x", 1: "y", 2: "z"} and result.check() and result.stats["rounds"] < 30


def test_interpreted_and_compiled_kernels_give_the_same_answers(monkeypatch):
    problems = [
        *testing.sample_problems(120),
        *(generate("two-sided", seed, agents=9, length=3, goal="dominant") for seed in range(9)),
    ]
    answers = []
    for compiled in False, True:
        monkeypatch.setattr(Kernel, "compiles", lambda self, size, compiled=compiled: compiled)
        answers.append([mp.solve(problem, largest=True).to_dict() for problem in problems])
    assert answers[0] == answers[1]
