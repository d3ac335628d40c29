"""A figure of a sweep: shares or means, with 95% confidence intervals."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from fractions import Fraction
from itertools import product
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..base.errors import InputError, counted, needs_extra, one_line, quote, sequence, warn
from ..base.intervals import wilson  # noqa: F401  Version 0.1 offered it here.
from ..loading.files import atomically, check_target
from ..reports import sweeps
from ..reports.sweeps import FOUND
from . import pgf
from .specs import Spec
from .trials import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito's
LARGEST_LINEAR = 10**100  # Larger values, such as counts of solutions, are drawn as logarithms.
MARKERS = "osD^vPX*"
SUFFIXES = ".png", ".pdf", ".svg", ".pgf"
STYLE: Any = {"font.size": 9, "axes.spines.top": False, "axes.spines.right": False}
SAVING_STYLE: Any = {"pdf.fonttype": 42}
#: How a name from the data is set, whatever characters it has.
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


class _Line(NamedTuple):
    """One column of some rows, and how it is drawn."""

    rows: list[Row]
    y: str
    label: str
    style_index: int
    is_share: bool
    in_logarithms: bool


class _Places(NamedTuple):
    """Where the values of x stand. Those that are not all numbers stand at 0, 1, 2 and so on."""

    #: The keys are the values as text.
    of: dict[str, Any]
    are_numbers: bool


def check(spec: Spec, path: Path | None) -> None:
    """Refuse now what would fail only after the sweep."""
    needs_extra("matplotlib", "plot")
    if path is not None:
        check_target(path)
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"{path}: a figure can be written as .png, .pdf, .svg or .pgf")
        if path.suffix.lower() == ".pgf":
            pgf.engine_for(path)
    for key in "x", "series", "panels":
        if key in spec.plot and spec.plot[key] not in list(spec.grid):
            raise InputError(f"plot.{key}: expected a parameter of the grid, got {quote(spec.plot[key])}")
    if spec.plot.get("log_x") and not all(
        isinstance(v, int | float) and v > 0 for v in spec.grid.get(spec.plot.get("x", ""), [0])
    ):
        raise InputError("plot.log_x: needs plot.x, with positive numbers as its values")
    measured = [FOUND, *spec.columns[spec.columns.index("size") : -2]]
    if not _plotted(spec) or any(y not in measured for y in _plotted(spec)):
        raise InputError(f"plot.y: expected one or a list of {', '.join(measured)}, got {quote(spec.plot['y'])}")
    if not all(isinstance(mark, Real) for mark in sequence(spec.plot.get("marks", []), "plot.marks")):
        raise InputError("plot.marks: expected a list of numbers")


def _plotted(spec: Spec) -> list[Any]:
    y = spec.plot.get("y", FOUND)
    return y if isinstance(y, list) else [y]


def _name_of(y: str) -> str:
    return "share with a solution" if y == FOUND else f"mean {y}"


def plot(
    spec: Spec | Mapping[str, Any] | str | Path,
    rows: Sequence[Row],
    path: str | Path | None = None,
    ax: "Axes | Sequence[Axes] | None" = None,
) -> "Figure":
    """Draw a sweep's shares or means, with 95% intervals. It needs the extra `plot`.

    Parameters
    ----------
    spec : Spec, mapping or path
        Its `plot` chooses the axes and panels. Every other parameter of the grid tells lines apart. Its title and axis
        labels may hold math between dollar signs.
    rows : sequence of dict
        From `sweep` or `read_results`.
    path : str or Path, optional
        A file to write the whole figure to: .png, .pdf, .svg, or .pgf, which needs LaTeX.
    ax : matplotlib.axes.Axes or a sequence of them, optional
        Where to draw, with one for each panel. By default, in a new figure.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    InputError
        If matplotlib is missing, or `plot` names what the spec does not have.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from matroidpop.experiments import plot, sweep
    >>> spec = {"generator": "uniform", "trials": 5, "grid": {"agents": [5, 10]}, "plot": {"xlabel": "$n$"}}
    >>> figure = plot(spec, sweep(spec, executor=ThreadPoolExecutor(1)), "shares.svg")
    """
    spec = Spec.of(spec)
    path = None if path is None else Path(path)
    check(spec, path)
    rows = _checked_rows(spec, rows)
    from matplotlib import rc_context

    panel = spec.plot.get("panels")
    panels = _grouped(rows, [panel] if panel else [])
    with rc_context(STYLE) if ax is None else nullcontext():
        figure = _new_figure(spec, rows, panels) if ax is None else _into(ax, spec, rows, panels)
    if path is not None:
        with rc_context(SAVING_STYLE), atomically(path) as draft:
            if path.suffix.lower() == ".pgf":
                pgf.save(figure, draft, path)
            else:
                figure.savefig(draft, dpi=200)
    return figure


def _checked_rows(spec: Spec, rows: Any) -> list[Row]:
    rows = sequence(rows, "rows")
    if not rows or not all(isinstance(row, Mapping) and row.keys() >= {"status", *spec.grid} for row in rows):
        raise InputError("rows: expected the rows of this spec's sweep, each with its status and the grid's parameters")
    for y in _plotted(spec):
        sweeps.check_numbers(rows, y, "plot.y")
    return rows


def _new_figure(spec: Spec, rows: list[Row], panels: dict[str, list[Row]]) -> Any:
    from ..reports.pictures.pyplot import Picture

    figure = Picture(figsize=(max(4.7, 2.7 * len(panels) + 1.2), 3.2), layout="constrained")
    axes = list(figure.subplots(1, len(panels), sharey=True, squeeze=False)[0])
    _draw_panels(axes, spec, rows, panels)
    _add_legend(figure, axes, loc="outside right center")
    notes = [f"{spec.trials:,} trials a point, with 95% intervals", *sweeps.omissions(rows, _plotted(spec))]
    figure.supxlabel("; ".join(notes), fontsize=7, color="0.35", **AS_TEXT)
    if "title" in spec.plot:
        figure.suptitle(**_label(spec, "title", "t"))
    return figure


def _into(ax: Any, spec: Spec, rows: list[Row], panels: dict[str, list[Row]]) -> Any:
    """Draw into the user's axes. The rest of their figure is left alone, so there is no footnote."""
    from matplotlib.axes import Axes

    axes = list(np.ravel(np.array(ax, object)))
    if len(axes) != len(panels) or not all(isinstance(each, Axes) for each in axes):
        raise InputError(f"ax: expected matplotlib's Axes for each of {counted(len(panels), 'panel')}, got {quote(ax)}")
    _draw_panels(axes, spec, rows, panels)
    _add_legend(axes[0], axes, fontsize="small")
    for note in sweeps.omissions(rows, _plotted(spec)):
        warn(f"plot: {note}")
    if "title" in spec.plot and "panels" in spec.plot:
        axes[0].figure.suptitle(**_label(spec, "title", "t"))
    elif "title" in spec.plot:
        axes[0].set_title(**_label(spec, "title", "label"))
    return axes[0].figure.figure  # The axes may be in a subfigure.


