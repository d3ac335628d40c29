"""What the search promises besides right answers: reasons, clocks, seeds and draws."""

import _thread
import copy
import signal
import threading
from collections import Counter
from hashlib import sha256
from itertools import accumulate, islice

import numpy as np
import pytest
from brute import Brute
from cases import MODELS, SETTINGS, document

import matroidpop as mp
from matroidpop import testing
from matroidpop.base.run import Run
from matroidpop.experiments import generate
from matroidpop.solving.lotteries import column_generation
from matroidpop.solving.optimising import cp_sat
from matroidpop.solving.optimising.integer_program import ExactSearch

SAME = dict.fromkeys("abc", ["x", "y", "z"])


def test_a_reason_names_the_crowd():
    reason = mp.solve(mp.house_allocation(SAME | {"d": ["w"]})).reason
    assert (reason.agents, reason.options, reason.places) == (("a", "b", "c"), ("x", "y"), 2)
    assert "3 agents (a, b, c) can only be given 2 options (x, y)" in str(reason)


@pytest.mark.parametrize("capacity", [1, 6])
def test_crowds_really_lack_places(capacity):
    crowds = 0
    for seed in range(40):
        result = mp.solve(
            generate("skewed", seed, agents=40 * capacity, houses=40, length=5, capacity=capacity), seed=seed
        )
        if result.status == "none":
            crowds += 1
            assert len(result.reason.agents) - 1 == result.reason.places == capacity * len(result.reason.options)
    assert crowds > 20


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_exact_search_on_its_own(setting):
    """The cheap answers usually come first, so here it gets every case."""
    for seed in range(60):
        case = document(seed, setting, MODELS[seed % 5], agents=3)
        problem, brute = mp.load(case), Brute(case)
        if brute.solutions:
            for margins in (0, 0), (0, 10**4):
                search = ExactSearch(problem.instance, None, Run(), margins)
                assert search.solve()
                least = min(brute.margins)
                assert (search.best and search.best.margin) == (least if least <= margins[1] else None), case


def test_running_out_of_time_is_unknown_and_never_none():
    problem = mp.house_allocation(SAME)
    for engine in "prices", "flow", "levels", "paper":
        assert mp.solve(problem, engine=engine, time_limit=0).status == "unknown"
    assert mp.lottery(problem, time_limit=0).status == "unknown"
    with pytest.raises(TimeoutError):
        list(mp.solutions(problem, time_limit=0))


def test_closest_out_of_time_is_honest():
    problem = generate("uniform", agents=200, ratio=1, length=6)
    for limit in 0, 0.3:
        result = mp.closest(problem, limit)
        assert result.check() and result.margin == mp.verify(problem, result.choices).margin
        assert result.lower_bound <= result.margin and result.optimal == (result.lower_bound == result.margin)


def test_closest_starts_from_the_level_algorithms_rounds():
    """Single moves alone stall at a margin of 6 here."""
    problems = (generate("graph", seed, agents=150, family="ring", root_every=10, reach=4) for seed in range(99))
    result = mp.closest(next(problem for problem in problems if mp.solve(problem).status == "none"), 300)
    assert result.margin == 1 and result.stats["evaluations"] < 50


def hard_choices(setting, model):
    """Costs that favour an unpopular solution which ties with a popular one, so that only exact search can choose."""
    for seed in range(700):
        case = document(seed, setting, model, agents=4, weight=1, tables=seed % 2, noise=2, drift=1, keep=0.9)
        brute = Brute(case)
        ties = brute.popular and (brute.wins[:, :, brute.solutions.index(brute.popular[0])] == 0).all(axis=0)
        for bait in [s for s, tie in zip(brute.solutions, np.atleast_1d(ties)) if tie and s not in brute.popular][:1]:
            yield mp.load(case), brute, {agent: {option: -(2**i)} for i, (agent, option) in enumerate(bait.items())}


@pytest.mark.parametrize("model", ["aggregate", "multilayer"])
@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_choosing_by_exact_search(setting, model, monkeypatch):
    searched = 0
    for problem, brute, costs in hard_choices(setting, model):
        result = mp.solve(problem, costs=costs)
        total = [sum(costs[a].get(o, 0) for a, o in s.items()) for s in (result.assignment, *brute.popular)]
        assert result.optimal and result.check() and total[0] == min(total[1:]) and result.assignment in brute.popular
        if "cp-sat" in result.stats["engine"] and "cp-sat" not in mp.solve(problem).stats["engine"]:
            with monkeypatch.context() as stopped:
                stopped.setattr(cp_sat, "solve_model", lambda *_: cp_sat.Answer(None, finished=False, bound=0))
                best_so_far = mp.solve(problem, costs=costs)
            assert best_so_far.check() and best_so_far.optimal is False
            if (searched := searched + 1) == 25:
                break
    assert searched >= 5


