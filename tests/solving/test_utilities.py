"""Popularity among the solutions of highest utility, against brute force. MATROIDPOP_SEEDS sets how many cases."""

import copy
import json
import os
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from brute import Brute, independent, utility
from cases import MODELS, SETTINGS, document, with_quotas

import matroidpop as mp
from matroidpop import registry
from matroidpop.core.flow_network import FlowNetwork
from matroidpop.hookspecs import Engine, Setting
from matroidpop.plugins.matroids import Graphic, Uniform

SEEDS = int(os.environ.get("MATROIDPOP_SEEDS", 40))
KINDS = [*((setting, None) for setting in SETTINGS), ("quotas", None)]
KINDS += [("common-base", kind) for kind in ("graphic", "transversal", "quotas", "laminar")]


def with_utilities(seed, setting, model, kind=None):
    """Most agents value their options alike, so that many solutions tie."""
    rng = random.Random(seed)
    case = with_quotas(seed, SETTINGS[seed % 2], model) if setting == "quotas" else document(seed, setting, model, kind)
    options = {agent: voter.options for agent, voter in Brute(case).voters.items()}
    shared = {option: rng.choice([0, 0, 1, -1]) for listed in options.values() for option in sorted(listed)}
    draws = [
        lambda listed: rng.choice([0, 1, 1, 2]),
        lambda listed: {option: shared[option] for option in listed},
        lambda listed: {option: rng.choice([0, 0, 0, 1]) for option in listed},
    ]
    draw = rng.choice(draws)
    return case | {
        "utilities": {agent: draw(sorted(listed)) for agent, listed in options.items() if rng.random() < 0.95}
    }


def is_proved(problem, result):
    return mp.check(problem, json.loads(json.dumps(result.to_dict(proof=True))))


@pytest.mark.parametrize(("setting", "kind"), KINDS)
@pytest.mark.slow
def test_every_setting_and_model_agrees_with_brute_force(setting, kind):
    statuses = Counter()
    for model in MODELS:
        for seed in range(SEEDS):
            brute, problem = Brute(case := with_utilities(seed, setting, model, kind)), mp.load(case)
            result = mp.solve(problem, seed=seed if seed % 3 == 0 else None)
            statuses[brute.status] += 1
            assert result.status == brute.status, case
            if brute.popular:
                assert result.assignment in brute.popular and result.check(), case
                assert result.utility == utility(case, result.assignment)
            assert (result.status == "none" and not result.refutation) or is_proved(
                mp.load(problem.to_dict()), result
            ), case
            if not brute.solutions or seed % 2:
                continue
            assert sorted(map(repr, mp.solutions(problem))) == sorted(map(repr, brute.popular)), case
            for engine in registry.current().all(Engine):
                if engine.applies(result.problem.instance.layer(0)) and model == "single":
                    assert mp.solve(problem, engine=engine.name).status == brute.status, (engine.name, case)
            assert mp.verify(problem, brute.solutions[-1]).margin == brute.margins[-1], case
            for worse in brute.worse[:1]:
                verdict = mp.verify(problem, worse)
                assert (
                    not verdict.holds and verdict.rival in brute.solutions and verdict.utility < verdict.highest_utility
                )
    assert min(statuses["found"], statuses["none"]) > SEEDS // 10, statuses


@pytest.mark.parametrize("setting", [*SETTINGS, "quotas"])
@pytest.mark.slow
def test_the_other_questions_follow(setting, both_searches):
    for seed in range(SEEDS // 2):
        brute, problem = Brute(case := with_utilities(seed, setting, "aggregate")), mp.load(case)
        if not brute.solutions:
            continue
        closest = mp.closest(problem)
        assert closest.margin == min(brute.margins) == brute.margin(closest.assignment) and is_proved(problem, closest)
        lottery = mp.lottery(problem, fair=seed % 2 == 0)
        chances = [(chance, brute.solutions.index(outcome)) for chance, outcome in lottery.outcomes]
        assert max(sum(chance * brute.wins[0][:, at] for chance, at in chances)) < 1e-4 and lottery.check(), case
        if brute.popular:
            largest = max(sum(option is not None for option in s.values()) for s in brute.popular)
            assert mp.solve(problem, largest=True).size == largest and mp.factor(problem, brute.popular[0]) <= 1
        assert all(row.assignment in brute.solutions for row in mp.compare(problem))
        for worse in brute.worse[:1]:
            with pytest.raises(mp.InputError, match="only those of the highest"):
                mp.factor(problem, worse)
        drawn = Brute(case := with_utilities(seed, setting, "uncertain"))
        assert not drawn.solutions or mp.most_probable(mp.load(case)).assignment in drawn.solutions


SENIORS = {"agents": dict.fromkeys(["ann", "bob", "cy"], ["x", "y"]), "utilities": {"bob": 2, "cy": 1}}


def test_a_stored_result_must_prove_the_highest_utility():
    problem = mp.load(SENIORS)
    stored = mp.solve(problem).to_dict()
    assert stored["utility"] == 3 and stored["assignment"]["ann"] is None and mp.check(problem, stored)
    worse = mp.solve(mp.load(SENIORS | {"utilities": {"ann": 2, "cy": 1}})).to_dict()
    flat = copy.deepcopy(stored)
    flat["utility_certificate"]["levels"] = [
        [a, o, int(o is not None)] for a, o, _ in stored["utility_certificate"]["levels"]
    ]
    without = {key: value for key, value in stored.items() if key != "utility_certificate"}
    mixed = worse | {key: stored[key] for key in ("utility", "utility_certificate")}
    assert not any(mp.check(problem, wrong) for wrong in (worse, flat, without, mixed, stored | {"utility": 4}))
    unbound = mp.solve(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))).to_dict(proof=True)
    assert not mp.check(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]), utilities={"a": {"x": 1}}), unbound)


