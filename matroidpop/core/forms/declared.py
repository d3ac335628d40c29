"""Reading the forms that a matroid declares, and answering through them."""

import numpy as np

from ...base.arrays import Array, dense_ranks
from ...base.errors import PluginError
from ..independent_set import IndependentSet
from ..matroid import Matroid
from .flow_network import FlowNetwork
from .forest import Forest
from .network_set import NetworkSet


def graph_of(matroid: Matroid) -> Array | None:
    """The two ends of each element, if the matroid declares a graph. They are tested here, as kernels index by them."""
    given = matroid.graphic_form()
    if given is None:
        return None
    try:
        ends = np.asarray(given) if len(given) else np.zeros((0, 2), int)
    except (TypeError, ValueError):
        ends = np.zeros(0)
    if ends.shape != (len(matroid.ground), 2) or ends.dtype.kind not in "iu" or ends.min(initial=0) < 0:
        raise PluginError(f"{type(matroid).__name__}.graphic_form: expected two vertex numbers, 0 or more, per element")
    return (dense_ranks(ends.ravel()).reshape(-1, 2) if ends.max(initial=0) > ends.size else ends).astype(np.int32)


def network_of(matroid: Matroid) -> FlowNetwork | None:
    """The matroid's flow network, if it declares one. Nested capacities and minimums are networks too."""
    tree = matroid.capacity_tree() or matroid._quota_tree()
    if tree:
        return FlowNetwork(tree.node, *tree.arcs(), tree.sink)
    network = matroid.network_form()
    if network is not None and (not isinstance(network, FlowNetwork) or len(network.node) != len(matroid.ground)):
        raise PluginError(f"{type(matroid).__name__}.network_form: expected a node for each element, in a FlowNetwork")
    return network


def fast_set(matroid: Matroid) -> IndependentSet:
    """A new independent set that asks no oracle, if the matroid has one of its own or declares a form."""
    return matroid.independent_set() if matroid._overrides("independent_set") else form_set(matroid)


def form_set(matroid: Matroid) -> IndependentSet:
    """A new independent set that answers by the matroid's form, if it declares one."""
    ends = graph_of(matroid)
    if ends is not None:
        return Forest(dict(zip(matroid.ground, ends.tolist())))
    network = network_of(matroid)
    return NetworkSet(network, matroid.position) if network else matroid.independent_set()