def test_ctrl_c_stops_cp_sat():
    model = cp_sat.new_model()  # a market split problem, which no solver finishes
    picks, weights = [model.new_bool_var("") for _ in range(70)], np.random.default_rng(0).integers(100, size=(8, 70))
    for row in weights:
        model.add(cp_sat.dot(picks, row.tolist()) == int(row.sum()) // 2)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
    run, timer = Run(120), threading.Timer(1, _thread.interrupt_main)
    timer.start()
    assert not cp_sat.solve_model(model, picks, run, 0).finished and run.interrupted
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("build", [mp.house_allocation, mp.assignment])
def test_with_seeds_row_order_favours_nobody(build):
    problem = build({agent: ["best", f"own {agent}"] for agent in "abc"})
    winners = Counter(
        next(a for a, o in mp.solve(problem, seed=seed).assignment.items() if o == "best") for seed in range(300)
    )
    assert min(winners.values()) > 70 and len(winners) == 3
    assert mp.solve(problem, seed=7).to_dict() == mp.solve(problem, seed=7).to_dict()


def test_listing_is_lazy():
    astronomical = mp.house_allocation({agent: [list(range(40))] for agent in range(40)})
    assert len({tuple(s.values()) for s in islice(mp.solutions(astronomical), 50)}) == 50


def test_no_call_changes_its_arguments():
    for seed, setting in enumerate(SETTINGS):
        case = document(seed, setting, "aggregate")
        before, problem = copy.deepcopy(case), mp.load(case)
        first = mp.solve(problem).to_dict()
        mp.solve(problem, largest=True, seed=1), mp.closest(problem), mp.lottery(problem), list(mp.solutions(problem))
        assert case == before and mp.solve(problem).to_dict() == first


def test_a_draw_can_be_audited():
    lottery = mp.lottery(mp.house_allocation(SAME))
    assert all(sum(chances.values()) == pytest.approx(1) for chances in lottery.chances.values())
    for seed in range(30):
        point = int(sha256(str(seed).encode()).hexdigest(), 16) / 2**256
        totals = accumulate(probability for probability, _ in lottery.outcomes)
        assert lottery.draw(seed) == next(a for total, (_, a) in zip(totals, lottery.outcomes) if total > point)


@pytest.mark.parametrize("model", ["multilayer", "uncertain", "robust"])
def test_lotteries_are_refused_where_none_need_exist(model):
    with pytest.raises(mp.InputError, match="need not exist"):
        mp.lottery(mp.load(document(0, "house-allocation", model)))


def test_a_multilayer_answer_has_a_certificate_per_layer():
    problem = mp.house_allocation({"a": {"rankings": [["x", "y"], ["x", "y"], [["x", "y"]]]}}, model="multilayer")
    assert len(mp.solve(problem).certificate) == 3


@pytest.mark.parametrize("model", MODELS)
def test_margin_builders_conform(model):
    cases = [document(seed, "house-allocation", model, weight=1)["agents"] for seed in range(12)]
    testing.check_margin_builder(model, cases, **({"swaps": 1} if model == "robust" else {}))


def test_a_users_function_gives_the_margins():
    nearest = {
        agent: {"options": [1, 5, 9], "vote": lambda a, b, at=agent: abs(b - at) - abs(a - at)} for agent in (4, 6, 10)
    }
    testing.check_margin_builder(agents=[nearest])
    assert mp.solve(mp.assignment(nearest)).assignment == {4: 1, 6: 5, 10: 9}
    with pytest.raises(mp.InputError, match="not skew-symmetric"):
        mp.house_allocation({"a": {"options": [1, 2], "vote": lambda a, b: 1}})


def test_a_lottery_on_long_lists_with_one_large_tie(monkeypatch):
    monkeypatch.setattr(column_generation, "LONG_LIST", 0)
    monkeypatch.setattr(column_generation, "SMALL_GAME", 0)
    rng, houses = np.random.default_rng(0), list(range(24))
    prefs = {
        a: [*(best := rng.permutation(6)[:2].tolist()), [h for h in houses[a % 2 :] if h not in best]]
        for a in range(30)
    }
    lottery = mp.lottery(mp.house_allocation(prefs))
    assert lottery.check() and len(lottery.outcomes) > 1