@pytest.mark.parametrize(
    ("utilities", "message"),
    [
        ({"ann": 0.5}, r"utilities\['ann'\]: expected a whole number"),
        ({"ann": {"x": 1.5}}, r"utilities\['ann'\]\['x'\]: expected a whole number"),
        ({"ann": {"x": 10**13}}, "past the limit"),
        ({"ann": {"q": 1}}, "no option 'q'"),
        ({"anne": 1}, "no agent 'anne'"),
        ({"ann": {None: 1}}, "being left out has utility 0"),
        ([1, 2], "expected a mapping"),
    ],
)
def test_bad_utilities(utilities, message):
    with pytest.raises(mp.InputError, match=message):
        mp.load(SENIORS | {"utilities": utilities})


def test_markets_refuse_them_and_time_limits_hold():
    with pytest.raises(mp.InputError, match="only to one-sided settings"):
        mp.two_sided({"a": ["x"]}, {"x": ["a"]}, utilities={"a": 1})
    for call in mp.solve, mp.closest, mp.lottery:
        assert call(mp.load(SENIORS), time_limit=0).status == "unknown"


def test_arrays_unlisted_houses_and_the_tuned_engines():
    rng = np.random.default_rng(0)
    lists = np.argsort(rng.random((400, 400)), axis=1)[:, :5]
    utilities = {agent: {int(house): int(rng.integers(2)) for house in row} for agent, row in enumerate(lists)}
    result = mp.solve(problem := mp.house_allocation(lists, utilities=utilities))
    assert result.stats["engine"] in ("flow", "prices") and is_proved(problem, result)
    assert mp.solve(mp.load(json.loads(json.dumps(problem.to_dict())))).status == result.status
    edges = dict(enumerate(rng.integers(401, size=(4000, 2)).tolist()))
    prefs = {agent: list(range(10 * agent, 10 * agent + 10)) for agent in range(400)}
    costs = {agent: {edge: -int(rng.integers(3)) for edge in listed} for agent, listed in prefs.items()}
    result = mp.solve(problem := mp.common_base(prefs, Graphic(edges), utilities=costs))
    assert result.stats["engine"] == "graphic" and is_proved(problem, result)
    everywhere = mp.house_allocation({"a": ["x"], "b": ["y"]}, unlisted="last", utilities={"a": {"y": 1}})
    assert mp.solve(everywhere).assignment == {"a": "y", "b": "x"}


def test_large_problems_that_are_mostly_loops():
    statuses = Counter()
    for rng in map(np.random.default_rng, range(12)):
        lists = np.argsort(rng.random((150, 150)), axis=1)[:, :10]
        utilities = {
            agent: dict(zip(row.tolist(), rng.integers(4, size=10).tolist())) for agent, row in enumerate(lists)
        }
        if rng.random() < 0.5:  # Three agents share a list, and must get its first three houses.
            lists[:3] = lists[0]
            utilities |= dict.fromkeys(range(3), dict.fromkeys(lists[0, :3].tolist(), 6))
        problem = mp.house_allocation(lists, utilities=utilities)
        result, other = (mp.solve(problem, engine=engine) for engine in ("flow", "levels"))
        assert result.status == other.status and is_proved(problem, result) and (result.check() or result.reason.text)
        statuses[result.status] += 1
    assert len(statuses) == 2, statuses


def test_plugins_settings_take_them_unless_they_have_that_key(plugins):
    class Settings:
        @mp.hookimpl
        def matroidpop_settings(self):
            yield Setting.from_matroid(
                "one", lambda pairs: mp.Matroid.from_rank(pairs, lambda s: min(len(s), 1)), optional=True
            )
            yield Setting.from_matroid(
                "theirs", lambda pairs, utilities: Uniform(pairs, utilities), keys=("utilities",)
            )

    plugins.add(Settings(), "settings")
    assert mp.solve(mp.load(SENIORS | {"setting": "one"})).pairs == [("bob", "x")]
    assert mp.solve(mp.load(SENIORS, setting="theirs", utilities=3)).utility is None


