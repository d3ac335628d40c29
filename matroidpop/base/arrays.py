"""Flat arrays cut into one segment per agent: segment `a` is `start[a]:start[a + 1]`."""

from collections.abc import Iterable
from itertools import chain, count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

FAR = 2**61  # beyond every level and vote, with room to add one


def offsets(sizes: Any) -> Array:
    start = np.zeros(len(sizes) + 1, np.int64)
    np.add.accumulate(sizes, out=start[1:], dtype=np.int64)
    return start


def owners(start: Array) -> Array:
    return np.arange(len(start) - 1, dtype=np.int32).repeat(start[1:] - start[:-1])


def selected_segments(start: Array, segments: Array) -> tuple[Array, Array]:
    """The offsets of these segments when they stand alone, and the old indices of their entries."""
    sizes = start[segments + 1] - start[segments]
    new_start = offsets(sizes)
    return new_start, np.arange(new_start[-1]) + np.repeat(start[segments] - new_start[:-1], sizes)


def per_segment(reduction: np.ufunc, values: Array, start: Array) -> Array:
    """`reduction` over each segment; 0 for an empty one."""
    filled = np.diff(start) > 0
    result = np.zeros(len(start) - 1, np.int64)
    if filled.any():
        result[filled] = reduction.reduceat(values, start[:-1][filled])
    return result


def numbered(names: list[Any], first: Iterable[Any] = ()) -> tuple[list[Any], list[int]]:
    """The distinct names, from `first` on and then by first mention; and each name's place among them."""
    number = dict(zip(dict.fromkeys(chain(first, names)), count()))
    return list(number), list(map(number.__getitem__, names))


def dense_ranks(values: Array) -> Array:
    """0, 1, 2, ... in the order of `values`, with equal values equal."""
    if values.dtype == np.int64 and len(values):
        low = int(values.min())
        if int(values.max()) - low < len(values):
            return np.cumsum(np.bincount(values - low) > 0)[values - low] - 1  # This needs no sorting.
    return np.unique(values, return_inverse=True)[1].astype(np.int64)


def grouped(indices: Array, label: Array) -> list[Array]:
    """The indices, split by their labels."""
    indices = indices[np.argsort(label[indices], kind="stable")]
    return np.split(indices, np.flatnonzero(np.diff(label[indices])) + 1) if len(indices) else []


def mask_of(indices: Array, size: int) -> Array:
    mask = np.zeros(size, bool)
    mask[indices] = True
    return mask


def rising_order(keys: Array) -> Array:
    """A stable argsort. numpy sorts 16-bit keys by radix, several times faster."""
    small = keys.min(initial=0) >= -(2**15) and keys.max(initial=0) < 2**15
    return np.argsort(keys.astype(np.int16) if small else keys, kind="stable")


def first_true(mask: Array) -> int | None:
    """The index of the first true entry, or None if there is none."""
    return int(mask.argmax()) if mask.any() else None


def first_equal_segments(rows: Array, start: Array) -> Array:
    """Per segment of a table of integers, the first segment that has the same rows. No segment may be empty.

    Segments are matched by a hash and then compared, so a collision can only keep two equal ones apart.
    """
    segment = owners(start)
    position = np.arange(len(rows)) - start[segment]
    hashes = position.astype(np.uint64)
    for column in rows.T:
        hashes = (hashes + column.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    _, first, inverse = np.unique(np.add.reduceat(hashes, start[:-1]), return_index=True, return_inverse=True)
    first = first[inverse]
    sizes = np.diff(start)
    every = np.arange(len(sizes))
    first = np.where(sizes == sizes[first], first, every)
    differs = (rows != rows[start[first[segment]] + position]).any(axis=1)
    return np.where(mask_of(segment[differs], len(sizes)), every, first)
