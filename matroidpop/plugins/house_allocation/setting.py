"""From houses, capacities and groups to a laminar matroid."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import islice
from typing import Any

import numpy as np
from attrs import frozen

from ...base.arrays import Array
from ...base.errors import InputError, counted, integer, label, labels, listing, mapping, quote, record, warn
from ...base.limits import OPTIONS
from ...core.capacity_tree import CapacityTree
from ...core.instance import Instance
from ...core.preferences import Preferences
from ...core.problem import MatroidProblem
from ...hookspecs import Document
from ...loading.documents import build_layers, details, read_preferences
from ...loading.fitting import ranked_options
from ...loading.from_array import without_idle_options
from ...loading.names import likeness
from ..matroids.laminar import UNLIMITED, Block, TreeMatroid, capacity, nest, with_leaves

KEYS = ("capacities", "groups")


@frozen(eq=False, repr=False)
class HouseProblem(MatroidProblem):
    """The tree has a node per house, then one for being left out, then the groups, smallest first."""

    tree: CapacityTree

    surely_feasible = True

    def places(self) -> Array:
        return self.tree.capacity[: len(self.preferences.options)]

    def conflict(self, solution: Array, element: int) -> str:
        houses, load = self.preferences.options, self.tree.load(solution)
        node = int(np.flatnonzero(load > self.tree.capacity)[0])
        agents, most = counted(load[node], "agent"), self.tree.capacity[node]
        if node == len(houses):
            return f"it leaves out {agents}, but an assignment places as many as can be and leaves out {most:,}"
        if node < len(houses):
            return f"{quote(houses[node])} has {agents} but a capacity of {most:,}"
        groups = sorted(self.details["groups"].items(), key=lambda item: len(item[1]["houses"]))
        return f"the group {quote(groups[node - len(houses) - 1][0])} has {agents} but a capacity of {most:,}"


def house_allocation(document: Document) -> HouseProblem:
    capacities = document.get("capacities", 1)
    if isinstance(capacities, list | tuple | np.ndarray):
        capacities = _capacity_array(capacities)
        if not isinstance(document["agents"], np.ndarray):
            capacities = _by_number(capacities, document["agents"])
    elif isinstance(capacities, Mapping):
        capacities = {label(h, "capacities"): capacity(c, f"capacities[{quote(h)}]") for h, c in capacities.items()}
    else:
        capacities = capacity(capacities, "capacities")
    groups = _groups(document.get("groups", {}))
    named = [*(capacities if isinstance(capacities, dict) else ()), *(h for g in groups.values() for h in g["houses"])]
    prefs = _preferences(document, capacities, named)

    if prefs.from_array:
        number = {house: bisect_left(prefs.options, house) for house in named}
    else:
        number = dict(zip(prefs.options, range(len(named))))
    places = np.full(len(prefs.options), capacities if isinstance(capacities, int) else 1, np.int64)
    if isinstance(capacities, dict):
        places[[number[house] for house in capacities]] = list(capacities.values())
    elif isinstance(capacities, np.ndarray):
        places = capacities
    blocks = [
        Block(f"the group {quote(name)}", [number[h] for h in g["houses"]], g["capacity"]) for name, g in groups.items()
    ]
    tree = with_leaves(nest(blocks, len(places)), places, prefs.option)
    instance = Instance(TreeMatroid(tree), build_layers(prefs, document), free_exit=True)
    given = {key: value for key, value in zip(KEYS, (capacities, groups)) if key in document}
    return HouseProblem(document["setting"], document["model"], prefs, details(document, **given), instance, tree)


def _preferences(document: Document, capacities: Any, named: list[Any]) -> Preferences:
    if not isinstance(document["agents"], np.ndarray):
        prefs = read_preferences(document, left_out=True, options=list(dict.fromkeys(named)))
        _refuse_lookalikes(prefs, named)
        return prefs
    count = max((integer(house, "a house of an array", 0, OPTIONS) + 1 for house in named), default=0)
    if isinstance(capacities, np.ndarray):
        count = max(count, len(capacities))
    prefs = read_preferences(document, left_out=True, options=range(count))
    if isinstance(capacities, np.ndarray) and len(prefs.options) > len(capacities):
        raise InputError(f"capacities: has {len(capacities)} entries, but house {len(prefs.options) - 1} is in use")
    return prefs if isinstance(capacities, np.ndarray) else without_idle_options(prefs, named)


def _refuse_lookalikes(prefs: Preferences, named: list[Any]) -> None:
    """A capacity for "1" would silently miss the house 1, and one for "X" the house "x"."""
    texts = {house for house in named if isinstance(house, str)}
    if texts and (twins := [h for h in prefs.options if isinstance(h, int) and str(h) in texts]):
        raise InputError(f"capacities and groups name as text the houses that agents rank as numbers: {listing(twins)}")
    is_ranked = np.bincount(prefs.option, minlength=len(prefs.options)).astype(bool)
    count = len(set(named))
    if idle := {likeness(str(prefs.options[h])): prefs.options[h] for h in np.flatnonzero(~is_ranked[:count]).tolist()}:
        alike = ((idle.get(likeness(str(house))), house) for house in prefs.options[count:])
        if missed := listing(f"{quote(given)} for {quote(house)}" for given, house in alike if given is not None):
            warn(f"capacities and groups name houses that nobody ranks, beside ranked ones spelt alike: {missed}")


def _by_number(capacities: Array, agents: Any) -> dict[Any, int]:
    """An array's problem is written with a list of capacities, and JSON may have made text of the houses' numbers."""
    ranked = ranked_options(agents)
    spelt = str if ranked and all(isinstance(house, str) for house in ranked) else int
    given = {spelt(house): places for house, places in enumerate(capacities.tolist())}
    for house in islice((house for house in ranked if house not in given), 1):
        raise InputError(
            f"capacities: a list is for houses numbered from 0, and has no entry for {quote(house)}; "
            "give a mapping from houses to numbers"
        )
    return given


def _capacity_array(value: Any) -> Array:
    if not isinstance(value, np.ndarray):
        return np.array([capacity(entry, f"capacities[{house}]") for house, entry in enumerate(value)], np.int64)
    if value.ndim != 1 or value.dtype.kind not in "iu":
        raise InputError(f"capacities: expected one whole number per house, got {value.dtype} of shape {value.shape}")
    for house in np.flatnonzero(value < 0)[:1]:
        capacity(value[house], f"capacities[{house}]")
    return np.minimum(value.astype(np.uint64), UNLIMITED).astype(np.int64)


def _groups(value: Any) -> dict[Any, dict[str, Any]]:
    groups = {}
    for name, group in mapping(value, "groups").items():
        place = f"groups[{quote(name)}]"
        record(group, place, ["houses", "capacity"])
        houses = labels(group["houses"], f"{place}.houses")
        groups[name] = {"houses": houses, "capacity": capacity(group["capacity"], f"{place}.capacity")}
    return groups
