"""From file to file, beside pandas; and files of an awkward shape. Each measurement is a whole process."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from .timing import header, row, seconds
from .workloads import uniform

ROWS = 1_000_000
PANDAS = "import sys, pandas as pd; [pd.factorize(cells) for _, cells in pd.read_csv(sys.argv[1]).items()]"
# A child's peak memory starts at its parent's, so the parent is this small program.
MEASURE = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def lines(layout, rows, options):
    if layout == "choices":
        yield "student,choice 1,choice 2,choice 3,choice 4,choice 5"
        yield from (
            f"s{a}," + ",".join(f"P{o}" for o in own) for a, own in enumerate(uniform(rows, options, length=5).tolist())
        )
    elif layout == "grid":
        yield "student,rank [A],rank [B],rank [C],rank [D],rank [E]"
        yield from (
            f"s{a}," + ",".join(map(str, own)) for a, own in enumerate((uniform(rows, 5, length=5) + 1).tolist())
        )
    else:
        yield "student,project,rank"
        for agent, own in enumerate(uniform(rows // 5, options, length=5).tolist()):
            yield from (f"s{agent},P{option},{rank}" for rank, option in enumerate(own, 1))


def process(*arguments):
    """Its time, and its peak memory in megabytes."""
    measured = subprocess.check_output([sys.executable, "-c", MEASURE, sys.executable, *arguments])
    return tuple(map(float, measured.split()))


def in_turn(first, second, repeats=3):
    """The best of each, run alternately so that both meet the same load."""
    return map(min, zip(*((process(*first), process(*second)) for _ in range(repeats))))


def run():
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        out = Path(folder, "out.csv")
        solve = "-m", "matroidpop", "solve", path, "-o", out
        header("Layout", "Options", "`solve FILE -o out.csv`", "pandas", "Ratio", "Peak memory")
        for layout, options, more in (
            ("choices", 1_500_000, ()),
            ("grid", 5, ("--capacity", str(ROWS // 4))),
            ("long", 300_000, ()),
        ):
            path.write_text("\n".join(lines(layout, ROWS, options)))
            (ours, memory), (theirs, _) = in_turn((*solve, *more), ("-c", PANDAS, path))
            row(layout, f"{options:,}", seconds(ours), seconds(theirs), f"{ours / theirs:.1f}", f"{memory:,.0f} MB")

        print()
        header("File", "`solve FILE -o out.csv`", "Beside a file of 50 agents")
        path.write_text("\n".join(lines("choices", 50, 100)))
        for name, awkward in ("10,000 headings", _wide(folder)), ("A stray cell in row 1,000,000", _far(folder)):
            (ours, _), (small, _) = in_turn(("-m", "matroidpop", "solve", awkward, "-o", out), solve)
            row(name, seconds(ours), f"{ours / small:.1f}")


def _wide(folder):
    rows = [["student", *(f"choice {n}" for n in range(1, 10_001))], ["s", *(f"P{n}" for n in range(10_000))]]
    (path := Path(folder, "wide.csv")).write_text("\n".join(map(",".join, rows)))
    return path


def _far(folder):
    with xlsxwriter.Workbook(path := Path(folder, "far.xlsx")) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(lines("choices", 50, 100)):
            sheet.write_row(number, 0, line.split(","))
        sheet.write("G1", "comments"), sheet.write("G1000000", "stray")
    return path
