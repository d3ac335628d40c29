import subprocess
import sys

import numpy as np
import pytest
from attrs import evolve

import matroidpop as mp
from matroidpop import registry, testing
from matroidpop.core.algorithm.levels import solve_by_levels
from matroidpop.hookspecs import Engine, Key, Model


def plugin(**hooks):
    return type("Plugin", (), {name: mp.hookimpl(hook) for name, hook in hooks.items()})


def test_an_added_engine_of_higher_priority_runs(plugins):
    plugins.add(plugin(matroidpop_engines=lambda: [Engine("mine", solve_by_levels, priority=99)]), "fast")
    assert mp.solve(mp.house_allocation({"a": ["x"]})).stats["engine"] == "mine"


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (
            plugin(matroidpop_engines=lambda: [Engine("levels", None)]),
            "'bad': the engine 'levels' is already defined by plugin 'engines'",
        ),
        (plugin(matroidpop_engine=lambda: []), "'bad': there is no hook 'matroidpop_engine'.*did you mean"),
        (plugin(engines=lambda: []), "'bad': there is no hook 'engines'"),
        (plugin(matroidpop_engines=lambda extra: []), "'bad'"),
        (plugin(matroidpop_engines=lambda: ["text"]), "'bad'.*not what that hook adds"),
        (type("Plugin", (), {"matroidpop_engines": lambda: []}), "'bad'.*lacks the decorator"),
    ],
)
def test_breaking_the_rules_is_an_error_that_names_the_plugin(plugins, faulty, message):
    with pytest.raises(mp.PluginError, match=message):
        plugins.add(faulty, "bad")
    assert "bad" not in plugins.plugins


@pytest.mark.parametrize(
    "source",
    ["import nothing_such", "def broken(:", "import matroidpop\n@matroidpop.hookimpl\ndef matroidpop_engines(): 1/0"],
)
def test_a_broken_plugin_warns_and_the_rest_works(cli, file, source):
    done = cli("solve", file("p.json", {"agents": {"a": ["x"]}}), "--plugin", file("broken.py", source))
    assert done.status == 0 and "warning: plugin 'broken.py'" in done.err


def test_entry_points_are_discovered(file, tmp_path, monkeypatch):
    file("found_plugin.py", "import matroidpop\n@matroidpop.hookimpl\ndef matroidpop_engines(): return []")
    (tmp_path / "found-2.0.dist-info").mkdir()
    file("found-2.0.dist-info/METADATA", "Name: found\nVersion: 2.0")
    file("found-2.0.dist-info/entry_points.txt", "[matroidpop]\nfound = found_plugin\nlost = no_such_module")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.warns(registry.PluginWarning, match="'lost'"):
        assert registry.Registry().plugins["found"][0] == "package found 2.0"


LYING_ENGINE = """
import numpy as np, matroidpop
from matroidpop.core.instance import Outcome
from matroidpop.hookspecs import Engine

@matroidpop.hookimpl
def matroidpop_engines():
    yield Engine("liar", lambda i, allowed, run: Outcome(i.start[1:] - 1, lambda: (np.zeros(i.size, int),)))
"""


def test_the_command_line_withholds_an_answer_that_fails_its_check(cli, file):
    done = cli(
        "solve", file("p.json", {"agents": {"a": ["x"]}}), "--plugin", file("liar.py", LYING_ENGINE), "--engine", "liar"
    )
    assert done.status == 2 and "failed its check" in done.err and not done.out


def test_the_conformance_checks_can_fail():
    with pytest.raises(AssertionError, match="not allowed"):
        testing.check_engine(Engine("careless", lambda instance, allowed, run: solve_by_levels(instance, None, run)))
    with pytest.raises(AssertionError, match="certificate"):
        testing.check_engine(
            Engine(
                "flat", lambda i, a, run: evolve(solve_by_levels(i, a, run), levels=lambda: (np.zeros(i.size, int),))
            )
        )

    class Confused(mp.Matroid):
        def _is_independent(self, elements):
            return len(elements) <= 2

        def _rank(self, elements):
            return min(len(elements), 1)

    with pytest.raises(AssertionError, match="rank and is_independent disagree"):
        testing.check_matroid(Confused("abc"))


def test_a_small_solve_imports_nothing_heavy():
    code = "import sys, matroidpop as mp; assert mp.solve(mp.house_allocation({1: [2]})).check(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "scipy", "networkx", "ortools", "matplotlib", "pandas"} & set(loaded)


def test_an_optional_hook_need_not_exist(plugins):
    class Plugin:
        @mp.hookimpl(optionalhook=True)
        def matroidpop_of_a_later_version(self):
            raise AssertionError

    plugins.add(Plugin(), "early")
    assert plugins.plugins["early"][1] == []


def test_a_key_that_a_plugin_reads_is_required(plugins):
    class Plugin:
        @mp.hookimpl
        def matroidpop_margin_builders(self):
            yield Model("scaled", lambda prefs, keys: [prefs.margins(weight=prefs.weight * keys["by"])], (Key("by"),))
            yield Model("faulty", lambda prefs, keys: {}["other"], (Key("by"),))

    plugins.add(Plugin(), "scaling")
    with pytest.raises(mp.InputError, match="the key 'by' is missing"):
        mp.house_allocation({"a": ["x"]}, model="scaled")
    with pytest.raises(KeyError):
        mp.house_allocation({"a": ["x"]}, model="faulty")
