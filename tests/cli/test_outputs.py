"""No input is replaced, no draft stays behind, and a path that cannot be written is a clear error."""

import json
import signal
import subprocess
import sys
import tempfile

import pytest

on_posix = pytest.mark.skipif(sys.platform == "win32", reason="uses signals and symbolic links")
EASY = {"agents": {"a": ["x"], "b": ["x"]}}
MANY_SOLUTIONS = {"agents": {f"a{n}": [[f"h{h}" for h in range(20)]] for n in range(20)}}
PLUGIN = """
import json, matroidpop as mp
from matroidpop.hookspecs import Setting
from matroidpop.plugins.matroids import Uniform

@mp.hookimpl
def matroidpop_settings():
    yield Setting.from_matroid("few", lambda pairs, at: Uniform(pairs, json.load(open(at + ".json"))), ["at"], True)
"""


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch, file):
    monkeypatch.chdir(tmp_path)
    file("p.json", EASY)


@pytest.mark.parametrize("command", ["solve", "closest", "lottery", "convert", "inspect", "solutions", "compare"])
@pytest.mark.parametrize("named", ["capacities=caps.json", "capacities=caps.csv", "capacities=./caps.csv"])
def test_a_file_named_by_set_is_not_replaced(cli, file, command, named):
    path = file(named.rpartition("=")[2], '{"x": 2}' if named.endswith("json") else "option,capacity\nx,2\n")
    before = path.read_bytes()
    assert cli(command, "p.json", "--set", named, "-o", path).status == 2 and path.read_bytes() == before


def test_a_file_that_a_plugin_opens_is_not_replaced(cli, file):
    options = "--plugin", file("few.py", PLUGIN), "--setting", "few", "--set", "at=size"
    done = cli("solve", "p.json", *options, "-o", size := file("size.json", "1"))
    assert done.status == 2 and "is an input file" in done.err and size.read_text() == "1"
    assert [cli("solve", "p.json", *options, "-o", "out.json").status for _ in range(2)] == [0, 0]


@on_posix
@pytest.mark.parametrize("name", ["n" * 300 + ".json", "loop.json", "loop.json/in.json", "p.json/in.json", "a\0.json"])
def test_paths_that_lead_nowhere(cli, file, tmp_path, name):
    (tmp_path / "loop.json").symlink_to("loop.json")
    spec = file("spec.toml", 'generator = "uniform"\ntrials = 1\nparameters = {agents = 2}')
    for words in (
        ["solve", "p.json", "-o", name],
        ["solve", name, "-o", file("old.json", "{}")],
        ["solve", "p.json", "--capacities", name, "-o", "old.json"],
        ["solve", "p.json", "--plugin", name],
        ["check", "p.json", "--result", name],
        ["generate", "uniform", "agents=2", "-o", name],
        ["experiment", spec, "-o", name],
        ["experiment", name],
    ):
        assert cli(*words).status == 2, words


def test_a_listing_that_runs_out_of_time_is_unknown(cli, file, tmp_path):
    done = cli("solutions", file("p.json", MANY_SOLUTIONS), "--time-limit", 0.05, "-o", "all.json")
    assert done.status == 3 and [path.name for path in tmp_path.iterdir()] == ["p.json"]


def test_a_failed_workbook_leaves_no_temporary_file(cli, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr("zipfile.ZipFile.write", fail)
    assert cli("solve", "p.json", "-o", "out.xlsx").status == 2
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["p.json", "scratch"]


@on_posix
def test_sigterm_leaves_no_draft(file, tmp_path):
    command = [sys.executable, "-m", "matroidpop", "solutions", file("p.json", MANY_SOLUTIONS), "-o", "all.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline() and len(list(tmp_path.iterdir())) == 2
        child.terminate()
        child.communicate()
    assert child.returncode == -signal.SIGTERM and [path.name for path in tmp_path.iterdir()] == ["p.json"]


@pytest.mark.parametrize(
    "name", ["a;b", "a\tb", "a|b", "a,b", "a b", " a", "#", "% a", "a\nb", '"', "-", "=1", "agent"]
)
@pytest.mark.slow
def test_a_gm_file_reads_back_or_is_refused(cli, file, tmp_path, name):
    for left, right in (name, "x"), ("a", name), (name, name + name):
        market = file("m.json", {"setting": "two-sided", "left": {left: [right]}, "right": {right: [left]}})
        (tmp_path / "out.gm").unlink(missing_ok=True)
        if cli("solve", market, "-o", "out.gm").status == 0:
            verdict = cli("verify", market, "--solution", "out.gm", "--json")
            assert not set(name) & set(";\t") and verdict.status == 0 and json.loads(verdict.out)["holds"]
        else:
            assert not (tmp_path / "out.gm").exists()
