"""Optimising over the solutions that given levels certify, or might.

Let levels certify a popular solution F. Any other popular solution ties with F, so it is a best
rival of F: it has the least total level too, and uses only *tight* elements. If it uses only
*admissible* ones, the same levels certify it.
"""

import numpy as np

from ...base.arrays import Array, dense_ranks, per_segment
from ...base.limits import VOTE_SUM, within
from ...base.run import Run
from ...core.algorithm.admissible import admissible
from ...core.instance import Instance, Outcome
from ..engines import heaviest_within


def describes_all(instance: Instance, outcome: Outcome) -> bool:
    """Do the outcome's levels certify every popular solution? docs/algorithms.md proves when."""
    return outcome.least and instance.free_exit and all(layer.is_ordinal for layer in instance.layers)


class OptimalFace:
    """Per layer, levels and a solution that they certify in that layer."""

    def __init__(
        self, instance: Instance, allowed: Array | None, levels: tuple[Array, ...], solutions: list[Array]
    ) -> None:
        self.instance = instance
        self.levels = levels
        self._solutions = solutions
        self._allowed = np.ones(instance.size, bool) if allowed is None else allowed
        # Only the order of levels matters for which solutions are lightest.
        heights = [level if np.ptp(level) <= 100 else dense_ranks(level) for level in levels]
        self.height: Array = np.sum(heights, axis=0)
        self.least_height = sum(int(height[solution].sum()) for height, solution in zip(heights, solutions))

    def admissible(self) -> Array:
        masks = [admissible(margins, levels) for margins, levels in zip(self.instance.layers, self.levels)]
        return np.logical_and.reduce([self._allowed, *masks])

    def tight(self) -> Array:
        mask = self._allowed
        for margins, levels, solution in zip(self.instance.layers, self.levels, self._solutions):
            mask = mask & (margins.against(solution) == levels[solution][self.instance.owner] - levels)
        return mask

    def best(self, usable: Array, run: Run, objective: "Objective | None" = None) -> Array | None:
        """The best solution of least total level in every layer that uses only these elements."""
        score = -self.height
        if objective is not None:
            within(objective.dominating * (int(np.abs(self.height).max()) + 1), VOTE_SUM, "the costs, combined")
            score = score * objective.dominating - objective.cost
        solution = heaviest_within(self.instance, usable, score, run)
        return solution if solution is not None and self.height[solution].sum() == self.least_height else None


class Objective:
    """One cost per element that puts `largest` first and the user's costs second."""

    def __init__(self, instance: Instance, costs: Array, left_out: Array | None) -> None:
        """`left_out` is a mask of those elements, if the solution is to be largest."""
        costs = costs - per_segment(np.minimum, costs, instance.start)[instance.owner]
        spread = sum(per_segment(np.maximum, costs, instance.start).tolist()) + 1
        within(spread * (instance.agents + 2), VOTE_SUM, "the agents times the total spread of the costs")
        self.cost: Array = costs if left_out is None else costs + left_out * spread
        #: One level outweighs any gain. The least total level is convex in the number placed, so each
        #: further agent placed costs a further level.
        self.dominating = spread if left_out is None else 2 * spread
        #: More than the totals of any two solutions can differ by.
        self.outweighing = spread if left_out is None else spread * (instance.agents + 1)

    def of(self, solution: Array) -> int:
        return int(self.cost[solution].sum())
