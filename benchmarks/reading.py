"""Reading tables of 100,000 and 1,000,000 rows. Each measurement has a process of its own."""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import matroidpop as mp

from .timing import header, peak_megabytes, row, seconds, timed
from .workloads import uniform


def lines(layout, rows):
    if layout == "choices":
        yield "student,choice 1,choice 2,choice 3,choice 4,choice 5"
        yield from (
            f"s{a}," + ",".join(f"P{o}" for o in own)
            for a, own in enumerate(uniform(rows, rows // 10, length=5).tolist())
        )
    elif layout == "grid":
        yield "student,rank [A],rank [B],rank [C],rank [D],rank [E]"
        yield from (
            f"s{a}," + ",".join(map(str, own)) for a, own in enumerate((uniform(rows, 5, length=5) + 1).tolist())
        )
    else:
        yield "student,project,rank"
        for agent, own in enumerate(uniform(rows // 5, rows // 10, length=5).tolist()):
            yield from (f"s{agent},P{option},{rank}" for rank, option in enumerate(own, 1))


def run():
    header("Layout", "Time at 1,000,000 rows", "Growth from 100,000", "Memory", "Growth")
    with TemporaryDirectory() as folder:
        for layout in "choices", "grid", "long":
            path, measured = Path(folder, "table.csv"), []
            for rows in 100_000, 1_000_000:
                path.write_text("\n".join(lines(layout, rows)))
                child = subprocess.run([sys.executable, "-m", __name__, path], check=True, stdout=subprocess.PIPE)
                measured.append(json.loads(child.stdout))
            (time_before, memory_before), (time, memory) = measured
            row(
                layout, seconds(time), f"{time / time_before:.1f}", f"{memory:,.0f} MB", f"{memory / memory_before:.1f}"
            )


if __name__ == "__main__":
    before = peak_megabytes()
    time, _ = timed(lambda: mp.load(sys.argv[1]), 3, patience=30)
    print(json.dumps([time, peak_megabytes() - before]))
