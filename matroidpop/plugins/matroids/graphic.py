"""The graphic matroid: a set of edges is independent if it has no cycle."""

from collections.abc import Mapping
from typing import Any

from ...base.errors import InputError, label, mapping, quote, sequence
from ...core.forest import Forest
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid


class Graphic(Matroid):
    """`edges` maps each element to its two ends. Loops and parallel edges are allowed."""

    trusted = True

    def __init__(self, edges: Mapping[Any, Any]) -> None:
        super().__init__(list(mapping(edges, "matroid.edges")))
        number: dict[Any, int] = {}
        self._ends = {}
        for element, value in edges.items():
            place = f"matroid.edges[{quote(element)}]"
            if len(ends := sequence(value, place)) != 2:
                raise InputError(f"{place}: an edge has two ends, got {quote(value)}")
            self._ends[element] = [number.setdefault(label(end, place), len(number)) for end in ends]
        self._vertices = list(number)

    def _description(self) -> dict[str, Any]:
        return {"type": "graphic", "edges": {e: [self._vertices[v] for v in ends] for e, ends in self._ends.items()}}

    def independent_set(self) -> IndependentSet:
        return Forest(self._ends)
