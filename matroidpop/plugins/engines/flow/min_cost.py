"""A solution of highest score by OR-Tools' cost scaling, which does not mind many distinct scores."""

from functools import partial

import numpy as np

from ....base.arrays import Array, offsets, per_segment
from ....base.child import in_child_if_large
from ....base.flows import has_or_tools, min_cost_flow
from ....base.run import Run
from ....compiled.kernels import Kernel
from ....core.forms.capacity_tree import CapacityTree
from ....core.forms.flow_network import FlowNetwork
from ....core.instance import Instance, Outcome
from .network_matcher import network_of

WORTH_THE_IMPORT = 5_000  # elements
WORTH_A_PROCESS = 100_000  # elements
SCANS_BETWEEN_PAUSES = 1_000_000

Network = CapacityTree | FlowNetwork


def heaviest_by_cost_scaling(instance: Instance, run: Run) -> Outcome | None:
    """A solution of highest score, or None if the instance is small, has none, or is out of OR-Tools' reach."""
    network = network_of(instance) or instance.matroid.capacity_tree()
    score = instance.margins.score
    if network is None or instance.size < WORTH_THE_IMPORT or not has_or_tools():
        return None
    cost = per_segment(np.maximum, score, instance.start)[instance.owner] - score
    agents = instance.agents
    tail, head, capacity = network.arcs()
    supply = np.concatenate([np.ones(agents, np.int64), np.zeros(network.sink, np.int64), [-agents]])
    arcs = (
        np.append(instance.owner, agents + tail),
        agents + np.append(network.node, head),
        np.append(np.ones_like(cost), np.minimum(capacity, agents, dtype=np.int64)),
        np.append(cost, np.zeros(len(tail), np.int64)),
    )
    try:
        flow = in_child_if_large(
            min_cost_flow, (*arcs, supply), run, "solving a min-cost flow", is_large=instance.size > WORTH_A_PROCESS
        )
    except ArithmeticError:
        return None
    if flow is None:
        return None
    solution = np.flatnonzero(flow[: instance.size])
    return Outcome(solution, partial(_levels, instance, network, solution, flow[instance.size :]))


def _levels(instance: Instance, network: Network, solution: Array, flow: Array) -> tuple[Array, ...]:
    """The solver keeps its duals to itself. They are distances in the residual network."""
    score = instance.margins.score
    held = solution[instance.owner]
    lower, upper, capacity = network.arcs()
    roomy = flow < capacity
    used = (flow > 0) | (type(network) is CapacityTree)  # In a capacity tree, no child is above its parent.
    tail = np.concatenate([network.node[held], upper[used], lower[roomy]])
    head = np.concatenate([network.node, lower[used], upper[roomy]], dtype=np.int32)
    length = np.concatenate([score[held] - score, np.zeros(len(tail) - len(held), np.int64)])
    order = np.argsort(tail)
    nodes = network.sink + 1
    level = np.zeros(nodes, np.int64)
    first = offsets(np.bincount(tail, minlength=nodes))
    arrays = first, head[order], length[order], level, np.arange(nodes), np.ones(nodes, bool)
    front = 0
    count = nodes
    while count:
        front, count = _bellman_ford(*arrays, front, count, size=len(tail))
    return (level[network.node],)


@Kernel
def _bellman_ford(
    first: Array, head: Array, length: Array, level: Array, ring: Array, queued: Array, front: int, count: int
) -> tuple[int, int]:
    """Scan nodes from the `count` that `ring` holds from `front` on, and return those two for the next call."""
    scans = 0
    while count > 0 and scans < SCANS_BETWEEN_PAUSES:
        v = ring[front]
        scans += 1 + first[v + 1] - first[v]
        front = (front + 1) % len(ring)
        count = count - 1
        queued[v] = False
        for arc in range(first[v], first[v + 1]):
            if level[v] + length[arc] < level[head[arc]]:
                level[head[arc]] = level[v] + length[arc]
                if not queued[head[arc]]:
                    ring[(front + count) % len(ring)] = head[arc]
                    queued[head[arc]] = True
                    count += 1
    return front, count
