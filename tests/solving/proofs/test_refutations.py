"""Refutations are accepted exactly where there is no solution."""

import copy
import json
import pickle
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from brute import Brute, BruteMarket
from cases import MODELS, SETTINGS, document, market

import matroidpop as mp
from matroidpop.base.run import Run
from matroidpop.core.algorithm.levels import LevelAlgorithm
from matroidpop.core.algorithm.steps import Step
from matroidpop.core.instance import Outcome
from matroidpop.core.refutation_checker import LowerBounds, Unsound
from matroidpop.experiments import generate
from matroidpop.hookspecs import Engine
from matroidpop.plugins.engines.flow.tree_matcher import TreeMatcher

SAME = dict.fromkeys("abc", ["x", "y", "z"])
HEAVY = {"rankings": [["u", "v"]], "weight": 10**9}


def stored(result, *, form=True):
    return json.loads(json.dumps(result.to_dict(proof=form)))


def mutated(rng, value, names):
    """One change, anywhere: a number, a name, or the length or order of a list."""
    value, spots = copy.deepcopy(value), []
    stack = [value]
    while stack:
        holder = stack.pop()
        for key, item in holder.items() if isinstance(holder, dict) else enumerate(holder):
            spots.append((holder, key))
            stack += [item] if isinstance(item, dict | list) else []
    holder, key = rng.choice(spots)
    item, kind = holder[key], rng.random()
    if kind < 0.1:
        holder[key] = rng.choice([None, [], {}, "x", -1, 10**30, 1.5, True, [[]], [None]])
    elif kind < 0.35:
        del holder[key]
    elif isinstance(item, list):
        holder[key] = rng.choice([item[::-1], item + item[:1], item[:-1], item * 2])
    elif type(item) is int:
        holder[key] = rng.choice([item + 1, item - 1, 0, 2 * item, 1000, -5])
    else:
        holder[key] = rng.choice(names)
    return value


def neighbours(case, rng):
    """The same agents and options with other tastes or room, so that a proof of the one nearly fits the other."""
    for _ in range(6):
        other = copy.deepcopy(case)
        side = other[rng.choice([key for key in ("agents", "left", "right") if key in other])]
        for entry in rng.sample(list(side.values()), min(len(side), rng.randint(1, 2))):
            for ranking in entry.get("rankings", ()):
                rng.shuffle(ranking)
            if "agents" in other and rng.random() < 0.3:
                entry["weight"] = rng.randint(1, 3)
        if "capacities" in other and rng.random() < 0.4:
            other["capacities"]["h0"] = rng.randint(1, 3)
        yield other


def never_accepted_where_solvable(case, proof, rng, is_solvable):
    names = [None, *(f"{letter}{number}" for letter in "ahep" for number in range(4))]
    tried = 0
    for other in filter(is_solvable, neighbours(case, rng)):
        problem, bent = mp.load(other), proof
        for attempt in range(12):
            assert not mp.check(problem, bent), (other, bent)
            bent = proof | mutated(rng, {"refutation": (bent if attempt % 3 else proof).get("refutation")}, names)
            tried += 1
    return tried


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("form", [True, "compact"])
@pytest.mark.slow
def test_no_bent_proof_is_accepted_on_a_solvable_problem(setting, model, form):
    tried = 0
    for seed in range(1000, 1400):
        case = document(seed, setting, model)
        result = mp.solve(problem := mp.load(case))
        if result.refutation is not None:
            assert mp.check(problem, proof := stored(result, form=form)), case
            tried += never_accepted_where_solvable(case, proof, random.Random(seed), lambda own: Brute(own).popular)
        if tried > 100:
            break
    assert tried > 50


@pytest.mark.parametrize("goal", ["stable", "dominant"])
@pytest.mark.parametrize("model", ["uncertain", "robust"])
@pytest.mark.slow
def test_no_bent_deletions_are_accepted_on_a_solvable_market(model, goal):
    tried = 0
    for seed in range(120):
        case = market(seed, model, goal, most=3 + seed % 2)
        result = mp.solve(problem := mp.load(case))
        if result.status == "none":
            assert mp.check(problem, proof := stored(result)) and result.refutation.explain() != []
            others = case | {"swaps": 0} if model == "robust" else case
            tried += never_accepted_where_solvable(
                others, proof, random.Random(seed), lambda own: BruteMarket(own).good
            )
    assert tried > 100


