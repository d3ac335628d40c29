"""Two-sided markets with capacities and minimums. MATROIDPOP_MARKETS sets how many cases."""

import json
import os
import random
from collections import Counter
from hashlib import sha256

import numpy as np
import pytest
from brute import BrutePlaces
from cases import market_with_places

import matroidpop as mp
from matroidpop.plugins.two_sided import capacitated_rivals
from matroidpop.plugins.two_sided.deferred_acceptance import Levels

CASES = 8 * int(os.environ.get("MATROIDPOP_MARKETS", 30))
GOALS = ("stable", "popular", "dominant", "maximum")


def as_assignment(case, matching):
    lists = {a: [y for x, y in sorted(matching) if x == a] for a in case["left"]}
    return lists if "left_capacities" in case else {a: next(iter(own), None) for a, own in lists.items()}


def as_pairs(assignment):
    return frozenset((a, b) for a, own in assignment.items() for b in (own if isinstance(own, list) else [own]) if b)


@pytest.mark.parametrize("goal", GOALS)
def test_solve_agrees_with_brute_force(goal):
    statuses = Counter()
    for seed in range(CASES):
        case = market_with_places(seed, goal, ties=0.3 * (goal == "stable" and seed % 2))
        brute, problem = BrutePlaces(case), mp.load(mp.load(case).to_dict())
        statuses[(result := mp.solve(problem)).status] += 1
        assert result.status == ("found" if brute.matchings else "infeasible"), case
        assert mp.check(problem, json.loads(json.dumps(result.to_dict(proof=True)))), case
        if brute.matchings:
            matching = frozenset(result.pairs)
            assert matching in brute.matchings and brute.is_good(matching) and result.check(), case
            assert result.size == len(matching) and mp.verify(problem, result.assignment).holds
            assert goal != "popular" or not any(brute.is_good(m) for m in brute.matchings if len(m) > len(matching))
    assert goal in ("stable", "dominant") or statuses["infeasible"] > 10


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.slow
def test_verify_gives_the_exact_margin(goal, monkeypatch):
    branches, rule = [], capacitated_rivals._ruled
    monkeypatch.setattr(capacitated_rivals, "_ruled", lambda *arguments: branches.append(1) or rule(*arguments))
    for seed in range(CASES):
        case, rng = market_with_places(seed, goal, ties=seed % 3 * 0.2), random.Random(seed)
        brute, problem = BrutePlaces(case), mp.load(case)
        for matching in rng.sample(brute.matchings, min(3, len(brute.matchings))):
            verdict = mp.verify(problem, as_assignment(case, matching))
            assert (verdict.holds, verdict.margin) == (brute.is_good(matching), brute.margin(matching)), case
            if verdict.rival:
                rival = as_pairs(verdict.rival)
                assert rival in brute.matchings and max(brute.wins(rival, matching), 0) == verdict.margin
                assert verdict.margin or len(rival) > len(matching)
            assert goal != "stable" or verdict.holds or verdict.blocking_pair in brute.blocking(matching)
    assert branches


@pytest.mark.parametrize("goal", GOALS)
def test_no_levels_prove_a_bad_matching(goal):
    proved = 0
    for seed in range(CASES // 2):
        case, rng = market_with_places(seed, goal), np.random.default_rng(seed)
        brute, problem = BrutePlaces(case), mp.load(case)
        for matching in brute.matchings[-12:]:
            matched = problem.matched(problem.solution(as_assignment(case, matching)))
            for top in range(4):
                if problem.proves(Levels(matched, rng.integers(top + 1 + seed % 2, size=len(matched)), top)):
                    assert brute.is_good(matching), case
                    proved += 1
    assert proved > 10


def test_a_bent_result_is_not_proved():
    problem = mp.two_sided({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]}, left_capacities=1, minimums=1)
    stored = mp.solve(problem).to_dict()
    pairs = stored["certificate"]["pairs"]
    assert stored["assignment"] == {"a": ["y"], "b": ["x"]} and mp.check(problem, stored)
    for change in [
        {"assignment": {"a": ["x"], "b": []}},
        {"assignment": {"a": ["y", "y"], "b": ["x"]}, "certificate": {"top": 1, "pairs": [pairs[0], *pairs]}},
        {"certificate": {"top": 1, "pairs": [[a, b, 0] for a, b, _ in pairs]}},
        {"certificate": {"top": 2**60, "pairs": pairs}},
        {"certificate": None},
        {"status": "infeasible", "assignment": None, "refutation": {"agents": ["x", "y", "y"]}},
    ]:
        assert not mp.check(problem, stored | change)


def test_stable_agrees_with_algmatch():
    pytest.importorskip("algmatch")
    from algmatch import HR

    for seed in range(100):
        rng = random.Random(seed)
        left = {a: rng.sample(range(1, 7), rng.randint(1, 4)) for a in range(1, rng.randint(5, 30))}
        right = {b: sorted((a for a in left if b in left[a]), key=lambda _: rng.random()) for b in range(1, 7)}
        places = {b: rng.randint(1, 5) for b in right}
        hospitals = {b: {"capacity": places[b], "preferences": own} for b, own in right.items()}
        theirs = HR(dictionary={"residents": left, "hospitals": hospitals}).get_stable_matching()["resident_sided"]
        ours = mp.solve(mp.two_sided(left, right, "stable", capacities=places)).assignment
        assert ours == {int(a[1:]): int(b[1:]) if b else None for a, b in theirs.items()}


@pytest.mark.parametrize("keys", [{}, {"left_capacities": 1}, {"minimums": 1, "goal": "popular"}])
def test_a_path_that_needs_a_level_per_agent(keys):
    left = {a: [a + 1, a][a == 39 :] for a in range(40)}
    right = {b: [b - 1, b][b == 0 :] for b in range(40)}
    result = mp.solve(mp.two_sided(left, right, **{"goal": "maximum"} | keys))
    assert result.size == 40 and result.check()


def test_the_lottery_for_ties_follows_its_rule():
    def number(text, at):
        return int(sha256(text.encode()).hexdigest()[at : at + 16], 16) | 1

    for seed in range(10):
        names = random.Random(seed).sample("abcdef", 6)
        problem = mp.two_sided(dict.fromkeys(names, ["x"]), {"x": [names]}, capacities=2, break_ties=seed)
        drawn = sorted(
            names, key=lambda name: number(f"{seed}:right:x", 0) * number(f"{seed}:left:{name}", 16) % 2**64
        )[:2]
        assert {a for a, _ in mp.solve(problem).pairs} == set(drawn) and problem.to_dict()["right"] == {"x": [names]}
