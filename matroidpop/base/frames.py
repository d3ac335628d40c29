"""Recognising the tables of pandas, polars and pyarrow, without importing any of them."""

import sys
from typing import Any


def _is_instance(value: Any, module: str, *classes: str) -> bool:
    """An object of a library's class can exist only once that library has been imported."""
    library = sys.modules.get(module)
    return any(isinstance(value, getattr(library, name, ())) for name in classes)


def is_pandas_frame(value: Any) -> bool:
    return _is_instance(value, "pandas", "DataFrame")


def is_series(value: Any) -> bool:
    """Whether it is a Series of pandas, whose index makes it a mapping."""
    return _is_instance(value, "pandas", "Series")


def is_frame(value: Any) -> bool:
    is_polars = _is_instance(value, "polars", "DataFrame")
    return is_pandas_frame(value) or is_polars or _is_instance(value, "pyarrow", "Table", "RecordBatch")


def columns_of(frame: Any) -> list[tuple[Any, list[Any]]]:
    """Each column's name and values, in a frame of any of the three libraries."""
    if is_pandas_frame(frame):
        return [(name, values.tolist()) for name, values in frame.items()]
    if _is_instance(frame, "polars", "DataFrame"):
        return [(column.name, column.to_list()) for column in frame.get_columns()]
    return [(name, column.to_pylist()) for name, column in zip(frame.column_names, frame.columns)]


def whole_if_exact(value: Any) -> Any:
    """A float that is a whole number as an `int`. Frames turn integers into floats wherever a value is missing."""
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) <= 2**53
    return int(value) if is_whole else value
