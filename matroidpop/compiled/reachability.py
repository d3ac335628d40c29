"""The vertices of a directed graph from which its last vertex can be reached."""

import numpy as np

from ..base.arrays import Array, mask_of, offsets
from .kernels import Kernel


def reaching(tail: Array, head: Array, last: int) -> Array:
    """A mask of the vertices from which a chain of arcs leads to `last`, the highest."""
    if mask_of(tail[head == last], last + 1)[:last].all():  # Every vertex has an arc straight there.
        return np.ones(last + 1, bool)
    reached = np.zeros(last + 1, bool)
    queue = np.empty(last + 1, np.int32)
    first = offsets(np.bincount(head, minlength=last + 1))
    _search_back(tail, head, first, np.empty_like(tail), reached, queue, size=len(tail))
    return reached


@Kernel
def _search_back(tail: Array, head: Array, first: Array, children: Array, reached: Array, queue: Array) -> None:
    """Sort the tails by head into `children`, then search backwards and set `reached`. This uses up `first`."""
    for arc in range(len(tail)):
        children[first[head[arc]]] = tail[arc]
        first[head[arc]] += 1
    root = len(reached) - 1
    queue[0] = root
    reached[root] = True
    done = 0
    count = 1
    while done < count:
        v = queue[done]
        done += 1
        for at in range(first[v - 1] if v else 0, first[v]):
            if not reached[children[at]]:
                reached[children[at]] = True
                queue[count] = children[at]
                count += 1
