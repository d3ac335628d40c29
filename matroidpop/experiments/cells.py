"""Values as the cells of a results file: JSON, but for plain text."""

import json
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..base.errors import ordered
from ..plugins.tables.escaping import escaped, unescaped
from .functions import steady_text


def cell_of(value: Any) -> str:
    if isinstance(value, str) and value.isprintable() and value_of(value) == value:
        return escaped(value)
    if type(value) is int:
        return str(Decimal(value))  # Python refuses to write an `int` of thousands of digits, as a count can be.
    return "" if value is None else json.dumps(value, default=_as_json)


def value_of(text: str) -> Any:
    try:
        return json.loads(text, parse_int=_whole)
    except (ValueError, RecursionError):
        return unescaped(text) or None


def _whole(digits: str) -> int:
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def as_stored(value: Any) -> Any:
    """The value as it will be read back."""
    return value_of(cell_of(value))


def _as_json(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return ordered(value) if isinstance(value, set | frozenset) else steady_text(value)
