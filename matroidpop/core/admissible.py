"""Admissible elements: those `e` with `level(e) >= level(f) + w(f, e)` for every `f` of the same owner."""

import numpy as np

from ..base.arrays import Array
from ..compiled.admissible import mark_all, need_all
from .margins import Margins


def admissible(margins: Margins, levels: Array) -> Array:
    """A mask of the admissible elements."""
    mask = np.empty(len(levels), bool)
    mark_all(margins.votes, levels, mask, size=len(levels))
    return mask


def needs(margins: Margins, levels: Array) -> Array:
    """Per element `e`, the largest `levels[f] + w(f, e)`: the level that it would need."""
    need = np.empty(len(levels), np.int64)
    need_all(margins.votes, levels, need, np.empty(len(levels), np.int32), size=len(levels))
    return need
