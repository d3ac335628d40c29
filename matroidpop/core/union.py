"""Sharing elements out among several independent sets, by Edmonds' method: the union of matroids, and partition."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable
from typing import Any

from ..base.errors import InputError, quote
from ..base.run import check_clock
from .independent_set import IndependentSet
from .intersection import swap
from .matroid import Matroid


class UnionSet(IndependentSet):
    """Each member is in one of the `shares`, and each share is independent in a matroid of its own."""

    def __init__(self, matroids: Iterable[Matroid] = ()) -> None:
        super().__init__()
        self.shares = {matroid.independent_set(): matroid.position for matroid in matroids}
        self._home: dict[Any, IndependentSet] = {}

    def _search(self, element: Any) -> tuple[tuple[Any, IndependentSet] | None, dict[Any, Any]]:
        """Breadth first, for an element and a share that it fits. Also, who would displace each member reached."""
        displacer: dict[Any, Any] = {}
        queue = deque([element])
        while queue:
            check_clock()
            mover = queue.popleft()
            for share, position in self.shares.items():
                if mover not in position or mover in share.members:
                    continue
                if (circuit := share.circuit(mover)) is None:
                    return (mover, share), displacer
                reached = sorted(set(circuit).difference(displacer), key=position.__getitem__)
                displacer |= dict.fromkeys(reached, mover)
                queue += reached
        return None, displacer

    def circuit(self, element: Any) -> Collection[Any] | None:
        end, reached = self._search(element)
        return list(reached) if end is None else None

    def add(self, element: Any) -> None:
        end, displacer = self._search(element)
        assert end is not None
        (mover, share), leaving, entering = end, defaultdict(list), defaultdict(list)
        while mover in self._home:
            entering[share].append(mover)
            share, self._home[mover] = self._home[mover], share
            leaving[share].append(mover)
            mover = displacer[mover]
        entering[share].append(element)
        self._home[element] = share
        for share, arrivals in entering.items():
            swap(share, leaving[share], arrivals)
        super().add(element)

    def remove(self, element: Any) -> None:
        super().remove(element)
        self._home.pop(element).remove(element)


def partition(matroid: Matroid) -> list[frozenset[Any]]:
    """A share is opened only when the elements so far fit in no fewer."""
    shared = UnionSet()
    for element in matroid.ground:
        if not shared.fits(element):
            if not (share := matroid.independent_set()).fits(element):
                raise InputError(f"partition: {quote(element)} is a loop, which no independent set holds")
            shared.shares[share] = matroid.position
        shared.add(element)
    return [frozenset(share.members) for share in shared.shares]
