"""What the readers of further tables return, and the names in a document that has not been checked yet."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..loading.from_columns import Rankings


class CapacityTable(dict[str, int | None]):
    """Each option's capacity, with what else its table says. A table of names alone gives None."""

    minimums: Mapping[str, int] = {}
    #: Per further column, each option's cell. The table of groups may refer to one.
    details: Mapping[str, Mapping[str, str]] = {}


class QuotaRow(NamedTuple):
    place: str
    option: str
    category: str
    minimum: int | None
    capacity: int | None


def options_of(document: Mapping[str, Any]) -> dict[Any, None]:
    """The options that agents rank, or in a market the agents on the right."""
    right = document.get("right")
    if isinstance(right, np.ndarray) and right.ndim > 1:
        return dict.fromkeys(range(right.shape[-2]))
    return (
        dict.fromkeys(right)
        if isinstance(right, Mapping)
        else ranked_options(document.get("agents", document.get("left")))
    )


def ranked_options(agents: Any) -> dict[Any, None]:
    if isinstance(agents, Rankings):
        return dict.fromkeys(agents.options)
    if isinstance(agents, np.ndarray):
        agents = {None: np.unique(agents[agents >= 0])}
    entries = agents.values() if isinstance(agents, Mapping) else ()
    return dict.fromkeys(option for entry in entries for option in _mentioned(entry))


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


def houses_of(document: Mapping[str, Any]) -> list[Any]:
    capacities = document.get("capacities")
    groups = stated_groups(document.get("groups"))
    named = [
        *(capacities if isinstance(capacities, Mapping) else ()),
        *(h for members in groups.values() for h in members),
    ]
    return list(dict.fromkeys(named) | options_of(document))


def stated_groups(groups: Any) -> dict[Any, list[Any]]:
    """What is malformed is passed over, to be reported when the groups are read."""
    stated = groups.items() if isinstance(groups, Mapping) else ()
    lists = {name: group.get("houses") for name, group in stated if isinstance(group, Mapping)}
    return {
        name: [h for h in houses if isinstance(h, str | int)]
        for name, houses in lists.items()
        if isinstance(houses, list)
    }
