"""A command that we suggest does what it says when it is run."""

import re
import shlex

import pytest

GRADES = "agent,x,y,z\n" + "".join(f"{agent},-,+,++\n" for agent in ("-a", "b", "c"))


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def suggested(text):
    return [shlex.split(line) for line in re.findall(r"(?m)^  matroidpop (.*)", text)]


def test_values_and_files_that_begin_with_a_dash(cli, file):
    file("-p.csv", GRADES)
    done = cli("solve", "--scale=-,+,++", "--layout", "grid", "--require=-a=x", "--", "-p.csv")
    assert done.status == 1 and len(commands := suggested(done.out)) == 2
    for words in commands:
        assert cli(*words, "--json").json()["assignment"]["-a"] == "x"


@pytest.mark.parametrize("scale", ["-,+,++", '"a,b","c ""d""",e'])
def test_the_options_that_pin_a_reading(cli, file, scale):
    path = file("p.csv", f"agent,x,y,z\na,{scale}\nb,{scale}\nc,{scale}\n")
    first = cli("inspect", path, f"--scale={scale}", "--layout", "grid")
    assert cli("inspect", path, *shlex.split(re.search("pin this reading: (.*)", first.out)[1])).out == first.out
    for words in suggested(cli("solve", path, f"--scale={scale}", "--layout", "grid").out):
        assert cli(*words).status == 0


def test_quoting_for_cmd(cli, file, monkeypatch):
    file("my list.json", {"agents": dict.fromkeys(["a&b", "%PATH%", "c\\"], ["x y", "y", "z"])})
    monkeypatch.setattr("matroidpop.base.shell.sys", type("sys", (), {"platform": "win32"}))
    done = cli("solve", "my list.json", "--forbid", "a&b=y", "--forbid", "%PATH%=x y", "--forbid", "c\\=")
    assert 'closest "my list.json" --forbid "a&b=y" --forbid ^"^%PATH^%=x y^" --forbid c\\=' in done.out
