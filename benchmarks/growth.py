"""Time and memory at ten times the size. Each measurement has a process of its own.

Writes docs/figures/scaling.png.
"""

import json
import subprocess
import sys
import tracemalloc
from pathlib import Path

from .timing import checked, header, peak_megabytes, row, seconds, timed
from .workloads import MAIN

FIGURE = Path(__file__).parents[1] / "docs/figures/scaling.png"


def measure(index, agents, side):
    """Memory is the most that the call has allocated at once, traced in a run of its own."""
    workload = MAIN[index][1]
    workload(500)[0]()
    ours, baseline = workload(agents)
    work = ours if side == "ours" else baseline()
    time, result = timed(work, 7, patience=3)
    peak = peak_megabytes()
    tracemalloc.start()
    work()
    memory = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return {"time": time, "memory": memory, "peak": peak, "status": checked(result) if side == "ours" else ""}


def _in_a_process(*arguments):
    command = [sys.executable, "-m", "benchmarks.growth", json.dumps(arguments)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def run():
    from matplotlib.figure import Figure

    header("Work", "Agents", "Time", "Growth", "scipy's", "Memory", "Growth", "scipy's", "Process peak")
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axis = figure.subplots()
    for index, (name, _, agents) in enumerate(MAIN[:4]):
        sizes = agents // 10, agents, agents * 10
        _, small, large = ours = [_in_a_process(index, size, "ours") for size in sizes]
        theirs = [_in_a_process(index, size, "scipy") for size in sizes]
        cells = []
        for key, show in ("time", seconds), ("memory", "{:,.0f} MB".format):
            growth = (f"{b[key] / a[key]:.1f}" if a[key] else "n/a" for a, b in ((small, large), theirs[1:]))
            cells += [f"{show(small[key])} to {show(large[key])}", *growth]
        row(name, f"{sizes[1]:,} to {sizes[2]:,}", *cells, f"{small['peak']:,.0f} MB to {large['peak']:,.0f} MB")
        (line,) = axis.loglog(sizes, [point["time"] for point in ours], "o-", label=name)
        axis.loglog(sizes, [point["time"] for point in theirs], ":", color=line.get_color())
    axis.set(xlabel="agents", ylabel="seconds", title="A whole solve (solid) and one pass of scipy (dotted)")
    axis.grid(alpha=0.25)
    figure.legend(loc="outside right center", frameon=False, fontsize=8)
    figure.savefig(FIGURE, dpi=150)


if __name__ == "__main__":
    print(json.dumps(measure(*json.loads(sys.argv[1]))))
