"""Minimums, quotas, fixed places and unlisted houses, against brute force. MATROIDPOP_QUOTAS sets how many cases."""

import json
import os
import random
from collections import Counter

import cases
import numpy as np
import pytest
from brute import Brute, size

import matroidpop as mp
from matroidpop.base import limits
from matroidpop.experiments import generate
from matroidpop.plugins.engines.flow import engine, min_cost

CASES = int(os.environ.get("MATROIDPOP_QUOTAS", 25))
CELLS = [(setting, model) for setting in ("house-allocation", "assignment") for model in cases.MODELS]


def assert_solves(problem, brute, **options):
    result = mp.solve(problem, time_limit=60, **options)
    assert result.status == brute.status
    if result.status == "found":
        assert result.assignment in brute.popular and result.check()
    else:
        assert result.reason.text and (result.reason.kind == "search" or result.refutation.check())
    if result.reason is None or result.reason.kind != "search":
        assert mp.check(problem, json.loads(json.dumps(result.to_dict(proof=True))))
    return result.status


def assert_verifies(problem, brute, rng):
    for solution in rng.sample(brute.solutions, min(2, len(brute.solutions))):
        verdict = mp.verify(problem, solution)
        assert verdict.margin == brute.margin(solution) and verdict.certificate.check()
        if verdict.rival:
            rival, own = map(brute.solutions.index, (verdict.rival, solution))
            assert brute.wins[verdict.layer or 0, rival, own] == verdict.margin
    guess = {agent: rng.choice([*voter.options, None]) for agent, voter in brute.voters.items()}
    if guess not in brute.solutions:
        with pytest.raises(mp.InputError, match="solution: "):
            mp.verify(problem, guess)


def assert_closest(problem, brute, seed=None, **constraints):
    meets = [
        solution
        for solution in brute.solutions
        if all(solution[a] == o for a, o in constraints.get("require", ()))
        and all(solution[a] != o for a, o in constraints.get("forbid", ()))
    ]
    result = mp.closest(problem, None, seed=seed, **constraints)
    assert result.status == ("found" if meets else "none" if brute.solutions else "infeasible")
    if meets:
        assert result.margin == result.lower_bound == min(map(brute.margin, meets)) == brute.margin(result.assignment)
        assert result.assignment in meets and result.check() and mp.check(problem, result.to_dict())


@pytest.mark.parametrize(("setting", "model"), CELLS)
@pytest.mark.slow
def test_every_engine_agrees_with_brute_force(setting, model, monkeypatch):
    statuses = Counter()
    for seed in range(3 * CASES):
        monkeypatch.setattr(engine, "WORTH_A_FLOW", seed % 2 * 10**9)
        crowded = {"agents": 5, "keep": 1, "noise": 0.3, "drift": 0.3, "ties": 0, "tables": 0, "length": 4}
        document = cases.with_quotas(seed, setting, model, **(crowded if seed % 4 > 1 else {}))
        brute, problem = Brute(document), mp.load(document)
        statuses[assert_solves(problem, brute)] += 1
        assert_solves(mp.load(problem.to_dict()), brute, seed=seed, engine=["flow", "levels", "paper"][seed % 3])
        assert_verifies(problem, brute, random.Random(seed))
    assert min(statuses[status] for status in ("found", "none", "infeasible")) > 0


@pytest.mark.parametrize(("setting", "model"), CELLS)
@pytest.mark.usefixtures("both_searches")
@pytest.mark.slow
def test_choosing_listing_and_the_closest(setting, model, monkeypatch):
    for seed in range(CASES):
        monkeypatch.setattr(min_cost, "WORTH_THE_IMPORT", seed % 2 * 10**9)
        document, rng = cases.with_quotas(seed, setting, model, weight=seed % 3 + 1), random.Random(seed)
        brute, problem = Brute(document), mp.load(document)
        assert sorted(mp.solutions(problem), key=repr) == sorted(brute.popular, key=repr)
        costs = {a: {o: rng.randint(-20, 20) for o in voter.options} for a, voter in brute.voters.items()}
        if brute.popular:

            def merit(solution, costs=costs, largest=seed % 3 > 0):
                return -size(solution) * largest, sum(costs[a].get(o, 0) for a, o in solution.items())

            result = mp.solve(problem, largest=seed % 3 > 0, costs=costs)
            assert result.optimal and result.check() and merit(result.assignment) == min(map(merit, brute.popular))
        agent, option = rng.choice(problem.preferences.pairs(np.arange(problem.instance.size)))
        assert_closest(problem, brute, **[{}, {"require": [(agent, option)]}, {"forbid": [(agent, option)]}][seed % 3])


