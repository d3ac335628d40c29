"""A solution of highest score by OR-Tools' cost scaling, which does not mind many distinct scores."""

import numpy as np

from ...core.arrays import Array, per_segment
from ...core.instance import Instance

WORTH_THE_IMPORT = 5_000  # elements


def heaviest_by_cost_scaling(instance: Instance) -> Array | None:
    """None if the instance is small, has no solution, or has scores too large for the solver."""
    tree, score, agents = instance.matroid.capacity_tree(), instance.margins.score, instance.agents
    if tree is None or instance.size < WORTH_THE_IMPORT:
        return None
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    cost = per_segment(np.maximum, score, instance.start)[instance.owner] - score
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(instance.owner, agents + tree.node, np.ones_like(cost), cost)
    inner = np.arange(tree.root)
    room = np.minimum(tree.capacity[inner], agents)
    flow.add_arcs_with_capacity_and_unit_cost(agents + inner, agents + tree.parent[inner], room, np.zeros_like(room))
    flow.set_nodes_supplies(
        np.append(np.arange(agents), agents + tree.root), np.append(np.ones(agents, np.int64), -agents)
    )
    return np.flatnonzero(flow.flows(arcs)) if flow.solve() == flow.OPTIMAL else None
