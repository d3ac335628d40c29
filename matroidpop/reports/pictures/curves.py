"""Names in boxes, and the curves between them."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from ...base.arrays import Array
from .shapes import BLUE, GREY, LETTER_WIDTH, ORANGE, POINTS_PER_INCH, Pen, Shape, Stroke, Text, at

BENDS = 0.3, -0.3, 0.45, -0.45, 0.65, -0.65
PENS = {"listed": Pen(GREY, 0.6, 1), "solution": Pen(BLUE, 2, 2), "rival": Pen(ORANGE, 2, 2, is_dashed=True)}


class Node(NamedTuple):
    place: Array
    text: str
    align: Literal["left", "center", "right"] = "center"

    @classmethod
    def of(cls, place: Any, text: str, align: Literal["left", "center", "right"] = "center") -> "Node":
        return cls(np.array(place, float), text, align)

    @property
    def reach(self) -> Array:
        """Half the width and height of its box."""
        return np.array([0.06 + LETTER_WIDTH * len(self.text) / 2, 0.12])

    @property
    def shape(self) -> Text:
        return Text(at(*self.place), self.text, self.align, frame="name", layer=4)

    def clearance(self, towards: Array) -> float:
        """The distance from the node's middle to just outside its box, in points."""
        way = np.abs(towards - self.place)
        return 3 + POINTS_PER_INCH * float(np.hypot(*way) / (way / self.reach).max())


class Curve(NamedTuple):
    tail: Node
    head: Node
    bend: float = 0

    @classmethod
    def around(cls, tail: Node, head: Node, nodes: Iterable[Node], bends: Iterable[float] = BENDS) -> "Curve":
        """The first of those bends that passes behind the fewest other nodes."""
        others = [node for node in nodes if node is not tail and node is not head]

        def hidden(curve: Curve) -> int:
            points = curve.along(np.linspace(0, 1, 30)[:, None])
            return sum((np.abs(points - node.place) < node.reach + 0.06).all(axis=1).any() for node in others)

        return min((cls(tail, head, bend) for bend in bends), key=hidden)

    @property
    def points(self) -> Array:
        start, end = self.tail.place, self.head.place
        return np.array([start, (start + end) / 2 + self.bend * (end - start)[::-1] * [1, -1], end])

    def along(self, t: Any) -> Array:
        return Stroke(self.points, PENS["listed"]).along(t)

    def shapes(self, pen: Pen, labels: dict[float, str], *, arrow: bool = False) -> list[Shape]:
        """`labels` are keyed by how far along they stand."""
        gaps = (self.tail.clearance(self.points[1]), self.head.clearance(self.points[1])) if arrow else None
        style: dict[str, Any] = {"size": 8, "colour": pen.colour, "frame": "label", "layer": 2 + pen.layer}
        texts = (Text(at(*self.along(t)), label, **style) for t, label in labels.items() if label)
        return [Stroke(self.points, pen, gaps), *texts]
