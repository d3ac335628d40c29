"""Rendering a drawing with matplotlib, where a name is never read as a formula."""

from io import BytesIO
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from ...base.errors import InputError, quote
from .shapes import DARK, GREY, NAME_BORDER, NAME_FILL, Box, Drawing, Stroke, Text

MARGIN = 0.2  # inches
FRAMES = {
    "name": {"boxstyle": "round,pad=0.35", "facecolor": NAME_FILL, "edgecolor": NAME_BORDER},
    "root": {"boxstyle": "round,pad=0.35", "facecolor": DARK, "edgecolor": DARK},
    "label": {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"},
    None: None,
}
FACES: dict[str, dict[str, str]] = {"normal": {}, "bold": {"weight": "bold"}, "italic": {"style": "italic"}}


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def render(drawing: Drawing, ax: Any) -> Any:
    """Draw into the given axes, or into a new figure of the drawing's size. Return the figure."""
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax: expected matplotlib's Axes, got {quote(ax)}")
    low, high = drawing.low - MARGIN, drawing.high + MARGIN
    ax = Picture(figsize=tuple(high - low), dpi=120).add_axes((0, 0, 1, 1)) if ax is None else ax
    for shape in drawing.shapes:
        if isinstance(shape, Text):
            style = {"ha": shape.align, "va": "center", "size": shape.size, "color": shape.colour, **FACES[shape.face]}
            frame = FRAMES[shape.frame]
            x, y = shape.points[0]
            ax.text(x, y, shape.text, parse_math=False, usetex=False, bbox=frame, zorder=shape.layer, **style)
        else:
            ax.add_patch(_curve(shape) if isinstance(shape, Stroke) else _box(shape))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    return ax.figure


def _curve(stroke: Stroke) -> Any:
    start, control, end = stroke.points
    pen = stroke.pen
    way = end - start
    bend = float((control - (start + end) / 2) @ (way[::-1] * [1, -1]) / max(way @ way, 1e-12))
    style: dict[str, Any] = {"color": pen.colour, "linewidth": pen.width, "zorder": pen.layer, "arrowstyle": "-"}
    style |= {"linestyle": (0, (3, 1.5))} if pen.is_dashed else {}
    style |= {"arrowstyle": "-|>", "shrinkA": stroke.gaps[0], "shrinkB": stroke.gaps[1]} if stroke.gaps else {}
    return FancyArrowPatch(tuple(start), tuple(end), connectionstyle=f"arc3,rad={bend:f}", mutation_scale=11, **style)


def _box(box: Box) -> Any:
    low, high = box.points
    style = "round,pad=0,rounding_size=0.08"
    width, height = high - low
    return FancyBboxPatch(tuple(low), width, height, style, facecolor=box.fill, edgecolor=GREY, zorder=box.layer)