@pytest.mark.parametrize("setting", SETTINGS)
def test_no_random_step_passes_the_least_certificate(setting):
    """Of all small steps, the checker lets through only those that stay below it."""
    accepted = 0
    for seed in range(60):
        instance, rng = mp.load(document(seed, setting, "single", agents=3, weight=2)).instance, random.Random(seed)
        if not np.diff(instance.start).all():
            continue
        algorithm = LevelAlgorithm(instance, None, Run(), log=[])
        if algorithm.to_the_end().solution is None:
            continue
        bounds = LowerBounds(instance, algorithm.bound, None, Run())
        for _ in range(40):
            chances = np.where(bounds.levels < algorithm.levels, rng.choice([0.7, 1]), rng.choice([0.03, 0.3]))
            raised = np.flatnonzero([rng.random() < chance for chance in chances * (algorithm.levels >= 0)])
            usable = raised[bounds.usable(raised)].tolist()
            pairs = {
                instance.owner[a]: rng.sample([a, b], 2)
                for a, b in combinations(usable, 2)
                if instance.owner[a] == instance.owner[b]
            }
            held, spare = np.array(rng.sample(list(pairs.values()), len(pairs)), np.int64).reshape(-1, 2).T
            before = bounds.levels.copy()
            try:
                bounds.follow(Step(raised, rng.choice([1, 1, 2]), held, spare))
                accepted += len(raised) > 0
            except Unsound:
                bounds.levels = before
            assert (bounds.levels <= algorithm.levels).all()
    assert accepted > 20


@pytest.mark.parametrize("setting", ["house-allocation", "assignment"])
def test_the_tree_matcher_raises_the_same_sets_as_the_general_one(setting):
    for seed in range(40):
        rng = random.Random(seed)
        groups = {"g": {"houses": [0, 1, 2], "capacity": rng.randint(1, 6)}, "h": {"houses": [0, 1], "capacity": 3}}
        shape = {"agents": 30, "houses": 12, "length": 4, "capacity": rng.randint(1, 4), "groups": groups}
        instance = generate("uniform", seed, setting=setting, **shape).instance
        ours, general = LevelAlgorithm(instance, None, Run(), TreeMatcher), LevelAlgorithm(instance, None, Run())
        assert (ours.to_the_end().solution is None) == (general.to_the_end().solution is None)
        assert np.array_equal(ours.levels, general.levels)


@pytest.mark.parametrize("engine", [None, "levels"])
def test_light_agents_in_a_cycle_beside_heavy_ones(engine):
    problem = mp.assignment(SAME | {"d": HEAVY, "e": HEAVY})
    result = mp.solve(problem, engine=engine)
    assert result.status == "none" and result.stats["rounds"] < 500 and mp.check(problem, proof := stored(result))
    assert any("repeat" in step for step in proof["refutation"]["steps"]) and len(proof["refutation"]["steps"]) < 30
    assert len(result.refutation.explain()) < 10


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_weights_of_any_size_take_few_rounds(setting):
    statuses = Counter()
    for seed in range(150):
        case, rng = document(seed, setting, ("single", "aggregate")[seed % 2], agents=5, length=3), random.Random(seed)
        for entry in case["agents"].values():
            entry["weight"] = rng.choice([1, 1, 1, 2, 7, 10**4, 10**9])
        problem, status = mp.load(case), Brute(case).status
        for engine in None, "levels":
            result = mp.solve(problem, engine=engine, time_limit=60)
            assert result.status == status and result.stats["rounds"] < 2000, case
        statuses[status] += 1
        assert result.check() if status == "found" else mp.check(problem, stored(result)), case
    assert statuses["none"] > 3


@pytest.mark.slow
def test_layers_that_cannot_all_be_filled():
    """Every agent can be served, so no set of agents proves this one."""
    kinds = Counter()
    for seed in range(1500):
        result = mp.solve(mp.load(document(seed, "house-allocation", "multilayer", tables=0)))
        if result.status == "none" and result.reason.kind == "layers":
            kinds["prices" if "prices" in result.refutation.to_dict() else "agents"] += 1
            assert mp.check(result.problem, stored(result)) and result.refutation.explain()
    assert kinds["prices"] and kinds["agents"], kinds


def test_an_outside_proof_in_the_documented_format():
    everyone = [[agent, option] for agent in "abc" for option in "yz"]
    steps = [{"raise": everyone, "by": 1, "surplus": []}]
    steps.append({"raise": everyone, "by": 1, "surplus": []})
    proof = {"format": 1, "status": "none", "refutation": {"bound": 1, "layer": None, "forbidden": [], "steps": steps}}
    assert not mp.check(mp.house_allocation(SAME), proof)  # y is usable by now, and nobody has an entry
    steps[1]["raise"] = everyone[1::2] + [[agent, None] for agent in "abc"]
    assert mp.check(mp.house_allocation(SAME), proof)
    assert not mp.check(mp.house_allocation(SAME | {"c": ["y", "z", "x"]}), proof)
    for end in {"level": -2, "assignment": {}}, {"level": 0, "assignment": {"a": "x"}}:
        assert not mp.check(
            mp.house_allocation(SAME), proof | {"refutation": proof["refutation"] | {"steps": [], "solved": end}}
        )


