"""A time limit and Ctrl-C are heard everywhere. No test reads a real clock: work moves a false one, or never ends."""

import _thread
import signal
import subprocess
import threading
import time
from itertools import permutations
from unittest import mock

import numpy as np
import pytest
from brute import Brute

import matroidpop as mp
from matroidpop.base import run as runs
from matroidpop.base.child import in_child
from matroidpop.base.flows import has_or_tools
from matroidpop.core.algorithm.levels import LevelAlgorithm
from matroidpop.plugins.engines.flow import min_cost
from matroidpop.plugins.matroids import Dual, Linear, coordinates, echelon, linear
from matroidpop.solving.closest.local_search import LocalSearch
from matroidpop.solving.lotteries import linear_program
from matroidpop.solving.optimising import cp_sat
from matroidpop.solving.proofs import wording


@pytest.fixture
def clock(monkeypatch):
    seconds = [0.0]
    monkeypatch.setattr(runs, "monotonic", lambda: seconds[0])
    return seconds


@pytest.fixture
def children(monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1])
    return started


def gives_up(call, problem):
    try:
        if call == "verify":
            mp.verify(problem, {agent: agent for agent in problem.preferences.agents}, time_limit=1)
        elif call == "solutions":
            next(mp.solutions(problem, time_limit=1))
        else:
            return getattr(mp, call)(problem, time_limit=1).status == "unknown"
    except TimeoutError:
        return True
    return False


CALLS = ["solve", "verify", "solutions", "closest", "lottery"]
PREFS = {agent: [(agent + 1) % 200, agent] for agent in range(100)}


@pytest.mark.parametrize("call", CALLS)
def test_a_slow_oracle(clock, call):
    def is_independent(chosen):
        clock[0] += 0.05
        return len(chosen) <= 100

    problem = mp.common_base(PREFS, mp.Matroid.from_independence(range(200), is_independent))
    assert clock[0] < 0.6
    clock[0] = 0
    assert gives_up(call, problem) and clock[0] < 2.2


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("wrap", [lambda matroid: matroid, Dual])
def test_slow_arithmetic(clock, monkeypatch, call, wrap):
    def slow_subtract(*arguments):
        clock[0] += 0.05
        return subtract(*arguments)

    subtract, vectors = echelon.SparseRows._subtract, np.random.default_rng(0).integers(-9, 9, (24, 12))
    monkeypatch.setattr(linear, "SHORTEST_DENSE", 99)
    problem = mp.common_base({a: [a + 1, a] for a in range(12)}, wrap(Linear(0, dict(enumerate(vectors.tolist())))))
    monkeypatch.setattr(echelon.SparseRows, "_subtract", slow_subtract)
    assert gives_up(call, problem) and clock[0] < 2.2


@pytest.mark.parametrize("call", CALLS)
def test_slow_pivots(clock, monkeypatch, call):
    def slow_pivot(*arguments):
        clock[0] += 0.3
        pivot(*arguments)

    pivot, vectors = coordinates.RationalCoordinates._pivot, np.random.default_rng(0).integers(-9, 9, (24, 12))
    problem = mp.common_base({a: [a + 1, a] for a in range(12)}, Linear(0, dict(enumerate(vectors.tolist()))))
    monkeypatch.setattr(coordinates.RationalCoordinates, "_pivot", slow_pivot)
    assert gives_up(call, problem) and clock[0] < 2.5


def test_a_spot_check_that_loading_had_no_time_for(clock):
    def fits_the_knapsack(chosen):
        clock[0] += 0.05
        return sum(chosen) <= 300

    problem = mp.common_base({"a": [1]}, mp.Matroid.from_independence(range(100), fits_the_knapsack))
    with pytest.raises(mp.NotAMatroidError):
        mp.solve(problem)


def test_a_listing_keeps_its_clock_to_itself(clock):
    listed = mp.solutions(mp.house_allocation({"a": [["x", "y"]]}), time_limit=1)
    next(listed)
    clock[0] = 5
    assert Linear(0, {"e": [1]}).rank() == 1


def test_a_child_is_ended_at_the_limit_and_by_ctrl_c(children):
    with pytest.raises(runs.Stopped):
        in_child(time.sleep, (3600,), runs.Run(0.2), "sleeping")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        in_child(time.sleep, (3600,), runs.Run(), "sleeping")
    signal.signal(signal.SIGINT, before)
    assert len(children) == 2 and all(child.returncode for child in children)
    with pytest.raises(ZeroDivisionError):
        in_child(divmod, (1, 0), runs.Run(), "dividing")


