"""Any combination of keys, under every question, against brute force. MATROIDPOP_SEEDS sets how many cases."""

import json
import math
import os
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from brute import Brute, contests, size
from cases import ranking

import matroidpop as mp
from matroidpop.solving import engines
from matroidpop.solving.lotteries import mixtures
from matroidpop.solving.reductions import equal_agents, loops

SEEDS = int(os.environ.get("MATROIDPOP_SEEDS", 40))
KEYS = "capacities groups minimums quotas fixed unlisted utilities weights ties required".split()
MODELS = "single", "single", "single", "aggregate", "uncertain", "multilayer"
REDUCTIONS = "highest-utility idle-bounds loops common-weight shuffle components equal-components equal-agents".split()


@pytest.fixture(autouse=True)
def reductions_at_any_size(monkeypatch):
    monkeypatch.setattr(loops, "FEW_ELEMENTS", 0)
    monkeypatch.setattr(loops, "WORTHWHILE_SHARE", 0)
    monkeypatch.setattr(engines, "FEW_ELEMENTS", 0)
    monkeypatch.setattr(mixtures, "SMALL_WITH_CAPACITIES", 0)
    monkeypatch.setattr(equal_agents, "WORTH_MERGING", 2.5)


def island(rng, name, agents, houses, keys, model):
    """The keys of some agents and houses that have nothing to do with any others."""
    agents = [f"{name}{number}" for number in range(agents)]
    houses = [f"{name}h{number}" for number in range(houses)]
    ties = 0.3 if "ties" in keys else 0
    noise = rng.choice([0, 0, 0.6])
    weights = rng.choice([[3], [2, 4], [1, 2, 9]]) if "weights" in keys else [1]
    result = {key: {} for key in ("agents", "groups", "minimums", "fixed", "utilities")}
    result["capacities"] = {house: rng.choice([0, 1, 1, 1, 2]) if "capacities" in keys else 1 for house in houses}
    for agent in agents:
        listed = [house for house in houses if rng.random() < 0.9]
        rankings = [ranking(rng, listed, ties, noise) for _ in range(1 if model == "single" else 2)]
        result["agents"][agent] = {"rankings": rankings, "weight": rng.choice(weights)}
        if "utilities" in keys:
            by_house = {house: rng.choice([0, 0, 1]) for house in rng.choice([listed, listed, houses])}
            result["utilities"][agent] = rng.choice([0, 0, 1, 1, 1, 1, by_house, by_house, -1])
    if "groups" in keys:
        result["groups"][name] = {"houses": houses[-2:], "capacity": rng.choice([1, 2, 4])}
    if "quotas" in keys:
        bound = rng.choice([{"capacity": 0}, {"capacity": 1}, {"capacity": 2}, {"minimum": 1}])
        result["groups"][f"{name} quota"] = {"houses": houses[:1], "agents": agents[:2], **bound}
    if "minimums" in keys and rng.random() < 0.7:
        result["minimums"][rng.choice(houses)] = 1
    if "fixed" in keys and rng.random() < 0.7:
        result["fixed"][agents[-1]] = rng.choice(houses)
    return result


def draw(seed):
    """A document of one or two islands, which may be copies, and the pairs that a question requires or forbids."""
    rng = random.Random(seed)
    keys = [key for key in KEYS if rng.random() < (0.2, 0.35, 0.5)[seed % 3]]
    model = rng.choice(MODELS)
    shapes = rng.choice([[(4, 3)], [(3, 2), (2, 2)]] if "unlisted" in keys else [[(4, 3)], [(3, 3), (3, 3)]])
    are_copies = rng.random() < 0.5
    seeds = [seed if are_copies else rng.random() for _ in shapes]
    islands = [island(random.Random(own), name, *shape, keys, model) for own, name, shape in zip(seeds, "ab", shapes)]
    document = {"setting": rng.choice(["house-allocation", "house-allocation", "assignment"]), "model": model}
    for key in islands[0]:
        merged = {name: value for each in islands for name, value in each[key].items()}
        if merged:
            document[key] = merged
    if "unlisted" in keys:
        document["unlisted"] = "last"
    pairs = {}
    listed = [house for house in document["agents"]["a0"]["rankings"][0] if isinstance(house, str)]
    if "required" in keys and listed:
        pairs[rng.choice(["require", "forbid"])] = [("a0", rng.choice(listed))]
    return document, pairs


def meets(solution, pairs):
    has_required = all(solution[agent] == house for agent, house in pairs.get("require", ()))
    return has_required and not any(solution[agent] == house for agent, house in pairs.get("forbid", ()))


def is_proved(document, result):
    return mp.check(mp.load(document), json.loads(json.dumps(result.to_dict(proof="compact"))))


