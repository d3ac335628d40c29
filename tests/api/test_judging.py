"""`vote`, `result.cost`, and the forms that `verify` takes, against brute force."""

import json
import random
from fractions import Fraction

import cases
import numpy as np
import pytest
from brute import Brute, BruteMarket, BrutePlaces

import matroidpop as mp

SAME = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
IN_ORDER = {"a": "x", "b": "y", "c": "z"}


def some_pairs(count, seed):
    rng = random.Random(seed)
    return [(rng.randrange(count), rng.randrange(count)) for _ in range(12 if count else 0)]


@pytest.mark.parametrize("model", cases.MODELS)
@pytest.mark.parametrize("setting", cases.SETTINGS)
def test_one_sided_votes(setting, model):
    for seed in range(6):
        document = cases.document(seed, setting, model)
        truth, problem = Brute(document), mp.load(document)
        for i, j in some_pairs(len(truth.solutions), seed):
            assert mp.vote(problem, truth.solutions[i], truth.solutions[j]) == truth.wins[:, i, j].max()


@pytest.mark.parametrize("model", cases.MODELS)
@pytest.mark.parametrize("goal", ["popular", "dominant"])
def test_two_sided_votes(model, goal):
    for seed in range(5):
        document = cases.market(seed, model, goal)
        truth, problem = BruteMarket(document), mp.load(document)
        for i, j in some_pairs(len(truth.matchings), seed):
            assert mp.vote(problem, truth.matchings[i], truth.matchings[j]) == truth.wins[:, i, j].max()


@pytest.mark.parametrize("goal, ties", [("popular", 0), ("maximum", 0), ("stable", 0.4)])
def test_votes_with_capacities(goal, ties):
    for seed in range(30):
        document = cases.market_with_places(seed, goal, ties)
        truth, problem = BrutePlaces(document), mp.load(document)
        for i, j in some_pairs(len(truth.matchings), seed):
            rival, matching = truth.matchings[i], truth.matchings[j]
            assert mp.vote(problem, rival, matching) == truth.wins(rival, matching)


def test_a_result_and_pairs_are_assignments():
    result = mp.closest(SAME)
    for subject in result, result.pairs, set(result.pairs), frozenset(result.pairs), result.assignment.items():
        assert mp.verify(SAME, subject) == mp.verify(SAME, result.assignment)
        assert mp.factor(SAME, subject) == mp.factor(SAME, result.assignment)
    assert mp.verify(SAME, set()).margin == 3
    array = mp.house_allocation(np.array([[0, 1], [1, 0]]))
    assert mp.verify(array, [1, 0]).margin == mp.verify(array, [(0, 1), (1, 0)]).margin == 2


@pytest.mark.parametrize(
    "subject, message",
    [
        (mp.solve(SAME), "status 'none' has no solution"),
        ({("a", "x"), ("a", "y")}, "agent 'a' is in two pairs"),
        ({"a"}, "expected .agent, option. pairs"),
        ({("d", "x")}, "'d'"),
        ([(0.5, IN_ORDER)], "add up to 0.5"),
        ([(Fraction(1, 3), IN_ORDER)] * 2, "add up to 2/3"),
        ([(-1, IN_ORDER), (2, IN_ORDER)], r"lottery\[0\]: expected a probability"),
        ([(float("nan"), IN_ORDER)], "expected a probability"),
        ([(1, IN_ORDER), 7], r"lottery\[1\]: expected \(probability"),
        ([(0.5, IN_ORDER), (0.5, IN_ORDER | {"b": "x"})], r"lottery\[1\]: solution"),
    ],
)
def test_bad_subjects(subject, message):
    with pytest.raises(mp.InputError, match=message):
        mp.verify(SAME, subject)


def test_a_bad_rival_is_named():
    with pytest.raises(mp.InputError, match=r"^rival: .*'w'"):
        mp.vote(SAME, IN_ORDER | {"a": "w"}, IN_ORDER)
    with pytest.raises(mp.InputError, match="got a lottery"):
        mp.vote(SAME, IN_ORDER, mp.lottery(SAME))


