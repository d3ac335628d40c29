"""Drawing in inches with matplotlib, where a name is never read as a formula."""

from io import BytesIO
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...base.errors import InputError, one_line, quote
from ...base.showing import shortened

BLUE, ORANGE, GREY = "#0072B2", "#D55E00", "#8A929C"
LETTERS, LETTER_WIDTH = 24, 0.078


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        self.savefig(image := BytesIO(), format="png")
        return image.getvalue()


def name_text(name: object) -> str:
    return shortened(one_line(str(name)), LETTERS)


class Canvas:
    def __init__(self, ax: Any) -> None:
        if ax is not None and not isinstance(ax, Axes):
            raise InputError(f"ax: expected matplotlib's Axes, got {quote(ax)}")
        self._is_ours = ax is None
        self.ax: Any = Picture(dpi=120).add_axes((0, 0, 1, 1)) if ax is None else ax

    def text(self, x: float, y: float, text: str, **style: Any) -> Any:
        return self.ax.text(
            x, y, text, parse_math=False, usetex=False, **{"ha": "center", "va": "center", "size": 9} | style
        )

    def finish(self, title: str, note: str, left: float, right: float, bottom: float, top: float) -> Any:
        """The title goes above that frame, and the note below."""
        lines = note.count("\n") + 1
        longest = max(map(len, [title, *note.splitlines()]))
        middle, width = (left + right) / 2, max(right - left, LETTER_WIDTH * longest) + 0.4
        self.text(middle, top + 0.2, one_line(title), size=10)
        self.text(middle, bottom - 0.1, note, size=8, color="0.3", va="top")
        bottom, top = bottom - 0.2 - 0.15 * lines, top + 0.45
        self.ax.set(xlim=(middle - width / 2, middle + width / 2), ylim=(bottom, top), aspect="equal")
        self.ax.set_axis_off()
        if self._is_ours:
            self.ax.figure.set_size_inches(width, top - bottom)
        return self.ax.figure
