"""The greedy algorithm on nested capacities, without and with minimums."""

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


@Kernel
def fill_reserved(
    nodes: Array, joins: Array, parent: Array, reserved: Array, spare: Array, limit: int, fits: Array
) -> None:
    for index in range(len(nodes)):
        if limit == 0:
            break
        end = nodes[index]
        while end >= 0 and reserved[end] == 0 and spare[end] > 0:
            end = parent[end]
        fits[index] = end < 0 or reserved[end] > 0
        if fits[index] and joins[index]:
            limit -= 1
            node = nodes[index]
            while node != end:
                spare[node] -= 1
                node = parent[node]
            if end >= 0:
                reserved[end] -= 1
