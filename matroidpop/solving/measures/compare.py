"""`compare`: our answer beside a random serial dictatorship, a rank-maximal solution and the least rank sum."""

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.comparison import Comparison, Row
from ...core.instance import Instance
from ...core.request import Request
from ...core.result import Result
from ..closest import closest
from ..offers import one_sided
from ..solve import graded
from ..task import Task
from .factor import factor_of
from .methods import least_rank_sum, rank_maximal, serial_dictatorship

OTHER_METHODS = "serial-dictatorship", "rank-maximal", "least-rank-sum"


def compare(request: Request) -> Comparison:
    """The time limit is that of `closest`, as all else is polynomial."""
    problem, seed = one_sided(request.problem, "compare"), request.seed or 0
    if (ours := closest(request)).status != "found":
        return Comparison(ours.status, problem, seed=seed, reason=ours.reason)
    prefs, instance, task = problem.preferences, problem.instance, Task(Request(problem))
    rank = np.where(prefs.left_out, instance.size + 1, prefs.ranks_from_one()[:, 0]).astype(np.int64)
    with Run() as run:
        others = (
            serial_dictatorship(instance, rank, np.random.default_rng(seed).permutation(instance.agents), run),
            rank_maximal(instance, rank, prefs.left_out, run),
            least_rank_sum(instance, rank, prefs.left_out, run),
        )
        results = {"closest" if ours.margin else "popular": ours}
        results |= {name: graded(task, task.contest(own, run), run) for name, own in zip(OTHER_METHODS, others)}
        rows = tuple(_row(method, results, instance, rank, run) for method in results)
    return Comparison("found", problem, rows, seed)


def _row(method: str, results: dict[str, Result], instance: Instance, rank: Array, run: Run) -> Row:
    result, solutions = results[method], {name: np.asarray(own.solution) for name, own in results.items()}
    solution = solutions.pop(method)
    ranks = rank[solution][~result.problem.preferences.left_out[solution]]

    def votes(first: Array, second: Array) -> int:
        return sum(int(np.maximum(layer.vote(first, second), 0).sum()) for layer in instance.layers)

    return Row(
        method,
        int(result.margin or 0),
        factor_of(instance, solution, run),
        first_choices=int((ranks == 1).sum()),
        left_out=instance.agents - len(ranks),
        mean_rank=float(ranks.mean()) if len(ranks) else None,
        votes={name: (votes(solution, other), votes(other, solution)) for name, other in solutions.items()},
        result=result,
    )
