"""Lotteries by merging equal agents, by parts and by interior points, against brute force."""

import pickle
import random
import tracemalloc
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from brute import Brute
from cases import SETTINGS, document

import matroidpop as mp
from matroidpop.base import limits
from matroidpop.compiled.kernels import Kernel
from matroidpop.model.turns import Turns
from matroidpop.plugins.matroids import Graphic
from matroidpop.solving.lotteries import column_generation, mixtures
from matroidpop.solving.reductions import equal_agents


def assert_popular(case, brute, lottery):
    wins = sum(Fraction(p) * brute.wins[0, :, brute.solutions.index(o)].astype(object) for p, o in lottery.outcomes)
    assert lottery.check() and sum(map(Fraction, lottery.probabilities)) == 1, case
    assert float(max(wins)) == lottery.margin and min(lottery.probabilities) > 0, case
    assert list(lottery.probabilities) == sorted(lottery.probabilities, reverse=True)
    for agent, chances in lottery.chances.items():
        for option, chance in chances.items():
            assert chance == pytest.approx(sum(p for p, outcome in lottery.outcomes if outcome[agent] == option))


@pytest.mark.parametrize("setting", ["house-allocation", "assignment", "common-base"])
@pytest.mark.slow
def test_equal_agents_take_turns(setting, monkeypatch):
    monkeypatch.setattr(equal_agents, "WORTH_MERGING", 1)
    merged = Counter()
    for seed in range(120):
        rng = random.Random(seed)
        case = document(seed, setting, rng.choice(["single", "aggregate"]), agents=rng.choice([4, 5]), keep=1)
        originals = list(case["agents"].values())[:2]
        case["agents"] = {agent: rng.choice(originals) for agent in case["agents"]}
        if (brute := Brute(case)).status == "none":
            lottery = mp.lottery(mp.load(case), fair=seed % 2, seed=seed % 3 or None)
            assert_popular(case, brute, lottery)
            merged[isinstance(lottery.solutions, Turns)] += 1
    assert merged[True] >= 10 and merged[True] > 9 * merged[False], merged


def test_agents_with_one_list_are_not_merged_if_their_elements_differ(monkeypatch):
    monkeypatch.setattr(equal_agents, "WORTH_MERGING", 1)
    lists = {"p": ["q", "s"], "q": ["p", "t"], "s": ["t", "p"], "t": ["s", "q"], "x": ["p", "q"], "y": ["p", "q"]}
    case = {"setting": "branching", "agents": lists}
    assert_popular(case, Brute(case), mp.lottery(mp.load(case)))
    quota = {"g": {"houses": ["x"], "agents": ["a", "b"], "capacity": 0}}
    case = {"agents": dict.fromkeys("abcde", ["x", "y", "z"]), "groups": quota}
    assert_popular(case, Brute(case), mp.lottery(mp.load(case)))


@pytest.mark.parametrize("on_a_graph", [False, True])
@pytest.mark.slow
def test_an_outcome_per_agent_takes_linear_memory(on_a_graph, monkeypatch):
    def solve(agents):
        prefs, path = dict.fromkeys(range(agents), [0, 1, 2]), Graphic({edge: (edge, edge + 1) for edge in range(3)})
        return mp.lottery(mp.common_base(prefs, path, optional=True) if on_a_graph else mp.house_allocation(prefs))

    # Otherwise the time that earlier tests spent in kernels decides whether the compiler runs during the measurement.
    monkeypatch.setattr(Kernel, "compiles", lambda kernel, size: False)
    solve(1000)
    tracemalloc.start()
    lottery = solve(1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert lottery.check() and len(lottery.solutions) == 1000 and peak < 8 * 1000**2 / 2
    assert lottery.chances[7] == pytest.approx({0: 0.001, 1: 0.001, 2: 0.001, None: 0.997})
    assert pickle.loads(pickle.dumps(lottery)).draw(5) == lottery.draw(5) and len(lottery.solutions[-3:]) == 3
    monkeypatch.setattr(limits, "OUTCOMES", 10**5)
    with pytest.raises(mp.InputError, match="chances and a draw"):
        lottery.to_dict()


def test_teams_that_fill_places_evenly_make_few_outcomes():
    lottery = mp.lottery(mp.house_allocation(np.tile([0, 1, 2], (600, 1)), {0: 100, 1: 150, 2: 200}))
    assert lottery.check() and len(lottery.outcomes) == 12


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_parts_are_solved_apart(setting, monkeypatch):
    monkeypatch.setattr(mixtures, "SMALL_WITH_CAPACITIES", 0)
    monkeypatch.setattr(mixtures, "SMALL_WITHOUT", 0)
    unsolvable = 0
    for seed in range(150):
        case = document(seed, setting, "aggregate", agents=5, keep=0.5)
        if (brute := Brute(case)).status == "none":
            assert_popular(case, brute, mp.lottery(mp.load(case), seed=seed % 3 or None))
            unsolvable += 1
    assert unsolvable >= 3


def test_parts_with_equal_chances_leave_no_slivers(monkeypatch):
    monkeypatch.setattr(mixtures, "SMALL_WITH_CAPACITIES", 30)
    lottery = mp.lottery(mp.house_allocation(np.arange(33)[:, None] // 3 * 3 + np.arange(3)))
    assert lottery.check() and lottery.probabilities == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize("most_bounds", [0, 100])
@pytest.mark.parametrize("setting", ["house-allocation", "assignment"])
@pytest.mark.slow
def test_long_lists_by_interior_points_or_else_by_programs(setting, most_bounds, monkeypatch):
    for name, value in {"LONG_LIST": 0, "SMALL_GAME": 0, "FEW": 1, "MOST_BOUNDS": most_bounds}.items():
        monkeypatch.setattr(column_generation, name, value)
    engines = Counter()
    for seed in range(80):
        case = document(seed, setting, ("single", "aggregate")[seed % 2], agents=4, keep=1)
        if (brute := Brute(case)).status == "none":
            assert_popular(case, brute, lottery := mp.lottery(mp.load(case)))
            engines[lottery.stats["engine"].rpartition("+")[2]] += 1
    assert engines["interior-point" if most_bounds else "highs"] >= max(0.8 * engines.total(), 10), engines


def test_many_houses_do_not_all_join_one_agents_block(monkeypatch):
    widest, solve = [], column_generation.equilibrium

    def watched(instance, *arguments):
        widest.append(instance.sizes.max())
        return solve(instance, *arguments)

    monkeypatch.setattr(column_generation, "equilibrium", watched)
    prefs = np.argsort(np.arange(600) + np.random.default_rng(3).normal(0, 15, (40, 600)), axis=1)
    assert mp.lottery(mp.house_allocation(prefs)).check() and len(widest) > 1
    assert np.diff([2, *widest]).max() <= column_generation.FEW + column_generation.MANY
