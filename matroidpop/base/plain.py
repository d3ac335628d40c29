"""Values as JSON can hold them."""

from collections.abc import Callable, Hashable, Mapping
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from .errors import InputError, as_fraction, ordered

#: What a user calls an agent, an option or an element of a matroid.
Name: TypeAlias = Hashable
#: Each agent's option, or None; in a market with `left_capacities`, a list of options.
Assignment: TypeAlias = dict[Name, Name | list[Name]]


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
    return int(value) if isinstance(value, Integral) else str(value)


def plain_number(value: Any) -> Any:
    """A whole number of any type as an `int`. Any other value stays as it is."""
    exact = as_fraction(value)
    return value if exact is None or exact.denominator != 1 else exact.numerator


class Named(str):
    """A label that JSON cannot hold, such as a tuple. It is written as its text, and still equals the label."""

    label: Any

    def __new__(cls, label: Any) -> "Named":
        named = super().__new__(cls, label)
        named.label = label
        return named

    def __eq__(self, other: object) -> bool:
        return bool(self.label == (other.label if isinstance(other, Named) else other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.label)

    def __reduce__(self) -> tuple[Any, ...]:
        return Named, (self.label,)


def savable_name(label: Any) -> Any:
    label = label.item() if isinstance(label, np.generic) else label
    if label is None or isinstance(label, str | int | float):
        return label
    return int(label) if isinstance(label, Integral) else Named(label)


def savable(value: Any, is_name: Callable[[Any], bool] = lambda _: True) -> Any:
    """A fresh copy that `json.dumps` takes. An object that is neither data nor a name stays as it is."""
    if isinstance(value, Mapping):
        return {savable_name(key): savable(item, is_name) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return savable(value.tolist(), is_name)
    if isinstance(value, list | set):
        items = ordered(value) if isinstance(value, set) else value
        return [item if type(item) in (str, int) else savable(item, is_name) for item in items]
    if isinstance(value, np.generic | Integral) or (isinstance(value, Hashable) and is_name(value)):
        return savable_name(value)
    if isinstance(value, tuple | range | frozenset):
        return tuple(savable(set(value) if isinstance(value, frozenset) else list(value), is_name))
    return value
