"""Numbering the distinct cells of a table by sorting their bytes.

A dict would do, but with millions of different names nearly every look-up misses the processor's cache.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.arrays import Array

END = "\0"  # of each cell
_ODD = np.uint64(0x9E3779B97F4A7C15)


def factorize(data: bytes | bytearray) -> tuple[list[str], Array]:
    """From cells in UTF-8, the distinct ones in order of first mention, and each cell's index among them.

    >>> texts, codes = factorize(b"b\\0a longer one\\0b\\0")
    >>> texts, codes.tolist()
    (['b', 'a longer one'], [0, 1, 0])
    """
    first, length = first_equal(data)
    is_first = first == np.arange(len(first), dtype=np.int32)
    distinct = np.frombuffer(data, np.uint8)[np.repeat(is_first, length + 1)]
    texts = distinct.tobytes().decode(errors="surrogatepass").split(END)
    texts.pop()
    return texts, (np.cumsum(is_first, dtype=np.int32) - 1)[first]


def first_equal(data: bytes | bytearray) -> tuple[Array, Array]:
    """Per cell, the index of the first that equals it, and its length."""
    letters = np.frombuffer(data, np.uint8)
    end = np.flatnonzero(letters == 0)
    length = (np.diff(end, prepend=-1) - 1).astype(np.int32)
    longest = int(length.max(initial=0))
    padded = np.pad(letters, (0, 2 * longest + 8))
    first = np.empty(len(end), np.int32)
    shorter = -1
    width = 8
    while shorter < longest:  # cells of like length together, so that padding at most doubles them
        in_range = np.flatnonzero((shorter < length) & (length <= width))
        if len(in_range):
            rows = sliding_window_view(padded, width)[end[in_range] - length[in_range]]
            first[in_range] = in_range[_first_equal_row(_cut(rows.view("<u8"), length[in_range]))]
        shorter = width
        width = 2 * width
    return first, length


def _cut(words: Array, length: Array) -> Array:
    """Clear what follows each cell in its row of 8-byte words."""
    masks = np.array([2 ** (8 * kept) - 1 for kept in range(9)], np.uint64)
    words &= masks[(length[:, None] - 8 * np.arange(words.shape[1], dtype=np.int32)).clip(0, 8)]
    return words


def _first_equal_row(words: Array) -> Array:
    """Per row, the first that equals it. A hash only sorts the rows, so different ones are never taken for equal."""
    key = words[:, 0]
    if words.shape[1] > 1:
        mixed = words * (np.arange(1, 2 * words.shape[1], 2, dtype=np.uint64) * _ODD)
        mixed ^= mixed >> np.uint64(29)
        mixed *= _ODD
        key = mixed.sum(axis=1)
        del mixed
    order = np.argsort(key)
    words = words[order]
    opens = np.flatnonzero(np.append(True, (words[1:] != words[:-1]).any(axis=1)))
    first = np.empty(len(order), np.int32)
    first[order] = np.repeat(np.minimum.reduceat(order, opens), np.diff(opens, append=len(order)))
    return first
