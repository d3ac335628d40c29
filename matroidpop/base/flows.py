"""The libraries' flow solvers, behind plain arrays. Each holds the GIL, so callers run large ones in a child."""

from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .errors import OutOfReach


class Arcs(NamedTuple):
    """The arcs of a network."""

    tail: Array
    head: Array
    capacity: Array


@cache
def has_or_tools() -> bool:
    """Whether OR-Tools is installed. It has no build for some platforms, nor at first for a new Python."""
    try:
        return find_spec("ortools") is not None
    except ImportError:
        return False


def require_or_tools(purpose: str) -> None:
    """Say what to install, unless OR-Tools is there."""
    if not has_or_tools():
        raise OutOfReach(f"{purpose} needs OR-Tools: `pip install ortools`, with a Python for which it has a build")


def min_cost_flow(tail: Array, head: Array, capacity: Array, cost: Array, supply: Array) -> Array | None:
    """Per arc, the flow of least cost that meets each vertex's supply, or None if there is no such flow.

    It raises `ArithmeticError` if the costs are too large for OR-Tools.
    """
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(tail, head, capacity, cost)
    solver.set_nodes_supplies(np.arange(len(supply)), supply.astype(np.int64))
    status = solver.solve()
    if status not in (solver.OPTIMAL, solver.INFEASIBLE):
        raise ArithmeticError(f"the flow solver failed: {status}")
    return solver.flows(arcs) if status == solver.OPTIMAL else None


def maximum_flow(graph: Any) -> Any:
    """For a sparse matrix of int32 capacities, the net flows from its second last vertex to its last."""
    from scipy.sparse import csgraph

    return csgraph.maximum_flow(graph, graph.shape[0] - 2, graph.shape[0] - 1).flow
