"""`compare`: our answer beside a random serial dictatorship, a rank-maximal solution and the least rank sum."""

from collections.abc import Callable
from fractions import Fraction
from time import monotonic

import numpy as np
from attrs import evolve

from ...base.arrays import Array
from ...base.run import OVERTIME, Run, Stopped
from ...core.instance import Instance
from ...model.comparison import Comparison, Row
from ...model.request import Request
from ...model.result import Result
from ..reasons import STOPPED, infeasibility
from ..solve import graded
from ..task import Task, matroid_problem
from .factor import factor_of
from .methods import least_rank_sum, rank_maximal, serial_dictatorship

OTHER_METHODS = "serial-dictatorship", "rank-maximal", "least-rank-sum"
LEAST_FOR_CLOSEST = 0.5  # seconds


def compare(request: Request, closest: Callable[[Request], Result]) -> Comparison:
    """The other methods are polynomial and go first. `closest` gets the time that they leave."""
    problem = matroid_problem(request.problem)
    seed = request.seed or 0
    prefs = problem.preferences
    instance = problem.instance
    task = Task.as_stated(problem)
    run = Run(request.time_limit)
    rank = np.where(prefs.left_out, instance.size + 1, prefs.ranks_from_one()[:, 0]).astype(np.int64)
    try:
        with Run(run.seconds_left + OVERTIME) as extra:
            reason = infeasibility(task, extra)
            if reason:
                return Comparison("infeasible", problem, seed=seed, reason=reason)
            others = (
                serial_dictatorship(instance, rank, np.random.default_rng(seed).permutation(instance.agents), extra),
                rank_maximal(instance, rank, prefs.left_out, extra),
                least_rank_sum(instance, rank, prefs.left_out, extra),
            )
            results = {
                name: graded(task, task.contest(solution, extra), extra)
                for name, solution in zip(OTHER_METHODS, others)
            }
            began = monotonic()
            factors = {
                name: factor_of(instance, np.asarray(result.solution), extra) for name, result in results.items()
            }
        # Our answer's factor will take about as long as those did.
        seconds = max(run.seconds_left - (monotonic() - began), LEAST_FOR_CLOSEST)
        ours = closest(evolve(request, time_limit=seconds))
        if ours.status != "found":
            return Comparison(ours.status, problem, seed=seed, reason=ours.reason)
        name = "closest" if ours.margin else "popular"
        results = {name: ours} | results
        with run.overtime() as extra:
            factors[name] = factor_of(instance, np.asarray(ours.solution), extra)
    except Stopped:
        return Comparison("unknown", problem, seed=seed, reason=STOPPED)
    rows = tuple(_row(method, results, factors[method], instance, rank) for method in results)
    return Comparison("found", problem, rows, seed)


def _row(method: str, results: dict[str, Result], factor: Fraction | float, instance: Instance, rank: Array) -> Row:
    result = results[method]
    solutions = {name: np.asarray(answer.solution) for name, answer in results.items()}
    solution = solutions.pop(method)
    ranks = rank[solution][~result.problem.preferences.left_out[solution]]

    def votes(first: Array, second: Array) -> int:
        return sum(int(np.maximum(layer.vote(first, second), 0).sum()) for layer in instance.layers)

    return Row(
        method,
        int(result.margin or 0),
        factor,
        first_choices=int((ranks == 1).sum()),
        left_out=instance.agents - len(ranks),
        mean_rank=float(ranks.mean()) if len(ranks) else None,
        votes={name: (votes(solution, other), votes(other, solution)) for name, other in solutions.items()},
        result=result,
    )
