"""The graphic matroid: a set of edges is independent if it has no cycle."""

from collections.abc import Mapping
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from ...base.arrays import Array, numbered
from ...base.errors import InputError, are_plain, label, mapping, quote, sequence
from ...core.forest import Forest
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid


class Graphic(Matroid):
    """`edges` maps each element to its two ends. Loops and parallel edges are allowed."""

    trusted = True

    def __init__(self, edges: Mapping[Any, Any]) -> None:
        super().__init__(list(mapping(edges, "matroid.edges")))
        pairs = edges.values()
        is_usual = set(map(type, pairs)) <= {list, tuple} and set(map(len, pairs)) <= {2}
        if not is_usual or not are_plain(ends := list(chain.from_iterable(pairs))):
            ends = [end for element, value in edges.items() for end in _two_ends(element, value)]
        self._vertices, self._numbers = numbered(ends)

    @cached_property
    def _ends(self) -> dict[Any, tuple[int, int]]:
        return dict(zip(self.ground, zip(self._numbers[::2], self._numbers[1::2])))

    def _description(self) -> dict[str, Any]:
        return {"type": "graphic", "edges": {e: [self._vertices[v] for v in ends] for e, ends in self._ends.items()}}

    def independent_set(self) -> IndependentSet:
        return Forest(self._ends)

    def graphic_form(self) -> Array | None:
        return np.array(self._numbers, np.int32).reshape(-1, 2) if self._answers_as(Graphic) else None


def _two_ends(element: Any, value: Any) -> list[Any]:
    place = f"matroid.edges[{quote(element)}]"
    if len(ends := sequence(value, place)) != 2:
        raise InputError(f"{place}: an edge has two ends, got {quote(value)}")
    return [label(end, place) for end in ends]
