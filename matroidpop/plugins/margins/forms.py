"""One agent's table of votes, from a partial order, a table or a function."""

from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from ...base import limits
from ...base.arrays import Array
from ...base.errors import InputError, callable_of, integer, label, listing, quote, sequence
from ...base.frames import columns_of, is_frame, is_pandas_frame, whole_if_exact


def partial_order(options: list[Any], pairs: Any, place: str) -> Array:
    index = {option: number for number, option in enumerate(options)}
    worse: dict[int, list[int]] = {number: [] for number in index.values()}
    for number, value in enumerate(sequence(pairs, place)):
        pair = sequence(value, f"{place}[{number}]")
        if len(pair) != 2:
            raise InputError(f"{place}[{number}]: expected a pair [better, worse], got {quote(value)}")
        for option in pair:
            if label(option, f"{place}[{number}]") not in index:
                raise InputError(f"{place}[{number}]: {quote(option)} is not among the agent's options")
        worse[index[pair[0]]].append(index[pair[1]])
    beats = np.zeros((len(options), len(options)), bool)
    try:
        for better in TopologicalSorter(worse).static_order():
            beats[better] = beats[worse[better]].any(axis=0)
            beats[better, worse[better]] = True
    except CycleError as error:
        cycle = listing(quote(options[number]) for number in reversed(error.args[1]))
        raise InputError(f"{place}: the pairs form a cycle: {cycle}") from None
    return beats.astype(np.int64) - beats.T


def table(options: list[Any], rows: Any, place: str) -> Array:
    if is_frame(rows):
        rows = _rows_of_frame(options, rows, place)
    elif isinstance(rows, np.ndarray) and rows.ndim == 2:
        rows = [list(map(whole_if_exact, row)) for row in rows.tolist()]
    rows = [sequence(row, f"{place}[{number}]") for number, row in enumerate(sequence(rows, place))]
    if len(rows) != len(options) or any(len(row) != len(options) for row in rows):
        raise InputError(f"{place}: expected {len(options)} rows of {len(options)} entries, one for each option")
    entries = [
        integer(entry, f"{place}[{i}][{j}]", -limits.WEIGHT, limits.WEIGHT)
        for i, row in enumerate(rows)
        for j, entry in enumerate(row)
    ]
    return np.array(entries, np.int64).reshape(len(options), len(options))


def _rows_of_frame(options: list[Any], frame: Any, place: str) -> list[list[Any]]:
    """The rows and columns in the order of the options. A pandas frame with no labels is in that order already."""
    columns = columns_of(frame)
    names = [name for name, _ in columns]
    index = frame.index.tolist() if is_pandas_frame(frame) else names
    if set(names) != set(options) and names == index == list(range(len(options))):
        names = index = options
    if not len(names) == len(index) == len(options) or not set(names) == set(index) == set(options):
        raise InputError(f"{place}: expected a row and a column for each option, labelled with it")
    if len(frame) != len(options):
        raise InputError(f"{place}: expected {len(options)} rows, one for each option")
    cells = {name: dict(zip(index, values)) for name, (_, values) in zip(names, columns)}
    return [[whole_if_exact(cells[column][row]) for column in options] for row in options]


def function(options: list[Any], vote: Any, place: str) -> Array:
    callable_of(vote, 2, place, "two options")
    return table(options, [[vote(a, b) if a != b else 0 for b in options] for a in options], place)
