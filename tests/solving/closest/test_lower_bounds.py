"""Lower bounds from prices and from components, and their proofs."""

import json
import random
import re
import runpy
import shutil
import warnings
from collections import Counter
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
from brute import Brute
from cases import MODELS, document, with_quotas

import matroidpop as mp
from matroidpop.base.run import Run
from matroidpop.core.bound_checker import Entries, Multipliers, Pricing
from matroidpop.core.separation import Separation
from matroidpop.solving.closest import highs, margin_search, price_search
from matroidpop.solving.closest.local_search import LocalSearch
from matroidpop.solving.proofs.auditing import audit

proves = runpy.run_path(str(Path(__file__).with_name("outsider.py")))["proves"]
TRIPLE = ["x", "y", "z"]


@pytest.fixture
def prices_alone(monkeypatch):
    """Neither listing, nor CP-SAT, nor local search may help."""
    monkeypatch.setattr(margin_search, "is_tiny", lambda instance: False)
    monkeypatch.setattr(margin_search, "LARGEST_MODEL", 0)
    monkeypatch.setattr(LocalSearch, "wander", lambda *_: False)
    monkeypatch.setattr(LocalSearch, "follow_rounds", lambda *_: None)


def crowded(seed, model):
    weight = random.Random(seed).choice([1, 2, 3, 4])
    style = {"noise": 0.5, "length": 4, "weight": weight, "groups": 0.5}
    case = document(seed, "house-allocation", model, agents=3, keep=1, **style)
    twins = {f"{agent}'": entry for agent, entry in case["agents"].items()}  # They make the margins larger.
    return case | {"agents": case["agents"] | twins}


def stored(result):
    return json.loads(json.dumps(result.to_dict(proof=True)))


def is_wholly_proved(problem, proof):
    finding = audit(problem, proof, Run())
    return finding.proved and not finding.not_proved


def triples(count, setting="house-allocation", **keys):
    agents = {f"a{3 * t + i}": [f"{house}{t}" for house in TRIPLE] for t in range(count) for i in range(3)}
    return mp.load({"setting": setting, "agents": agents, **keys})


@pytest.mark.parametrize("model", [model for model in MODELS if model != "multilayer"])
@pytest.mark.slow
def test_prices_alone_find_and_prove_the_least_margin(model, prices_alone):
    seen = Counter()
    for seed in range(40):
        case = crowded(seed, model)
        brute = Brute(case)
        forbid = [pair for pair in brute.solutions[0].items() if pair[1] and seed % 5 == 0][:1]
        allowed = [m for s, m in zip(brute.solutions, brute.margins) if not any(s[a] == o for a, o in forbid)]
        result = mp.closest(mp.load(case), seed=seed if seed % 2 else None, forbid=forbid)
        assert result.margin == result.lower_bound == min(allowed), case
        assert brute.margin(result.assignment) == result.margin
        proof = stored(result)
        assert is_wholly_proved(mp.load(case), proof), case
        for component in proof["lower_bound_proof"]["components"]:
            seen["priced" if "tree" in component else "refuted"] += 1
    assert seen["priced"] >= 5


@pytest.mark.slow
def test_each_layer_gives_a_bound():
    priced = 0
    for seed in range(40):
        case = crowded(seed, "multilayer")
        result = mp.closest(mp.load(case))
        assert result.margin == result.lower_bound == min(Brute(case).margins)
        if result.lower_bound_proof:
            assert is_wholly_proved(mp.load(case), stored(result))
            priced += "tree" in json.dumps(stored(result))
    assert priced >= 3


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_a_checker_written_from_the_manual_agrees(model):
    checked = 0
    for seed in range(30):
        case = document(seed, "house-allocation", model, agents=5, keep=1, noise=0.4, length=3, weight=1, tables=0)
        case["capacities"] = {}
        case["agents"] = {agent: deepcopy(case["agents"][f"a{n % 2}"]) for n, agent in enumerate("abcdefg")}
        case["agents"] = {a: entry | {"weight": 1 + n % 2} for n, (a, entry) in enumerate(case["agents"].items())}
        if model == "aggregate":
            case["agents"] = {a: {"rankings": entry["rankings"][:2]} for a, entry in case["agents"].items()}
        proof = stored(mp.closest(mp.load(case)))
        for component in proof.get("lower_bound_proof", {}).get("components", ()):
            if "tree" in component and len(component["nodes"]) <= 4:
                assert proves(case, component), case
                assert not proves(case, component | {"bound": proof["margin"] + component["unit"]})
                checked += 1
    assert checked >= 3


