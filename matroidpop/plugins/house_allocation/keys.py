"""The keys of a house allocation document, checked, and still in the user's names."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from ...base.arrays import Array, first_true
from ...base.errors import InputError, label, labels, mapping, quote, record
from ...hookspecs import Document, Key
from ..matroids.laminar import UNLIMITED, capacity
from ..stated import ranked_options
from .fitting import fit
from .quotas import fit_fixed, fit_minimums, fit_quotas

CAPACITIES = Key(
    "capacities",
    "BOOK.xlsx#SHEET or '#SHEET' names a sheet",
    "FILE",
    read="capacities",
    fit=fit,
    is_shared=True,
    lists_options=True,
)
MINIMUMS = Key("minimums", "the least that options get: one number, or JSON", fit=fit_minimums)
KEYS = (
    CAPACITIES,
    Key("groups", "sets of options with a shared capacity or minimum", "FILE", read="groups", is_shared=True),
    MINIMUMS,
    Key("fixed", "a table of agents and the options that they are placed in", "FILE", read="fixed", fit=fit_fixed),
    Key("unlisted", "agents accept the options that they did not list, tied last", "last"),
)
SHORTHANDS = (
    Key("capacity", "of every option that has no other", "N"),
    Key("minimum", "the least that every option gets, unless --capacities gives its own", "N"),
    Key("fix", "place agent A in O beforehand", "A=O", repeats=True),
    Key(
        "quotas",
        "a table of option, category, minimum and maximum",
        "FILE",
        read="quotas",
        fit=fit_quotas,
        is_shared=True,
    ),
)
PER_HOUSE = ("capacities", "minimums")


def checked_keys(document: Document) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for key in filter(document.__contains__, map(str, KEYS)):
        value = document[key]
        if key in PER_HOUSE:
            is_numbered = isinstance(document["agents"], np.ndarray) or not isinstance(value, list | tuple | np.ndarray)
            given[key] = per_house(value, key, None if is_numbered else ranked_options(document["agents"]))
        elif key == "groups":
            given[key] = {name: _group(group, f"groups[{quote(name)}]") for name, group in mapping(value, key).items()}
        elif key == "fixed":
            given[key] = {agent: label(house, f"fixed[{quote(agent)}]") for agent, house in mapping(value, key).items()}
        elif isinstance(value, str) and value == "last":
            given[key] = value
        else:
            raise InputError(f"unlisted: expected 'last', got {quote(value)}; without it, such houses are unacceptable")
    return given


def named_houses(given: Mapping[str, Any]) -> Iterator[Any]:
    for key in PER_HOUSE:
        yield from given[key] if isinstance(given.get(key), dict) else ()
    for group in given.get("groups", {}).values():
        yield from group["houses"]
    yield from given.get("fixed", {}).values()


def per_house(value: Any, key: str, names: Collection[Any] | None) -> int | dict[Any, int] | Array:
    """Read one number, a mapping or a list as a number per house.

    `names` are the houses, unless an array numbers them.
    """
    if isinstance(value, Mapping):
        return {label(house, key): capacity(number, f"{key}[{quote(house)}]") for house, number in value.items()}
    if not isinstance(value, list | tuple | np.ndarray):
        return capacity(value, key)
    return _array(value, key) if names is None else _by_number(_array(value, key), key, names)


def _array(value: Any, key: str) -> Array:
    if not isinstance(value, np.ndarray):
        return np.array([capacity(entry, f"{key}[{house}]") for house, entry in enumerate(value)], np.int64)
    if value.ndim != 1 or value.dtype.kind not in "iu" or np.ma.is_masked(value):
        raise InputError(f"{key}: expected one whole number per house, got {value.dtype} of shape {value.shape}")
    house = first_true(value < 0)
    if house is not None:
        capacity(value[house], f"{key}[{house}]")
    return np.minimum(np.asarray(value).astype(np.uint64), UNLIMITED).astype(np.int64)


def _by_number(numbers: Array, key: str, ranked: Collection[Any]) -> dict[Any, int]:
    """Read a list as a mapping from house numbers.

    An array's problem is stored so, and JSON may have made them text.
    """
    spelt = str if ranked and all(isinstance(house, str) for house in ranked) else int
    given = {spelt(house): number for house, number in enumerate(numbers.tolist())}
    house = next((house for house in ranked if house not in given), None)
    if house is not None:
        raise InputError(
            f"{key}: a list is for houses numbered from 0, and has no entry for {quote(house)}; "
            "give a mapping from houses to numbers"
        )
    return given


def _group(value: Any, place: str) -> dict[str, Any]:
    record(value, place, ["houses"], ["capacity", "minimum", "agents"])
    if "capacity" not in value and "minimum" not in value:
        raise InputError(f"{place}: the key 'capacity' is missing; a group needs that, or 'minimum', or both")
    checks = {"houses": labels, "agents": labels, "minimum": capacity, "capacity": capacity}
    return {key: check(value[key], f"{place}.{key}") for key, check in checks.items() if key in value}
