"""Probability, radius, factor, fair lotteries and the compared methods, against their definitions."""

import copy
import math
import os
import pickle
import random
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from brute import Brute, BruteMarket, Voter, classes, size
from cases import SETTINGS, document, market, with_quotas

import matroidpop as mp
from matroidpop.experiments import generate
from matroidpop.model.probability import Probability
from matroidpop.plugins.matroids import Graphic
from matroidpop.solving.measures import exhaustive, losing_rankings, most_probable, probability

SEEDS = int(os.environ.get("MATROIDPOP_SEEDS", 30))
every_setting = pytest.mark.parametrize("setting", [*SETTINGS, "quotas"])


def cases(setting, model, count=SEEDS, **style):
    for seed in range(count):
        if setting == "quotas":
            case = with_quotas(seed, SETTINGS[seed % 2], model, unlisted=0, **style)
        else:
            case = document(seed, setting, model, **style)
        yield case, Brute(case), random.Random(seed)


def with_chances(rng, agents):
    for entry in agents.values():
        if len(entry.get("rankings", ())) > 1 and rng.random() < 0.6:
            shares = [1 + rng.randint(0, 3), *(rng.randint(0, 3) for _ in entry["rankings"][1:])]
            entry["probabilities"] = [f"{share}/{sum(shares)}" for share in shares]


def chances_by_brute_force(voters, entries, outcomes):
    """Per outcome, the chance of the realisations in which no other beats it."""
    draws = []
    for index, (voter, entry) in enumerate(zip(voters, entries)):
        got = [outcome[index] for outcome in outcomes]
        tables = [voter.weight * np.array([[vote(x, y) for y in got] for x in got]) for vote in voter.votes]
        draws.append(list(zip(tables, map(Fraction, entry.get("probabilities", [f"1/{len(tables)}"] * len(tables))))))
    chances = [Fraction(0)] * len(outcomes)
    for drawn in product(*draws):
        for index in np.flatnonzero(sum(table for table, _ in drawn).max(axis=0) <= 0):
            chances[index] += math.prod(chance for _, chance in drawn)
    return chances


@every_setting
@pytest.mark.slow
def test_probability_and_most_probable(setting, monkeypatch):
    between = 0
    for case, brute, rng in cases(setting, "uncertain", tables=0.15, drift=1.5):
        with_chances(rng, case["agents"])
        monkeypatch.setattr(losing_rankings, "FEW_VOTERS", rng.choice([0, 9]))
        problem, outcomes = mp.load(mp.load(case).to_dict()), [list(own.values()) for own in brute.solutions]
        best = mp.most_probable(problem, None)
        if not outcomes:
            assert best.status == "infeasible"
            continue
        chances = chances_by_brute_force(brute.voters.values(), case["agents"].values(), outcomes)
        for index in sorted(range(len(chances)), key=lambda own: (not chances[own], rng.random()))[:3]:
            chance = mp.probability(problem, brute.solutions[index])
            assert chance.exact and chance.value == chance.low == chance.high == chances[index], case
        assert best.probability == chances[brute.solutions.index(best.assignment)] == max(chances), case
        assert best.optimal and best.check() and mp.check(problem, best.to_dict())
        between += 0 < max(chances) < 1
    assert between >= SEEDS // 15


def test_probability_in_a_market(monkeypatch):
    between = 0
    monkeypatch.setattr(losing_rankings, "FEW_VOTERS", 2)
    for seed in range(SEEDS):
        case, rng = market(seed, "uncertain", "popular", ties=seed % 2 * 0.3), random.Random(seed)
        with_chances(rng, case["left"]), with_chances(rng, case["right"])
        entries, matchings = [*case["left"].values(), *case["right"].values()], BruteMarket(case).matchings
        partners = [[*m.values(), *map({b: a for a, b in m.items()}.get, case["right"])] for m in matchings]
        chances = chances_by_brute_force(list(map(Voter, entries)), entries, partners)
        for index in sorted(range(len(chances)), key=lambda own: (not chances[own], rng.random()))[:3]:
            assert mp.probability(mp.load(case), matchings[index]).value == chances[index], case
            between += 0 < chances[index] < 1
    assert between >= SEEDS // 3


def wavering(copies):
    """In each copy, x suits two of three agents who are unsure; the given solution's chance there is 3/4."""
    prefs, assignment = {}, {}
    for c in range(copies):
        x, y, z = ((c, house) for house in "xyz")
        prefs |= {(c, 0): {"rankings": [[x, y], [y, x]]}, (c, 1): {"rankings": [[y, x], [x, y]]}, (c, 2): [z]}
        assignment |= {(c, 0): x, (c, 1): y, (c, 2): z}
    return prefs, assignment


