"""The greedy algorithm on nested capacities."""

from ..base.arrays import Array
from .kernels import Kernel


@Kernel
def fill_tree(nodes: Array, joins: Array, parent: Array, room: Array, limit: int, fits: Array) -> None:
    for index in range(len(nodes)):
        if limit == 0:
            break
        node = nodes[index]
        while node >= 0 and room[node] > 0:
            node = parent[node]
        fits[index] = node < 0
        if node < 0 and joins[index]:
            limit -= 1
            node = nodes[index]
            while node >= 0:
                room[node] -= 1
                node = parent[node]
