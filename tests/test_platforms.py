"""The package where a dependency is missing or has changed, where it has no files, and on other systems."""

import io
import logging
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import matroidpop
from matroidpop.base import child_side
from matroidpop.base.child import in_child
from matroidpop.base.run import Run
from matroidpop.cli.console import console, tell
from matroidpop.experiments import sweep

ROOT = Path(__file__).parents[1]
LARGE_SOLVE = """
import warnings, numpy as np, matroidpop as mp
with warnings.catch_warnings(record=True, action="always") as caught:
    for _ in range(2):
        assert mp.solve(mp.house_allocation(np.arange(42_000).reshape(-1, 3))).check()
for warning in caught:
    print(warning.message)
"""


def python(code, cwd=None, **variables):
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=cwd, env=os.environ | variables
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("import sys; sys.modules['numba'] = None", "numba is not installed"),
        ("import numba.core.caching as caching; del caching.CompileResultCacheImpl", "ImportError"),
        ("import numba.core.dispatcher as d; d.Dispatcher.compile = lambda self: None", "TypeError"),
    ],
)
def test_kernels_run_as_plain_python_after_one_warning(damage, cause):
    pytest.importorskip("numba")
    (warning,) = python(damage + LARGE_SOLVE).splitlines()
    assert "plain Python" in warning
    assert cause in warning


def test_a_small_problem_needs_neither_numba_nor_or_tools():
    code = """
import sys; sys.modules.update(numba=None, ortools=None)
import warnings; warnings.simplefilter("error")
import matroidpop as mp
problem = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
print(mp.solve(problem).refutation.check(), mp.closest(problem).optimal, mp.lottery(problem).check())
"""
    assert python(code).split() == ["True"] * 3


def test_without_or_tools_a_call_says_what_to_install_or_goes_another_way():
    code = """
import sys; sys.modules["ortools"] = None
import numpy as np, matroidpop as mp
lists = np.random.default_rng(0).permuted(np.tile(np.arange(20), (300, 1)), axis=1)
assert mp.solve(mp.house_allocation(lists, 9, utilities={a: 37 * a for a in range(300)})).utility
market = mp.two_sided({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]}, capacities=2)
pair = mp.two_sided({"a": ["x"]}, {"x": ["a"]})
for call in lambda: mp.verify(market, {"a": "x", "b": None}), lambda: mp.count(pair):
    try:
        call()
    except mp.InputError as error:
        print(error)
"""
    errors = python(code).splitlines()
    assert len(errors) == 2
    assert all("pip install ortools" in error for error in errors)


@pytest.mark.parametrize(
    ("system", "machine", "version", "expected"),
    [
        ("linux", "x86_64", "3.11", ["numba", "ortools"]),
        ("linux", "aarch64", "3.14", ["numba", "ortools"]),
        ("linux", "x86_64", "3.15", ["numba"]),
        ("linux", "x86_64", "3.16", []),
        ("win32", "AMD64", "3.12", ["numba", "ortools"]),
        ("win32", "ARM64", "3.11", []),
        ("win32", "ARM64", "3.14", ["numba"]),
        ("darwin", "arm64", "3.11", ["numba", "ortools"]),
        ("darwin", "x86_64", "3.13", ["numba", "ortools"]),
        ("darwin", "x86_64", "3.14", ["ortools"]),
    ],
)
def test_only_what_has_a_build_is_required(system, machine, version, expected):
    listed = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    environment = {"sys_platform": system, "platform_machine": machine, "python_version": version}
    assert [each.name for each in listed if each.marker and each.marker.evaluate(environment)] == expected


@pytest.mark.parametrize("is_large", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_importing_from_a_zip_of_the_modules_alone(tmp_path, is_large):
    unwanted = shutil.ignore_patterns("__pycache__", "*.txt")
    shutil.copytree(Path(matroidpop.__file__).parent, tmp_path / "source/matroidpop", ignore=unwanted)
    archive = shutil.make_archive(tmp_path / "package", "zip", tmp_path / "source")
    code = "import matroidpop.core.errors, matroidpop as mp; print(mp.__file__, mp.solve(mp.branching({})).status)"
    printed = python(code + LARGE_SOLVE * is_large, cwd=tmp_path, PYTHONPATH=archive)
    assert printed.split() == [os.path.join(archive, "matroidpop", "__init__.py"), "found"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.slow
def test_a_fork_while_the_compiler_runs(tmp_path):
    pytest.importorskip("numba")
    code = """
import os, signal, numpy as np, matroidpop as mp
from matroidpop.compiled.kernels import is_compiling
problem = mp.house_allocation(np.arange(42_000).reshape(-1, 3))
while not is_compiling():
    assert mp.solve(problem, time_limit=0.3).status == "unknown"
if os.fork() == 0:
    signal.alarm(120)
    os._exit(0 if mp.solve(problem, time_limit=100).status == "found" else 1)
print(os.wait()[1])
"""
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path)).strip() == "0"


def test_a_host_that_embeds_python_is_not_started(monkeypatch, tmp_path):
    host = tmp_path / "uwsgi"
    host.write_text(f"#!/bin/sh\ntouch {tmp_path / 'started'}\n")
    host.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(host))
    assert in_child(os.getpid, (), Run(), "asking") == os.getpid()
    rows = sweep({"generator": "uniform", "trials": 2, "grid": {"agents": [3]}}, jobs=2)
    assert [row["status"] in ("found", "none") for row in rows] == [True, True]
    assert not (tmp_path / "started").exists()


def test_on_windows_a_child_waits_for_its_parent_without_reading(monkeypatch):
    events = []
    winapi = SimpleNamespace(SYNCHRONIZE=1, INFINITE=2, OpenProcess=lambda access, inherit, pid: f"handle of {pid}")
    winapi.WaitForSingleObject = lambda handle, timeout: events.append(handle)
    monkeypatch.setitem(sys.modules, "_winapi", winapi)
    monkeypatch.setattr(child_side, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(child_side, "os", SimpleNamespace(_exit=events.append))
    child_side._leave_with_the_parent(77)
    assert events == ["handle of 77", 1]


def test_progress_on_a_terminal_has_no_escape_codes(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    with console():
        for text in "a long line", "short":
            logging.getLogger("matroidpop.progress").info(text)
        tell("done")
    assert terminal.getvalue() == "a long line\r           \rshort\r     \rdone\n"
