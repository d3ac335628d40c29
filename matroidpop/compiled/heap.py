"""A binary min-heap for kernels. Row 0 holds the size; the other rows are (key, item)."""

import numpy as np

from ..base.arrays import Array
from .kernels import subroutine


def new_heap(room: int) -> Array:
    heap = np.empty((room + 1, 2), np.int64)
    heap[0] = 0
    return heap


@subroutine
def push(heap: Array, key: int, item: int) -> None:
    """Add an item to the binary heap."""
    heap[0, 0] += 1
    at = heap[0, 0]
    while at > 1 and heap[at // 2, 0] > key:
        heap[at, 0], heap[at, 1] = heap[at // 2, 0], heap[at // 2, 1]
        at //= 2
    heap[at, 0] = key
    heap[at, 1] = item


@subroutine
def pop(heap: Array) -> tuple[int, int]:
    """Remove the item of least key from the binary heap, and return its key and the item."""
    least = heap[1, 0], heap[1, 1]
    last = heap[0, 0]
    heap[0, 0] -= 1
    at = 1
    child = 2
    while child < last:
        if child + 1 < last and heap[child + 1, 0] < heap[child, 0]:
            child += 1
        if heap[child, 0] >= heap[last, 0]:
            break
        heap[at, 0], heap[at, 1] = heap[child, 0], heap[child, 1]
        at = child
        child = 2 * child
    heap[at, 0], heap[at, 1] = heap[last, 0], heap[last, 1]
    return least