def test_work_that_does_not_hear_stop_is_abandoned():
    release = threading.Event()
    with pytest.raises(runs.Stopped):
        runs.Run(0).wait_for(release.wait, "waiting", stop=lambda: None)
    release.set()


def test_native_solvers_answer_alike_from_a_child(monkeypatch, children):
    crowded = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
    tied, costs = mp.house_allocation(dict.fromkeys("ab", [["x", "y"]])), {"a": {"x": 50}, "b": {"x": 70}}
    monkeypatch.setattr(linear_program, "LARGE_PROGRAM", 0)
    monkeypatch.setattr(min_cost, "WORTH_THE_IMPORT", 0)
    assert mp.lottery(crowded).check() and len(children) == 1
    monkeypatch.setattr(min_cost, "WORTH_A_PROCESS", 0)
    assert mp.solve(tied, costs=costs).assignment == {"a": "x", "b": "y"}
    assert len(children) > 1 or not has_or_tools()


def test_cp_sat_tells_objectives_apart_past_doubles():
    for seed in range(30):
        rng, model = np.random.default_rng(seed), cp_sat.new_model()
        costs, picks = 2**56 + rng.integers(8, size=(4, 4)), [model.new_bool_var("") for _ in range(16)]
        for line in range(4):
            model.add_exactly_one(picks[4 * line : 4 * line + 4])
            model.add_exactly_one(picks[line::4])
        model.minimize(cp_sat.dot(picks, costs.ravel().tolist()))
        least = min(costs[range(4), order].sum() for order in permutations(range(4)))
        assert costs.ravel() @ cp_sat.solve_model(model, picks, runs.Run(), 1).values == least


def test_closest_keeps_its_solution_when_exact_search_overflows(monkeypatch):
    monkeypatch.setattr(LocalSearch, "wander", lambda *_: False)  # straight to exact search
    table = 5 * 10**7 * np.sign(np.arange(9) - np.arange(9)[:, None])
    agent = {"options": list(range(9)), "margins": table.tolist(), "weight": 10**9}
    agents = dict.fromkeys("abcdefgh", agent) | {"i": agent | {"weight": 10**9 - 1}}  # No factor divides out.
    with pytest.warns(mp.InputWarning, match="not proved least"):
        result = mp.closest(mp.assignment(agents), time_limit=None)
    assert result.check()
    assert result.margin == pytest.approx(7 * 5 * 10**16)
    assert result.optimal is False


@pytest.fixture
def slow_rounds(clock, monkeypatch):
    def slow_round(*arguments):
        clock[0] += 0.4
        return play(*arguments)

    play = LevelAlgorithm.round
    monkeypatch.setattr(LevelAlgorithm, "round", slow_round)


def test_explaining_gives_up_soon(clock, slow_rounds, monkeypatch):
    def slow_check(*arguments):
        clock[0] += 1
        return check(*arguments)

    check = wording.check_refutation
    monkeypatch.setattr(wording, "check_refutation", slow_check)
    refutation = mp.solve(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))).refutation
    assert refutation.explain() is None and clock[0] < 4


@pytest.mark.parametrize("words", [["solve"], ["solve", "--explain"], ["solve", "--proof", "--json"], ["compare"]])
def test_all_that_follows_a_solve_is_on_the_clock(clock, slow_rounds, cli, file, words):
    lists = {f"a{n}": ["x", "y", "z"] for n in range(4)}
    matroid = {"type": "linear", "field": 3, "vectors": {"x": [1, 0, 0], "y": [0, 1, 0], "z": [0, 0, 1]}}
    path = file("p.json", {"setting": "common-base", "agents": lists, "matroid": matroid, "optional": True})
    assert cli(words[0], path, *words[1:], "--time-limit", 1).status in (1, 3) and clock[0] < 3.7


def test_closest_on_a_tiny_problem_tries_no_price_vectors():
    agents = {weight: {"rankings": [["x", "y", "z"]], "weight": weight} for weight in (19, 18, 17)}
    with mock.patch.object(LocalSearch, "_evaluate", side_effect=AssertionError):
        result = mp.closest(mp.house_allocation(agents))
    assert (result.margin, result.optimal) == (min(Brute({"agents": agents}).margins), True)
