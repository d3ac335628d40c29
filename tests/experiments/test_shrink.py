"""`shrink` keeps the test true, and stops only where one more step would break it."""

import copy
import warnings

import cases
import numpy as np
import pytest

import matroidpop as mp
from matroidpop.experiments import shrink
from matroidpop.hookspecs import Setting
from matroidpop.plugins.matroids import Partition, Uniform


def is_unsolvable(problem):
    return mp.solve(problem).status == "none"


def without(ranking, option):
    ties = [[o for o in tie if o != option] if isinstance(tie, list) else [tie] * (tie != option) for tie in ranking]
    return [tie for tie in ties if tie]


def one_step_further(document):
    """Written apart from the package: an agent, an entry or a profile less, or a weight or capacity lower by 1."""
    for side in {"agents", "left", "right"} & document.keys():
        for agent, entry in document[side].items():
            entry, others = {"rankings": [entry]} if isinstance(entry, list) else entry, dict(document[side])
            del others[agent]
            yield document | {side: others}
            changes = [{"weight": entry.get("weight", 1) - 1}]
            for tie in entry.get("rankings", [[]])[0]:
                option = tie[0] if isinstance(tie, list) else tie
                changes.append({"rankings": [without(ranking, option) for ranking in entry["rankings"]]})
            yield from (document | {side: document[side] | {agent: entry | change}} for change in changes)
    for index in range(3 * ("agents" in document)):
        fewer = copy.deepcopy(document)
        for entry in fewer["agents"].values():
            if isinstance(entry, dict) and len(entry.get("rankings", ())) > max(index, 1):
                del entry["rankings"][index]
        yield from [fewer] * (fewer != document)
    for house, places in document.get("capacities", {}).items():
        yield document | {"capacities": document["capacities"] | {house: places - 1}}


def check_shrinking(document, holds):
    problem = mp.load(document)
    if not holds(problem):
        return 0
    before = problem.to_dict()
    with warnings.catch_warnings():
        warnings.simplefilter("error", mp.InputWarning)
        small = shrink(problem, holds)
    assert holds(small) and problem.to_dict() == before and small.setting == problem.setting
    for simpler in one_step_further(small.to_dict()):
        try:
            candidate = mp.load(simpler)
        except mp.InputError:
            continue
        assert not holds(candidate), (small.to_dict(), simpler)
    return 1


@pytest.mark.parametrize("setting", cases.SETTINGS)
@pytest.mark.slow
def test_one_sided(setting):
    documents = [cases.document(seed, setting, cases.MODELS[seed % 5], agents=4) for seed in range(20)]
    assert sum(check_shrinking(document, is_unsolvable) for document in documents) >= 2


def test_quotas_and_utilities():
    documents = [cases.with_quotas(seed, "house-allocation", cases.MODELS[seed % 5]) for seed in range(30)]
    for document in documents[::2]:
        document["utilities"] = {agent: number for number, agent in enumerate(document["agents"])}
    assert sum(check_shrinking(document, is_unsolvable) for document in documents) >= 2


def test_markets():
    documents = [cases.market(seed, "uncertain", "stable") for seed in range(10)]
    assert sum(check_shrinking(document, is_unsolvable) for document in documents) >= 2
    for seed in range(5):
        market = mp.load(cases.market_with_places(seed, "stable"))
        small = shrink(market, lambda problem: mp.solve(problem).size).to_dict()
        assert len(small["left"]) == len(small["right"]) == 1


def test_a_large_array_shrinks_in_few_tests():
    rows, tests = np.argsort(np.random.default_rng(0).random((300, 100)), axis=1)[:, :5], []
    problem = mp.house_allocation(rows, capacities=np.full(100, 1))
    small = shrink(problem, lambda problem: tests.append(1) or is_unsolvable(problem))
    assert len(small.preferences.agents) <= 12 and len(tests) < 1000 and is_unsolvable(small)


def test_large_weights_that_must_stay_close():
    heavy = {"a": {"rankings": [["x"]], "weight": 10**9}, "b": {"rankings": [["x"]], "weight": 10**9 - 3}}

    def holds(problem):
        weights = problem.preferences.weight
        return len(weights) == 2 and weights[0] == weights[1] + 3 and weights[1] >= 1234

    assert shrink(mp.house_allocation(heavy), holds).preferences.weight.tolist() == [1237, 1234]


def test_a_users_matroid_and_a_plugins_setting(plugins):
    prefs = dict.fromkeys("abcde", ["x", "y", "z", "w"])
    oracle = mp.Matroid.from_rank("xyzw", lambda chosen: min(len(chosen), 3))
    assert len(shrink(mp.common_base(prefs, oracle, optional=True), is_unsolvable).preferences.agents) == 3

    def houses(pairs, sizes):
        return Partition([{"elements": [p for p in pairs if p[1] == h], "capacity": sizes[h]} for h in sizes])

    class Plugin:
        @mp.hookimpl
        def matroidpop_settings(self):
            yield Setting.from_matroid("sized", houses, ["sizes"], optional=True)

    plugins.add(Plugin(), "sized")
    problem = mp.load({"setting": "sized", "agents": prefs, "sizes": dict.fromkeys("xyzw", 1)})
    assert len(shrink(problem, is_unsolvable).preferences.agents) == 3


def test_a_test_that_fails_or_raises():
    problem = mp.common_base({"a": ["x"]}, Uniform(["x"], 1))
    with pytest.raises(mp.InputError, match="does not hold"):
        shrink(problem, is_unsolvable)
    with pytest.raises(ZeroDivisionError):
        shrink(problem, lambda problem: 1 / len(problem.preferences.agents))
