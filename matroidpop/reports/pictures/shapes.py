"""A picture as plain shapes, measured in inches. `pyplot.py` and `latex/tikz.py` each render them."""

from typing import Any, Literal, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.errors import one_line
from ...base.showing import shortened

BLUE = "#0072B2"
ORANGE = "#D55E00"
GREY = "#8A929C"
DARK = "#4D4D4D"
BLACK = "#000000"
WHITE = "#FFFFFF"
NAME_FILL = "#F2F5F8"
NAME_BORDER = "#999999"
LETTERS = 24
LETTER_WIDTH = 0.078
POINTS_PER_INCH = 72
BETWEEN_PANELS = 0.35


def name_text(name: object) -> str:
    return shortened(one_line(str(name)), LETTERS)


class Text(NamedTuple):
    """One line. A `name` stands in a bordered box, a `root` in a dark one, and a `label` on a white ground."""

    points: Array  # one row, where it stands
    text: str
    align: Literal["left", "center", "right"] = "center"
    size: int = 9
    colour: str = BLACK
    face: Literal["normal", "bold", "italic"] = "normal"
    frame: Literal["name", "root", "label", None] = None
    layer: float = 3


class Pen(NamedTuple):
    colour: str
    width: float  # in points
    layer: float
    is_dashed: bool = False


class Stroke(NamedTuple):
    """A quadratic curve. An arrow has `gaps`: how many points it keeps from its start and from its end."""

    points: Array  # the start, the control point and the end
    pen: Pen
    gaps: tuple[float, float] | None = None

    @property
    def layer(self) -> float:
        return self.pen.layer

    def along(self, t: Any) -> Array:
        start, control, end = self.points
        return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end


class Box(NamedTuple):
    points: Array  # two opposite corners
    fill: str
    layer: float


Shape = Text | Stroke | Box


class Drawing(NamedTuple):
    """Shapes, and the frame that holds them."""

    shapes: list[Shape]
    low: Array  # the frame's lower left corner
    high: Array

    @classmethod
    def within(cls, shapes: list[Shape], left: float, bottom: float, right: float, top: float) -> "Drawing":
        return cls(shapes, np.array([left, bottom], float), np.array([right, top], float))

    def captioned(self, title: str = "", notes: list[str] | None = None, size: int = 10) -> "Drawing":
        """The same with a title above it, and lines of notes below."""
        left, bottom = self.low
        right, top = self.high
        notes = notes or []
        middle = (left + right) / 2
        longest = max(len(title), 0.85 * max(map(len, notes), default=0))
        half = max(right - left, LETTER_WIDTH * longest) / 2
        texts = [Text(at(middle, top + 0.15), one_line(title), size=size)] if title else []
        texts += [Text(at(middle, bottom - 0.15 * n), note, size=8, colour=DARK) for n, note in enumerate(notes, 1)]
        bottom = bottom - 0.15 * len(notes) - 0.1 * bool(notes)
        top = top + 0.3 * bool(title)
        return Drawing.within([*self.shapes, *texts], middle - half, bottom, middle + half, top)


def at(x: float, y: float) -> Array:
    return np.array([[x, y]], float)


def side_by_side(panels: list[Drawing], widest: float) -> Drawing:
    """Panels in rows, each row centred, and with as many as fit."""
    rows: list[list[Drawing]] = [[]]
    for panel in panels:
        if rows[-1] and _width([*rows[-1], panel]) > widest:
            rows.append([])
        rows[-1].append(panel)
    shapes: list[Shape] = []
    top = 0.0
    half = max(map(_width, rows)) / 2
    for row in rows:
        left = -_width(row) / 2
        for panel in row:
            shift = np.array([left - panel.low[0], top - panel.high[1]])
            shapes += [shape._replace(points=shape.points + shift) for shape in panel.shapes]
            left += _width([panel]) + BETWEEN_PANELS
        top -= max(panel.high[1] - panel.low[1] for panel in row)
    return Drawing.within(shapes, -half, top, half, 0)


def _width(row: list[Drawing]) -> float:
    return sum(panel.high[0] - panel.low[0] + BETWEEN_PANELS for panel in row) - BETWEEN_PANELS
