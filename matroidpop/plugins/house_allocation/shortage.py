"""Why no allocation meets the bounds, in the user's names."""

from typing import Any

import numpy as np
from attrs import evolve

from ...base.arrays import Array
from ...base.errors import counted, listing
from ...core.forms.quota_tree import QuotaTree
from ...core.instance import Instance
from ..engines.flow.engine import unmet_minimums
from ..matroids.laminar import UNLIMITED
from .bounds import Bounds

NAMES_SHOWN = 12


def shortage(instance: Instance, tree: QuotaTree, rows: Array, bounds: Bounds) -> tuple[str, tuple[Any, ...]]:
    """The words, and the houses or groups at fault. `rows` has each node's row."""
    clashing = np.flatnonzero((tree.need > tree.capacity) & (rows >= 0))
    if len(clashing):
        shown = "; ".join(_clash(tree, node, rows[node], bounds) for node in clashing[:NAMES_SHOWN].tolist())
        more = f"; and {len(clashing) - NAMES_SHOWN:,} more" if len(clashing) > NAMES_SHOWN else ""
        return f"The bounds contradict each other: {shown}{more}.", tuple(map(bounds.name, rows[clashing].tolist()))
    rootless = evolve(tree, capacity=np.append(tree.capacity[:-1], tree.need[-1] + UNLIMITED))
    is_too_many_for_a_flow = tree.need[-1] >= UNLIMITED // 2
    if tree.outside.any() or is_too_many_for_a_flow:  # Then the minimums pass the number of agents.
        short = rootless.need > 0
        lacking = int(tree.need[-1] - tree.capacity[-1])
        willing = np.full(len(rows), tree.capacity[-1]) if tree.outside.any() else _willing(instance, tree)
    else:
        short, lacking = unmet_minimums(instance, rootless)
        willing = _willing(instance, tree)
    nodes = np.flatnonzero(short & (rootless.reserved > 0) & (rows >= 0))
    nodes = nodes[np.argsort((willing - tree.need)[nodes], kind="stable")]
    willing = willing[nodes] + bounds.fixed_loads[rows[nodes]]
    short_rows = rows[nodes].tolist()
    each = (
        f"{bounds.title(row)} (minimum {bounds.minimum[row]:,}, willing {n:,})" for row, n in zip(short_rows, willing)
    )
    who = "this lacks" if len(short_rows) == 1 else "between them, these lack"
    if is_too_many_for_a_flow:
        who += " at least"
    text = f"The minimums cannot all be met; {who} {counted(lacking, 'willing agent')}: {listing(each, NAMES_SHOWN)}."
    return text, tuple(map(bounds.name, short_rows))


def _clash(tree: QuotaTree, node: int, row: int, bounds: Bounds) -> str:
    fixed = int(bounds.fixed_loads[row])
    title = bounds.title(row)
    places = counted(tree.capacity[node] + fixed, "place")
    if tree.capacity[node] < 0:
        return f"{title} has {counted(fixed, 'fixed agent')} but {places}"
    if tree.minimum[node] == tree.need[node]:
        return f"{title} has a minimum of {bounds.minimum[row]:,} but {places}"
    return f"the minimums within {title} take {tree.need[node] + fixed:,} but it has {places}"


def _willing(instance: Instance, tree: QuotaTree) -> Array:
    """Per node, how many agents accept something under it."""
    elements, nodes = tree.incidence()
    pairs = np.sort(nodes.astype(np.int64) << 32 | instance.owner[elements])
    return np.bincount(pairs[np.diff(pairs, prepend=-1) > 0] >> 32, minlength=len(tree.parent))
