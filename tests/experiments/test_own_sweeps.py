"""Sweeps with a user's own functions and plugins."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

import matroidpop as mp
from matroidpop.experiments import Spec, generate, plot, read_results, sweep
from matroidpop.hookspecs import Generator
from matroidpop.plugins.matroids import Uniform

SCRIPT = """
import matroidpop as mp
from matroidpop.experiments import sweep

class Pairs(mp.Matroid):
    def _rank(self, elements):
        return min(len(elements), 2)

def draw(rng):
    return mp.common_base(dict.fromkeys("ab", [1, 2, 3]), Pairs([1, 2, 3]))

rows = sweep({"generator": draw, "trials": 2, "measure": {"held": lambda problem, result: result.size}}, jobs=1)
print([row["held"] for row in rows])
"""


def shuffled(rng, agents=3):
    return {"agents": {agent: rng.permutation(3).tolist() for agent in range(agents)}}


@pytest.fixture
def here():
    with ThreadPoolExecutor(1) as thread:
        yield partial(sweep, executor=thread)


def timeless(rows):
    return [row | {"time": None} for row in rows]


def add_generator(plugins, name, draw):
    class Plugin:
        @mp.hookimpl
        def matroidpop_generators(self):
            yield Generator(name, draw)

    plugins.add(Plugin(), name)


@pytest.mark.slow
def test_processes_get_functions_and_plugins(plugins, here, tmp_path):
    add_generator(plugins, "mine", shuffled)
    add_generator(plugins, "locked", partial(lambda lock, rng: None, threading.Lock()))
    measure = {
        "=share": lambda problem, result: Fraction(result.size or 0, 4),
        "7": lambda problem, result: (np.int64(1), np.bool_(True), {2}),
        "text": lambda problem, result: "=1+1",
    }
    spec = {"generator": "mine", "trials": 4, "grid": {"agents": [2, 3]}, "measure": ["largest", measure]}
    rows = sweep(spec, out := tmp_path / "out.csv", jobs=2)
    assert timeless(rows) == timeless(here(spec)) and rows == read_results(out) == here(spec, out)
    assert [rows[0][column] for column in measure] == [0.5, [1, True, [2]], "=1+1"] and ",=" not in out.read_text()
    assert [path.name for path in tmp_path.iterdir()] == ["out.csv"]
    plot(spec | {"plot": {"y": "=share"}}, rows, tmp_path / "mean.svg")
    with pytest.raises(mp.InputError, match="needs numbers"):
        plot(spec | {"plot": {"y": "text"}}, rows, tmp_path / "mean.svg")


def test_a_script_needs_neither_a_guard_nor_a_file():
    done = subprocess.run([sys.executable, "-"], input=SCRIPT, text=True, capture_output=True, timeout=300)
    assert done.stdout == "[2, 2]\n", done.stderr


def test_a_plugin_that_makes_a_guard_necessary_is_named(tmp_path):
    plugin = """
import functools, threading
locked = mp.hookspecs.Generator("locked", functools.partial(print, threading.Lock()))
class Mine:
    matroidpop_generators = mp.hookimpl(lambda self: [locked])
mp.registry.current().add(Mine(), "mine")
rows ="""
    (script := tmp_path / "unguarded.py").write_text(SCRIPT.replace("rows =", plugin))
    done = subprocess.run([sys.executable, script], text=True, capture_output=True, timeout=300)
    assert "(plugins: 'mine'), so it must call sweep under" in done.stderr.splitlines()[-1]


@pytest.mark.slow
def test_a_function_draws_what_its_row_says(here):
    spec = Spec.from_dict({"generator": shuffled, "trials": 3, "parameters": {"setting": "assignment"}})
    for row in here(spec):
        problem = generate(shuffled, row["seed"], setting="assignment")
        assert problem.to_dict() == spec.problem(row["row"]).to_dict() and mp.solve(problem).status == row["status"]


def test_objects_in_the_grid_give_the_same_seeds_every_time(here):
    def spec():
        grid = {
            "matroid": [
                Uniform(range(3), 2),
                mp.Matroid.from_rank(range(3), len),
                mp.Matroid.from_rank(range(3), bool),
            ],
            "other": [object()],
        }
        return Spec.from_dict(
            {
                "generator": lambda rng, matroid, other: mp.common_base({0: [1], 1: [2]}, matroid),
                "trials": 1,
                "grid": grid,
            }
        )

    first, second = spec(), spec()
    assert (first.fingerprint, first.seed_of(1)) == (second.fingerprint, second.seed_of(1))
    assert [row["status"] for row in here(first)] == ["found", "found", "infeasible"]


def test_a_sweep_stops_when_its_first_trials_fail(here, tmp_path):
    spec, out = {"generator": shuffled, "trials": 10**5, "measure": {"bad": lambda p, r: 1 / 0}}, tmp_path / "out.csv"
    with pytest.raises(mp.InputError, match="first 8 trials failed; row 0: measure bad: ZeroDivisionError"):
        here(spec, out)
    assert read_results(out) == [] and len(here({"generator": shuffled, "trials": 2}, out)) == 2
    assert {row["status"] for row in here(spec | {"trials": 9}, keep_failed=True)} == {"error"}


def test_one_bad_point_does_not_stop_it_and_its_rows_are_run_again(here, tmp_path):
    broken, calls, out = [2], [], tmp_path / "out.csv"

    def fickle(rng, agents):
        calls.append(agents)
        return None if agents in broken else shuffled(rng, agents)

    spec = {"generator": fickle, "trials": 20, "grid": {"agents": [2, 3]}}
    first = here(spec, out)
    assert all("must return a problem" in row["error"] for row in first[:20]) and not first[20]["error"]
    broken.clear()
    assert here(spec, out, keep_failed=True) == first and len(calls) == 40
    second = here(spec, out)
    assert calls[40:] == [2] * 20 and second[20:] == first[20:] and not any(row["error"] for row in second)
    assert second == read_results(out)


def test_rows_of_other_code_are_kept_only_on_request(here, tmp_path):
    def spec(factor):
        return {"generator": shuffled, "trials": 2, "measure": {"x": lambda problem, result: factor}}

    rows = here(spec(1), out := tmp_path / "out.csv")
    for edited in spec(2), spec(1) | {"measure": {"x": lambda problem, result: result.size}}:
        with pytest.raises(mp.InputError, match="another version"):
            here(edited, out)
    with pytest.raises(mp.InputError, match="not written by this spec"):
        here(spec(2) | {"seed": 1}, out, allow_edits=True)
    assert here(spec(1), out) == here(spec(2), out, allow_edits=True) == rows


@pytest.mark.parametrize(
    "change, words",
    [
        ({"generator": lambda: None}, "random number generator"),
        ({"parameters": {"agent": 3}}, "agents"),
        ({"measure": {"size": lambda problem, result: 1}}, "'size' names two columns"),
        ({"measure": {"x": lambda result: 1}}, "measure.x"),
        ({"measure": {"x": "largest"}}, "measure.x"),
        ({"measure": [len]}, "column: function"),
        ({"measure": {"x": partial(lambda lock, problem, result: 1, threading.Lock())}}, "cannot be sent"),
    ],
)
def test_bad_functions_are_refused_before_any_work(change, words):
    with pytest.raises(mp.InputError, match=words):
        sweep({"generator": shuffled, "trials": 1} | change)