@pytest.mark.slow
def test_no_multipliers_prove_more_than_is_true():
    rng = np.random.default_rng(0)
    for seed in range(60):
        case = crowded(seed, MODELS[seed % 5].replace("multilayer", "single"))
        instance = mp.load(case).instance
        alone = Separation(instance, instance.start[1:] - 1).separated(np.arange(instance.agents))
        pricing = Pricing(alone.instance, None, 1)
        if not pricing.tree.root or not pricing.top:
            continue
        least = min(Brute(case).margins)
        search = price_search.PriceSearch(pricing, least + 5, None, Run())
        search.step()
        (best,) = search.proof(10**9).tree
        for noise in 0, 2**24, 2**28, 2**31:
            forged = []
            for entries, count in zip(best, (alone.instance.size, pricing.tree.root, pricing.tree.root)):
                prices = rng.integers(1, pricing.top + 1, 3) * (entries is not best.capacity)
                extra = rng.integers(0, count, 3), prices, rng.integers(0, noise + 1, 3)
                forged.append(Entries(*map(np.append, entries, extra)))
            ranges = pricing.all_prices(least + 5)
            assert pricing.scaled_bound(Multipliers(*forged), ranges, 2**30) <= least * 2**30
            huge = Multipliers(*(entries._replace(amount=entries.amount << 24) for entries in forged))
            assert pricing.scaled_bound(huge, ranges, 2**54) == 2**24 * pricing.scaled_bound(
                Multipliers(*forged), ranges, 2**30
            )


@pytest.fixture(scope="module")
def branched():
    """Sixty agents who largely agree on six houses need branching."""
    rng = np.random.default_rng(1)
    problem = mp.house_allocation(np.argsort(np.arange(6) + rng.normal(0, 1.5, (60, 6)), axis=1), capacities=10)
    proof = stored(mp.closest(problem))
    assert any("node" in item for item in proof["lower_bound_proof"]["components"][0]["tree"])
    assert is_wholly_proved(problem, proof)
    return problem, proof


def first_leaf(component):
    return next(item for item in component["tree"] if item.get("envy"))


