"""Settings from plugins: made from a matroid, or with a solver or methods of their own."""

import ast
import importlib
import random
from itertools import permutations
from pathlib import Path

import brute
import cases
import numpy as np
import pytest

import matroidpop as mp
from matroidpop import testing
from matroidpop.experiments import Spec
from matroidpop.hookspecs import Model, Setting
from matroidpop.loading import build_layers, details, read_preferences
from matroidpop.plugins.matroids import Partition

ROOT = Path(__file__).parents[1]
TUTORIAL = ROOT / "examples/deadlines/matroidpop_deadlines.py"
KEYS = """
import matroidpop as mp
from matroidpop.hookspecs import Key, Setting
from matroidpop.plugins.matroids import Uniform

@mp.hookimpl
def matroidpop_settings():
    size = Key("size", "100% of the agents, at most", read=lambda path, reading: int(path.read_text()))
    yield Setting.from_matroid("few", lambda pairs, size, **_: Uniform(pairs, size), [size, "left_out", "seed", "word"])
"""


def add(plugins, *items):
    class Plugin:
        @mp.hookimpl
        def matroidpop_settings(self):
            return [item for item in items if isinstance(item, Setting)]

        @mp.hookimpl
        def matroidpop_margin_builders(self):
            return [item for item in items if isinstance(item, Model)]

    plugins.add(Plugin(), "test")


@pytest.mark.parametrize("model", cases.MODELS)
@pytest.mark.slow
def test_the_tutorials_setting_agrees_with_brute_force(plugins, monkeypatch, model):
    def on_time(document, assignment):
        orders = permutations(job for job in assignment.values() if job is not None)
        return any(all(hour <= document["deadlines"][job] for hour, job in enumerate(order, 1)) for order in orders)

    plugins.add_file(TUTORIAL)
    monkeypatch.setattr(brute, "feasible", on_time)
    statuses = set()
    for seed in range(60):
        rng, drawn = random.Random(seed), cases.document(seed, "house-allocation", model)
        case = {key: value for key, value in drawn.items() if key in ("model", "swaps", "agents")}
        case |= {"setting": "deadlines", "deadlines": {f"h{n}": rng.randint(0, n + 1) for n in range(5)}}
        problem, truth = mp.load(case), brute.Brute(case)
        statuses.add((result := mp.solve(problem)).status)
        assert result.status == truth.status and (not truth.popular or result.assignment in truth.popular), case
        assert mp.verify(problem, truth.solutions[0]).margin == truth.margins[0]
        assert mp.closest(problem).margin == min(truth.margins)
        assert model not in ("single", "aggregate") or mp.lottery(problem).check()
    assert statuses == {"found", "none"}


def test_the_tutorials_setting_on_the_command_line(cli, tmp_path):
    folder, stored = TUTORIAL.parent, tmp_path / "problem.json"
    table = folder / "wishes.csv", "--setting", "deadlines", "--plugin", TUTORIAL
    assert cli("convert", *table, "--set", f"deadlines={folder / 'due.json'}", "-o", stored).status == 0
    assert cli("solve", stored, "--plugin", TUTORIAL, "-o", tmp_path / "out.csv").status == 0
    assert cli("verify", stored, "--plugin", TUTORIAL, "--solution", tmp_path / "out.csv").status == 0
    assert cli("lottery", *table, "--set", 'deadlines={"scan": 1, "mill": 1, "print": 2}').status == 0
    assert cli("solve", *table, "--deadlines", folder / "due.json").status == 0
    assert "the key 'deadlines' is missing" in cli("solve", *table).err
    assert "did you mean 'deadlines'" in cli("solve", *table, "--set", "deadline=1").err


def test_a_plugins_keys_are_options_with_help(cli, capsys, file):
    with pytest.raises(SystemExit):
        cli("solve", "--plugin", TUTORIAL, "--help")
    assert "--deadlines FILE" in (shown := " ".join(capsys.readouterr().out.split())) and "the last hour" in shown
    options = "--plugin", file("keys.py", KEYS), "--setting", "few", "--left-out", "7", "--size", file("size.txt", "1")
    stored = cli("convert", file("p.csv", "agent,choice 1\na,x\n"), *options, "--set", "seed=5", "--word", "hi").json()
    assert [stored[key] for key in ("left_out", "size", "seed", "word")] == [7, 1, 5, "hi"]


def test_the_built_in_keys_are_options_too(cli, file):
    matroid = file("m.json", {"type": "uniform", "elements": [1, 2], "rank": 1})
    table = file("p.csv", "agent,choice 1\na,1\nb,2\n"), "--setting", "common-base", "--matroid", matroid
    assert [cli("solve", *table, "--optional", answer).status for answer in ("true", "false")] == [0, 1]
    assert cli("solve", table[0], "--capacities", '{"1": 0}', "--minimums", 1).status == 1


def one_each(pairs):
    options = dict.fromkeys(option for _, option in pairs)
    return Partition([{"elements": [pair for pair in pairs if pair[1] == o], "capacity": 1} for o in options])


@pytest.mark.parametrize("optional", [False, True])
def test_a_laminar_matroid_on_pairs_gets_a_tuned_engine(plugins, optional):
    add(plugins, Setting.from_matroid("rooms", one_each, optional=optional))
    testing.check_setting("rooms")
    result = mp.solve(mp.load({"setting": "rooms", "agents": np.array([[0, 1], [0, -1]])}))
    assert result.check()
    assert result.stats["engine"] == ("prices" if optional else "flow")


