"""A matroid that is a flow network, on a problem's elements."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...compiled.union_find import components
from ..elements import Copies, ElementMatroid
from ..matroid import Matroid
from .flow_network import FlowNetwork


class NetworkMatroid(Copies):
    """Circuits come from the original matroid, and whole passes from the network."""

    def __init__(self, matroid: Matroid, originals: Sequence[Any], network: FlowNetwork) -> None:
        super().__init__(matroid, originals)
        self.network = network

    def select(self, elements: Array) -> "NetworkMatroid":
        return NetworkMatroid(self.matroid, super().select(elements).originals, self.network.select(elements))

    def parts(self) -> Array:
        net = self.network
        inner = (self.network.head != self.network.sink) & (self.network.tail != self.network.sink)
        label = components(net.tail[inner], net.head[inner], net.sink + 1)[net.node]
        return np.where(net.node == net.sink, net.sink + np.arange(len(label)), label)

    def part(self, agents: Array, elements: Array) -> ElementMatroid:
        """A small part is not worth passes over the whole network."""
        is_small = 100 * len(elements) < self.network.sink
        return super().select(elements) if is_small else self.select(elements)

    @cached_property
    def _loops(self) -> Array:
        return ~self.network.reaches_sink()[self.network.node]

    def fitting(self, order: Array, joins: Array, limit: int) -> Array:
        return self.network.fitting(order, joins, limit)[0]
