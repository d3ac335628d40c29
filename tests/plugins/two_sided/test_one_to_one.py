import os
import random
from collections import Counter

import numpy as np
import pytest
from brute import BruteMarket, size
from cases import MODELS, market

import matroidpop as mp
from matroidpop.experiments import generate

CASES = int(os.environ.get("MATROIDPOP_MARKETS", 30))
CELLS = [
    (model, goal)
    for model in MODELS
    for goal in ("popular", "dominant", "stable")
    if (model, goal) != ("aggregate", "stable")
]


@pytest.mark.parametrize(("model", "goal"), CELLS)
@pytest.mark.slow
def test_every_cell_agrees_with_brute_force(model, goal):
    statuses = Counter()
    for seed in range(250):
        case, rng = market(seed, model, goal), random.Random(seed)
        problem, brute, largest = mp.load(case), BruteMarket(case), seed % 2 == 0
        result = mp.solve(problem, largest=largest)
        statuses[result.status] += 1
        assert result.status == ("found" if brute.good else "none"), case
        if brute.good:
            assert result.assignment in brute.good and result.check(), case
            assert not largest or size(result.assignment) == max(map(size, brute.good)), case
        else:
            assert result.reason.kind == "search" or result.refutation.check(), case
        nearly = [m for m, margin in zip(brute.matchings, brute.margins) if margin == 0]
        for matching in rng.choice(brute.matchings), rng.choice(nearly or brute.matchings):
            index, verdict = brute.matchings.index(matching), mp.verify(problem, matching)
            assert (verdict.holds, verdict.margin) == (matching in brute.good, brute.margins[index]), case
            if not verdict.holds and goal == "stable":
                assert verdict.blocking_pair in brute.blocking[index]
            elif not verdict.holds:
                assert brute.wins[verdict.layer or 0, brute.matchings.index(verdict.rival), index] == verdict.margin
                assert verdict.margin or size(verdict.rival) > size(matching)
    assert statuses["found"] > 20 and (model == "single" or statuses["none"] > 0), statuses


@pytest.mark.parametrize(("model", "goal"), [*CELLS, *((model, "maximum") for model in MODELS)])
@pytest.mark.slow
def test_ties_constraints_and_costs_agree_with_brute_force(model, goal):
    for seed in range(CASES):
        case, rng = market(seed, model, goal, ties=seed % 2 * 0.3), random.Random(seed)
        problem, brute = mp.load(case), BruteMarket(case)
        pair = rng.choice(list(rng.choice(brute.matchings).items()))
        key, largest = [None, "require", "forbid"][seed % 3], seed % 5 < 2
        constraints = {key: [pair]} if key else {}
        meets = [m for m in brute.matchings if not key or (m[pair[0]] == pair[1]) == (key == "require")]
        good = [matching for matching in brute.good if matching in meets]
        assert sorted(mp.solutions(problem, **constraints), key=repr) == sorted(good, key=repr), case
        costs = {a: {b: rng.randint(-5, 5) * (seed % 7 < 3) for b in case["right"]} for a in case["left"]}
        merits = [(-size(m) * largest, sum(costs[a].get(b, 0) for a, b in m.items())) for m in good]
        result = mp.solve(problem, largest, costs, **constraints)
        assert result.status == ("found" if good else "none"), case
        if good:
            assert merits[good.index(result.assignment)] == min(merits) and result.optimal and result.check(), case
            assert mp.check(problem, result.to_dict())
        matching = rng.choice(brute.matchings)
        assert mp.verify(problem, matching).holds == (matching in brute.good), case
        if goal == "popular":
            closest = mp.closest(problem, None, **constraints)
            margins = [brute.margins[brute.matchings.index(m)] for m in meets]
            assert closest.margin == closest.lower_bound == min(margins, default=None), case
            assert not meets or (margins[meets.index(closest.assignment)] == closest.margin and closest.check())
            assert not meets or mp.check(problem, closest.to_dict())