def test_a_refutation_may_forbid_only_what_its_result_does():
    problem = mp.house_allocation({"a": ["x", "y"]})
    proof = stored(mp.solve(problem, forbid=[("a", "x")]))
    assert proof["status"] == "none" and mp.check(problem, proof)
    assert not mp.check(problem, {key: value for key, value in proof.items() if key != "forbid"})


def test_a_long_or_deep_repeat_is_judged_at_once():
    problem, nested = mp.house_allocation(SAME), {"repeat": 10**18, "steps": []}
    for _ in range(200):
        nested = {"repeat": 10**18, "steps": [nested]}
    assert not mp.check(problem, {"status": "none", "refutation": {"bound": 1, "steps": [nested]}})


class Careless:
    @mp.hookimpl
    def matroidpop_engines(self):
        yield Engine("careless", lambda instance, allowed, run: Outcome(None), priority=-1)


def test_a_plugins_none_gets_a_refutation_or_is_caught(plugins):
    plugins.add(Careless(), "careless")
    assert mp.solve(mp.house_allocation(SAME), engine="careless").refutation.check()
    assert not mp.solve(mp.house_allocation({"a": ["x"]}), engine="careless").refutation.check()


def test_a_failed_refutation_on_a_users_oracle_blames_the_oracle():
    lying = []
    matroid = mp.Matroid.from_independence("xyz", lambda chosen: bool(lying) or len(chosen) <= 2)
    result = mp.solve(mp.common_base({"a": ["x", "y"], "b": ["z"]}, matroid), forbid=[("a", "x")])
    assert result.refutation.check()
    infeasible = mp.solve(mp.common_base({"a": ["x"], "b": ["y"], "c": ["z"]}, matroid)).refutation
    lying.append(True)
    with pytest.raises(mp.NotAMatroidError):
        infeasible.check()


def test_a_none_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(mp.solve(mp.house_allocation(SAME), seed=1))).refutation.check()


def test_an_edit_is_neither_certified_nor_exported():
    result = mp.solve(mp.house_allocation({"a": ["x", "z"]}))
    assert result.assignment is result.assignment and result.check()
    result.assignment["a"] = "z"
    assert not result.check() and result.to_dict()["assignment"] == {"a": "x"}
    lottery = mp.lottery(mp.house_allocation(SAME))
    exported = lottery.to_dict()
    assert lottery.outcomes and lottery.check()
    lottery.outcomes[0][1]["a"] = "elsewhere"
    assert not lottery.check() and lottery.to_dict() == exported


@pytest.mark.parametrize("setting", [*SETTINGS, "two-sided"])
@pytest.mark.slow
def test_stored_solutions_and_margins(setting):
    refused = 0
    for seed in range(40):
        model, rng = MODELS[seed % 5], random.Random(seed)
        goal = rng.choice(["popular", "dominant", *["stable"] * (model != "aggregate")])
        case = market(seed, model, goal) if setting == "two-sided" else document(seed, setting, model)
        problem = mp.load(case)
        result = mp.solve(problem) if setting == "two-sided" else mp.closest(problem)
        if result.status != "found":
            continue
        assert mp.check(problem, proof := stored(result)), case
        truth = BruteMarket(case) if setting == "two-sided" else Brute(case)
        others = truth.matchings if setting == "two-sided" else truth.solutions
        for other, margin in list(zip(others, truth.margins))[:8]:
            assert mp.verify(problem, other).certificate.check()
            is_wrong = other not in truth.good if setting == "two-sided" else margin != result.margin
            for bent in [proof, *(mutated(rng, proof, [None, "h0", "p0"]) for _ in range(3))] * is_wrong:
                assert not mp.check(problem, bent | {"assignment": other, "margin": result.margin, "status": "found"})
                refused += 1
    assert refused > 100


def test_names_that_json_changes():
    for prefs in np.array([[0, 1], [0, 1], [0, 1]]), {(1, 2): [("h", 1), 5], 7: [("h", 1), 5], "c": [("h", 1), 5]}:
        for problem in mp.house_allocation(prefs), mp.house_allocation(prefs, model="robust", swaps=1):
            assert all(mp.check(problem, stored(call(problem))) for call in (mp.solve, mp.closest))


def test_every_solution_with_its_rival():
    case = {"agents": SAME}
    truth, table = Brute(case), mp.defeats(mp.load(case))
    assert sorted((repr(own), verdict.margin) for own, verdict in table) == sorted(
        zip(map(repr, truth.solutions), truth.margins)
    )
    with pytest.raises(mp.InputError, match="too large"):
        mp.defeats(generate("uniform", agents=30, houses=30, length=3))


def test_a_result_checks_against_its_stored_problem_whose_numbers_became_text():
    for prefs in {0: [0, 1], 1: [0]}, dict.fromkeys(range(3), [0, 1, 2]):
        problem = mp.house_allocation(prefs)
        again, stored = (json.loads(json.dumps(d)) for d in (problem.to_dict(), mp.solve(problem).to_dict(proof=True)))
        assert mp.check(mp.load(again), stored)
