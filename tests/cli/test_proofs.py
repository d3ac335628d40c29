"""Proofs on the command line."""

import json
from pathlib import Path

SAME = {"agents": dict.fromkeys("abc", ["x", "y", "z"])}
STORED = Path(__file__).parents[1] / "stored/1"


def test_a_none_is_checked_and_explained(cli, file):
    done = cli("solve", file("p.json", SAME), "--explain")
    assert done.status == 1 and "The refutation is checked." in done.out and "These options are in surplus" in done.out
    assert "loses to" in done.out and "x y z" in done.out
    assert "The refutation is checked." in cli("solve", file("p.json", SAME), "--json").err


def test_exact_search_says_that_it_has_no_proof(cli, file):
    left = {"a": {"rankings": [["x", "y"], ["y", "x"]]}}
    market = {"setting": "two-sided", "model": "multilayer", "left": left, "right": {"x": ["a"], "y": ["a"]}}
    done = cli("solve", file("p.json", market))
    assert done.status == 1 and "no refutation to check: an exhaustive search" in done.out


def test_stored_results_are_checked(cli, file, tmp_path):
    problem, out = file("p.json", SAME), tmp_path / "result.json"
    for command, status in (["solve", "--proof"], 0), (["closest"], 0), (["solve"], 3), (["lottery"], 3):
        cli(*command, problem, "-o", out)
        assert cli("check", problem, "--result", out).status == status, command
    cli("solve", "--proof", problem, "-o", out)
    assert cli("check", problem, "--capacity", 2, "--result", out).status == 1
    bent = json.loads(out.read_text())
    bent["refutation"]["steps"].pop()
    done = cli("check", problem, "--result", file("bent.json", bent))
    assert done.status == 1 and "no contradiction" in done.out
    assert [cli("check", problem, "--result", file("b.json", text)).status for text in ("[1]", "{", "{}")] == [1, 2, 1]


def test_the_releases_results_are_checked(cli):
    for problem, result in ("problem", "result"), ("crowded", "crowded-closest"), ("market", "market-result"):
        assert cli("check", STORED / f"{problem}.json", "--result", STORED / f"{result}.json").status == 0
    assert cli("check", STORED / "crowded.json", "--result", STORED / "crowded-none.json").status == 3


def test_a_wrong_none_is_withheld(cli, file):
    plugin = file(
        "careless.py",
        "import matroidpop as mp\nfrom matroidpop.hookspecs import Engine, Outcome\n"
        "@mp.hookimpl\ndef matroidpop_engines():\n"
        "    yield Engine('careless', lambda *_: Outcome(None), priority=99)\n",
    )
    done = cli("solve", file("p.json", {"agents": {"a": ["x"]}}), "--plugin", plugin)
    assert done.status == 2 and "withheld" in done.err and not done.out
