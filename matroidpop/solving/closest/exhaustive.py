"""The least margin of a tiny problem, from a list of all its solutions. Its time does not depend on the weights."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import FAR
from ...base.run import Run
from ...core.instance import Instance
from ..backtracking import all_solutions
from ..rivals import Contest, contest
from ..task import Task

MOST_CHOICES = 150_000  # of one element per agent


def is_tiny(instance: Instance) -> bool:
    return bool(np.log(instance.sizes).sum() <= np.log(MOST_CHOICES))


def ever_better(task: Task, best: Contest, run: Run) -> Iterator[Contest]:
    """Yield solutions of falling margin, below that of `best`. After the last, none has less.

    Each rival that is met bounds every solution's margin from below, so few solutions need their own best rival.
    """
    instance = task.instance
    tried = best
    solutions = all_solutions(instance, run, task.allowed)
    every = np.arange(instance.size)
    bounds = np.full(len(solutions), -FAR)
    while True:
        for layer, margins in enumerate(instance.layers):
            votes = margins.vote(tried.rival(layer)[instance.owner], every)
            bounds = np.maximum(bounds, votes[solutions].sum(axis=1))
        solutions = solutions[bounds < best.margin]
        bounds = bounds[bounds < best.margin]
        if not len(solutions):
            return
        tried = contest(instance, solutions[bounds.argmin()].copy(), run)
        if tried.margin < best.margin:
            best = tried
            yield best
