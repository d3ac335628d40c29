"""A house allocation market in the paper's terms."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ....base.run import Run

Ranking = list[list[Any]]  # tie classes, best first, ending with the agent's last resort


@frozen
class Market:
    lists: list[list[Ranking]]  # the paper's P_a; under multilayer, one ranking per layer
    places: dict[Any, int]  # the paper's q
    permitted: list[set[Any]]  # the houses that `require` and `forbid` leave to each agent
    run: Run


def heaviest_matching(
    weights: Sequence[Mapping[Any, int]], places: Mapping[Any, int], perfect: bool
) -> list[Any] | None:
    """Per agent a house among the keys of its weights, or None; if `perfect`, every agent gets one."""
    from scipy.optimize import linear_sum_assignment

    copies = [house for house, count in places.items() for _ in range(count)]
    table = np.array([[own.get(house, -np.inf) for house in copies] for own in weights], float)
    if not perfect:
        table = np.hstack([table, np.zeros((len(weights), len(weights)))])
    try:
        agents, columns = linear_sum_assignment(table, maximize=True)  # small integers, exact as floats
    except ValueError:  # scipy's word for "infeasible"
        return None
    return [copies[column] if column < len(copies) else None for column in columns]
