"""A figure of a sweep: proportions or means, with 95% confidence intervals."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from numbers import Real
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from ..base.errors import InputError, needs_extra, quote, sequence
from ..base.intervals import Z, wilson
from ..loading.files import atomically, check_target
from .specs import Spec
from .trials import Row

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito's
LARGEST_LINEAR = 10**100  # Larger values, such as counts of solutions, are drawn as logarithms.
MARKERS = "osD^vPX*"
STYLE = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "pdf.fonttype": 42,
    "text.parse_math": False,
}


def check(spec: Spec, path: Path) -> None:
    """Refuse now what would fail only after the sweep."""
    needs_extra("matplotlib", "plot")
    check_target(path)
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"{path}: a figure can be written as .png, .pdf or .svg")
    for key in "x", "series", "panels":
        if key in spec.plot and spec.plot[key] not in list(spec.grid):
            raise InputError(f"plot.{key}: expected a parameter of the grid, got {quote(spec.plot[key])}")
    if spec.plot.get("log_x") and not all(
        isinstance(v, int | float) and v > 0 for v in spec.grid.get(spec.plot.get("x", ""), [0])
    ):
        raise InputError("plot.log_x: needs plot.x, with positive numbers as its values")
    measured = ["found", *spec.columns[spec.columns.index("size") : -2]]
    if not _plotted(spec) or any(y not in measured for y in _plotted(spec)):
        raise InputError(f"plot.y: expected one or a list of {', '.join(measured)}, got {quote(spec.plot['y'])}")
    if not all(isinstance(mark, Real) for mark in sequence(spec.plot.get("marks", []), "plot.marks")):
        raise InputError("plot.marks: expected a list of numbers")


def _plotted(spec: Spec) -> list[Any]:
    y = spec.plot.get("y", "found")
    return y if isinstance(y, list) else [y]


def _name_of(y: str) -> str:
    return "share with a solution" if y == "found" else f"mean {y}"


def plot(spec: Spec | Mapping[str, Any] | str | Path, rows: Sequence[Row], path: str | Path) -> None:
    """Draw a sweep's shares or means, with 95% intervals. It needs the extra `plot`.

    Parameters
    ----------
    spec : Spec, mapping or path
        Its `plot` chooses the axes and panels. Every other parameter of the grid tells lines apart.
    rows : sequence of dict
        From `sweep` or `read_results`.
    path : str or Path
        The file to write: .png, .pdf or .svg.

    Raises
    ------
    InputError
        If matplotlib is missing, or `plot` names what the spec does not have.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from matroidpop.experiments import plot, sweep
    >>> spec = {"generator": "uniform", "trials": 5, "grid": {"agents": [5, 10]}}
    >>> plot(spec, sweep(spec, executor=ThreadPoolExecutor(1)), "shares.svg")
    """
    spec = Spec.of(spec)
    path = Path(path)
    check(spec, path)
    for y in _plotted(spec):
        wrong = next((row for row in rows if not isinstance(row.get(y), Real | None)), None)
        if wrong:
            raise InputError(f"plot.y: a mean needs numbers, and row {wrong['row']} has {quote(wrong[y])} as its {y}")
    from matplotlib import rc_context

    with rc_context(STYLE), atomically(path) as draft:
        _figure(spec, rows).savefig(draft, dpi=200)


def _figure(spec: Spec, rows: Sequence[Row]) -> Any:
    from matplotlib.figure import Figure

    panel = spec.plot.get("panels")
    x = _x_of(spec)
    series = [name for name, values in spec.grid.items() if name not in (x, panel) and len(values) > 1]
    panels = _grouped(rows, [panel] if panel else [])
    ys = _plotted(spec)
    huge = {y for y in ys if any(LARGEST_LINEAR < abs(row.get(y) or 0) < math.inf for row in rows)}
    names = {y: f"log10(1 + {_name_of(y)})" if y in huge else _name_of(y) for y in ys}
    figure = Figure(figsize=(max(5.2, 2.7 * len(panels) + 1.2), 3.2), layout="constrained")
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axis, (title, panel_rows) in zip(axes, panels.items()):
        for index, (y, (label, line)) in enumerate(product(ys, _grouped(panel_rows, series).items())):
            legend = ", ".join(filter(None, [names[y] if len(ys) > 1 else "", label]))
            _draw(axis, line, x, y, legend, index, in_logarithms=y in huge)
        axis.set_title(title)
        _set_x_axis(axis, spec, x)
    _set_y_axis(axes[0], spec, in_logarithms=bool(huge))
    if series or len(ys) > 1:
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.supxlabel(_footnote(spec, rows), fontsize=7, color="0.35")
    if "title" in spec.plot:
        figure.suptitle(str(spec.plot["title"]))
    return figure


def _x_of(spec: Spec) -> str:
    """The parameter on the x axis. By default it is the one with most values."""
    free = set(spec.grid) - {spec.plot.get("panels"), spec.plot.get("series")}
    return spec.plot.get("x") or max(free or spec.grid, key=lambda name: (len(spec.grid[name]), name), default="")


def _set_x_axis(axis: Any, spec: Spec, x: str) -> None:
    for mark in spec.plot.get("marks", []):
        axis.axvline(mark, color="0.4", linestyle=":", linewidth=1)
    axis.set_xlabel(str(spec.plot.get("xlabel", x)))
    axis.grid(alpha=0.25)
    if all(isinstance(value, int) for value in spec.grid.get(x, [None])):
        axis.xaxis.get_major_locator().set_params(integer=True)
    if spec.plot.get("log_x"):
        ticks = spec.grid[x]
        axis.set_xscale("log")
        axis.set_xticks(ticks, list(map(str, ticks)))
        axis.minorticks_off()


def _set_y_axis(axis: Any, spec: Spec, *, in_logarithms: bool) -> None:
    ys = _plotted(spec)
    label = str(spec.plot.get("ylabel", _name_of(ys[0]) if len(ys) == 1 else ""))
    axis.set_ylabel(f"log10(1 + {label})" if in_logarithms and len(ys) == 1 else label)
    if ys == ["found"]:
        axis.set_ylim(-0.03, 1.03)


def _footnote(spec: Spec, rows: Sequence[Row]) -> str:
    text = f"{spec.trials:,} trials a point, with 95% intervals"
    undecided = sum(row["status"] in ("unknown", "error") for row in rows)
    if undecided:
        text += f"; {undecided:,} undecided trials left out"
    infinite = sum(row.get(y) == math.inf for y in _plotted(spec) for row in rows)
    if infinite:
        text += f"; {infinite:,} infinite values left out"
    return text


def _grouped(rows: Iterable[Row], names: Sequence[str]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[
            ", ".join(row[name] if isinstance(row[name], str) else f"{name} = {row[name]}" for name in names)
        ].append(row)
    return groups


def _draw(axis: Any, rows: list[Row], x: str, y: str, label: str, index: int, *, in_logarithms: bool) -> None:
    samples = defaultdict(list)
    for row in rows:
        value = row["status"] == "found" if y == "found" else row[y]
        if value not in (None, math.inf) and row["status"] not in ("unknown", "error"):
            samples[row[x] if isinstance(row.get(x), Real) else str(row.get(x, ""))].append(value)
    places = sorted(samples) if all(isinstance(place, Real) for place in samples) else list(samples)
    means = []
    below = []
    above = []
    for place in places:
        values = samples[place]
        if y == "found":
            mean = fmean(values)
            low, high = wilson(sum(values), len(values))
        else:
            low, mean, high = _interval_in_logarithms(values) if in_logarithms else _interval(values)
        means.append(mean)
        below.append(max(0, mean - low))
        above.append(max(0, high - mean))
    style = {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": 3.5,
        "linewidth": 1.2,
    }
    axis.errorbar(places, means, [below, above], label=label, elinewidth=0.7, capsize=1.5, **style)


def _interval(values: list[Any]) -> list[float]:
    """The lower end of the mean's 95% interval, the mean, and the upper end."""
    mean = fmean(values)
    spread = Z * stdev(map(float, values)) / math.sqrt(len(values)) if len(values) > 1 else 0
    return [mean - spread, mean, mean + spread]


def _interval_in_logarithms(values: list[Any]) -> list[float]:
    """The same as log10(1 + value), for values that may be too large for a float. An end below 0 is drawn at 0."""
    scale = max(1, *(int(abs(value)) for value in values))
    ends = _interval([Fraction(value) / scale for value in values])
    return [math.log10(1 + round(Fraction(max(end, 0)) * scale)) for end in ends]