def test_stable_and_super_stable_agree_with_algmatch():
    """Two rankings that break a tie in opposite ways are that tie."""
    pytest.importorskip("algmatch")
    from algmatch import SM, SMT

    def flat(ties, step):
        return [name for tie in ties for name in tie[::step]]

    found = Counter()
    for seed in range(300):
        rng, sides = random.Random(seed), {"men": {}, "women": {}}
        people, chance = range(1, rng.randint(3, 12)), rng.choice([0, 0.05, 0.2])
        pairs = [(a, b) for a in people for b in people if a == b or rng.random() < 0.6]
        for index, side in enumerate(sides.values()):
            for person in people:
                others = [pair[1 - index] for pair in pairs if pair[index] == person]
                side[person] = ties = []
                for other in rng.sample(others, len(others)):
                    ties[-1].append(other) if ties and rng.random() < chance else ties.append([other])
        ours = [
            {p: {"rankings": [flat(ties, 1), flat(ties, -1)]} for p, ties in side.items()} for side in sides.values()
        ]
        result = mp.solve(mp.two_sided(*ours, goal="stable", model="uncertain"))
        lists = {
            key: {p: [t if len(t) > 1 else t[0] for t in ties] for p, ties in side.items()}
            for key, side in sides.items()
        }
        theirs = (
            SMT(dictionary=lists, stability_type="super") if chance else SM(dictionary=lists)
        ).get_stable_matching()
        found[result.status] += 1
        assert result.assignment == (
            theirs and {int(a[1:]): int(b[1:]) if b else None for a, b in theirs["man_sided"].items()}
        )
    assert found["found"] > 50 < found["none"]


@pytest.mark.parametrize("goal", ["stable", "dominant"])
def test_a_path_of_100_000_agents(goal):
    index = np.arange(50_000)
    left = np.stack([index + 1, index], axis=1)
    right = np.stack([index - 1, index], axis=1)
    left[-1], right[0] = [index[-1], -1], [0, -1]
    problem = mp.two_sided(left, right, goal=goal)
    result = mp.solve(problem)
    assert result.size == 49_999 and result.check() and mp.verify(problem, result.choices).holds


def test_one_sided_pairs_are_dropped_with_a_warning():
    with pytest.warns(mp.InputWarning, match=r"dropped 2 pairs.*a \(left\) lists x.*y \(right\) lists b"):
        problem = mp.two_sided({"a": ["x", "y"], "b": []}, {"x": [], "y": ["b", "a"]})
    assert mp.solve(problem).assignment == {"a": "y", "b": None}


def test_a_failed_verify_names_the_rankings():
    problem = mp.two_sided(
        {"a": {"rankings": [["x", "y"], ["y", "x"]]}}, {"x": ["a"], "y": ["a"]}, "stable", "uncertain"
    )
    verdict = mp.verify(problem, {"a": "x"})
    assert verdict.blocking_pair == ("a", "y")
    assert verdict.rankings == {"left": {"a": ["y", "x"]}, "right": {"y": ["a"]}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"left": {"a": ["z"]}}, "no 'z' on the right"),
        ({"left": {"a": {"rankings": [["x"]], "weight": 2}}}, "no weights"),
        ({"left": {"a": {"options": ["x"], "prefers": []}}}, "rankings only"),
        ({"capacities": {"x": 2}, "model": "uncertain"}, "model uncertain is not offered with capacities"),
        ({"minimums": 1, "goal": "dominant"}, "goal dominant is not offered with minimums"),
        ({"capacities": {"z": 2}}, "capacities: there is no agent 'z'"),
        ({"break_ties": "lot"}, "break_ties: expected a whole number"),
        ({"goal": "stable", "model": "aggregate"}, "not defined"),
        ({"goal": "nice"}, "goal"),
    ],
)
def test_refused_markets(changes, message):
    with pytest.raises(mp.InputError, match=message):
        mp.load({"setting": "two-sided", "left": {"a": ["x", "y"]}, "right": {"x": ["a"], "y": ["a"]}} | changes)


def test_refused_options():
    problem = mp.two_sided({"a": ["x"]}, {"x": ["a"]})
    with pytest.raises(mp.InputError, match="two-sided"):
        mp.solve(problem, engine="flow")
    with pytest.raises(mp.InputError, match="offers solve, verify, closest, solutions"):
        mp.lottery(problem)
    with pytest.raises(mp.InputError, match="its goal is popular"):
        mp.closest(mp.two_sided({}, {}, "stable"))
    roomy = mp.two_sided({"a": [["x", "y"]]}, {"x": ["a"], "y": ["a"]}, capacities=2)
    for call in mp.closest, mp.solutions, mp.defeats, lambda p: mp.solve(p, forbid=[("a", "x")]):
        with pytest.raises(mp.InputError, match="one-to-one markets only"):
            call(roomy)
    with pytest.raises(mp.InputError, match="--break-ties"):
        mp.solve(roomy)
    with pytest.raises(mp.InputError, match="'x' has 2 partners"):
        mp.verify(mp.two_sided({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]}), {"a": "x", "b": "x"})


def test_exact_search_answers_unknown_when_stopped():
    problem = generate("two-sided", agents=3000, length=10, profiles=3, model="aggregate")
    assert mp.solve(problem, time_limit=0.05).status == "unknown"


def test_empty_sides():
    assert mp.solve(mp.two_sided({}, {})).assignment == {}
    assert mp.solve(mp.two_sided({"a": []}, {}, goal="dominant")).check()
