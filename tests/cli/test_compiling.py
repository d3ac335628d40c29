"""The wait for the compiler ends with the time limit, and `matroidpop compile` does away with it."""

import os
import re
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import matroidpop as mp
from matroidpop.base.run import Run, Stopped
from matroidpop.cli import compiling
from matroidpop.compiled import kernels


def test_every_kernel_is_listed_with_arguments_that_fit_it():
    package, defined = Path(mp.__file__).parent, set()
    for path in package.rglob("*.py"):
        module = ".".join(path.relative_to(package).with_suffix("").parts)
        defined |= {f"{module}.{name}" for name in re.findall(r"^@Kernel\ndef (\w+)", path.read_text(), re.M)}
    lines = compiling.listed_signatures()
    assert {line.split()[0] for line in lines} == defined
    assert [compiling.line_for(*compiling._parsed(line)) for line in lines] == lines


def test_kernels_that_only_large_or_read_only_arrays_reach():
    """The fixture `listed_signatures_only` does the rest."""
    prefs = np.arange(700_000).reshape(-1, 2) // 3 + [0, 10**6]
    prefs.flags.writeable = False
    assert mp.solve(mp.house_allocation(prefs)).check()


@pytest.mark.parametrize("side", [lambda run: run, Run.overtime, lambda run: run.briefly(60)])
def test_a_time_limit_ends_the_wait_and_the_compiler_goes_on(side):
    kernel, may_finish, calls = kernels.Kernel(kernels.count_bits), threading.Event(), []

    def slow_compiler(signature):
        calls.append(signature)
        may_finish.wait(60)
        return "code"

    for _ in range(2):
        with pytest.raises(Stopped), side(Run(0.05)):
            kernel._code_for(("unheard of",), slow_compiler)
    assert kernels.is_compiling()
    may_finish.set()
    with Run(60):
        assert kernel._code_for(("unheard of",), slow_compiler) == "code"
    assert len(calls) == 1 and not kernels.is_compiling()


@pytest.mark.slow
def test_after_compile_no_command_compiles(tmp_path):
    def command(*arguments):
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        words = [sys.executable, "-m", "matroidpop", *arguments]
        return subprocess.run(words, cwd=tmp_path, env=variables, capture_output=True, text=True)

    command("generate", "uniform", "agents=20000", "houses=20000", "length=5", "-o", "houses.json")
    command("generate", "graph", "agents=10000", "-o", "tree.json")
    hurried = command("solve", "houses.json", "--setting", "assignment", "--time-limit", "0.5")
    assert hurried.returncode == 3 and "matroidpop compile" in hurried.stderr
    assert "of them now" in command("compile").stdout and "already" in command("compile").stdout
    for arguments in (
        ["solve", "houses.json"],
        ["solve", "houses.json", "--setting", "assignment", "--compact-proof", "--json"],
        ["solve", "tree.json", "--seed", "1"],
        ["closest", "houses.json", "--time-limit", "3"],
        ["expand", "houses.json"],
    ):
        done = command(*arguments)
        assert done.returncode in (0, 1) and "compiling" not in done.stderr, (arguments, done.stderr)


def test_a_kernel_is_not_compiled_for_the_time_that_another_took(monkeypatch):
    def pause():
        pass

    busy = kernels.Kernel(pause)
    idle = kernels.Kernel(pause)
    monkeypatch.setattr(kernels, "perf_counter", count(step=10).__next__)
    monkeypatch.setattr(kernels.Kernel, "interpreted_seconds", 0.0)
    monkeypatch.setattr(kernels.Kernel, "_is_cached", False)
    monkeypatch.setattr(compiling, "line_for", lambda kernel, arguments: compiling.listed_signatures()[0])
    busy(size=1)
    assert busy._is_worth_compiling(1)
    assert not idle._is_worth_compiling(1)
