"""No rival beats a lottery by more than a thousandth of the smallest vote, however heavy some agents are."""

import json
import random
from fractions import Fraction

import numpy as np
import pytest
from brute import Brute
from cases import SETTINGS, document

import matroidpop as mp
from matroidpop.base.run import Run

SAME = dict.fromkeys("abc", ["X", "Y", "Z"])


def exact_margin(brute, outcomes):
    return max(sum(Fraction(p) * brute.wins[0, :, brute.solutions.index(o)].astype(object) for p, o in outcomes))


def test_light_agents_beside_a_heavy_one():
    case = {"agents": SAME | {"d": {"rankings": [["W"]], "weight": 10**9}}}
    lottery = mp.lottery(mp.load(case))
    assert lottery.check() and exact_margin(Brute(case), lottery.outcomes) <= lottery.tolerance <= 1e-3


@pytest.mark.parametrize("in_floats", [True, False])
@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_any_weights_against_brute_force(setting, in_floats, monkeypatch):
    if not in_floats:
        monkeypatch.setattr("matroidpop.solving.lotteries.mixtures._in_floats", lambda *_: 1 / 0)
    unsolvable = 0
    for seed in range(100):
        rng = random.Random(seed)
        case = document(seed, setting, rng.choice(["single", "aggregate"]), agents=4, noise=0.3, drift=0.3, keep=1)
        for entry in case["agents"].values():
            entry["weight"] = rng.choice([1, 1, 1, 2, 10**5, 10**9 - 1, 10**9])
            if "margins" in entry and rng.random() < 0.4:
                entry["margins"] = (np.array(entry["margins"]) * 10**7).tolist()
        if (brute := Brute(case)).status == "none":
            unsolvable += 1
            lottery = mp.lottery(mp.load(case), fair=seed % 2, seed=seed % 3 or None)
            assert lottery.check() and sum(map(Fraction, lottery.probabilities)) == 1, case
            assert float(exact_margin(brute, lottery.outcomes)) == lottery.margin, case
            assert lottery.tolerance <= np.abs(brute.wins[brute.wins != 0]).max() / 1000
    assert unsolvable >= 3


def test_votes_that_floats_cannot_balance_get_fractions():
    table = {"options": ["X", "Y", "Z"], "margins": [[0, 1, 1], [-1, 0, 1], [-1, -1, 0]]}
    heavy = table | {"margins": (np.array(table["margins"]) * 10**8).tolist(), "weight": 10**9}
    case = {"agents": dict.fromkeys("abc", heavy) | {"d": ["W"]}}
    lottery = mp.lottery(mp.load(case), fair=True)
    written = json.loads(json.dumps(lottery.to_dict()))["outcomes"]
    assert exact_margin(Brute(case), [(each["fraction"], each["assignment"]) for each in written]) <= 1e-3
    assert lottery.chances["a"]["X"] == pytest.approx(1 / 3) and lottery.draw(1) in [o for _, o in lottery.outcomes]


def test_independent_parts_are_solved_apart_when_floats_fail(monkeypatch):
    monkeypatch.setattr("matroidpop.solving.lotteries.mixtures._in_floats", lambda *_: 1 / 0)
    agents = {
        (n, a): {"rankings": [[(n, h) for h in "XYZ"]], "weight": 10 ** (n % 10)} for n in range(70) for a in "abc"
    }
    assert mp.lottery(mp.house_allocation(agents)).check()


def test_a_game_that_is_too_large_for_exact_play_is_unknown(monkeypatch):
    monkeypatch.setattr("matroidpop.solving.lotteries.mixtures._in_floats", lambda *_: 1 / 0)
    monkeypatch.setattr("matroidpop.solving.lotteries.double_oracle.LARGEST_EXACT_GAME", 2)
    lottery = mp.lottery(mp.house_allocation(SAME))
    assert lottery.status == "unknown" and lottery.reason.kind == "precision" and not lottery.check()


@pytest.mark.parametrize("setting", SETTINGS)
def test_scores_of_any_size(setting):
    from matroidpop.solving.large_scores import heaviest_exactly

    for seed in range(25):
        rng, problem = random.Random(seed), mp.load(case := document(seed, setting, "single"))
        score = [sum(rng.randint(-1, 1) * 10**digits for digits in (0, 11, 12, 40)) for _ in problem.preferences.option]
        score = np.array(score, object)
        if totals := [score[problem.solution(solution)].sum() for solution in Brute(case).solutions]:
            assert score[heaviest_exactly(problem.instance, score, Run())].sum() == max(totals)
