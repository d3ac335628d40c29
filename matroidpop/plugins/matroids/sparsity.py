"""Sparsity matroids, which count a graph's edges against its vertices."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ...base.arrays import Array
from ...base.errors import integer
from ...core.independent_set import IndependentSet
from .graphic import OnEdges
from .pebble_game import PebbleGame

if TYPE_CHECKING:
    from networkx import Graph


class Sparsity(OnEdges):
    """A set of edges is independent if each non-empty subset on `v` vertices has at most `k * v - l` edges.

    (1, 1) gives the graphic matroid, (1, 0) the bicircular one, (2, 3) generic rigidity in the plane, and (k, k) the
    union of k forests. Independence is decided by the pebble game of Lee and Streinu.

    Parameters
    ----------
    edges : mapping, list or networkx graph
        As for `Graphic`.
    k, l : int
        They must satisfy `0 <= l < 2 * k`.

    Raises
    ------
    InputError
        If an edge has not two ends, or `k` or `l` is out of range.

    Examples
    --------
    >>> import networkx as nx
    >>> Sparsity(nx.complete_graph(4), 2, 3).rank()  # Five bars hold four joints rigid.
    5
    """

    trusted = True

    def __init__(self, edges: "Mapping[Any, Any] | Iterable[Any] | Graph", k: int, l: int) -> None:  # noqa: E741
        self._k = integer(k, "matroid.k", 1)
        self._l = integer(l, "matroid.l, which must be below 2 * k", 0, 2 * self._k - 1)
        super().__init__(edges)

    def _description(self) -> dict[str, Any]:
        return {"type": "sparsity", "edges": self._named_ends(), "k": self._k, "l": self._l}

    def independent_set(self) -> IndependentSet:
        return PebbleGame(self._graph, self._k, self._l, self.ground, self.position)

    def graphic_form(self) -> Array | None:
        return self._graph if self._k == self._l == 1 and self._answers_as(Sparsity) else None