def _draw_panels(axes: list[Any], spec: Spec, rows: list[Row], panels: dict[str, list[Row]]) -> None:
    x = _x_of(spec)
    series = [name for name, values in spec.grid.items() if name not in (x, spec.plot.get("panels")) and values[1:]]
    ys = _plotted(spec)
    huge = {y for y in ys if any(abs(value) > LARGEST_LINEAR for value in sweeps.sample(rows, y))}
    shares = {y for y in ys if sweeps.is_share(rows, y)}
    names = {y: f"log10(1 + {_name_of(y)})" if y in huge else _name_of(y) for y in ys}
    places = _places(rows, x)
    for axis, (title, panel_rows) in zip(axes, panels.items()):
        lines = _grouped(panel_rows, series)
        for index, (y, label) in enumerate(product(ys, _grouped(rows, series))):
            legend = ", ".join(filter(None, [names[y] if len(ys) > 1 else "", label]))
            _draw(axis, _Line(lines[label], y, legend, index, y in shares, y in huge), x, places)
        if title:
            axis.set_title(title, **AS_TEXT)
        _set_x_axis(axis, spec, x, places)
        if shares == set(ys):
            axis.set_ylim(-0.03, 1.03)
    label = _label(spec, "ylabel", "ylabel", _name_of(ys[0]) if len(ys) == 1 else "")
    if huge and len(ys) == 1:
        label["ylabel"] = f"log10(1 + {label['ylabel']})"
    axes[0].set_ylabel(**label)


