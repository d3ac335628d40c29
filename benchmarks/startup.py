"""Importing, and a small solve from the command line with no compiled kernel cached."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .reading import lines
from .timing import header, row, seconds, timed


def run():
    header("Work", "Time", "Beside `import numpy`", "Target")
    with TemporaryDirectory() as folder:
        Path(folder, "small.csv").write_text("\n".join(lines("choices", 500, 50)).rsplit("\ns50,", 1)[0])

        def time(*arguments):
            options = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": folder}, "capture_output": True}
            took, done = timed(lambda: subprocess.run([sys.executable, *arguments], check=False, **options), 15)
            assert done.returncode in (0, 1) and b"Traceback" not in done.stderr
            return took

        numpy = time("-c", "import numpy")
        for name, arguments, target in (
            ("`import matroidpop`", ("-c", "import matroidpop"), 1.5),
            ("The same, and every public name", ("-c", "from matroidpop import *"), ""),
            ("Solving a 50-agent file", ("-m", "matroidpop", "solve", "small.csv"), 4),
        ):
            took = time(*arguments)
            row(name, seconds(took), f"{took / numpy:.2f}", target)