@pytest.mark.parametrize("model", ["single", "aggregate", "multilayer"])
@pytest.mark.parametrize("setting", cases.SETTINGS)
def test_the_margin_of_a_lottery(setting, model):
    for seed in range(8):
        document = cases.document(seed, setting, model)
        truth, problem, rng = Brute(document), mp.load(document), random.Random(seed)
        if not truth.solutions:
            continue
        drawn = [rng.randrange(len(truth.solutions)) for _ in range(3)]
        counts = [rng.randint(1, 9) for _ in drawn]
        expected = truth.wins[:, :, drawn] @ counts
        margin = Fraction(int(expected.max()), sum(counts))
        lottery = [(Fraction(count, sum(counts)), truth.solutions[index]) for count, index in zip(counts, drawn)]
        verdict = mp.verify(problem, lottery)
        assert (verdict.margin, verdict.holds) == (margin, margin == 0)
        if margin:
            assert expected[verdict.layer or 0, truth.solutions.index(verdict.rival)] == expected.max()
        in_floats = mp.verify(problem, [(float(chance), solution) for chance, solution in lottery])
        assert in_floats.margin == pytest.approx(margin, abs=1e-9) and in_floats.holds == verdict.holds
        assert json.loads(json.dumps(verdict.to_dict()))["margin"] == float(margin)
        assert "expectation" in repr(verdict) and "expectation" in mp.to_latex(verdict)


@pytest.mark.parametrize("keys", [{}, {"utilities": {"a": 1}}, {"unlisted": "last", "capacities": {"w": 1}}])
@pytest.mark.parametrize("fair", [False, True])
def test_our_own_lotteries_hold(keys, fair):
    problem = mp.load(SAME.to_dict() | keys)
    lottery = mp.lottery(problem, fair=fair)
    assert mp.verify(problem, lottery).holds and mp.verify(problem, lottery.outcomes).holds
    roomy = mp.load(problem.to_dict() | {"capacities": {"x": 3}})
    assert mp.verify(roomy, lottery).margin == pytest.approx(2)


def test_lotteries_that_have_no_margin():
    problem = mp.load(SAME.to_dict() | {"utilities": {"a": {"z": 1}}})
    verdict = mp.verify(problem, [(1, IN_ORDER)])
    assert (verdict.holds, verdict.utility, verdict.highest_utility) == (False, 0, 1)
    with pytest.raises(mp.InputError, match="votes are not fixed"):
        mp.verify(mp.load(SAME.to_dict() | {"model": "robust", "swaps": 1}), [(1, IN_ORDER)])
    with pytest.raises(mp.InputError, match="one-sided"):
        mp.verify(mp.two_sided({"a": ["x"]}, {"x": ["a"]}), [(1, {"a": "x"})])


def test_the_cost_is_reported():
    costs = {"a": {"x": 5, "y": 7, None: 100}, "b": {"x": 1, "y": -2}}
    lists = dict.fromkeys("ab", ["x", "y"])
    problem = mp.house_allocation(lists)
    assert mp.solve(problem, costs=costs).cost == mp.solve(problem, costs=costs, seed=3).to_dict()["cost"] == 3
    assert mp.solve(mp.two_sided(lists, dict.fromkeys("xy", ["a", "b"])), costs=costs).cost == 3
    assert mp.closest(SAME, costs=costs).cost == -2
    assert mp.solve(problem).cost is None and mp.solve(SAME, costs=costs).cost is None


def test_defeats_takes_its_limit():
    problem = mp.house_allocation(dict.fromkeys("abcd", list("wxyz")))
    with pytest.raises(mp.InputError, match="the limit is 200"):
        mp.defeats(problem)
    assert len(mp.defeats(problem, limit=209)) == 209
    with pytest.raises(mp.InputError, match="the limit is 5"):
        mp.defeats(SAME, limit=5)
