"""Breaking ties by lot."""

from typing import Self

import numpy as np

from ...base.arrays import Array
from ...core.instance import Instance
from .reduction import Reduction


class Shuffle(Reduction):
    """The agents, and the elements within each tie, are put in the order that a seed draws."""

    name = "shuffle"

    @classmethod
    def by_seed(cls, instance: Instance, seed: int) -> Self:
        shuffled, elements = instance.shuffled(np.random.default_rng(seed))
        return cls(instance, shuffled, elements)

    def solution(self, solution: Array) -> Array:
        return np.sort(self.renumbered(solution))
