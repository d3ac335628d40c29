"""The cells of a table of pandas, polars or pyarrow."""

import json
import sys
from collections import defaultdict
from collections.abc import Set
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ....base import limits
from ....base.arrays import Array, numbered
from ....base.errors import InputError, ordered, quote
from ....base.frames import columns_of, is_pandas_frame
from ....loading.files import Frame
from .contents import as_text
from .sheet import Sheet

_Collection = list | tuple | set | frozenset | np.ndarray


class _Column(NamedTuple):
    heading: tuple[Any, ...]
    #: The column's values, of which each may stand for many cells.
    values: list[Any]
    #: Per row, the index of its value, or -1 if that is missing.
    found: Array


def read_frame(source: Frame, *, is_grid: bool = False) -> Sheet:
    """Rows are numbered as they would be in a CSV file of the frame."""
    frame = source.data
    limits.within(frame.shape[0] * frame.shape[1], limits.CELLS, f"{source}: cells")
    if is_pandas_frame(frame):
        depth, frame_columns = _pandas_columns(frame, is_grid=is_grid)
    else:
        depth = 1
        frame_columns = [_Column((name,), *_factorized(values)) for name, values in columns_of(frame)]
    codes: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
    lists: dict[str, list[list[str]]] = {}
    grid = np.zeros((depth + len(frame), len(frame_columns)), np.int32)
    for number, column in enumerate(frame_columns):
        grid[:depth, number] = [codes[_heading(text)] for text in column.heading[:depth]]
        try:
            known = [codes[_text(value, lists)] for value in column.values]
        except InputError as error:
            raise InputError(f"{source}, column {number + 1}: {error}") from None
        grid[depth:, number] = np.array([*known, 0])[column.found]
    rows, columns = (indices.astype(np.int32) for indices in np.nonzero(grid))
    return Sheet(
        str(source), list(codes), rows + 1, columns, grid[rows, columns], header_rows=depth or None, lists=lists
    )


def _factorized(values: list[Any]) -> tuple[list[Any], Array]:
    try:
        distinct, found = numbered(values)
    except TypeError:  # The cells hold lists, which cannot be hashed.
        return values, np.arange(len(values))
    return distinct, np.array(found, np.int64)


def _pandas_columns(frame: Any, *, is_grid: bool) -> tuple[int, list[_Column]]:
    """Return the number of heading rows, and the columns. The index comes first, unless it only counts the rows.

    The labels 0, 1, 2 and so on are no headings, except in a table of numbers that is known to be a grid.
    """
    import pandas as pd

    counts_rows = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index.dtype)
    levels = [] if counts_rows and not _holds_ids(frame.index) else range(frame.index.nlevels)
    series = [frame.index.get_level_values(level) for level in levels] + [values for _, values in frame.items()]
    is_unlabelled = isinstance(frame.columns, pd.RangeIndex) and list(frame.columns) == list(range(frame.shape[1]))
    is_numbers = is_grid and all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
    depth = 0 if is_unlabelled and not levels and not is_numbers else frame.columns.nlevels
    headings = [(None,) * (depth - 1) + (frame.index.names[level],) for level in levels]
    headings += [heading if depth > 1 else (heading,) for heading in frame.columns]
    columns = []
    for heading, values in zip(headings, series):
        try:
            found, distinct = pd.factorize(values)
            columns.append(_Column(heading, distinct.tolist(), found))
        except (TypeError, NotImplementedError):  # The cells hold lists, which cannot be hashed.
            columns.append(_Column(heading, values.tolist(), np.arange(len(values))))
    return depth, columns


def _holds_ids(index: Any) -> bool:
    """Filtering and sorting leave row numbers in any order, but seldom far above the number of rows."""
    return len(index) > 0 and index.min() > max(100, 10 * len(index))


def _heading(value: Any) -> str:
    text = "" if _is_missing(value) else as_text(value)
    return "" if text.startswith("Unnamed: ") else text


def _is_missing(value: Any) -> bool:
    if isinstance(value, str | _Collection):
        return False
    pandas = sys.modules.get("pandas")
    return value is None or (value != value if pandas is None else pandas.isna(value) is True)


def _text(value: Any, lists: dict[str, list[list[str]]]) -> str:
    """A cell's text. A list is a ranking and a set is a tie; their tie classes are noted in `lists`."""
    if not isinstance(value, _Collection):
        return "" if _is_missing(value) else as_text(value)
    ties = [tie for item in ([value] if isinstance(value, Set) else _items(value)) if (tie := _tie(item))]
    if ties:
        text = json.dumps([tie if len(tie) > 1 else tie[0] for tie in ties], ensure_ascii=False)
        lists[text] = ties
    return text if ties else ""


def _items(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray):
        return np.atleast_1d(value).tolist()
    return ordered(value) if isinstance(value, Set) else list(value)


def _tie(item: Any) -> list[str]:
    members = _items(item) if isinstance(item, _Collection) else [item]
    if any(isinstance(member, _Collection | dict) or "\0" in str(member) for member in members):
        raise InputError(f"a list holds names, or ties of names, but one has {quote(item)}")
    return [as_text(member) for member in members if not _is_missing(member)]
