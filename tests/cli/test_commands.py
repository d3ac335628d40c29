import json
import os
import shlex
import signal
import subprocess
import sys

import pytest

TWO = {"agents": {"ann": ["x", "y"], "bob": ["x"]}}
SAME = {"agents": dict.fromkeys("abc", ["x", "y", "z"])}


def test_the_summary_of_a_found(cli, file):
    done = cli("solve", file("p.json", TWO), "--require", "ann=x")
    assert done.status == 0
    for text in "Found a popular solution", "1st choice  1", "Left out: bob", "--largest":
        assert text in done.out


def test_a_long_allocation_is_shortened(cli, file):
    done = cli("solve", file("p.json", {"agents": {f"a{i}": [f"h{i}"] for i in range(500)}}))
    assert "480 more rows" in done.out and len(done.out.splitlines()) < 40


def test_a_none_leads_with_commands_that_work(cli, file):
    done = cli("solve", file("my ballots.json", SAME), "--top", 3)
    assert done.status == 1
    ways_on, why = done.out.split("Why:")
    assert "can only be given" in why
    commands = [shlex.split(line)[1:] for line in ways_on.splitlines() if line.startswith("  matroidpop")]
    assert [command[0] for command in commands] == ["closest", "expand", "lottery"]
    for command in commands:
        assert "--top" in command
        assert cli(*command).status == 0


def test_json_is_all_that_standard_output_has(cli, file):
    path = file("p.json", SAME)
    assert cli("solve", path, "--json").json()["reason"]["agents"] == ["a", "b", "c"]
    closest = cli("closest", path, "--json").json()
    assert (closest["format"], closest["status"], closest["margin"], closest["lower_bound"]) == (1, "found", 1, 1)
    lottery = cli("lottery", path, "--json", "--draw", 5).json()
    assert lottery["assignment"] == lottery["outcomes"][lottery["draw"]["outcome"]]["assignment"]
    unknown = cli("solve", path, "--json", "--time-limit", 0)
    assert (unknown.status, unknown.json()["status"]) == (3, "unknown")


def test_choosing_and_listing(cli, file):
    path = file("p.json", TWO)
    for options in (
        ["--largest"],
        ["--forbid", "bob="],
        ["--costs", file("c.csv", "agent,option,cost\nann,x,5\n")],
        ["--costs", file("c.json", {"ann": {"y": -1}})],
    ):
        assert cli("solve", path, "--json", *options).json()["assignment"] == {"ann": "y", "bob": "x"}
    assert cli("solutions", path, "--count", "--json").json() == {"count": 2}
    assert len([json.loads(line) for line in cli("solutions", path, "--json").out.splitlines()]) == 2
    assert len(cli("solutions", path, "--json", "--limit", 1).out.splitlines()) == 1
    assert cli("solutions", file("q.json", SAME)).status == 1
    assert cli("solutions", path, "--time-limit", 0).status == 3


def test_verify(cli, file):
    path = file("p.json", TWO)
    done = cli("verify", path, "--solution", file("s.csv", "Student,Got\nann,y\nbob,-\n"), "--json")
    assert (done.status, done.json()["margin"], done.json()["holds"]) == (1, 1, False)
    robust = cli(
        "verify", path, "--solution", file("s.json", {"ann": "x", "bob": None}), "--model", "robust", "--swaps", 1
    )
    assert robust.status == 1 and "y > x" in robust.out
    assert cli("verify", path, "--solution", file("s.json", {"ann": "x", "bob": "x"})).status == 2


def test_convert_keeps_the_options(cli, file, tmp_path):
    table = file("t.csv", "name,choice 1,choice 2\nann,x,y\n")
    assert cli("convert", table, "--capacity", 2, "--top", 1, "-o", tmp_path / "p.json").status == 0
    expected = {
        "format": 1,
        "setting": "house-allocation",
        "model": "single",
        "agents": {"ann": ["x"]},
        "capacities": 2,
    }
    assert json.loads((tmp_path / "p.json").read_text()) == expected


def test_plugins_are_listed(cli):
    assert "house_allocation (built in)\n  setting: house-allocation" in cli("plugins").out


@pytest.mark.parametrize(
    "options",
    [
        ["--require", "ann"],
        ["--require", "anne=x"],
        ["-o", "out.pdf"],
        ["-o", "no/such/out.csv"],
        ["--top", "0"],
        ["--capacities", "absent.csv"],
    ],
)
def test_bad_usage(cli, file, options):
    done = cli("solve", file("p.json", TWO), *options)
    assert done.status == 2 and done.err.startswith("error: ") and not done.out


def test_names_cannot_steer_the_terminal(cli, file):
    assert "\x1b" not in cli("solve", file("p.json", {"agents": {"\x1b[2J": ["x"]}})).out


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_makes_closest_give_its_best(cli, tmp_path):
    cli("generate", "uniform", "agents=400", "length=8", "-o", path := tmp_path / "p.json")
    command = [sys.executable, "-m", "matroidpop", "closest", path, "--json", "--time-limit", "300"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c
    ) as child:
        assert child.stderr.readline()  # progress
        child.send_signal(signal.SIGINT)
        out, err = child.communicate(timeout=120)
    assert child.returncode == 0 and "Traceback" not in err
    assert json.loads(out)["lower_bound"] < json.loads(out)["margin"]


def hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job inherits it ignored
