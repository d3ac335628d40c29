"""Problems whose solutions are the independent sets of a given matroid."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from inspect import signature
from typing import Any

import numpy as np
from attrs import evolve

from ..base.arrays import Array, mask_of
from ..base.errors import PluginError, quote
from ..core.elements import Audited, Copies, ElementMatroid
from ..core.forms.declared import graph_of, network_of
from ..core.forms.graph_matroid import GraphMatroid
from ..core.forms.network_matroid import NetworkMatroid
from ..core.forms.quota_matroid import QuotaMatroid
from ..core.forms.tree_matroid import TreeMatroid, with_leaves
from ..core.instance import Instance
from ..core.matroid import Matroid, is_matroid
from ..core.operation import untrusted_parts
from ..core.oracles import fast_methods, oracle_name
from ..hookspecs import Document
from ..model.problem import MatroidProblem
from .documents import build_layers, build_matroid, details, missing_key, read_preferences
from .from_array import without_idle_options


def on_elements(matroid: Matroid, positions: Array, original: Array) -> ElementMatroid:
    """The matroid whose element `e` is a copy of `matroid.ground[positions[original[e]]]`.

    An element whose original is `len(positions)` is free, as being left out is.
    """
    if matroid._aliases:  # Two spellings of one element must be one original.
        positions, unified = np.unique(positions, return_inverse=True)
        original = np.append(unified, len(positions))[original]
    form = _form_on_elements(matroid, positions, original)
    # A class that has only `independent_set` is checked by that, as any built-in one is.
    if any(oracle_name(part) != "independent_set" or fast_methods(part) for part in untrusted_parts(matroid)):
        return form.standing_for(Audited(matroid, _originals(matroid, positions, original)))
    return form


def _originals(matroid: Matroid, positions: Array, original: Array) -> list[Any]:
    return list(map([*matroid.ground, None].__getitem__, np.append(positions, -1)[original].tolist()))


def _form_on_elements(matroid: Matroid, positions: Array, original: Array) -> ElementMatroid:
    tree = matroid.capacity_tree()
    if tree is not None and len(matroid.ground):
        return TreeMatroid(with_leaves(tree.select(positions), np.ones_like(positions), original.astype(np.int32)))
    quotas = matroid._quota_tree()
    if quotas is not None:
        idle = len(matroid.ground)
        node = np.append(positions, idle).astype(np.int32)[original]
        return QuotaMatroid(evolve(quotas, node=node, outside=mask_of(node[node == idle], len(quotas.parent))))
    ends = graph_of(matroid)
    if ends is not None:
        return GraphMatroid.of_copies(ends[positions], original)
    originals = _originals(matroid, positions, original)
    network = network_of(matroid)
    if network:
        return NetworkMatroid(matroid, originals, network.select(positions).of_copies(original))
    return Copies(matroid, originals)


def build_on_pairs(
    make: Callable[..., Any], keys: Sequence[str], document: Document, *, optional: bool
) -> MatroidProblem:
    """The `build` of `Setting.from_matroid`."""
    given = {str(key): _copied(document[key]) for key in keys if key in document}
    for name, parameter in list(signature(make).parameters.items())[1:]:
        if name in keys and name not in given and parameter.default is parameter.empty:
            raise missing_key(name)
    prefs = without_idle_options(read_preferences(document, left_out=optional))
    pairs = prefs.pairs(np.flatnonzero(~prefs.left_out))
    made = make(list(pairs), **_copied(given))
    if not is_matroid(made) and not isinstance(made, dict):
        raise PluginError(
            f"the setting {document['setting']!r}: expected its function to give a Matroid, not {quote(made)}"
        )
    matroid = build_matroid(made)
    pairs = list(map(matroid._element_named, pairs)) if matroid._aliases else pairs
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
