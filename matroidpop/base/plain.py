"""Values as JSON can hold them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .errors import InputError


def plain(value: Any) -> Any:
    """A value as JSON can hold it. Labels other than text and numbers become text."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list):
        return [item if type(item) in (str, int) else plain(item) for item in value]
    if isinstance(value, Mapping):
        converted = {plain(key): plain(item) for key, item in value.items()}
        if len(set(map(str, converted))) < len(value):
            raise InputError("two different names would be written as the same text")
        return converted
    return str(value)
