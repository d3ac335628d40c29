"""Rendering a drawing as a `tikzpicture`. It needs the package tikz, and none of its libraries."""

import numpy as np

from ...base.arrays import Array
from ..pictures.shapes import (
    DARK,
    GREY,
    LETTER_WIDTH,
    NAME_BORDER,
    NAME_FILL,
    POINTS_PER_INCH,
    Box,
    Drawing,
    Stroke,
    Text,
)
from .escaping import escaped, printed_length

WIDEST, TALLEST = 4.4, 7.3  # inches, so that it fits the text of LaTeX's standard classes
ANCHORS = {"left": "west", "center": "center", "right": "east"}
FACES = {"normal": "", "bold": r"\bfseries", "italic": r"\itshape"}


def tikzpicture(drawing: Drawing, caption: list[str]) -> str:
    """The caption's lines become comments, since a paper writes its own."""
    texts = [shape.text for shape in drawing.shapes if isinstance(shape, Text)]
    overhang = 2 * LETTER_WIDTH * max((printed_length(text) - len(text) for text in texts), default=0)
    scale = min(1, *(np.array([WIDEST, TALLEST]) / np.maximum(drawing.high - drawing.low + [overhang, 0], 1)))
    middle = (drawing.low + drawing.high) / 2  # TeX's lengths end at 226 inches from there.
    lines = [rf"\begin{{tikzpicture}}[x=1in, y=1in, scale={scale:.4f}, transform shape]"]
    lines += [f"% {escaped(line)}" for line in caption]
    for shape in sorted(drawing.shapes, key=lambda shape: shape.layer):
        shape = shape._replace(points=shape.points - middle)
        if isinstance(shape, Text):
            lines.append(_node(shape))
        else:
            lines.append(_curve(shape, scale) if isinstance(shape, Stroke) else _box(shape))
    return "\n".join([*lines, r"\end{tikzpicture}"])


def _point(point: Array) -> str:
    return f"({point[0]:.3f}, {point[1]:.3f})"


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _node(text: Text) -> str:
    options = [
        f"anchor={ANCHORS[text.align]}",
        rf"font=\{'footnotesize' if text.size < 9 else 'small'}{FACES[text.face]}",
    ]
    if text.colour != "#000000":
        options.append(f"text={_colour(text.colour)}")
    if text.frame in ("name", "root"):
        border, fill = (NAME_BORDER, NAME_FILL) if text.frame == "name" else (DARK, DARK)
        options += [
            f"draw={_colour(border)}",
            f"fill={_colour(fill)}",
            "rounded corners=2pt",
            "minimum size=15pt",
        ]
    else:
        options += ["fill=white", "inner sep=1pt"] if text.frame else ["inner sep=0pt"]
    return rf"\node[{', '.join(options)}] at {_point(text.points[0])} {{{escaped(text.text)}}};"


def _curve(stroke: Stroke, scale: float) -> str:
    """An arrow is cut short at both ends. TikZ draws cubic curves, so the part that is left is converted to one."""
    first = 0.0
    last = 1.0
    pen = stroke.pen
    options = [
        f"draw={_colour(pen.colour)}",
        f"line width={pen.width * 0.75 * scale:.2f}pt",
        *["dashed"] * pen.is_dashed,
    ]
    if stroke.gaps:
        t = np.linspace(0, 1, 101)
        away = [POINTS_PER_INCH * np.hypot(*(stroke.along(t[:, None]) - end).T) for end in stroke.points[::2]]
        first = t[away[0] < stroke.gaps[0]].max()
        last = t[away[1] < stroke.gaps[1]].min()
        options += ["-latex", f"color={_colour(pen.colour)}"]
    start = stroke.along(first)
    end = stroke.along(last)
    control = 2 * stroke.along((first + last) / 2) - (start + end) / 2
    controls = " and ".join(_point((point + 2 * control) / 3) for point in (start, end))
    way = "--" if np.allclose(control, (start + end) / 2) else f".. controls {controls} .."
    return rf"\draw[{', '.join(options)}] {_point(start)} {way} {_point(end)};"


def _box(box: Box) -> str:
    options = f"draw={_colour(GREY)}, fill={_colour(box.fill)}, rounded corners=4pt"
    return rf"\draw[{options}] {_point(box.points[0])} rectangle {_point(box.points[1])};"
