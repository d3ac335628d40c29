"""Fitting capacities and groups that were given apart to the options that agents rank."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..base.errors import InputError, counted, listing, quote, suggestion, warn
from .from_columns import Rankings
from .names import Lookup


def fit(document: dict[str, Any], files: Mapping[str, Any], default: int | None) -> None:
    """`files` says which of the two came from a file, and `default` is the capacity of the other options."""
    capacities = document.get("capacities")
    if default is not None and not isinstance(capacities, Mapping):
        document["capacities"], default = default, None
    if default is None and not files:
        return
    ranked = _Ranked(document)
    if isinstance(capacities, Mapping):
        document["capacities"] = capacities = _capacities(capacities, ranked, files.get("capacities"), default)
    if "groups" in files:
        known = Lookup(capacities if isinstance(capacities, Mapping) else (), "option")
        document["groups"] = _groups(document["groups"], ranked, known, files["groups"])


def options_of(document: Mapping[str, Any]) -> dict[Any, None]:
    """Those that agents rank, or in a market the agents on the right."""
    right = document.get("right")
    if isinstance(right, np.ndarray) and right.ndim > 1:
        return dict.fromkeys(range(right.shape[-2]))
    return dict.fromkeys(right) if isinstance(right, Mapping) else ranked_options(document.get("agents"))


def ranked_options(agents: Any) -> dict[Any, None]:
    if isinstance(agents, Rankings):
        return dict.fromkeys(agents.options)
    if isinstance(agents, np.ndarray):
        agents = {None: np.unique(agents[agents >= 0])}
    entries = agents.values() if isinstance(agents, Mapping) else ()
    return dict.fromkeys(option for entry in entries for option in _mentioned(entry))


class _Ranked:
    def __init__(self, document: Mapping[str, Any]) -> None:
        self.options = options_of(document)

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.options, "option")

    def spelling(self, name: Any) -> Any:
        return name if name in self.options or (label := self.lookup.get(str(name))) is None else label


def _mentioned(value: Any, depth: int = 0) -> Iterator[Any]:
    """The options in an entry that has not been validated yet."""
    if isinstance(value, Mapping):
        value = value.get("rankings", value.get("options", []))
    if isinstance(value, list | set | tuple | np.ndarray) and depth < 3:
        for item in value:
            if isinstance(item, list | set):
                yield from _mentioned(item, depth + 1)
            elif isinstance(item, str | int | tuple | np.integer):
                yield item


def _capacities(capacities: Mapping[Any, Any], ranked: _Ranked, path: Any, default: int | None) -> dict[Any, Any]:
    if path and None in capacities.values():
        capacities = _names_only(capacities, ranked, path, default)
    given = {}
    for name, places in capacities.items():
        spelling = ranked.spelling(name)
        given[name if spelling in capacities else spelling] = places
    missing = [option for option in ranked.options if option not in given]
    if missing and path and default is None:
        names = listing((quote(option) + suggestion(option, given) for option in missing[:20]), 20)
        raise InputError(
            f"{path} has no capacity for {counted(len(missing), 'ranked option')}: {names}; "
            "add them, or set a default with --capacity N"
        )
    if missing and path and (idle := [quote(name) for name in given if name not in ranked.options]):
        defaulted = listing(map(quote, missing))
        warn(f"{path}: nobody ranks {listing(idle)}, while {defaulted} get the default capacity; check the spelling")
    return given if default is None else given | dict.fromkeys(missing, default)


def _names_only(capacities: Mapping[Any, Any], ranked: _Ranked, path: Any, default: int | None) -> dict[Any, Any]:
    """A table of options without numbers, all of which get the default."""
    if default is None:
        raise InputError(f"{path} names options without a capacity; add a column 'capacity', or --capacity N")
    listed = set(map(ranked.spelling, capacities))
    if strays := [quote(option) for option in ranked.options if option not in listed]:
        warn(f"{path}: does not list {listing(strays)}, which agents rank; they get the default capacity too")
    return {name: default if places is None else places for name, places in capacities.items()}


def _groups(groups: Mapping[Any, Any], ranked: _Ranked, with_capacity: Lookup, path: Any) -> dict[Any, Any]:
    fitted = {name: {**group, "houses": list(map(ranked.spelling, group["houses"]))} for name, group in groups.items()}
    houses = [house for group in fitted.values() for house in group["houses"]]
    strays = [house for house in houses if house not in ranked.options and with_capacity.get(str(house)) is None]
    if strays and ranked.options and strays == houses:
        raise InputError(f"{path}: names none of the ranked options; {ranked.lookup.missing(str(strays[0]))}")
    if strays:
        warn(f"{path}: nobody ranks {listing(map(quote, strays))}")
    return fitted
