"""A pandas DataFrame's cells."""

from collections import defaultdict
from itertools import count
from typing import Any

import numpy as np

from ....base import limits
from ....loading.files import Frame
from .contents import as_text
from .sheet import Sheet


def read_frame(source: Frame) -> Sheet:
    """The index is the first column, unless it only counts the rows. Rows are numbered as `to_csv` would."""
    import pandas as pd

    frame = source.data
    limits.within(frame.size, limits.CELLS, f"{source}: cells")
    counts_rows = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index.dtype)
    levels = [] if counts_rows and not _holds_ids(frame.index) else range(frame.index.nlevels)
    series = [frame.index.get_level_values(level) for level in levels] + [values for _, values in frame.items()]
    depth = 0 if isinstance(frame.columns, pd.RangeIndex) and not levels else frame.columns.nlevels
    headings = [(None,) * (depth - 1) + (frame.index.names[level],) for level in levels]
    headings += [heading if depth > 1 else (heading,) for heading in frame.columns]

    codes: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
    grid = np.zeros((depth + len(frame), len(series)), np.int32)
    for column, (heading, values) in enumerate(zip(headings, series)):
        grid[:depth, column] = [codes[_heading(text)] for text in heading[:depth]]
        try:
            found, distinct = pd.factorize(values)
        except TypeError:  # lists in cells
            found, distinct = pd.factorize(values.map(_listed, na_action="ignore"))
        known = [*(codes[_listed(value)] for value in distinct.tolist()), 0]  # a missing value is found at -1
        grid[depth:, column] = np.array(known)[found]
    rows, columns = (indices.astype(np.int32) for indices in np.nonzero(grid))
    return Sheet(str(source), list(codes), rows + 1, columns, grid[rows, columns], header_rows=depth or None)


def _holds_ids(index: Any) -> bool:
    """Filtering and sorting leave row numbers in any order, but seldom far above the number of rows."""
    return len(index) > 0 and index.min() > max(100, 10 * len(index))


def _heading(value: Any) -> str:
    text = "" if value is None or value != value else as_text(value)
    return "" if text.startswith("Unnamed: ") else text


def _listed(value: Any) -> str:
    """A list in a cell is a ranking, and a list within it a tie."""
    if not isinstance(value, list | tuple | np.ndarray):
        return as_text(value)
    ties = (" = ".join(map(as_text, tie)) if isinstance(tie, list) else as_text(tie) for tie in value)
    return "".join(f"{tie} > " for tie in ties)
