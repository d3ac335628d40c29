"""The most probable solution of a small component, by trying every one that could be popular."""

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.instance import Instance
from ..backtracking import all_solutions
from .incumbent import Incumbent
from .random_votes import gains

MOST_CHOICES = 3_000_000  # of one element per agent


def is_small(instance: Instance) -> bool:
    return bool(np.log(instance.sizes).sum() <= np.log(MOST_CHOICES))


def try_all(incumbent: Incumbent, run: Run) -> None:
    """A rival that beats one solution whatever is drawn does the same to many others, which are dropped with it."""
    instance = incumbent.instance
    margins = instance.margins
    solutions = all_solutions(instance, run)
    weight = margins.weight[instance.owner]

    def least_votes(rival: Array, held: Array) -> Array:
        ranked = np.sign(margins.ranks[held] - margins.ranks[rival]).min(axis=1) * weight
        return np.where(margins.flat_tables[0][instance.owner] < 0, ranked, margins.vote(rival, held))

    every = np.arange(instance.size)
    while len(solutions):
        run.check()
        solution = solutions[0]
        solutions = solutions[1:]
        rival, gain = gains(instance, least_votes(every, solution[instance.owner]), solution, run)
        if gain.sum() > 0:
            solutions = solutions[least_votes(rival[instance.owner], every)[solutions].sum(axis=1) <= 0]
        else:
            incumbent.offer(solution, run)
