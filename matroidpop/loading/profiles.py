"""Editing documents' rankings: several files as profiles, and only the best choices."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import registry
from ..base.errors import InputError, listing, mapping, quote
from ..hookspecs import Setting
from .documents import DEFAULTS
from .from_columns import Rankings


def merge_profiles(paths: Sequence[Any], documents: list[dict[str, Any]]) -> dict[str, Any]:
    first = documents[0]
    if len(documents) == 1:
        return first
    sides = sorted({side for setting in registry.current().all(Setting) for side in setting.sides} & first.keys())
    merged: dict[str, Any] = first | {side: {} for side in sides}
    for path, document in zip(paths, documents):
        for key in sorted((first.keys() | document.keys()).difference(sides)):
            if document.get(key, DEFAULTS.get(key)) != first.get(key, DEFAULTS.get(key)):
                raise InputError(f"{path}: its {key!r} differs from that of {paths[0]}; only rankings may differ")
        for side in sides:
            agents = mapping(document.get(side), f"{path}: {side}")
            odd = [quote(name) for name in (*first[side], *agents) if (name in agents) != (name in first[side])]
            if odd:
                raise InputError(f"{path} and {paths[0]} must have the same agents, but only one has {listing(odd)}")
            for agent, entry in agents.items():
                _add_profile(merged[side], agent, entry, path)
    return merged


def _add_profile(agents: dict[Any, Any], agent: Any, entry: Any, path: Any) -> None:
    rest = dict(entry) if isinstance(entry, Mapping) else {"rankings": [entry]}
    rankings = rest.pop("rankings", None)
    known = agents.setdefault(agent, rest | {"rankings": []})
    if not isinstance(rankings, list) or known != rest | {"rankings": known["rankings"]}:
        raise InputError(f"{path}: agent {quote(agent)} needs rankings, and the same weight, in every file")
    known["rankings"] += rankings


def keep_top(agents: Any, classes: int) -> Any:
    """What is malformed passes through, to be reported when the agents are read."""

    def cut(entry: Any) -> Any:
        if not isinstance(entry, Mapping):
            return entry[:classes] if isinstance(entry, list | tuple | np.ndarray) else entry
        if "options" in entry:
            raise InputError("top: keeps the best tie classes of rankings, but an agent gives an order or a table")
        if not isinstance(entry.get("rankings"), list | tuple):
            return entry
        return {**entry, "rankings": list(map(cut, entry["rankings"]))}

    if isinstance(agents, Rankings):
        return agents.top(classes)
    if isinstance(agents, np.ndarray):
        return agents[..., :classes]
    return {agent: cut(entry) for agent, entry in agents.items()} if isinstance(agents, Mapping) else agents
