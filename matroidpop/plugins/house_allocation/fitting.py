"""Fitting capacities and groups that were given apart to the options that agents rank."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from ...base.errors import InputError, counted, integer, listing, quote, suggestion, warn
from ...loading.names import Lookup
from ...loading.reading import Given
from ..stated import options_of


def fit(document: dict[str, Any], given: Given) -> None:
    """Spell the options of capacities and groups from files as agents do, and give the others the option `capacity`."""
    files = {key: given.files[key] for key in ("capacities", "groups") if key in given.files}
    default = None
    if "capacity" in given.shorthands:
        default = integer(given.shorthands["capacity"], "capacity", 0)
    if default == 1 and "capacities" not in given.setting_keys:
        default = None  # Such a setting has that capacity anyway.
    capacities = document.get("capacities")
    if default is not None and not isinstance(capacities, Mapping):
        document["capacities"] = default
        default = None
    if default is None and not files:
        return
    ranked = _Ranked(document)
    if isinstance(capacities, Mapping):
        document["capacities"] = capacities = _capacities(capacities, ranked, files.get("capacities"), default)
    if "groups" in files:
        known = Lookup(capacities if isinstance(capacities, Mapping) else (), "option")
        document["groups"] = _groups(document["groups"], ranked, known, files["groups"])


class _Ranked:
    def __init__(self, document: Mapping[str, Any]) -> None:
        self.options = options_of(document)

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.options, "option")

    def spelling(self, name: Any) -> Any:
        if name in self.options:
            return name
        label = self.lookup.get(str(name))
        return name if label is None else label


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
    if missing and path:
        idle = [quote(name) for name in given if name not in ranked.options]
        if idle:
            defaulted = listing(map(quote, missing))
            warn(
                f"{path}: nobody ranks {listing(idle)}, while {defaulted} get the default capacity; check the spelling"
            )
    return given if default is None else given | dict.fromkeys(missing, default)


def _names_only(capacities: Mapping[Any, Any], ranked: _Ranked, path: Any, default: int | None) -> dict[Any, Any]:
    """A table of options without numbers, all of which get the default."""
    if default is None:
        raise InputError(f"{path} names options without a capacity; add a column 'capacity', or --capacity N")
    listed = set(map(ranked.spelling, capacities))
    strays = [quote(option) for option in ranked.options if option not in listed]
    if strays:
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
