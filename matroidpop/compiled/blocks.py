"""The blocks of an undirected graph, by Hopcroft and Tarjan's depth-first search."""

import numpy as np

from ..base.arrays import Array, offsets
from .kernels import Kernel

# The columns of the search's table, which has a row per vertex.
NUMBER, LOW, PARENT, CURSOR, BLOCK, VERTEX_BY_NUMBER = range(6)


def blocks(tail: Array, head: Array, vertices: int) -> Array:
    """Per edge, a label. Two edges have the same one exactly if some cycle has both."""
    ends = np.append(tail, head)
    first = offsets(np.bincount(ends, minlength=vertices))
    neighbours = np.append(head, tail).astype(np.int32)[np.argsort(ends, kind="stable")]
    table = np.full((vertices, VERTEX_BY_NUMBER + 1), -1, np.int64)
    _search(first, neighbours, table, size=len(ends))
    later_end = np.where(table[tail, NUMBER] > table[head, NUMBER], tail, head)
    return table[later_end, BLOCK]


@Kernel
def _search(first: Array, neighbours: Array, table: Array) -> None:
    """Number the vertices in the order of the search, and give each the block of the edge by which it was reached."""
    count = 0
    for root in range(len(table)):
        vertex = root if table[root, NUMBER] < 0 else -1
        while vertex >= 0:
            if table[vertex, NUMBER] < 0:
                table[vertex, NUMBER] = table[vertex, LOW] = count
                table[vertex, CURSOR] = first[vertex]
                table[count, VERTEX_BY_NUMBER] = vertex
                count += 1
            if table[vertex, CURSOR] == first[vertex + 1]:
                parent = table[vertex, PARENT]
                if parent >= 0:
                    table[parent, LOW] = min(table[parent, LOW], table[vertex, LOW])
                vertex = parent
                continue
            neighbour = neighbours[table[vertex, CURSOR]]
            table[vertex, CURSOR] += 1
            if table[neighbour, NUMBER] < 0:
                table[neighbour, PARENT] = vertex
                vertex = neighbour
            else:
                table[vertex, LOW] = min(table[vertex, LOW], table[neighbour, NUMBER])
    for number in range(count):
        vertex = table[number, VERTEX_BY_NUMBER]
        parent = table[vertex, PARENT]
        begins_a_block = parent < 0 or table[vertex, LOW] >= table[parent, NUMBER]
        table[vertex, BLOCK] = vertex if begins_a_block else table[parent, BLOCK]
