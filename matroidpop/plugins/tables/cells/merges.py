"""Giving every cell of a merge the value that its first cell holds."""

from typing import NamedTuple

import numpy as np

from ....base import limits
from ....base.arrays import Array
from .sheet import Sheet


class Cells(NamedTuple):
    """Filled cells, each with the code of its text."""

    row: Array
    column: Array
    code: Array


def with_merges(sheet: Sheet, numbers: Array, row: Array, column: Array, code: Array) -> Cells:
    """Fill the merged data cells, whose rows have these `numbers` in the sheet. Merged headings stay as they are."""
    key = row.astype(np.int64) << 32 | column
    width = int(sheet.column.max()) + 1
    total = 0
    keys = []
    codes = []
    for top, left, bottom, right in sheet.merged:
        rows = np.arange(*np.searchsorted(numbers, np.array([top, bottom + 1]).clip(0, 2**31 - 1)))
        if not len(rows) or numbers[rows[0]] != top or not 0 <= left < width:
            continue
        first = int(rows[0]) << 32 | left
        at = min(int(np.searchsorted(key, first)), len(key) - 1)
        if key[at] == first:
            columns = np.arange(left, min(right + 1, width))
            total += len(rows) * len(columns)
            limits.within(total, limits.WORKBOOK_CELLS, "merged cells")
            keys.append((rows[:, None] << 32 | columns).ravel())
            codes.append(np.full(len(keys[-1]), code[at]))
    key, kept = np.unique(np.concatenate([*keys, key]), return_index=True)
    return Cells(
        (key >> 32).astype(np.int32), (key & 0xFFFFFFFF).astype(np.int32), np.concatenate([*codes, code])[kept]
    )
