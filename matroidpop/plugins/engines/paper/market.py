"""A house allocation market in the paper's terms."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ....base.child import in_child_if_large
from ....base.run import Run

LARGE_TABLE = 1_000_000
Ranking = list[list[Any]]  # tie classes, best first, ending with the agent's last resort


@frozen
class Market:
    lists: list[list[Ranking]]  # the paper's P_a; under multilayer, one ranking per layer
    places: dict[Any, int]  # the paper's q
    permitted: list[set[Any]]  # the houses that `require` and `forbid` leave to each agent
    run: Run

    @property
    def has_ties(self) -> bool:
        return any(len(tie) > 1 for agent_lists in self.lists for ranking in agent_lists for tie in ranking)


def heaviest_matching(
    weights: Sequence[Mapping[Any, int]], places: Mapping[Any, int], run: Run, *, perfect: bool
) -> list[Any] | None:
    """Per agent a house among the keys of its weights, or None; if `perfect`, every agent gets one."""
    copies = [house for house, count in places.items() for _ in range(count)]
    table = np.zeros((len(weights), len(copies) + (0 if perfect else len(weights))))
    for row, weight_of in zip(table, weights):
        run.check()
        row[: len(copies)] = [weight_of.get(house, -np.inf) for house in copies]
    columns = in_child_if_large(_best_columns, (table,), run, "matching", is_large=table.size > LARGE_TABLE)
    return None if columns is None else [copies[column] if column < len(copies) else None for column in columns]


def _best_columns(table: Any) -> list[int] | None:
    from scipy.optimize import linear_sum_assignment

    try:
        return linear_sum_assignment(table, maximize=True)[1].tolist()  # small integers, exact as floats
    except ValueError:  # scipy's word for "infeasible"
        return None