def test_check_setting_finds_faults(plugins):
    def no_matroid(pairs):
        return mp.Matroid.from_independence(pairs, lambda chosen: len(chosen) < 2 or {o for _, o in chosen} == {"a"})

    def forgetful(document):
        problem = mp.house_allocation(document["agents"], document.get("places", 1))
        return type(problem)("forgetful", "single", problem.preferences, {}, problem.instance, problem.tree)

    with pytest.raises(mp.NotAMatroidError):
        testing.check_setting(Setting.from_matroid("bad", no_matroid))
    with pytest.raises(AssertionError, match="lacks .'places'"):
        testing.check_setting(Setting("forgetful", forgetful, ("places",)), places=2)
    with pytest.raises(mp.PluginError, match="lacks the pair"):
        testing.check_setting(Setting.from_matroid("short", lambda pairs: one_each(pairs[1:])))


def bare_problem(document):
    prefs = read_preferences(document, left_out=True)
    build_layers(prefs, document)
    return mp.Problem(document["setting"], document["model"], prefs, details(document))


def test_a_setting_without_a_matroid_is_told_what_it_lacks(plugins):
    add(plugins, Setting("bare", bare_problem))
    with pytest.raises(mp.PluginError, match="Setting.from_matroid"):
        mp.solve(mp.load({"setting": "bare", "agents": {"a": ["x"]}}))


def test_a_settings_own_methods_get_the_released_arguments(plugins):
    methods = {
        "solve": lambda problem, largest, costs, require, forbid, engine, seed, time_limit, record: (largest, seed),
        "verify": lambda problem, assignment, time_limit: (assignment, time_limit),
        "solutions": lambda problem, require, forbid, engine, seed, time_limit: iter(forbid),
        "closest": lambda problem, time_limit, seed: time_limit,
    }
    add(plugins, Setting("own", bare_problem, (), methods))
    problem = mp.load({"setting": "own", "agents": {"a": ["x"]}})
    assert mp.solve(problem, True, seed=4) == (True, 4)  # noqa: FBT003
    assert mp.verify(problem, {}) == ({}, None)
    assert mp.closest(problem) == 60
    assert list(mp.solutions(problem, forbid=[("a", "x")])) == [("a", "x")]
    with pytest.raises(mp.InputError, match="has no lottery"):
        mp.lottery(problem)


def test_ranks_that_are_safe_to_add(plugins):
    def borda(ranks):
        return lambda prefs, document: [prefs.tabulate(lambda f, e: (ranks(prefs)[e] - ranks(prefs)[f]).sum())]

    add(plugins, Model("borda", borda(lambda prefs: prefs.positions)), Model("raw", borda(lambda prefs: prefs.ranks)))
    agents = {"a": {"rankings": [["x", ["y", "z"]], ["z", "y", "x"]]}, "b": []}
    positions = mp.house_allocation(agents, model="borda").preferences.positions
    assert positions.tolist() == [[0, 2], [1, 1], [1, 0], [2, 3], [0, 0]]
    testing.check_margin_builder("borda")
    with pytest.raises(mp.InputError, match="use preferences.positions"):
        mp.house_allocation({"a": ["x"]}, model="raw")


def test_sweeps_and_hints_follow_what_a_model_offers(plugins, cli, file):
    add(plugins, Model("own", lambda prefs, document: [prefs.margins()], ("depth",), takes_profiles=False))
    parameters = {"agents": 4, "houses": 4, "length": 2, "profiles": 2, "swaps": 1, "depth": 2}
    spec = Spec("uniform", 1, parameters, {"model": ["own", "robust", "aggregate"]})
    found = [(dict(problem.details), problem.preferences.profiles) for problem in map(spec.problem, range(3))]
    assert found == [({"depth": 2}, 1), ({"swaps": 1}, 1), ({}, 2)]
    path = file("p.json", {"agents": dict.fromkeys("abc", ["x", "y", "z"])})
    hints = [cli("solve", path, "--model", model).out for model in ("single", "uncertain")]
    assert ["matroidpop lottery" in hint for hint in hints] == [True, False] and "matroidpop closest" in hints[1]


def test_the_host_compares_no_plugins_name(plugins):
    names = {item.name for kind in (Setting, Model) for item in plugins.all(kind)}
    package = Path(mp.__file__).parent
    for path in (path for path in package.rglob("*.py") if "plugins" not in path.relative_to(package).parts):
        tests = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Compare)]
        constants = {part.value for node in tests for part in ast.walk(node) if isinstance(part, ast.Constant)}
        assert "testing" in path.parts or not (names - {"assignment"}) & constants, path


def test_an_engine_that_records_nothing_says_so():
    with pytest.warns(mp.InputWarning, match="'flow' keeps no rounds"):
        assert mp.solve(mp.house_allocation({"a": ["x"]}), engine="flow", record=True).rounds == ()


def test_an_array_of_padding_has_no_options():
    assert len(mp.house_allocation(np.full((2, 2), -1)).preferences.options) == 0
    assert mp.solve(mp.two_sided(np.full((2, 1), -1), np.zeros((0, 1), int))).size == 0


@pytest.mark.parametrize(
    "name",
    "core.arrays.Array core.errors.InputError core.limits.AGENTS core.run.Run core.run.Stopped core.kernels.Kernel "
    "core.heap.push core.admissible.admissible core.instance.Outcome core.problem.MatroidProblem core.elements.Copies "
    "core.margins.SCORE core.margins.LEFT_OUT_RANK core.preferences.Preferences core.result.Reason "
    "core.levels.play_round search.engines.heaviest search.reasons.STOPPED loading.documents.read_preferences "
    "plugins.matroids.laminar.TreeMatroid plugins.matroids.laminar.with_leaves".split(),
)
def test_released_imports_still_work(name):
    module, _, attribute = f"matroidpop.{name}".rpartition(".")
    value = getattr(importlib.import_module(module), attribute)
    if isinstance(value, type) and value.__module__.startswith("matroidpop"):
        assert getattr(importlib.import_module(value.__module__), attribute) is value
