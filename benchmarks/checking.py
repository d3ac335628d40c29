"""Checking an answer beside finding it. For a "none", that includes building the refutation."""

import matroidpop as mp

from .hard_cases import with_weights
from .timing import checked, header, row, seconds, timed
from .two_sided import market
from .workloads import MAIN, uniform


def _market(goal, model):
    def workload(agents):
        document = market(agents, goal, model)
        return lambda: mp.solve(mp.load(document)), None

    return workload


def _weighted(agents):
    problem = mp.house_allocation(with_weights(uniform(agents, agents)))
    return lambda: mp.solve(problem), None


def run():
    header("Work", "Agents", "Answer", "Solving", "Checking", "Ratio")
    markets = [(f"Two-sided, dominant, {m}", _market("dominant", m), 100_000) for m in ("single", "uncertain")]
    for name, workload, agents in *MAIN, ("House allocation, distinct weights", _weighted, 5000), *markets:
        checked(workload(500)[0]())
        solve = workload(agents)[0]
        solving = []
        checking = []
        while len(solving) < 5 and max(solving, default=0) < 5:  # in turn, and each check of a fresh result
            took, result = timed(solve, 1)
            solving.append(took)
            checking.append(timed(lambda result=result: checked(result), 1)[0])
        ratio = f"{min(checking) / min(solving):.2g}"
        row(name, f"{agents:,}", result.status, seconds(min(solving)), seconds(min(checking)), ratio)
