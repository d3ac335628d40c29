"""Ticks of an x axis whose labels never collide. This module imports matplotlib."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, NullLocator

from ..base.errors import one_line
from ..base.showing import shortened

# These widths are in units of the font's size.
LETTER_WIDTH = 0.66
GAP = 0.8
SLANTED_WIDTH = 1.7
UPRIGHT_WIDTH = 1.15
LONGEST_NAME = 24
MOST_BINS = 8
#: A layout may still narrow the axes to this share of their width, to make room for a legend.
AFTER_LAYOUT = 0.65


def number_text(value: float, _position: Any = None) -> str:
    text = f"{value + 0.0:,.10g}" if abs(value) < 10**7 else f"{value:.6g}".replace("e+0", "e").replace("e+", "e")
    return text.replace("-", "\N{MINUS SIGN}", 1) if value < 0 else text


def _font_pixels(axes: Any) -> float:
    """The size of a tick's label, in the units in which the axes are drawn."""
    return float(axes.xaxis.majorTicks[0].label1.get_fontsize() * axes.figure.dpi / 72)


class _Spaced(Locator):
    """It chooses whenever the figure is drawn, and so follows any later change of the layout."""

    axis: Any

    def __init__(self, values: Sequence[float] | None, *, integer: bool) -> None:
        self._values = values
        self._integer = integer

    def __call__(self) -> Any:
        if self._values is not None:
            return self._thinned(sorted(self._values))
        low, high = sorted(self.axis.get_view_interval())
        for bins in range(MOST_BINS, 0, -1):
            round_numbers = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=self._integer).tick_values(low, high)
            ticks = [tick for tick in round_numbers if low <= tick <= high]
            if self._thinned(ticks) == ticks:
                break
        return self._thinned(ticks)

    def _thinned(self, values: list[float]) -> list[float]:
        kept: list[float] = []
        for value in values:
            if not kept or self._are_apart(kept[-1], value):
                kept.append(value)
        return kept

    def _are_apart(self, first: float, second: float) -> bool:
        axes = self.axis.axes
        left, right = axes.get_xaxis_transform().transform([(first, 0), (second, 0)])[:, 0]
        letters = (len(number_text(first)) + len(number_text(second))) / 2
        return bool(abs(right - left) >= (letters * LETTER_WIDTH + GAP) * _font_pixels(axes))


def set_numbers(axes: Any, values: Sequence[float], *, is_logarithmic: bool) -> None:
    """A logarithmic axis has its ticks at the values, and a linear one at round numbers."""
    if is_logarithmic:
        axes.set_xscale("log")
    integer = all(isinstance(value, int) for value in values)
    axes.xaxis.set_major_locator(_Spaced(values if is_logarithmic else None, integer=integer))
    axes.xaxis.set_major_formatter(FuncFormatter(number_text))
    axes.xaxis.set_minor_locator(NullLocator())


def set_names(axes: Any, names: Sequence[str]) -> None:
    """Name the places 0, 1, 2 and so on. Where room is short, the names slant, stand upright, or are thinned."""
    labels = [shortened(one_line(name), LONGEST_NAME) for name in names]
    room = AFTER_LAYOUT * axes.bbox.width / len(labels) / _font_pixels(axes)
    style: dict[str, Any] = {}
    if room < SLANTED_WIDTH:
        style = {"rotation": 90}
    elif room < LETTER_WIDTH * max(map(len, labels)) + GAP:
        style = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    step = ceil(UPRIGHT_WIDTH / room)
    axes.set_xticks(range(0, len(labels), step), labels[::step], parse_math=False, usetex=False, **style)
    axes.set_xlim(-0.5, len(labels) - 0.5)
