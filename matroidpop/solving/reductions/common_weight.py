"""Dividing out what all weights have in common."""

from typing import Self

import numpy as np
from attrs import evolve, field, frozen

from ...base.arrays import Array
from ...core.instance import Instance
from .reduction import Reduction


@frozen(eq=False)
class CommonWeight(Reduction):
    """The weights are divided by their greatest common divisor, so that equal weights cost no more than none."""

    name = "common-weight"

    divisor: int = field(kw_only=True)

    @classmethod
    def of(cls, instance: Instance) -> Self | None:
        if not instance.agents or any(layer.weight.min() <= 1 for layer in instance.layers):
            return None
        divisor = least_vote(instance)
        if divisor == 1:
            return None
        layers = tuple(evolve(layer, weight=layer.weight // divisor) for layer in instance.layers)
        return cls(instance, evolve(instance, layers=layers), divisor=divisor)

    def margin(self, margin: int) -> int:
        return margin * self.divisor

    def levels(self, levels: Array) -> Array:
        return levels * np.int64(self.divisor)

    def reached(self, levels: Array) -> Array:
        return self.levels(levels)


def least_vote(instance: Instance) -> int:
    """Every margin is a multiple of this."""
    return int(np.gcd.reduce([np.gcd.reduce(layer.weight) for layer in instance.layers]))