def test_a_users_oracle_still_has_the_last_word():
    class Wrong(mp.Matroid):
        _is_spot_checked = True

        def _rank(self, elements):
            return min(len(elements), 1)

        def network_form(self):
            return FlowNetwork([0, 0], [0], [1], [2], 1)

    with pytest.raises(mp.PluginError, match="network_form is wrong"):
        mp.solve(mp.common_base(SENIORS["agents"], Wrong("xy"), optional=True, utilities=SENIORS["utilities"]))


def test_from_tables(cli, file, tmp_path):
    wishes = file("w.csv", "name,senior,choice 1,choice 2\nann,,x,y\nbob,2,x,y\ncy,1,x,y\n")
    table = file("u.csv", "name,option,utility\nBob,x,2\nbob,y,2\ncy,x,1\ncy,y,1\n")
    for option in ["--priority-column", "senior"], ["--utilities", table]:
        done = cli("solve", wishes, *option, "-o", tmp_path / "r.json")
        assert "That total is 3." in done.out and "Left out: ann" in done.out
        assert cli("check", wishes, *option, "--result", tmp_path / "r.json").status == 0
        verdict = cli("verify", wishes, *option, "--solution", file("s.csv", "agent,option\nann,x\nbob,y\n"))
        assert verdict.status == 1 and "its total utility is 2, and this one's is 3" in verdict.out
    assert cli("solve", wishes, *option, "-o", tmp_path / "r.html").status == 0
    assert "total utility: 3" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "goes without --utilities" in cli("solve", wishes, *option, "--priority-column", "senior").err
    fraction = cli("solve", file("f.csv", "name,p,choice 1\nann,0.5,x\n"), "--priority-column", "p")
    assert "row 2, column 2 ('p'): expected a whole number" in fraction.err


def exchangeable(brute):
    """The pairs of agents who vote alike, and who can change places in every solution."""
    for (a, first), (b, second) in combinations(brute.voters.items(), 2):
        if first.options == second.options and all(s | {a: s[b], b: s[a]} in brute.solutions for s in brute.solutions):
            yield a, b


@pytest.mark.parametrize("kind", ["graphic", "linear", "transversal", "bases", "laminar"])
def test_a_fair_lottery_is_fair_under_utilities(kind):
    pairs = 0
    for seed in range(SEEDS):
        rng = random.Random(seed)
        case = document(seed, "common-base", "single", kind, agents=4, ties=0.6, length=3) | {"optional": True}
        case["agents"] = dict.fromkeys(case["agents"], case["agents"]["a0"])
        options = Brute(case).voters["a0"].options
        values = [0, 0, 1, {option: rng.randint(0, 1) for option in options}]
        case["utilities"] = {agent: rng.choice(values) for agent in case["agents"]}
        lottery = mp.lottery(mp.load(case), fair=True)
        assert lottery.check()
        for a, b in exchangeable(Brute(case)):
            assert lottery.chances[a] == pytest.approx(lottery.chances[b]), case
            pairs += 1
    assert pairs > SEEDS


def level_rank(case, levels, elements):
    """The rank in the level matroid, from the manual's definition and the case's independent sets alone."""

    def rank(pairs):
        options = {option for _, option in pairs}
        subsets = (s for size in range(len(options) + 1) for s in combinations(options - {None}, size))
        inner = max(len(subset) for subset in subsets if independent(case["matroid"], subset))
        return min(inner + sum(option is None for _, option in pairs), len(case["agents"]))

    def worth(pair):
        return levels[pair] + utility(case, dict([pair]))

    admissible = [e for e in elements if worth(e) == max(worth(f) for f in levels if f[0] == e[0])]
    total = 0
    for level in set(levels.values()):
        lower = [pair for pair in levels if levels[pair] < level]
        total += rank(lower + [pair for pair in admissible if levels[pair] == level]) - rank(lower)
    return total


@pytest.mark.parametrize("kind", ["transversal", "gammoid", "graphic", "linear"])
def test_proofs_are_for_the_level_matroid_of_the_manual(kind):
    for seed in range(2 * SEEDS):
        rng = random.Random(seed)
        case = with_utilities(seed, "common-base", "single", kind)
        result = mp.solve(mp.load(case))
        if result.status == "infeasible":
            continue
        stored = result.to_dict(proof=True)["utility_certificate"]["levels"]
        levels = {(agent, option): level for agent, option, level in stored}
        for _ in range(12):
            elements = rng.sample(range(len(levels)), rng.randint(1, min(4, len(levels))))
            ours = len(result.problem.instance.matroid.greedy_array(np.array(elements), len(case["agents"])))
            assert ours == level_rank(case, levels, [list(levels)[element] for element in elements]), case