@pytest.mark.parametrize("setting", ["house-allocation", "assignment"])
def test_lotteries(setting):
    mixed = 0
    for seed in range(5 * CASES):
        document = cases.with_quotas(seed, setting, "aggregate", keep=1, noise=0.3, drift=0.6)
        brute, lottery = Brute(document), mp.lottery(mp.load(document))
        assert lottery.status == ("found" if brute.solutions else "infeasible")
        expected = sum(p * brute.wins[0, :, brute.solutions.index(outcome)] for p, outcome in lottery.outcomes)
        assert not brute.solutions or expected.max() <= lottery.tolerance
        mixed += len(lottery.outcomes) > 1
    assert mixed >= 5


@pytest.mark.parametrize(("setting", "model"), [cell for cell in CELLS if cell[1] != "robust"])
@pytest.mark.usefixtures("both_searches")
@pytest.mark.slow
def test_unlisted_houses_as_one_element(setting, model, monkeypatch):
    monkeypatch.setattr(limits, "UNLISTED", 0)
    for seed in range(CASES):
        monkeypatch.setattr(engine, "WORTH_A_FLOW", seed % 2 * 10**9)
        document = cases.with_quotas(seed, setting, model, tables=0, kinds=0, unlisted=1, weight=seed % 3 + 1)
        try:
            brute, problem = Brute(document), mp.load(document)
        except mp.InputError as error:
            assert "groups that leave too few places" in str(error) and document["groups"]
            continue
        assert problem.preferences.stand_ins
        assert_solves(problem, brute, seed=seed if seed % 3 else None, largest=seed % 4 == 0)
        assert_verifies(problem, brute, random.Random(seed))
        assert_closest(problem, brute, seed if seed % 3 else None)


@pytest.mark.parametrize("model", cases.MODELS)
@pytest.mark.slow
def test_the_matroid_in_common_base(model, monkeypatch):
    for seed in range(CASES):
        monkeypatch.setattr(engine, "WORTH_A_FLOW", seed % 2 * 10**9)
        monkeypatch.setattr(min_cost, "WORTH_THE_IMPORT", seed % 3 * 10**9)
        document = cases.document(seed, "common-base", model, "quotas")
        brute, problem = Brute(document), mp.load(document)
        assert_solves(problem, brute, engine=None if seed % 4 else "levels")
        assert_verifies(problem, brute, random.Random(seed))


@pytest.mark.parametrize("setting", ["house-allocation", "assignment"])
@pytest.mark.parametrize("weight", [1, 3, 1000])
@pytest.mark.slow
def test_the_flow_engine_beside_the_general_one(setting, weight, monkeypatch):
    """Too large for brute force, and with chains of minimums that lift houses far above the root."""
    monkeypatch.setattr(engine, "WORTH_A_FLOW", 0)
    statuses = Counter()
    for seed in range(CASES):
        rng = random.Random(seed)
        houses, count = list(range(rng.randint(4, 14))), rng.randint(6, 24)
        lists = [
            rng.sample(near := houses[(at := rng.randrange(len(houses) - 2)) : at + 4], min(3, len(near)))
            for _ in range(count)
        ]
        agents = {
            a: {"rankings": [sorted(own) if rng.random() < 0.7 else own], "weight": rng.randint(1, weight)}
            for a, own in enumerate(lists)
        }
        load = Counter(map(rng.choice, lists))
        minimums = {h: max(load[h] - rng.choice([0, 0, 1, 9]), 0) for h in houses}
        groups = {"g": {"houses": houses[-3:], "minimum": sum(load[h] for h in houses[-3:])}} if seed % 2 else {}
        keys = {"capacities": {h: max(load[h] + rng.randint(0, 4), 1) for h in houses}, "minimums": minimums}
        problem = mp.load({"setting": setting, "agents": agents, "groups": groups} | keys)
        result = mp.solve(problem, time_limit=60)
        assert result.status == mp.solve(problem, engine="levels").status == mp.solve(problem, engine="flow").status
        assert result.check() or result.refutation.check()
        statuses[result.status] += 1
    assert statuses["found"] and statuses["none"]


