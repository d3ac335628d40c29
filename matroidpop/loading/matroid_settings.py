"""Problems whose solutions are the independent sets of a given matroid."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from inspect import signature
from typing import Any

import numpy as np
from attrs import evolve

from ..base.arrays import Array, mask_of
from ..base.errors import InputError, PluginError, quote
from ..core.elements import Copies, ElementMatroid
from ..core.instance import Instance
from ..core.matroid import Matroid
from ..core.problem import MatroidProblem
from ..core.quota_matroid import QuotaMatroid
from ..core.tree_matroid import TreeMatroid, with_leaves
from ..hookspecs import Document
from .documents import build_layers, build_matroid, details, read_preferences
from .from_array import without_idle_options


def on_elements(matroid: Matroid, positions: Array, original: Array) -> ElementMatroid:
    """The matroid whose element `e` is a copy of `matroid.ground[positions[original[e]]]`.

    An element whose original is `len(positions)` is free, as being left out is.
    """
    tree = matroid.capacity_tree()
    if tree is not None and len(matroid.ground):
        return TreeMatroid(with_leaves(tree.select(positions), np.ones_like(positions), original.astype(np.int32)))
    if (quotas := matroid._quota_tree()) is not None:
        idle = len(matroid.ground)
        node = np.append(positions, idle).astype(np.int32)[original]
        return QuotaMatroid(evolve(quotas, node=node, outside=mask_of(node[node == idle], len(quotas.parent))))
    labels = [*(matroid.ground[position] if position >= 0 else None for position in positions.tolist()), None]
    return Copies(matroid, [labels[index] for index in original.tolist()])


def build_on_pairs(make: Callable[..., Any], keys: Sequence[str], optional: bool, document: Document) -> MatroidProblem:
    """The `build` of `Setting.from_matroid`."""
    given = {key: _copied(document[key]) for key in keys if key in document}
    for name, parameter in list(signature(make).parameters.items())[1:]:
        if name in keys and name not in given and parameter.default is parameter.empty:
            raise InputError(f"the problem: the key {name!r} is missing; on the command line, add --set {name}=...")
    prefs = without_idle_options(read_preferences(document, left_out=optional))
    pairs = prefs.pairs(np.flatnonzero(~prefs.left_out))
    made = make(list(pairs), **_copied(given))
    if not isinstance(made, Matroid | dict):
        raise PluginError(
            f"the setting {document['setting']!r}: expected its function to give a Matroid, not {quote(made)}"
        )
    matroid = build_matroid(made)
    for pair in pairs:
        if pair not in matroid.position:
            raise PluginError(f"the setting {document['setting']!r}: its matroid lacks the pair {quote(pair)}")
    positions = np.array([matroid.position[pair] for pair in pairs], np.int64)
    original = np.where(prefs.left_out, len(pairs), np.cumsum(~prefs.left_out) - 1)
    instance = Instance(on_elements(matroid, positions, original), build_layers(prefs, document), free_exit=optional)
    return MatroidProblem(document["setting"], document["model"], prefs, details(document, **given), instance)


def _copied(value: Any) -> Any:
    """Data is copied, so that neither the caller nor the setting changes what the problem keeps."""
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    return deepcopy(value) if isinstance(value, list | set | np.ndarray) else value
