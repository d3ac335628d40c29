"""A certificate's multichain, as boxes within boxes."""

from typing import Any

from matplotlib.patches import FancyBboxPatch

from ...base.showing import option_text
from ...model.certificate import Certificate
from ...model.multichain import Ground
from .canvas import BLUE, GREY, LETTER_WIDTH, Canvas, name_text

ROW, PAD, MOST_ROWS = 0.22, 0.09, 60
NOTE = "Each box is a flat, and holds those inside it.\nBold blue elements are the solution's."


def draw_multichain(certificate: Certificate, canvas: Canvas) -> Any:
    """Draw a multichain, in which each flat adds a column with its new elements."""
    links, columns = certificate.multichain, _columns(certificate)
    bottom, left, first = -ROW * (max(map(len, columns)) + 0.7), 0.0, 1
    for depth, ((_, multiplicity), column) in enumerate(zip(links, columns)):
        heading = f"flat {first:,}" if multiplicity == 1 else f"flats {first:,} to {first + multiplicity - 1:,}"
        canvas.text(left + 0.12, 0, heading, ha="left", style="italic", color="0.3", zorder=3)
        for row, (text, is_held) in enumerate(column, 1):
            style = {"color": BLUE, "weight": "bold"} if is_held else {}
            canvas.text(left + 0.12, -ROW * row, text, ha="left", zorder=3, **style)
        right = left + 0.3 + 1.1 * LETTER_WIDTH * max(len(text) for text, _ in [(heading, False), *column])
        pad, inwards = PAD * depth, 1 - (depth + 1) / len(links)
        shape = (-pad, bottom - pad), right + pad, ROW - bottom + 2 * pad, "round,pad=0,rounding_size=0.08"
        colour = 1 - 0.16 * inwards, 1 - 0.08 * inwards, 1
        canvas.ax.add_patch(FancyBboxPatch(*shape, facecolor=colour, edgecolor=GREY, zorder=1 + inwards))
        left, first = right, first + multiplicity
    return canvas.finish("The certificate's multichain", NOTE, -pad, left, bottom - pad, ROW + pad)


def _columns(certificate: Certificate) -> list[list[tuple[str, bool]]]:
    problem, columns, seen = certificate.problem, [], frozenset[Any]()
    pairs, on_pairs = problem.preferences.pairs(certificate.solution), problem.matroid_on_options is None
    holder = {(agent, option) if on_pairs else option: agent for agent, option in pairs}

    def text(name: Any) -> str:
        if on_pairs:
            return f"{name_text(name[0])} \u2192 {name_text(option_text(name[1]))}"
        return name_text(name) + (f" ({name_text(holder[name])})" if name in holder else "")

    names = Ground.of(problem).names
    for flat, _ in certificate.multichain:
        new = sorted((name for name in names if name in flat and name not in seen), key=lambda e: e not in holder)
        more = [(f"and {len(new) - MOST_ROWS:,} more", False)] * (len(new) > MOST_ROWS)
        columns.append([(text(name), name in holder) for name in new[:MOST_ROWS]] + more)
        seen = flat
    return columns
