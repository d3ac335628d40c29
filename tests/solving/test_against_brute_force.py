"""Every setting, model, matroid and engine against the definitions."""

import random
from collections import Counter

import numpy as np
import pytest
from brute import Brute, Voter, size
from cases import MATROIDS, MODELS, SETTINGS, document

import matroidpop as mp
from matroidpop import registry
from matroidpop.hookspecs import Engine
from matroidpop.solving.lotteries import column_generation

KINDS = [(setting, None) for setting in SETTINGS[:-1]] + [("common-base", kind) for kind in MATROIDS]
every_model = pytest.mark.parametrize("model", MODELS)
every_setting = pytest.mark.parametrize("setting", SETTINGS)


def engines(problem):
    return [engine.name for engine in registry.current().all(Engine) if engine.applies(problem.instance.layer(0))]


def cases(setting, model, seeds, kind=None):
    for seed in seeds:
        case = document(seed, setting, model, kind)
        yield case, mp.load(case), Brute(case), random.Random(seed)


@every_model
@pytest.mark.parametrize(("setting", "kind"), KINDS)
@pytest.mark.slow
def test_every_engine(setting, kind, model):
    statuses = Counter()
    for case, problem, brute, rng in cases(setting, model, range(60 if kind else 200), kind):
        statuses[brute.status] += 1
        for engine in engines(problem):
            if engine == "paper" and problem.instance.layers[0].bound > 6:
                continue  # it takes one round per vote
            result = mp.solve(problem, engine=engine, seed=rng.choice([None, 1]))
            assert result.status == brute.status, (engine, case)
            if brute.popular:
                assert result.assignment in brute.popular, (engine, case)
                assert result.check(), (engine, case)
            else:
                assert result.reason.text and not result.check()
                assert result.reason.kind == "search" or result.refutation.check(), (engine, case)
    assert statuses["found"] >= 5 and statuses["none"] >= 1, statuses


@every_model
@every_setting
@pytest.mark.slow
def test_verify_gives_the_margin_and_a_rival_that_achieves_it(setting, model):
    for case, problem, brute, rng in cases(setting, model, range(200, 260)):
        for solution in rng.sample(brute.solutions, min(3, len(brute.solutions))):
            verdict = mp.verify(problem, solution)
            assert (verdict.holds, verdict.margin) == (brute.margin(solution) == 0, brute.margin(solution)), case
            if verdict.holds:
                continue
            wins = brute.wins[verdict.layer or 0, brute.solutions.index(verdict.rival), brute.solutions.index(solution)]
            assert wins == verdict.margin
            assert (verdict.rankings is not None) == (model in ("uncertain", "robust"))
            for agent, ranking in (verdict.rankings or {}).items():
                voter, pair = brute.voters[agent], (verdict.rival[agent], solution[agent])
                assert [voter.weight * Voter(ranking).votes[0](*pair)] == voter.vote(*pair, model, 1)


@every_model
@every_setting
@pytest.mark.slow
def test_choosing(setting, model):
    for case, problem, brute, rng in cases(setting, model, range(300, 400)):
        pairs = sorted({pair for solution in brute.solutions for pair in solution.items()}, key=repr)
        require, forbid = (rng.sample(pairs, min(len(pairs), rng.choice(counts))) for counts in ([0, 0, 1], [0, 1, 2]))
        costs = {agent: {o: rng.randint(-9, 30) for a, o in pairs if a == agent} for agent in case["agents"]}
        largest, costs = rng.choice([(True, None), (False, costs), (True, costs)])
        wanted = [s for s in brute.popular if set(require) <= set(s.items()) and set(forbid).isdisjoint(s.items())]
        engine = rng.choice(
            [name for name in engines(problem) if name != "paper" or problem.instance.layers[0].bound < 4]
        )
        result = mp.solve(problem, largest, costs, require, forbid, engine, rng.choice([None, 5]))

        def value(solution, largest=largest, costs=costs):
            return -size(solution) * largest, sum(costs[a][o] for a, o in solution.items()) if costs else 0

        assert result.status == ("found" if wanted else "none" if brute.solutions else "infeasible"), case
        if wanted:
            assert result.assignment in wanted and result.check() and result.optimal
            assert value(result.assignment) == min(map(value, wanted)), case
        if wanted or result.reason.kind != "search":
            assert mp.check(problem, result.to_dict(proof=True)), (engine, case)


@every_model
@every_setting
@pytest.mark.slow
def test_solutions_lists_each_once(setting, model):
    for case, problem, brute, rng in cases(setting, model, range(400, 450)):
        listed = list(mp.solutions(problem, seed=rng.choice([None, 2])))
        assert sorted(map(repr, listed)) == sorted(map(repr, brute.popular)), case


@every_model
@every_setting
@pytest.mark.usefixtures("both_searches")
@pytest.mark.slow
def test_closest_is_least_and_proves_it(setting, model):
    unsolvable = 0
    for case, problem, brute, rng in cases(setting, model, range(500, 560)):
        if unsolvable == 10:
            break
        result = mp.closest(problem, seed=rng.choice([None, 3]))
        if not brute.solutions:
            assert result.status == "infeasible"
            continue
        unsolvable += not brute.popular
        assert result.margin == result.lower_bound == brute.margin(result.assignment) == min(brute.margins), case
        assert result.status == "found" and result.optimal and result.check()
    assert unsolvable


@pytest.mark.parametrize("model", ["single", "aggregate"])
@every_setting
@pytest.mark.slow
def test_no_solution_beats_the_lottery(setting, model, monkeypatch):
    mixed = 0
    monkeypatch.setattr(column_generation, "FEW", 1)
    for case, problem, brute, rng in cases(setting, model, range(600, 1000)):
        monkeypatch.setattr("matroidpop.solving.lotteries.mixtures.has_long_lists", lambda _, odd=mixed % 2: odd)
        lottery = mp.lottery(problem, seed=rng.choice([None, 4]))
        if not brute.solutions:
            assert lottery.status == "infeasible" and not lottery.check()
            continue
        weights = np.zeros(len(brute.solutions))
        for probability, solution in lottery.outcomes:
            weights[brute.solutions.index(solution)] += probability
        assert weights.min() >= 0 and weights.sum() == pytest.approx(1)
        assert (brute.wins[0] @ weights).max() < 1e-6 and lottery.check(), case
        mixed += len(lottery.outcomes) > 1
        if mixed == 25:
            break
    assert mixed >= 3
