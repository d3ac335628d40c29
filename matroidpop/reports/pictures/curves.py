"""Names in boxes, and the curves between them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.patches import FancyArrowPatch

from ...base.arrays import Array
from .canvas import LETTER_WIDTH, Canvas

POINTS_PER_INCH = 72
BENDS = 0.3, -0.3, 0.45, -0.45, 0.65, -0.65


class Node(NamedTuple):
    place: Array
    reach: Array  # half the width and height of its box

    @classmethod
    def draw(cls, canvas: Canvas, place: Any, text: str, **style: Any) -> "Node":
        box = {"boxstyle": "round,pad=0.35", "facecolor": "#F2F5F8", "edgecolor": "0.6"}
        canvas.text(place[0], place[1], text, bbox=box, zorder=4, **style)
        return cls(np.array(place, float), np.array([0.06 + LETTER_WIDTH * len(text) / 2, 0.12]))

    def clearance(self, towards: Array) -> float:
        """The distance from the node's middle to just outside its box, in points."""
        way = np.abs(towards - self.place)
        return 3 + POINTS_PER_INCH * float(np.hypot(*way) / (way / self.reach).max())


class Curve(NamedTuple):
    tail: Node
    head: Node
    bend: float = 0

    @classmethod
    def around(cls, tail: Node, head: Node, nodes: Iterable[Node]) -> "Curve":
        """The gentlest of those that pass behind the fewest other nodes."""
        others = [node for node in nodes if node is not tail and node is not head]

        def hidden(curve: Curve) -> int:
            points = curve.along(np.linspace(0, 1, 30)[:, None])
            return sum((np.abs(points - node.place) < node.reach + 0.06).all(axis=1).any() for node in others)

        return min((cls(tail, head, bend) for bend in BENDS), key=hidden)

    @property
    def control(self) -> Array:
        start, end = self.tail.place, self.head.place
        return (start + end) / 2 + self.bend * (end - start)[::-1] * [1, -1]

    def along(self, t: Any) -> Array:
        return (1 - t) ** 2 * self.tail.place + 2 * t * (1 - t) * self.control + t**2 * self.head.place

    def draw(self, canvas: Canvas, style: dict[str, Any], labels: dict[float, str], arrow: bool = False) -> None:
        """`labels` are keyed by how far along they stand."""
        shape: dict[str, Any] = {"arrowstyle": "-", "connectionstyle": f"arc3,rad={self.bend}", "mutation_scale": 11}
        if arrow:
            tail, head = (node.clearance(self.control) for node in (self.tail, self.head))
            shape |= {"arrowstyle": "-|>", "shrinkA": tail, "shrinkB": head}
        canvas.ax.add_patch(FancyArrowPatch(tuple(self.tail.place), tuple(self.head.place), **shape, **style))
        box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}
        for t, label in labels.items():
            x, y = self.along(t)
            canvas.text(x, y, label, size=8, color=style["color"], bbox=box, zorder=2 + style["zorder"])
