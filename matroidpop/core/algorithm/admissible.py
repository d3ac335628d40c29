"""Admissible elements: those `e` with `level(e) >= level(f) + w(f, e)` for every `f` of the same owner."""

import numpy as np

from ...base.arrays import Array
from ...compiled.admissible import mark_all, mark_all_by_ranking, need_all
from ..margins import Margins

TINY = 30  # elements; for so few, the definition is faster than a kernel's call


def admissible(margins: Margins, levels: Array) -> Array:
    """A mask of the admissible elements."""
    mask = np.empty(len(levels), bool)
    update_admissible(margins, levels, np.zeros(0, bool), mask)
    return mask


def update_admissible(margins: Margins, levels: Array, changed: Array, mask: Array) -> None:
    """Mend that mask, after the levels have changed where `changed` is true."""
    if len(levels) > TINY:
        (mark_all_by_ranking if margins.has_one_ranking else mark_all)(
            margins.votes, levels, changed, mask, size=len(levels)
        )
        return
    level = levels.tolist()
    mask[:] = [height >= max([level[f] + vote for f, vote in votes]) for height, votes in zip(level, margins.as_lists)]


def needs(margins: Margins, levels: Array) -> Array:
    """Per element `e`, the largest `levels[f] + w(f, e)`: the level that it would need."""
    need = np.empty(len(levels), np.int64)
    need_all(margins.votes, levels, need, np.empty(len(levels), np.int32), size=len(levels))
    return need
