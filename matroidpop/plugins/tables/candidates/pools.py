"""Tests on cells: do columns draw on one pool of names, and are their numbers ranks?"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from ....base.arrays import Array
from ..cells import contents
from ..header.column import Column

MOST_ODD_COLUMNS = 4


def pools(columns: Sequence[Column]) -> list[list[Column]]:
    """The columns, grouped so that those which share a name are together."""
    holders = defaultdict(list)
    for column in columns:
        for name in column.counts:
            holders[name].append(column)
    found = []
    seen = set()
    for first in (column for column in columns if column not in seen):
        seen.add(first)
        pool = [first]
        found.append(pool)
        for column in pool:
            reached = dict.fromkeys(other for name in column.counts for other in holders.pop(name, ()))
            pool += [other for other in reached if other not in seen]
            seen.update(reached)
        pool.sort(key=lambda column: column.index)
    return found


def share_in(column: Column, names: Collection[str]) -> float:
    """The share of its cells that are among the names."""
    return sum(count for name, count in column.counts.items() if name in names) / max(1, len(column.names))


def strangers(columns: Sequence[Column]) -> list[Column]:
    """The columns that share few names with the rest, although they had every chance."""
    holders = Counter(name for column in columns for name in column.counts)
    shared = {name for name, count in holders.items() if count > 1}
    shares = {column: share_in(column, shared) for column in columns if column.names}
    typical = sorted(shares.values())[len(shares) // 2] if shares else 0
    return [
        column
        for column, share in shares.items()
        if (share == 0 and len(column.names) > 2 and typical >= 1 / 3)
        or (share < 1 / 3 and len(column.names) > 5 and typical > 2 / 3)
        or (share == 0 and len(columns) > 1 and len(column.counts) > 1 and column.repeats > 3)
    ]


def are_grades(names: Collection[str]) -> bool:
    return len(names) > 0 and contents.GRADES.issuperset(names)


def rows_that_repeat(rows: Collection[list[str]]) -> int:
    return sum(len(set(names)) < len(names) for names in rows)


def are_rankings(columns: Sequence[Column]) -> bool:
    """Does nearly every row hold 1, 2, ... up to its length, each once?"""
    values = _matrix(columns)
    return len(columns) > 1 and (np.isfinite(values).sum(axis=1) > 1).any() and _clean_share(values) >= 0.9


def odd_columns(columns: Sequence[Column]) -> list[Column]:
    """Columns of numbers that are not like the others, as an age or a school year is not like ranks."""
    columns = [column for column in columns if column.numbers]
    if len(columns) < 3:
        return []
    values = _matrix(columns)
    if len(values) < 3:
        return []
    odd = _spoil_rankings(values) or _out_of_range(values)
    return [columns[index] for index in sorted(odd)]


def _matrix(columns: Sequence[Column]) -> Array:
    """A row per sampled row that has a number, with NaN for a blank and for 0."""
    rows = {row: at for at, row in enumerate({row for column in columns for row in column.numbers})}
    values = np.full((len(rows), len(columns)), np.nan)
    found = [(rows[row], at, float(value)) for at, c in enumerate(columns) for row, value in c.numbers.items() if value]
    if found:
        row, at, value = zip(*found)
        values[row, at] = np.clip(value, -1e99, 1e99)
    return values


def _misfits(values: Array) -> Array:
    """The cells that keep their row from being 1, 2, ... up to its length."""
    order = np.argsort(values, axis=1)
    same = np.diff(np.take_along_axis(values, order, axis=1), axis=1) == 0
    twice = np.zeros(values.shape, bool)
    np.put_along_axis(twice, order, np.pad(same, ((0, 0), (1, 0))) | np.pad(same, ((0, 0), (0, 1))), axis=1)
    return twice | (values > np.isfinite(values).sum(axis=1, keepdims=True)) | (values < 1) | (values % 1 > 0)


def _clean_share(values: Array) -> float:
    return float(1 - _misfits(values).any(axis=1).mean())


def _spoil_rankings(values: Array) -> list[int]:
    """A few columns without which every row is a ranking, where with them most rows are not."""
    kept = list(range(values.shape[1]))
    if _clean_share(values) > 0.6:
        return []
    for _ in range(min(MOST_ODD_COLUMNS, len(kept) - 2)):
        misfits = _misfits(values[:, kept])
        if np.median(misfits.sum(axis=1)) > 4 * MOST_ODD_COLUMNS:
            break  # these are scores
        suspects = np.argsort(-misfits.sum(axis=0), kind="stable")[: 2 * MOST_ODD_COLUMNS].tolist()
        del kept[min(suspects, key=lambda at: int(_misfits(np.delete(values[:, kept], at, axis=1)).sum()))]
        rest = values[:, kept]
        if (rest > 1).sum() > 3 and _clean_share(rest) >= 0.95:
            return sorted(set(range(values.shape[1])).difference(kept))
    return []


def _out_of_range(values: Array) -> list[int]:
    """Columns far above the largest number of a typical one, or alone in holding fractions."""
    filled = np.isfinite(values)
    highest = np.where(filled, values, 0).max(axis=0)
    lowest = np.where(filled, values, np.inf).min(axis=0)
    if np.ptp(np.where(filled, values, 0).sum(axis=1)) == 0:
        return []  # everyone shares out the same number of points
    typical = np.sort(highest)[(len(highest) - 1) // 2]
    enough = filled.sum(axis=0) > 2
    far = (lowest > 2 * typical) | (2 * (values > 3 * typical).sum(axis=0) > len(values))
    fractions = (values % 1 > 0).sum(axis=0)
    alone = (2 * fractions > len(values)) & (3 * np.count_nonzero(fractions) <= len(fractions))
    return np.flatnonzero(((far | alone) & enough | (lowest > 10 * typical)) & (typical > 0)).tolist()
