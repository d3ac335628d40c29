import pickle
import random
from itertools import product

import numpy as np
import pytest
from attrs import evolve
from brute import Brute
from cases import SETTINGS, document

import matroidpop as mp
from matroidpop.core.checker import proves_popular


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_no_levels_make_an_unpopular_solution_check(setting):
    refused = 0
    for seed in range(40):
        case, rng = document(seed, setting, "aggregate"), np.random.default_rng(seed)
        problem, brute = mp.load(case), Brute(case)
        result = mp.solve(problem)
        for solution in [s for s in brute.solutions if s not in brute.popular][:8]:
            elements = problem.solution(solution)
            tries = [rng.integers(0, 4, problem.instance.size) for _ in range(5)]
            tries.append(-problem.instance.margins.against(elements))  # meets the first condition exactly
            assert not any(proves_popular(problem.instance, elements, (levels,)) for levels in tries)
            assert not evolve(result, solution=elements).check()
            refused += 1
    assert refused > 50


def test_an_overfull_solution_does_not_check():
    problem = mp.house_allocation({"a": ["x"], "b": ["x"]})
    assert not proves_popular(problem.instance, np.array([0, 2]), (np.array([0, 1, 0, 1]),))


def test_a_false_margin_does_not_check():
    result = mp.closest(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"])))
    assert result.margin == 1 and result.check() and not evolve(result, margin=2).check()


@pytest.mark.parametrize("engine", [None, "levels", "paper"])
@pytest.mark.parametrize("setting", SETTINGS)
def test_the_chain_is_the_papers_certificate(setting, engine):
    checked = 0
    for seed in range(25):
        problem = mp.load(document(seed, setting, "aggregate", weight=1))
        result, instance = mp.solve(problem, engine=engine), problem.instance
        if result.status != "found":
            continue
        pairs, chain = list(result.certificate.levels), result.certificate.chain
        level = np.array([next(i for i, flat in enumerate(chain) if pair in flat) for pair in pairs])
        assert chain[-1] == set(pairs) and all(a <= b for a, b in zip(chain, chain[1:]))
        assert (level[result.solution][instance.owner] - level >= instance.margins.against(result.solution)).all()
        for index in range(len(chain) - 1):
            inside = [e for e in result.solution.tolist() if level[e] <= index]
            assert instance.matroid.span(inside) == set(np.flatnonzero(level <= index).tolist())
        checked += 1
    assert checked > 3


@pytest.mark.parametrize("engine", ["levels", "paper"])
def test_rounds_can_be_recorded(engine):
    result = mp.solve(mp.house_allocation({"a": ["x", "y"], "b": ["x", "y"]}), engine=engine, record=True)
    assert len(result.rounds) == result.stats["rounds"] > 1
    for before, after in zip(result.rounds, result.rounds[1:]):
        assert np.flatnonzero(after.levels > before.levels).tolist() == before.raised.tolist()
    assert result.rounds[-1].picked.tolist() == result.solution.tolist()


@pytest.mark.parametrize("engine", ["levels", "paper"])
def test_no_votes_at_all(engine):
    indifferent = {"options": ["x", "y"], "margins": [[0, 0], [0, 0]]}
    uniform = {"type": "uniform", "elements": ["x", "y", "z"], "rank": 3}
    assert mp.solve(mp.common_base(dict.fromkeys("ab", indifferent), uniform), engine=engine).check()
    assert mp.solve(mp.common_base(dict.fromkeys("abc", indifferent), uniform), engine=engine).status == "infeasible"


def test_an_oracle_that_is_no_matroid_names_its_sets():
    with pytest.raises(mp.NotAMatroidError, match=r"\{'c'\} and \{'a', 'b'\} are independent"):
        mp.common_base({0: ["a"]}, mp.Matroid.from_independence("abc", lambda s: s <= {"a", "b"} or s == {"c"}))
    with pytest.raises(mp.NotAMatroidError, match="its subset"):
        mp.check_axioms(mp.Matroid.from_independence("ab", lambda s: len(s) != 1))
    with pytest.raises(mp.NotAMatroidError):
        mp.check_axioms(mp.Matroid.from_independence(range(30), lambda s: sum(s) < 40))


@pytest.mark.parametrize("engine", ["levels", "paper"])
def test_engines_stop_on_oracles_that_slip_past_the_first_check(engine, monkeypatch):
    monkeypatch.setattr("matroidpop.core.axioms.check_axioms", lambda *_, **__: None)
    errors = 0
    for seed in range(150):
        rng = random.Random(seed)
        sizes = dict(zip(range(7), rng.choices(range(1, 7), k=7)))
        knapsack = mp.Matroid.from_independence(sizes, lambda s, sizes=sizes: sum(map(sizes.get, s)) <= 9)
        prefs = {agent: rng.sample(range(7), 4) for agent in range(3)}
        try:
            result = mp.solve(mp.common_base(prefs, knapsack), engine=engine, time_limit=20)
        except mp.NotAMatroidError:
            errors += 1
        else:
            assert result.status != "unknown" and (result.status != "found" or result.check())
    assert errors > 0


def test_published_figures():
    orders = [order for order in product(range(3), repeat=3) if len(set(order)) == 3]
    profiles = [mp.house_allocation(np.array(profile)) for profile in product(orders, repeat=3)]
    assert sum(mp.solve(problem).status == "found" for problem in profiles) == 210
    six = mp.house_allocation({1: [1, 4], 2: [2, 5], 3: [3, 4, 6], 4: [1], 5: [2], 6: [3]})
    assert sorted(sum(option is not None for option in s.values()) for s in mp.solutions(six)) == [3, 4, 4, 4, 5, 5]


def test_results_survive_pickling():
    for prefs in {"a": ["x"]}, dict.fromkeys("abc", ["x", "y", "z"]):
        result = mp.solve(mp.house_allocation(prefs), seed=1)
        assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
