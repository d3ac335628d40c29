"""Whole processes with no compiled kernel cached: importing, a small solve, and the first large one."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .reading import lines
from .timing import header, row, seconds, timed


def run():
    _small()
    _first_large()
    _in_advance()


def _small():
    header("Work", "Time", "Beside `import numpy`")
    with TemporaryDirectory() as folder:
        Path(folder, "small.csv").write_text("\n".join(lines("choices", 500, 50)).rsplit("\ns50,", 1)[0])

        def time(*arguments):
            options = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": folder}, "capture_output": True}
            took, done = timed(lambda: subprocess.run([sys.executable, *arguments], check=False, **options), 15)
            assert done.returncode in (0, 1) and b"Traceback" not in done.stderr
            return took

        numpy = time("-c", "import numpy")
        for name, arguments in (
            ("`import matroidpop`", ("-c", "import matroidpop")),
            ("The same, and every public name", ("-c", "from matroidpop import *")),
            ("Solving a 50-agent file", ("-m", "matroidpop", "solve", "small.csv")),
        ):
            took = time(*arguments)
            row(name, seconds(took), f"{took / numpy:.2f}")


def _first_large():
    print()
    header("A file of 100,000 rows", "First run", "Later runs", "A trivial numba process", "Extra wait beside it")
    trivial = "-c", "import numba; numba.njit(lambda x: x + 1)(1)"
    solve = "-m", "matroidpop", "solve", "large.csv"
    for answer, options in ("found", 150_000), ("none", 60_000):
        first, later, other = map(min, zip(*(_three_runs(options, solve, solve, trivial) for _ in range(3))))
        row(answer, seconds(first), seconds(later), seconds(other), f"{(first - later) / other:.1f}")


def _in_advance():
    print()
    header("In one empty cache, in this order", "Time", "Beside the last")
    solve = "solve", "large.csv"
    with TemporaryDirectory() as folder:
        Path(folder, "large.csv").write_text("\n".join(lines("choices", 100_000, 60_000)))
        keys = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": folder}, "capture_output": True}
        commands = (*solve, "--time-limit", "1"), ("compile",), solve, solve
        runs = [
            timed(lambda c=c: subprocess.run([sys.executable, "-m", "matroidpop", *c], **keys), 1) for c in commands
        ]
    assert [done.returncode for _, done in runs] == [3, 0, 1, 1] and b"compiling" not in runs[2][1].stderr
    for command, (took, _) in zip(commands, runs):
        row(f"`{' '.join(command)}`", seconds(took), f"{took / runs[-1][0]:.1f}")


def _three_runs(options, *commands):
    with TemporaryDirectory() as folder:
        Path(folder, "large.csv").write_text("\n".join(lines("choices", 100_000, options)))
        keys = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": folder}, "capture_output": True}
        runs = [timed(lambda own=own: subprocess.run([sys.executable, *own], **keys), 1) for own in commands]
    assert [b"compiling" in done.stderr for _, done in runs] == [True, False, False]
    return [took for took, _ in runs]