@pytest.mark.parametrize("build", [mp.house_allocation, mp.assignment])
def test_independent_parts_multiply(build):
    prefs, assignment = wavering(60)
    prefs |= {"late": [(0, "z")]}
    chance = mp.probability(build(prefs, model="uncertain"), assignment | {"late": None})
    assert chance.exact and chance.value == Fraction(3, 4) ** 60 and type(chance.value) is Fraction
    assert pickle.loads(pickle.dumps(chance)) == copy.deepcopy(chance) == chance


@pytest.mark.parametrize("copies", [1, 4])
@pytest.mark.slow
def test_intervals_cover_the_exact_value(copies, monkeypatch):
    monkeypatch.setattr(probability, "MOST_CASES", 0)
    monkeypatch.setattr(probability, "FEWEST_CASES", 0)
    prefs, assignment = wavering(copies)
    problem, runs = mp.house_allocation(prefs, model="uncertain"), 2 * SEEDS
    estimates = [mp.probability(problem, assignment, samples=60, seed=seed) for seed in range(runs)]
    covered = sum(own.low <= 0.75**copies <= own.high for own in estimates)
    assert 0.88 * runs <= covered and max(own.high - own.low for own in estimates) < 0.3
    assert not estimates[0].exact and "estimate" in str(estimates[0]) and len(set(estimates)) > 5
    assert vars(pickle.loads(pickle.dumps(estimates[0]))) == vars(mp.probability(problem, assignment, samples=60))


def test_a_part_that_no_draw_wins_and_a_chance_below_all_floats_stay_in_the_interval(monkeypatch):
    monkeypatch.setattr(probability, "MOST_CASES", 0)
    monkeypatch.setattr(probability, "FEWEST_CASES", 0)
    prefs, assignment = wavering(2)
    for agent in (0, 0), (0, 1):
        prefs[agent] |= {"probabilities": ["1/100000", "99999/100000"]}
    chance = mp.probability(mp.house_allocation(prefs, model="uncertain"), assignment, samples=100)
    assert chance.low <= 0.75 * (1 - 0.99999**2) <= chance.high < 0.04 and not chance.exact
    assert mp.Probability.estimated(Fraction(1, 10**400), 0.0, 0.0, 100).high > 0


def test_on_a_large_problem_it_beats_the_solutions_of_sampled_profiles(monkeypatch):
    monkeypatch.setattr(exhaustive, "MOST_CHOICES", 1)
    monkeypatch.setattr("matroidpop.solving.measures.local_search.PATIENCE", 5)
    problem = generate("uniform", 1, agents=60, ratio=2, length=4, profiles=2, disagreement=0.3, model="uncertain")
    agents, rng = problem.to_dict()["agents"], random.Random(0)
    profiles = ({agent: rng.choice(entry["rankings"]) for agent, entry in agents.items()} for _ in range(20))
    sampled = [own.assignment for own in map(mp.solve, map(mp.house_allocation, profiles)) if own.status == "found"]
    best = mp.most_probable(problem, None)
    assert best.probability > max(mp.probability(problem, own) for own in sampled) > 0
    assert not best.optimal and best.probability == mp.probability(problem, best.assignment) and best.check()


def test_it_has_a_solution_when_no_chance_is_above_0_and_when_there_is_no_time():
    problem = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]), model="uncertain")
    assert (best := mp.most_probable(problem)).probability == 0 and best.optimal and best.size == 3
    hurried = mp.most_probable(mp.house_allocation(wavering(3)[0], model="uncertain"), 0)
    assert hurried.check() and not hurried.optimal and (hurried.probability.low, hurried.probability.high) == (0, 1)


@pytest.mark.parametrize(
    ("given", "error"),
    [
        ([0.1, 0.2, 0.7], None),
        (["1/3", Fraction(1, 3), " 1/3"], None),
        ([np.float64(0.25), "7.5e-1", 0], None),
        ([1 / 3] * 3, 'give a third as "1/3"'),
        ([0.5, 0.5], "one for each of 3 rankings"),
        (["1/0", 0, 1], r"probabilities\[0\]: expected a probability"),
        *(([1, bad, 0], r"probabilities\[1\]") for bad in (-0.5, 2, math.nan, True, None, "1e-99999", "50%")),
        ("1/3", "expected a list"),
    ],
)
def test_probabilities_are_read_exactly(given, error):
    prefs = {"a": {"rankings": [["x", "y"], ["y", "x"], ["y", "x"]], "probabilities": given}}
    if error:
        with pytest.raises(mp.InputError, match=error):
            mp.house_allocation(prefs, model="uncertain")
    else:
        assert mp.probability(mp.house_allocation(prefs, model="uncertain"), {"a": "x"}) == Fraction(str(given[0]))


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: mp.house_allocation({"a": {"rankings": [["x"]], "probabilities": [1]}}), "not to single"),
        (lambda: mp.probability(mp.house_allocation({"a": ["x"]}, model="aggregate"), {"a": "x"}), "use uncertain"),
        (lambda: mp.probability(mp.two_sided({"a": ["x"]}, {"x": ["a"]}, capacities=2), {"a": "x"}), "one-to-one"),
        (lambda: mp.probability(mp.two_sided({"a": ["x"]}, {"x": ["a"]}, "stable"), {"a": "x"}), "goal is popular"),
        (lambda: mp.compare(mp.two_sided({"a": ["x"]}, {"x": ["a"]})), "one-sided"),
        (lambda: mp.radius(mp.house_allocation(wavering(1)[0], model="uncertain")), "one ranking per agent"),
        (lambda: mp.radius(mp.house_allocation({"a": {"options": ["x"], "prefers": []}})), "rankings only"),
    ],
)
def test_refusals(call, error):
    with pytest.raises(mp.InputError, match=error):
        call()