FORGERIES = {
    "no multipliers": lambda c: first_leaf(c).update(envy=[], capacity=[], refund=[]),
    "a negative multiplier": lambda c: first_leaf(c)["capacity"].append([0, -1]),
    "a fraction": lambda c: first_leaf(c)["capacity"].append([0, 0.5]),
    "a huge multiplier": lambda c: first_leaf(c)["refund"].append([0, 1, 2**61]),
    "price 0": lambda c: first_leaf(c)["refund"].append([0, 0, 5]),
    "an unknown node": lambda c: first_leaf(c)["capacity"].append([-1, 5]),
    "another capacity": lambda c: c["nodes"][0].__setitem__(2, 9),
    "a lost leaf": lambda c: c["tree"].pop(),
    "a lost branch": lambda c: c["tree"].pop(0),
    "one leaf alone": lambda c: c.update(tree=[first_leaf(c)]),
    "no tree": lambda c: c.update(tree=[]),
    "a smaller scale": lambda c: c.update(scale=1),
    "scale 0": lambda c: c.update(scale=0),
    "a larger unit": lambda c: c.update(unit=2),
    "a higher bound": lambda c: c.update(bound=c["bound"] + 1),
    "a lower bound": lambda c: c.update(bound=c["bound"] - 1),
    "some agents": lambda c: c.update(agents=list(range(59))),
    "another layer": lambda c: c.update(layer=1),
    "text": lambda c: c.update(tree="tree"),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forged_proof_fails(branched, forgery):
    problem, proof = branched
    proof = deepcopy(proof)
    FORGERIES[forgery](proof["lower_bound_proof"]["components"][0])
    assert not mp.check(problem, proof)


def test_linprog_serves_where_the_binding_has_changed(branched, monkeypatch, prices_alone):
    problem, proof = branched
    monkeypatch.setattr(highs, "BINDING", "scipy.optimize")
    result = mp.closest(problem)
    assert result.lower_bound == proof["margin"]
    assert result.lower_bound_proof.check()


@pytest.mark.parametrize(
    "problem",
    [
        triples(20),
        triples(20, minimums={"z3": 1}),
        triples(20, "assignment"),
        triples(20, groups={"idle": {"houses": ["x0", "x1"], "capacity": 2}}),
        mp.assignment(
            {(t, i): [(t, house) for house in TRIPLE] for t in range(20) for i in range(3)} | {0: [0], 1: [0]}
        ),
        mp.branching(
            {(t, a): [(t, b) for b in own] for t in range(20) for a, own in zip("abcd", ["bc", "ad", "da", "cb"])}
        ),
    ],
)
def test_bounds_add_up_over_components(problem):
    proof = stored(mp.closest(problem))
    assert proof["lower_bound"] == 20
    assert is_wholly_proved(problem, proof)
    components = proof["lower_bound_proof"]["components"]
    components[0] = components[1]
    assert not mp.check(problem, proof)


def test_agents_who_share_a_bound_are_no_components():
    proof = stored(mp.closest(triples(2)))
    tied = triples(2, groups={"g": {"houses": ["z0", "z1"], "capacity": 1}})
    rival = mp.closest(tied)
    forged = rival.to_dict() | {"lower_bound": 1, "optimal": False, "lower_bound_proof": proof["lower_bound_proof"]}
    assert "shares a bound" in audit(tied, forged, Run()).text


@pytest.mark.parametrize("setting", ["house-allocation", "assignment"])
def test_a_proof_is_never_wrong_under_quotas(setting):
    proved = 0
    for seed in range(150):
        case = with_quotas(seed, setting, MODELS[seed % 5], agents=4, keep=1, noise=0.3)
        result = mp.closest(mp.load(case))
        if result.margin and result.lower_bound_proof:
            assert result.lower_bound == min(Brute(case).margins)
            assert is_wholly_proved(mp.load(case), stored(result)), case
            proved += 1
    assert proved >= 3


def test_without_its_proof_a_bound_is_named_as_open():
    problem = triples(2)
    with pytest.warns(mp.InputWarning, match="lower_bound"):
        assert mp.check(problem, mp.closest(problem).to_dict())
    with warnings.catch_warnings(action="error"):
        assert mp.check(problem, mp.closest(problem))


def test_the_command_stores_and_checks_the_bound(cli, file, tmp_path):
    path = file("problem.json", triples(3).to_dict())
    said = cli("closest", path, "--proof", "--largest", "-o", tmp_path / "result.json").out
    assert "each one loses some vote by 3 or more" in said
    assert "The proof of the lower bound is checked." in said
    assert cli("check", path, "--result", tmp_path / "result.json", "--json").json()["not_proved"] == []


@pytest.mark.slow
@pytest.mark.parametrize(("capacity", "least"), [(16, 4), (18, 7), (20, 3)])
def test_real_ballots(data, capacity, least):
    problem = mp.load(data / "cornell/fws_f09_ballots.csv", capacity=capacity)
    result = mp.closest(problem, time_limit=None)
    assert result.margin == result.lower_bound == least
    assert is_wholly_proved(problem, stored(result))


@pytest.mark.slow
def test_the_tutorials_commands_on_real_ballots(data, cli, tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs/spreadsheets.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    shutil.copy(data / "cornell/fws_f09_ballots.csv", tmp_path)
    steps = re.findall(r"^\$ matroidpop (.*)\n((?:[^$`].*\n)*)", page, re.MULTILINE)
    assert len(steps) == 3
    for command, shown in steps:
        said = cli(*command.split()).out
        assert all(line.removesuffix("...") in said for line in shown.splitlines()), said
