"""Dropping the elements that no solution has."""

from typing import Self

import numpy as np

from ...base.arrays import FAR, Array
from ...core.instance import Instance
from .reduction import Reduction

FEW_ELEMENTS = 1000  # On up to so many, loops cost less than dropping them does.
WORTHWHILE_SHARE = 0.5  # Dropping pays once more than this share of the elements are loops.


class WithoutLoops(Reduction):
    """Loops are dropped. Utilities, fixed agents and closed houses make them, and each would slow every round."""

    name = "loops"

    @classmethod
    def of(cls, instance: Instance) -> Self | None:
        if instance.size <= FEW_ELEMENTS or instance.tree is None:
            return None
        is_loop = instance.matroid.loops()
        if np.count_nonzero(is_loop) <= WORTHWHILE_SHARE * instance.size:
            return None
        kept = np.flatnonzero(~is_loop)
        rest = instance.restricted(kept)
        return cls(instance, rest, kept) if rest.sizes.all() else None

    def levels(self, levels: Array) -> Array:
        """A loop goes so low that it blocks nothing. Against a given solution, two votes differ by up to 2W."""
        bound = max(layer.bound for layer in self.before.layers)
        return self._spread(levels, int(levels.min(initial=FAR)) - 2 * bound)