@every_setting
def test_radius(setting):
    seen = Counter()
    for case, brute, rng in cases(setting, "robust", length=3):
        problem, radii = mp.load(case), [None] * len(brute.solutions)
        for swaps in range(4):
            for index, margin in enumerate(Brute(case | {"swaps": swaps}).margins):
                radii[index] = radii[index] if margin else [0, 1, 2, math.inf][swaps]
        for index in sorted(range(len(radii)), key=lambda own: (radii[own] is None, rng.random()))[:2]:
            assert mp.radius(problem, brute.solutions[index]) == radii[index], case
        seen[largest := max((own for own in radii if own is not None), default=None)] += 1
        assert mp.radius(problem) == largest, case
    assert len(seen) >= 2, seen


def test_a_radius_between_1_and_infinity():
    prefs = {"a": ["x", "closed", "shut", "y"]}
    assert mp.radius(mp.house_allocation(prefs, {"closed": 0, "shut": 0})) == 2


def votes_between(brute, model, first, second):
    """Agents x layers."""
    profiles = max(len(voter.votes) for voter in brute.voters.values())
    return np.array([v.vote(first[a], second[a], model, profiles) for a, v in brute.voters.items()], object)


def factor_by_brute_force(brute, model, solution):
    ratios = [0]
    for votes in (layer for rival in brute.solutions for layer in votes_between(brute, model, rival, solution).T):
        gained, lost = sum(votes[votes > 0]), -sum(votes[votes < 0])
        ratios.append(Fraction(gained, lost) if lost else math.inf if gained else 0)
    return max(ratios)