def ask_solve(problem, document, brute, pairs, seed):
    popular = [solution for solution in brute.popular if meets(solution, pairs)]
    result = mp.solve(problem, largest=True, seed=seed, **pairs)
    assert result.status == ("found" if popular else "none" if brute.solutions else "infeasible")
    if popular:
        assert result.assignment in popular
        assert result.size == max(map(size, popular))
    else:
        assert result.reason.text
    assert is_proved(document, result) or result.reason.kind == "search"
    return result


def ask_count(problem, brute, pairs):
    popular = [solution for solution in brute.popular if meets(solution, pairs)]
    assert sorted(map(repr, mp.solutions(problem, **pairs))) == sorted(map(repr, popular))
    assert mp.count(problem, **pairs) == len(popular)
    drawn = mp.sample(problem, 1, **pairs)
    assert not popular or (drawn.assignment in popular and drawn.check())
    return drawn


def ask_closest(problem, document, brute, pairs, seed):
    margins = [margin for solution, margin in zip(brute.solutions, brute.margins) if meets(solution, pairs)]
    result = mp.closest(problem, seed=seed, **pairs)
    assert result.margin == result.lower_bound == min(margins, default=None)
    if margins:
        assert meets(result.assignment, pairs)
        assert brute.margin(result.assignment) == result.margin
        assert is_proved(document, result)
    verdict = mp.verify(problem, brute.solutions[-1])
    assert verdict.margin == brute.margins[-1]
    assert verdict.certificate.check()
    return result


def ask_lottery(problem, brute, seed, *, fair):
    lottery = mp.lottery(problem, seed=seed, fair=fair)
    expected = sum(chance * brute.wins[0, :, brute.solutions.index(outcome)] for chance, outcome in lottery.outcomes)
    assert lottery.check()
    assert expected.max() == pytest.approx(lottery.margin, abs=1e-9)
    known = {repr(solution) for solution in brute.solutions}
    for a, b in combinations(brute.voters, 2) if fair else ():
        can_swap = all(repr(solution | {a: solution[b], b: solution[a]}) in known for solution in brute.solutions)
        if can_swap and problem.to_dict()["agents"][a] == problem.to_dict()["agents"][b]:
            assert lottery.chances[a] == pytest.approx(lottery.chances[b], abs=1e-9)
    return lottery


def ask_most_probable(problem, brute):
    outcomes = [list(solution.values()) for solution in brute.solutions]
    voters = list(brute.voters.values())
    rankings = [voter.votes for voter in voters]
    wins = np.zeros(len(outcomes), int)
    for profile in product(*rankings):
        for voter, vote in zip(voters, profile):
            voter.votes = [vote]
        wins += contests(voters, outcomes, "single")[0].max(axis=0) <= 0
    profiles = math.prod(map(len, rankings))
    result = mp.most_probable(problem)
    assert result.probability == Fraction(int(wins.max()), profiles)
    assert wins[brute.solutions.index(result.assignment)] == wins.max()
    assert mp.probability(problem, brute.solutions[-1]) == Fraction(int(wins[-1]), profiles)
    return result


def ask_everything(seed, monkeypatch):
    """Yield the answer to each question that applies."""
    document, pairs = draw(seed)
    monkeypatch.setattr(
        "matroidpop.plugins.house_allocation.setting.is_worth_pooling", lambda listed, model: seed % 4 > 0
    )
    brute = Brute(document)
    problem = mp.load(document)
    tie_breaker = seed if seed % 5 < 2 else None
    yield ask_solve(problem, document, brute, pairs, tie_breaker)
    yield ask_count(problem, brute, pairs)
    if not brute.solutions:
        return
    yield ask_closest(problem, document, brute, pairs, tie_breaker)
    if document["model"] in ("single", "aggregate"):
        yield ask_lottery(problem, brute, tie_breaker, fair=seed % 2 == 0)
    if document["model"] == "uncertain" and len(brute.solutions) < 300:
        yield ask_most_probable(problem, brute)


@pytest.mark.parametrize("batch", [0, *(pytest.param(batch, marks=pytest.mark.slow) for batch in (1, 2))])
def test_any_keys_under_every_question(batch, monkeypatch):
    seen = Counter()
    for seed in range(batch * 10**6, batch * 10**6 + SEEDS * (5 if batch else 1)):
        try:
            for answer in ask_everything(seed, monkeypatch):
                seen.update([answer.status, *answer.stats["reductions"]])
        except Exception as error:
            error.add_note(f"seed {seed}: {draw(seed)}")
            raise
    assert min(seen["found"], seen["none"]) > SEEDS // 5, seen
    assert not batch or all(seen[name] for name in REDUCTIONS), seen
