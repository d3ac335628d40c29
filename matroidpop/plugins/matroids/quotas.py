"""The matroid of minimums and capacities on nested sets."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base.errors import InputError, integer
from ...base.limits import OPTIONS
from ...core.forms.quota_matroid import QuotaSet
from ...core.forms.quota_tree import QuotaTree
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid
from .laminar import in_nesting_order, nest, read_blocks, with_leaves


class Quotas(Matroid):
    """Minimums and capacities on nested sets. The bases are the sets of a given size that meet every bound.

    Parameters
    ----------
    blocks : sequence
        Each is `{"elements": [...], "minimum": m, "capacity": n}`, where either bound may be left out.
    rank : int
        The size of the bases.

    Raises
    ------
    InputError
        If two blocks are neither nested nor disjoint, or no set of that size meets the bounds.

    Examples
    --------
    >>> teams = Quotas([{"elements": ["a", "b"]}, {"elements": ["c", "d"], "minimum": 1}], rank=2)
    >>> teams.is_independent("ac"), teams.is_independent("ab")
    (True, False)
    """

    trusted = True

    def __init__(self, blocks: Sequence[Any], rank: int) -> None:
        self._size = integer(rank, "matroid.rank", 0, OPTIONS)
        ground, self._blocks = read_blocks(blocks, required=[], optional=["minimum", "capacity"])
        super().__init__(ground)
        elements = np.arange(len(ground), dtype=np.int32)
        tree = with_leaves(nest(self._blocks, len(ground)), np.ones_like(elements), elements)
        minimum = [0] * (len(ground) + 1) + [self._blocks[at].minimum for at in in_nesting_order(self._blocks)] + [0]
        self._tree = QuotaTree.of(tree, np.array(minimum, np.int64), self._size)
        if self._tree.is_void or len(self.greedy(self.ground)) < self._size:
            raise InputError(f"matroid: no {self._size:,} of its elements meet the bounds of all the blocks")

    def _description(self) -> dict[str, Any]:
        blocks = [
            {"elements": [self.ground[e] for e in block.members], "minimum": block.minimum, "capacity": block.capacity}
            for block in self._blocks
        ]
        return {"type": "quotas", "blocks": blocks, "rank": self._size}

    def _quota_tree(self) -> QuotaTree:
        return self._tree

    def independent_set(self) -> IndependentSet:
        return QuotaSet(self._tree, self.position)
