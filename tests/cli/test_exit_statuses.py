"""The status is the answer's, whatever becomes of the output, and a failure is never a yes or a no."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from matroidpop import api
from matroidpop.cli import main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses /dev/full and resource limits")
FOUND = {"agents": {"a": ["x"]}}
NONE = {"agents": dict.fromkeys("abc", ["x", "y", "z"])}


def run(*arguments, **streams):
    command = [sys.executable, "-m", "matroidpop", *arguments]
    return subprocess.run(command, text=True, timeout=120, **{"stderr": subprocess.PIPE} | streams)


@pytest.fixture
def unread():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_a_closed_pipe_keeps_the_status(file, unread):
    none, solution = file("none.json", NONE), file("s.json", {"assignment": dict(zip("abc", "xyz"))})
    assert run("solve", file("found.json", FOUND), stdout=unread).returncode == 0
    assert run("solve", none, "--json", stdout=unread, stderr=unread).returncode == 1
    assert run("verify", none, "--solution", solution, stdout=unread).returncode == 1


def test_a_listing_ends_with_its_reader_unless_it_fills_a_file(file, unread, tmp_path):
    def indifferent(count):
        return file("p.json", {"agents": {f"a{n}": [[f"h{h}" for h in range(count)]] for n in range(count)}})

    assert run("solutions", indifferent(20), stdout=unread).returncode == 0
    assert run("solutions", indifferent(3), "-o", out := tmp_path / "all.json", stdout=unread).returncode == 0
    assert len(out.read_text().splitlines()) == 6


def test_a_full_or_closed_output(file):
    path = file("p.json", FOUND)
    with Path("/dev/full").open("w") as full:
        for streams in {"stdout": full}, {"preexec_fn": lambda: os.close(1)}:
            done = run("solve", path, **streams)
            assert done.returncode == 2 and done.stderr.startswith("error: standard output")
    done = run("solve", file("p.json", NONE), "--json", stdout=subprocess.PIPE, preexec_fn=lambda: os.close(2))
    assert done.returncode == 1 and json.loads(done.stdout)["status"] == "none"


def test_a_sweep_whose_file_cannot_grow(file, tmp_path):
    import resource

    spec = file("spec.toml", 'generator = "uniform"\ntrials = 60\nparameters = {agents = 3, length = 2}')
    sweep = "experiment", spec, "--jobs", "1", "-o", tmp_path / "rows.csv"
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}  # Python would leave cut-off bytecode for later tests.
    done = run(*sweep, env=env, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert done.returncode == 2 and "rows.csv: cannot be written" in done.stderr and "Traceback" not in done.stderr
    assert run(*sweep).returncode == 0
    assert len((tmp_path / "rows.csv").read_text().splitlines()) == 61


def test_an_unforeseen_failure(file, monkeypatch, capsys):
    monkeypatch.setattr(api, "solve", lambda *_, **__: 1 / 0)
    assert main(["solve", str(file("p.json", FOUND))]) == 3
    assert "ZeroDivisionError" in capsys.readouterr().err
