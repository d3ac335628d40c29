"""The compact form of a refutation."""

import json
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from brute import Brute
from cases import MODELS, SETTINGS, document

import matroidpop as mp
from matroidpop.base.run import Run
from matroidpop.cli import main
from matroidpop.core.algorithm.levels import LevelAlgorithm, first_levels, general_matcher
from matroidpop.core.algorithm.steps import Groups
from matroidpop.core.instance import Outcome
from matroidpop.core.refutation_checker import LowerBounds, Unsound
from matroidpop.experiments import generate
from matroidpop.hookspecs import Engine
from matroidpop.plugins.engines.flow import engine as flow
from matroidpop.solving.proofs import compact
from matroidpop.solving.proofs.building import _fastest_matcher

SAME = dict.fromkeys("abc", ["x", "y", "z"])


@pytest.fixture
def replays(monkeypatch):
    """A list that grows whenever the rounds are played again."""
    played = []

    def counted(*arguments, **options):
        played.append(1)
        return LevelAlgorithm(*arguments, **options)

    monkeypatch.setattr(compact, "LevelAlgorithm", counted)
    return played


def compactly(result):
    return json.loads(json.dumps(result.to_dict(proof="compact")))


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_every_engines_levels_prove_its_none(setting, replays):
    proved = Counter()
    for seed in range(100):
        rng = random.Random(seed)
        case = document(seed, setting, MODELS[seed % 5], agents=4, weight=rng.choice([1, 3, 20]))
        problem, status = mp.load(case), Brute(case).status
        for engine in None, "levels", *["flow"] * (setting in SETTINGS[:2]):
            result = mp.solve(problem, engine=engine)
            assert result.status == status, case
            if "groups" in ((proof := compactly(result))["refutation"] or {}):
                assert mp.check(problem, proof) and proof["refutation"]["steps"] == [], case
                proved[engine] += 1
    assert min(proved.values()) >= 10
    assert len(replays) <= proved.total() // 8


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_no_groups_pass_the_least_certificate(setting):
    """Levels near the least certificate get groups from the builder, or at random. Only lower ones are accepted."""
    verdicts = Counter()
    for seed in range(60):
        instance, rng = mp.load(document(seed, setting, "single", agents=3, weight=2)).instance, random.Random(seed)
        if not np.diff(instance.start).all():
            continue
        algorithm = LevelAlgorithm(instance, None, Run(), log=[])
        if algorithm.to_the_end().solution is None:
            continue
        start, least = first_levels(instance, algorithm.bound), algorithm.levels
        built = compact._groups(instance, None, least, least > start, general_matcher, Run())
        for attempt in range(30):
            changes = [rng.choice([0, 0, 0, 0, 0, 1, -1]) * (attempt > 0) for _ in least]
            levels = np.where(start < 0, start, np.maximum(least + changes + (attempt % 7 == 6), start))
            raised = np.flatnonzero(levels > start)
            numbers = np.array([rng.randrange(2) for _ in raised], np.int32)
            groups = compact._groups(instance, None, levels, levels > start, general_matcher, Run())
            groups = groups or Groups(raised, levels[raised], numbers * (attempt % 2), built.held, built.spare)
            try:
                LowerBounds(instance, algorithm.bound, None, Run()).start_from(groups)
                assert (levels <= least).all()
                verdicts["accepted"] += len(raised) > 0
            except Unsound:
                assert attempt > 0
                verdicts["too high"] += (levels > least).any()
    assert verdicts["accepted"] > 20 and verdicts["too high"] > 200


