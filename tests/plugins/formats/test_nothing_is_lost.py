"""What is saved comes back, and what is shown is what was named."""

import json
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest

import matroidpop as mp
from matroidpop.experiments import sweep
from matroidpop.hookspecs import MatroidType
from matroidpop.plugins import matroids as kinds

EDGES = {(u, v): (("v", u), np.int64(v) if v == 3 else ("v", v)) for u, v in combinations(range(4), 2)}
GRAPHIC, NAMES = kinds.Graphic(EDGES), list(np.array(list("abcd")))


class Halved(kinds.Uniform):
    def independent_set(self):
        return kinds.Uniform(self.ground, 1).independent_set()

    def capacity_tree(self):
        return None


@pytest.mark.parametrize(
    "matroid",
    [
        GRAPHIC,
        kinds.Uniform(np.arange(4), 2),
        kinds.Partition([{"elements": NAMES[:2], "capacity": 1}, {"elements": NAMES[2:], "capacity": np.int8(2)}]),
        kinds.Laminar([{"elements": NAMES[:2], "capacity": 1}, {"elements": NAMES, "capacity": 2}]),
        kinds.Quotas([{"elements": NAMES[:2]}, {"elements": NAMES[2:], "minimum": 1}], 2),
        kinds.Transversal({"a": [(0, 0)], "b": [(0, 0), 1], "c": [1]}),
        *(kinds.Linear(field, dict(zip(NAMES, np.array([[1, 0], [2, 0], [1, -1], [3, 3]])))) for field in (0, 2, 3)),
        kinds.FromBases("a b c".split(), [["a", "b"], ["a", "c"]]),
        kinds.Dual(kinds.Contraction(GRAPHIC, [(0, 1)])),
        kinds.Truncation(kinds.DirectSum(kinds.Restriction(GRAPHIC, list(EDGES)[:4]), kinds.Uniform([7, 8], 1)), 2),
        mp.Matroid.from_independence(range(4), lambda chosen: len(chosen) < 3 and chosen != {0, 1}),
        Halved(NAMES, 2),
    ],
    ids=lambda matroid: type(matroid).__name__,
)
def test_every_matroid_can_be_saved(matroid, file):
    ground = list(matroid.ground)
    problem = mp.common_base({("agent", 1): ground, np.int64(2): ground[::-1]}, matroid, optional=True)
    answers = list(mp.solutions(problem))
    assert list(mp.solutions(mp.load(problem.to_dict()))) == answers != []
    stored = mp.load(file("saved.json", json.dumps(problem.to_dict())))
    again = mp.loading.build_matroid(stored.details["matroid"])
    for chosen in (chosen for size in range(5) for chosen in combinations(ground, size)):
        assert again.is_independent(map(str, chosen)) == matroid.is_independent(chosen)
    assert len(list(mp.solutions(stored))) == len(answers)


def test_an_arrays_problem_can_be_saved(file):
    problem = mp.house_allocation(np.array([[1, 0], [1, -1], [1, 2]]), capacities=np.array([0, 2, 1], np.uint8))
    text = json.dumps(problem.to_dict())
    for source in problem.to_dict(), json.loads(text), file("saved.json", text):
        assert list(map(str, mp.solve(mp.load(source), largest=True).assignment.values())) == ["1", "1", "2"]


def test_the_document_is_a_copy():
    order = {"options": ["x", "y"], "prefers": [["x", "y"]]}
    problem = mp.house_allocation({"a": order}, {"x": 2}, {"g": {"houses": ["x", "y"], "capacity": 1}})
    before, edited = json.dumps(problem.to_dict()), problem.to_dict()
    for part in edited["capacities"], edited["groups"]["g"]["houses"], edited["agents"]["a"]["prefers"][0]:
        part.clear()
    assert json.dumps(problem.to_dict()) == before


def test_a_plugin_may_keep_its_own_dual(plugins):
    class Plugin:
        @mp.hookimpl
        def matroidpop_matroids(self):
            yield MatroidType("dual", (), lambda: GRAPHIC)

    plugins.add(Plugin(), "older")
    assert mp.loading.build_matroid({"type": "dual"}) is GRAPHIC


def test_one_sweep_at_a_time_writes_a_file(tmp_path):
    spec, output, refusals = {"generator": "uniform", "trials": 2, "grid": {"agents": [3]}}, tmp_path / "rows.csv", []

    class Intruding(ThreadPoolExecutor):
        def submit(self, *arguments):
            with pytest.raises(mp.InputError, match="another sweep is writing") as refusal:
                sweep(spec | {"seed": 5}, output, jobs=1)
            refusals.append(refusal)
            return super().submit(*arguments)

    with Intruding(1) as executor:
        assert len(sweep(spec, output, executor=executor)) == 2 and refusals
    assert list(tmp_path.iterdir()) == [output]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_option_without_a_name(cli, file, tmp_path, suffix):
    problem, answer = file("p.json", {"agents": {"a": [""], "b": [""], "c": ["x"]}}), tmp_path / f"answer{suffix}"
    cli("solve", problem, "-o", answer)
    assert cli("verify", problem, "--solution", answer).status == 0


@pytest.mark.parametrize("command", ["solve", "solutions", "closest", "lottery", "inspect"])
@pytest.mark.parametrize("agents", [2, 3])
def test_names_do_not_steer_the_terminal(cli, file, command, agents):
    options = ["x\nFORGED", "\u202ey\nFORGED", "z\u2067\x1b[2J"]
    problem = file("p.json", {"agents": {f"{a}\nFORGED\u200f": options for a in range(agents)}, "capacities": {}})
    done = cli(command, problem, *["--explain"] * (command == "solve"))
    shown = done.out + done.err
    assert "\nFORGED" not in shown and not {"\u202e", "\u2067", "\u200f", "\x1b"} & set(shown)
    assert "x\\nFORGED" in shown or (command, agents) == ("solutions", 3)