@pytest.mark.parametrize("profiles", [1, 2])
def test_prices_beside_the_flow_engine(profiles):
    statuses = Counter()
    for seed in range(3 * CASES):
        keys = {"agents": 24, "houses": 7, "length": 4, "ties": seed % 3 / 10, "profiles": profiles}
        problem = generate("skewed", seed, **keys, model="aggregate", capacity=4, minimums=3)
        result = mp.solve(problem, engine="prices")
        assert result.status == mp.solve(problem, engine="flow").status and (
            result.check() or result.refutation.check()
        )
        statuses[result.status] += 1
    assert statuses["found"] and statuses["none"]


def test_a_minimum_inside_a_full_group_can_cost_an_assignment_a_place():
    """Without the minimum, a would go to z and leave the group's one place to b."""
    keys = {"groups": {"g": {"houses": ["x", "y"], "capacity": 1}}, "minimums": {"x": 1}}
    assert mp.solve(mp.assignment({"a": ["z", "x"], "b": ["y"]}, **keys)).assignment == {"a": "x", "b": None}


@pytest.mark.slow
def test_the_cost_of_unlisted_houses_follows_the_lists():
    lists = {f"a{n}": [f"h{n // 2}"] for n in range(600)}
    problem = mp.house_allocation(lists, {f"h{n}": 1 for n in range(600)}, unlisted="last")
    assert len(mp.solve(problem).to_dict()["certificate"]["levels"]) == 3 * 600
    chances = mp.lottery(problem, fair=True).chances
    assert chances["a0"] == chances["a1"] and sum(chances["a0"].values()) == 1 and chances["a0"]["h0"] == 0.5
    # What needs an element for every pair still works, and its proof still checks.
    result = mp.solve(problem, require=[("a0", "h599")])
    assert result.assignment["a0"] == "h599" and mp.check(problem, result.to_dict())
    stored = mp.solve(problem).to_dict()
    assert not any(mp.check(problem, stored | {"forbid": [[a, stored["assignment"][a]]]}) for a in ("a0", "a1"))


@pytest.mark.parametrize("setting", ["house-allocation", "assignment"])
@pytest.mark.parametrize("model", ["single", "aggregate"])
@pytest.mark.slow
def test_lotteries_and_comparisons_with_unlisted_houses_as_one_element(setting, model, monkeypatch):
    pooled = 0
    for seed in range(3 * CASES):
        document = cases.with_quotas(seed, setting, model, tables=0, kinds=0, unlisted=1, weight=1, length=2)
        document["agents"]["a1"] = document["agents"]["a0"]
        document |= {"fixed": {}} | ({"minimums": {}, "groups": {}} if seed % 2 else {})
        brute, whole = Brute(document), mp.load(document)
        with monkeypatch.context() as patch:
            patch.setattr("matroidpop.plugins.house_allocation.setting.is_worth_pooling", lambda *_: True)
            problem = mp.load(document)
        if not brute.solutions:
            continue
        lottery = mp.lottery(problem, fair=True)
        pooled += bool(lottery.options)
        expected = sum(p * brute.wins[0, :, brute.solutions.index(outcome)] for p, outcome in lottery.outcomes)
        assert expected.max() <= lottery.tolerance and lottery.chances["a0"] == pytest.approx(lottery.chances["a1"])
        for row, other in zip(mp.compare(problem), mp.compare(whole)):
            assert row.margin == brute.margin(row.assignment), document
            assert "rank" not in row.method or row.left_out == other.left_out, document
            assert row.method != "least-rank-sum" or row.mean_rank == other.mean_rank, document
            assert row.method != "serial-dictatorship" or row.first_choices == other.first_choices, document
    assert pooled >= 5
