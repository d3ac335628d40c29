"""The paper's reduction of the robust model to the uncertain one."""

from collections.abc import Mapping
from typing import Any

from ... import registry
from ...base.errors import InputError, quote
from ...hookspecs import Setting
from ...model.problem import Problem


def sinkings(ranking: list[Any], swaps: int) -> list[list[Any]]:
    """The ranking itself, and for each tie class the ranking in which it has sunk by `swaps` places.

    >>> sinkings(["a", "b", "c"], 1)
    [['a', 'b', 'c'], ['b', 'a', 'c'], ['a', 'c', 'b']]
    """
    rankings = [ranking]
    for position in range(len(ranking) - 1 if swaps else 0):
        sunk = list(ranking)
        sunk.insert(min(position + swaps, len(ranking)), sunk.pop(position))
        rankings.append(sunk)
    return rankings


def uncertain_document(robust: Problem) -> dict[str, Any]:
    if not isinstance(robust, Problem) or robust.model != "robust":
        raise InputError(f"robust_to_uncertain: expected a problem with model robust, got {quote(robust)}")
    document: dict[str, Any] = robust.as_stated() | robust.rankings_in_force() | {"model": "uncertain"}
    sides = registry.current().get(Setting, robust.setting).sides
    swaps = document.pop("swaps")

    def widened(entry: Any) -> dict[str, Any]:
        entry = entry if isinstance(entry, Mapping) else {"rankings": [entry]}
        return {**entry, "rankings": sinkings(entry["rankings"][0], swaps)}

    return document | {side: {agent: widened(entry) for agent, entry in document[side].items()} for side in sides}