def _x_of(spec: Spec) -> str:
    """The parameter on the x axis. By default it is the one with most values."""
    free = set(spec.grid) - {spec.plot.get("panels"), spec.plot.get("series")}
    return spec.plot.get("x") or max(free or spec.grid, key=lambda name: (len(spec.grid[name]), name), default="")


def _places(rows: list[Row], x: str) -> _Places:
    values = {str(row.get(x, "")): row.get(x) for row in rows}
    if all(isinstance(value, Real) and not isinstance(value, bool) for value in values.values()):
        return _Places(values, are_numbers=True)
    return _Places({name: place for place, name in enumerate(values)}, are_numbers=False)


def _set_x_axis(axis: Any, spec: Spec, x: str, places: _Places) -> None:
    from . import ticks

    for mark in spec.plot.get("marks", []):
        axis.axvline(mark, color="0.4", linestyle=":", linewidth=1)
    axis.set_xlabel(**_label(spec, "xlabel", "xlabel", x))
    axis.grid(alpha=0.25)
    if places.are_numbers:
        ticks.set_numbers(axis, list(places.of.values()), is_logarithmic=bool(spec.plot.get("log_x")))
    else:
        ticks.set_names(axis, list(places.of))


def _label(spec: Spec, key: str, argument: str, default: str = "") -> dict[str, Any]:
    """The arguments that set a spec's own label, or else the default as text. matplotlib names the text `argument`."""
    from matplotlib.mathtext import MathTextParser

    text = str(spec.plot.get(key, default))
    dollars = text.count("$") - text.count(r"\$")
    if key not in spec.plot or not dollars or dollars % 2:
        return {argument: text, **AS_TEXT}
    try:
        MathTextParser("path").parse(text.replace("\n", " "))
    except ValueError:
        warn(f"plot.{key}: {quote(text)} is no valid math text, so it is printed as it stands")
        return {argument: text, **AS_TEXT}
    return {argument: text, "parse_math": True, "gid": pgf.LABEL}


def _add_legend(owner: Any, axes: list[Any], **placing: Any) -> None:
    """The labels are set afterwards, since matplotlib would drop one that starts with an underscore."""
    bars = axes[0].containers
    if len(bars) > 1:
        legend = owner.legend(bars, ["-"] * len(bars), frameon=False, **placing)
        for text, bar in zip(legend.get_texts(), bars):
            text.set(text=one_line(str(bar.get_label())), **AS_TEXT)


def _grouped(rows: Iterable[Row], names: Sequence[str]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        values = (row[name] if isinstance(row[name], str) else f"{name} = {row[name]}" for name in names)
        groups[", ".join(values)].append(row)
    return groups


def _draw(axis: Any, line: _Line, x: str, places: _Places) -> None:
    at_place = defaultdict(list)
    for row in line.rows:
        at_place[places.of[str(row.get(x, ""))]].append(row)
    xs = []
    means = []
    below = []
    above = []
    for place in sorted(at_place):
        values = sweeps.sample(at_place[place], line.y)
        if values:
            estimate = sweeps.estimate(values, as_share=line.is_share)
            mean, low, high = map(_logarithm if line.in_logarithms else float, estimate)
            xs.append(place)
            means.append(mean)
            below.append(max(0, mean - low))
            above.append(max(0, high - mean))
    style = {
        "color": COLOURS[line.style_index % len(COLOURS)],
        "marker": MARKERS[line.style_index % len(MARKERS)],
        "markersize": 3.5,
        "linewidth": 1.2,
    }
    axis.errorbar(xs, means, [below, above], label=line.label, elinewidth=0.7, capsize=1.5, **style)


def _logarithm(value: Fraction) -> float:
    """log10(1 + value), for a value that may be too large for a float. One below 0 is drawn at 0."""
    return math.log10(1 + round(max(value, Fraction(0))))