def test_an_outside_proof_in_the_documented_format():
    def holds(groups, steps=(), prefs=SAME):
        refutation = {"bound": 1, "layer": None, "forbidden": [], "steps": [*steps], "solved": None, "groups": groups}
        return mp.check(mp.house_allocation(prefs), {"format": 1, "status": "none", "refutation": refutation})

    def at(level, *options):
        return {"levels": [[*pair, level] for pair in product("abc", options)], "surplus": []}

    assert holds([at(1, "y"), at(2, "z", None)])
    assert not holds([at(2, "z", None), at(1, "y")], prefs=SAME | {"c": ["y", "z", "x"]})
    assert not holds([at(2, "y"), at(2, "z", None)])  # Then y is live, and nobody has an entry.
    assert not holds([at(1, "y"), at(2, "z", None), at(2, None)])
    assert not holds([at(1, "y", "z")])  # That is sound, but no contradiction.
    assert holds([at(1, "y", "z")], [{"raise": [*map(list, product("abc", ["z", None]))], "by": 1, "surplus": []}])


def test_it_is_linear_where_the_steps_are_not(replays):
    lists = generate("uniform", 1, agents=300, houses=300, length=5).to_dict()["agents"]
    rankings = {agent: own["rankings"] if isinstance(own, dict) else [own] for agent, own in lists.items()}
    weights = random.Random(0).sample(range(1, 10**6), 300)
    problem = mp.house_allocation({a: {"rankings": own, "weight": w} for (a, own), w in zip(rankings.items(), weights)})
    result = mp.solve(problem)
    groups, steps = compactly(result)["refutation"]["groups"], result.to_dict(proof=True)["refutation"]["steps"]
    assert sum(len(group["levels"]) for group in groups) <= problem.instance.size and not replays
    assert sum(len(step.get("raise", ())) for step in steps) > 20 * problem.instance.size


@pytest.mark.parametrize("level", [0, 1, 10**6, -5])
def test_an_engines_levels_are_not_trusted(plugins, level):
    class Guessing:
        @mp.hookimpl
        def matroidpop_engines(self):
            def solve(instance, allowed, run):
                return Outcome(None, reached=lambda: np.full(instance.size, level))

            yield Engine("guessing", solve, priority=-1)

    plugins.add(Guessing(), "guessing")
    for build in mp.house_allocation, mp.assignment:
        assert mp.solve(build(SAME), engine="guessing").refutation.check()
        assert not mp.solve(build({"a": ["x", "y"], "b": ["x", "y"]}), engine="guessing").refutation.check()


@pytest.mark.parametrize("setting", SETTINGS)
def test_any_levels_get_sound_groups_or_none(setting, monkeypatch):
    """The tuned matchers never meet such levels in a solve."""
    monkeypatch.setattr(flow, "WORTH_A_FLOW", 0)
    built = Counter()
    for seed in range(150):
        problem, rng = mp.load(document(seed, setting, "single", agents=4)), np.random.default_rng(seed)
        instance = problem.instance
        if mp.solve(problem).status == "infeasible":
            continue
        start, allowed = (
            first_levels(instance, bound := max(instance.margins.bound, 1)),
            rng.random(instance.size) < 0.8,
        )
        for share in 0.1, 0.5, 0.9:
            rise = rng.integers(1, rng.choice([2, 9]), instance.size) * (rng.random(instance.size) < share)
            levels = np.where(start < 0, start, start + rise)
            groups = compact._groups(instance, allowed, levels, levels > start, _fastest_matcher(instance), Run())
            if groups:
                LowerBounds(instance, bound, allowed, Run()).start_from(groups)
            built[groups is not None] += 1
    assert min(built[True], built[False]) > 20


def test_the_command_line_writes_and_checks_both_forms(tmp_path):
    (source := tmp_path / "problem.json").write_text(json.dumps({"agents": SAME}))
    for flag, key in ("--proof", "steps"), ("--compact-proof", "groups"):
        stored = tmp_path / f"{key}.json"
        assert main(["solve", str(source), flag, "-o", str(stored)]) == 1
        refutation = json.loads(stored.read_text())["refutation"]
        assert refutation[key] and ("groups" in refutation) == (key == "groups")
        assert main(["check", str(source), "--result", str(stored)]) == 0


def test_a_misspelt_form_gets_a_warning():
    with pytest.warns(mp.InputWarning, match="compact"):
        mp.solve(mp.house_allocation(SAME)).to_dict(proof="compcat")
