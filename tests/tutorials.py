"""Run the tutorials as a reader would: `python tests/tutorials.py`, with the installed command, in an empty folder."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
TUTORIALS = "spreadsheets", "first-matroid", "first-experiment"


def run(name):
    blocks = re.findall(r"```(python|sh)\n(.*?)```", (ROOT / f"docs/{name}.md").read_text(encoding="utf-8"), re.DOTALL)
    assert blocks, name
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder, "examples"))
        Path(folder, "tutorial.py").write_text("\n".join(code for kind, code in blocks if kind == "python"), "utf-8")
        lines = [line for kind, code in blocks if kind == "sh" for line in code.splitlines()]
        for line in ["python tutorial.py", *lines]:
            done = subprocess.run(line, shell=True, cwd=folder, env=environment, capture_output=True, text=True)
            is_a_verdict = done.returncode == 1 and line.startswith("matroidpop verify")
            assert done.returncode == 0 or is_a_verdict, f"{name}: {line}\n{done.stderr}"


if __name__ == "__main__":
    for tutorial in TUTORIALS:
        run(tutorial)