@every_setting
@pytest.mark.parametrize(("model", "weight"), [("single", 1), ("single", 10**9), ("multilayer", 3), ("uncertain", 40)])
def test_factor(setting, model, weight):
    finite = 0
    for case, brute, rng in cases(setting, model, SEEDS // 2, weight=weight):
        near = sorted(zip(brute.margins, brute.solutions), key=lambda own: own[0])[:8]
        for _, solution in rng.sample(near, min(len(near), 2)):
            expected = factor_by_brute_force(brute, model, solution)
            assert mp.factor(mp.load(case), solution) == expected, (case, solution)
            finite += 0 < expected < math.inf
    assert finite


@every_setting
@pytest.mark.parametrize("model", ["single", "aggregate"])
@pytest.mark.slow
def test_compare(setting, model):
    for case, brute, rng in cases(setting, model, SEEDS // 2, tables=0, weight=1):
        rows = mp.compare(mp.load(case), None, seed=(seed := rng.randrange(99)))
        assert rows.status == ("found" if brute.solutions else "infeasible") and len(rows) == 4 * bool(brute.solutions)
        if not rows:
            continue

        def ranks(solution, case=case):
            lists = {agent: classes(entry["rankings"][0]) for agent, entry in case["agents"].items()}
            places = (
                next((i for i, tie in enumerate(lists[a]) if o in tie), len(lists[a])) for a, o in solution.items()
            )
            return [None if option is None else place + 1 for place, option in zip(places, solution.values())]

        order = np.random.default_rng(seed).permutation(len(case["agents"]))
        keys = {
            "ours": brute.margin,
            "serial-dictatorship": lambda own, order=order: [ranks(own)[agent] or 99 for agent in order],
            "rank-maximal": lambda own: [-ranks(own).count(rank) for rank in range(1, 9)],
            "least-rank-sum": lambda own: (-size(own), sum(filter(None, ranks(own)))),
        }
        for method, key in keys.items():
            row = rows[method]
            assert key(row.assignment) == min(map(key, brute.solutions)), (method, case)
            assert row.margin == brute.margin(row.assignment) and row.result.check()
            assert row.factor == factor_by_brute_force(brute, model, row.assignment)
            placed = list(filter(None, ranks(row.assignment)))
            if not case.get("fixed"):
                assert (row.first_choices, row.mean_rank) == (placed.count(1), np.mean(placed) if placed else None)
            assert row.left_out == len(row.assignment) - len(placed)
        for first, second in combinations(rows, 2):
            votes = votes_between(brute, model, first.assignment, second.assignment)
            assert first.votes[second.method] == (votes[votes > 0].sum(), -votes[votes < 0].sum())


@every_setting
@pytest.mark.parametrize("model", ["single", "aggregate"])
@pytest.mark.slow
def test_a_fair_lottery(setting, model):
    mended = 0
    for case, _, rng in cases(setting, model, agents=4):
        first, *others = rng.sample(list(case["agents"]), rng.randint(2, 3))
        case["agents"] |= dict.fromkeys(others, case["agents"][first])
        problem, brute = mp.load(case), Brute(case)
        lottery = mp.lottery(problem, fair=True, seed=rng.choice([None, 1]))
        if not brute.solutions:
            assert lottery.status == "infeasible"
            continue
        weights = np.zeros(len(brute.solutions))
        for chance, solution in lottery.outcomes:
            weights[brute.solutions.index(solution)] += chance
        assert weights.sum() == pytest.approx(1) and (brute.wins[0] @ weights).max() < 1e-6 and lottery.check(), case
        plain, chances = mp.lottery(problem).chances, lottery.chances
        for a, b in combinations([first, *others], 2):
            if all(own | {a: own[b], b: own[a]} in brute.solutions for own in brute.solutions):
                assert defaultdict(float, chances[a]) == pytest.approx(chances[b]), case
                mended += plain[a] != pytest.approx(plain[b])
    assert mended or setting in ("arborescence", "branching")


@pytest.mark.parametrize("bounds", [{"capacity": 1}, {"capacity": 5}, {"minimum": 0, "capacity": 2}])
def test_a_quota_that_others_imply_tells_no_agents_apart(bounds):
    groups = {"some": {"houses": ["x"], "agents": ["a", "b"]} | bounds}
    chances = mp.lottery(mp.house_allocation(dict.fromkeys("abc", ["x"]), 1, groups), fair=True).chances
    assert [chances[agent]["x"] for agent in "abc"] == pytest.approx([1 / 3] * 3)


def test_agents_who_prefer_each_other_as_parents_are_interchangeable():
    chances = mp.lottery(mp.arborescence({"a": ["b", "r"], "b": ["a", "r"], "c": [["a", "b"]]}, "r"), fair=True).chances
    assert chances["a"] == {"b": 0.5, "r": 0.5} and chances["b"] == {"a": 0.5, "r": 0.5}


def test_a_large_class_needs_few_outcomes():
    lottery = mp.lottery(mp.house_allocation(np.tile([0, 1], (1000, 1)), {0: 373, 1: 1000}), fair=True)
    assert np.allclose(lottery.element_chances[::3], 0.373) and len(lottery.solutions) < 50 and lottery.check()
    triangle = Graphic({"x": (0, 1), "y": (1, 2), "z": (2, 0)})
    chances = mp.lottery(mp.common_base(dict.fromkeys("ab", ["x", "y"]), triangle), fair=True).chances
    assert chances == dict.fromkeys("ab", {"x": 0.5, "y": 0.5})


def test_an_estimate_says_so_however_it_is_formatted():
    estimate = Probability.estimated(Fraction(1, 2), 0.4, 0.6, 100)
    assert f"{estimate}" == f"{estimate:>5}" == str(estimate)
    assert f"{estimate:.1%}" == "50.0%"


@pytest.mark.parametrize("phase", ["improve", "chance_of"])
def test_ctrl_c_leaves_most_probable_only_a_moment(phase, monkeypatch):
    seconds_left, interrupts, chance_of = [], [KeyboardInterrupt], most_probable.chance_of

    def watched(*arguments):
        if interrupts:
            raise interrupts.pop()
        seconds_left.append(arguments[-1].seconds_left)
        return chance_of(*arguments)

    monkeypatch.setattr(most_probable, "improve", watched if phase == "improve" else lambda *arguments: iter(()))
    monkeypatch.setattr(most_probable, "chance_of", watched)
    rng = np.random.default_rng(0)
    prefs = {agent: {"rankings": [rng.permutation(20)[:4].tolist() for _ in range(2)]} for agent in range(20)}
    result = mp.most_probable(mp.house_allocation(prefs, model="uncertain"), time_limit=600)
    assert result.status == "found"
    assert max(seconds_left) <= 1
