"""The fewest places to add, against brute force."""

import json
import random
from collections import Counter
from itertools import combinations_with_replacement, count

import numpy as np
import openpyxl
import pytest
from brute import Brute, size
from cases import ranking

import matroidpop as mp


def crowded(rng, ties, heaviest):
    houses = list("wxyz")[: rng.randint(3, 4)]
    agents = {
        f"a{agent}": {
            "rankings": [ranking(rng, houses[: rng.choice([1, 3, 4, 4, 4])], ties, rng.choice([0.3, 2]))],
            "weight": rng.randint(1, heaviest),
        }
        for agent in range(rng.randint(3, 5))
    }
    return {"agents": agents, "capacities": {house: rng.choice([0, 1, 1, 1, 1, 1, 1, 2]) for house in houses}}


def enlarged(case, added):
    return case | {"capacities": {house: places + added.get(house, 0) for house, places in case["capacities"].items()}}


def answers(case, everyone):
    return [solution for solution in Brute(case).popular if not everyone or size(solution) == len(solution)]


@pytest.mark.parametrize("everyone", [False, True])
@pytest.mark.parametrize(("ties", "heaviest"), [(0, 1), (0.25, 1), (0, 4)])
@pytest.mark.slow
def test_against_brute_force(ties, heaviest, everyone):
    totals = Counter()
    for rng in map(random.Random, range(70)):
        result = mp.expand(problem := mp.load(case := crowded(rng, ties, heaviest)), everyone)
        is_open = [house for house, places in case["capacities"].items() if places]
        if everyone and any(set(is_open).isdisjoint(voter.options) for voter in Brute(case).voters.values()):
            assert result.status == "infeasible" and result.reason.agents
            continue
        choices = (Counter(chosen) for total in count() for chosen in combinations_with_replacement(is_open, total))
        least = next(added.total() for added in choices if answers(enlarged(case, added), everyone))
        assert sum(result.added.values()) == least and result.optimal and result.check(), case
        assert result.assignment in answers(enlarged(case, result.added), everyone)
        assert result.problem.to_dict()["capacities"] == enlarged(case, result.added)["capacities"]
        assert mp.check(problem, json.loads(json.dumps(result.to_dict())))
        totals[min(least, 2)] += 1
    assert totals[0] > 3 and totals[1] > 5, totals


@pytest.mark.parametrize("time_limit", [0, 1])
def test_a_search_that_is_cut_short_gives_enough_places_and_claims_no_more(time_limit):
    rng = random.Random(0)
    prefs = {agent: {"rankings": [rng.sample(range(40), 8)], "weight": rng.randint(1, 3)} for agent in range(200)}
    prefs |= {agent: {"rankings": [[0, 1, 2, *range(3, 40)]], "weight": 2} for agent in range(200, 260)}
    result = mp.expand(mp.house_allocation(prefs, 7), time_limit=time_limit)
    assert result.check() and result.optimal is False and mp.solve(result.problem).status == "found"


@pytest.mark.parametrize("capacities", [1, np.array([1, 1, 1]), {0: 1}])
def test_arrays_and_every_way_to_give_capacities(capacities):
    result = mp.expand(mp.house_allocation(np.tile([0, 1, 2], (3, 1)), capacities))
    assert result.added == {0: 1} and mp.solve(mp.load(json.loads(json.dumps(result.problem.to_dict())))).size == 3


THREE = dict.fromkeys("abc", ["x", "y", "z"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"setting": "assignment"}, "setting assignment"),
        ({"setting": "branching", "agents": {"a": []}}, "setting branching"),
        ({"model": "uncertain"}, "model single"),
        ({"groups": {"g": {"houses": ["x"], "capacity": 1}}}, "groups or quotas"),
        ({"minimums": {"z": 1}}, "minimums"),
        ({"fixed": {"a": "z"}}, "fixed places"),
        ({"utilities": {"a": 1}}, "utilities"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(mp.InputError, match=f"expand: .*{message}"):
        mp.expand(mp.load({"agents": THREE} | keys))


def test_a_stored_result_with_other_places_is_not_proved():
    problem = mp.house_allocation(THREE, {"w": 0})
    stored = mp.expand(problem).to_dict()
    for added in {"y": 1}, {}, {"x": -1}, {"x": 1, "w": 1}, {"q": 1}, {"x": 1.0}, ["x"]:
        assert not mp.check(problem, stored | {"added": added})


def test_on_the_command_line(cli, file, tmp_path):
    wishes = file("w.csv", "name,choice 1,choice 2,choice 3\n" + "".join(f"{name},<x>,y,z\n" for name in "abc"))
    assert f"matroidpop expand {wishes}" in cli("solve", wishes).out
    assert "expand" not in cli("solve", wishes, "--setting", "assignment").out
    for suffix in "json", "html", "xlsx":
        done = cli("expand", wishes, "-o", tmp_path / f"r.{suffix}")
        assert (
            done.status == 0 and "1 more place. No fewer will do" in done.out and "<x>     1             2" in done.out
        )
    assert "<td>&lt;x&gt;</td><td>1</td><td>2</td>" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Places to add"].values)[1] == ("<x>", 1, 2)
    checked = cli("check", wishes, "--result", tmp_path / "r.json", "--json").json()
    assert checked["proved"] and "optimal" in checked["not_proved"] and "added" not in checked["not_proved"]
