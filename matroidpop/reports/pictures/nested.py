"""A certificate's multichain, as boxes within boxes."""

from typing import Any

import numpy as np

from ...base.showing import option_text
from ...model.certificate import Certificate
from ...model.multichain import Ground
from .shapes import BLACK, BLUE, DARK, LETTER_WIDTH, Box, Drawing, Shape, Text, at, name_text

ROW = 0.22
PAD = 0.09
MOST_ROWS = 60
NOTES = ["Each box is a flat, and holds those inside it.", "Bold blue elements are the solution's."]


def draw_multichain(certificate: Certificate) -> Drawing:
    """Draw a multichain, in which each flat adds a column with its new elements."""
    links = certificate.multichain
    columns = _columns(certificate)
    shapes = list[Shape]()
    bottom = -ROW * (max(map(len, columns)) + 0.7)
    left = 0.0
    first = 1
    for depth, ((_, multiplicity), column) in enumerate(zip(links, columns)):
        heading = f"flat {first:,}" if multiplicity == 1 else f"flats {first:,} to {first + multiplicity - 1:,}"
        shapes.append(Text(at(left + 0.12, 0), heading, "left", colour=DARK, face="italic"))
        for row, (text, is_held) in enumerate(column, 1):
            place = at(left + 0.12, -ROW * row)
            colour = BLUE if is_held else BLACK
            shapes.append(Text(place, text, "left", colour=colour, face="bold" if is_held else "normal"))
        right = left + 0.3 + 1.1 * LETTER_WIDTH * max(len(text) for text, _ in [(heading, False), *column])
        pad = PAD * depth
        inwards = 1 - (depth + 1) / len(links)
        fill = f"#{round(255 - 41 * inwards):02X}{round(255 - 20 * inwards):02X}FF"
        shapes.append(Box(np.array([[-pad, bottom - pad], [right, ROW + pad]]), fill, 1 + inwards))
        left = right
        first += multiplicity
    return Drawing.within(shapes, -pad, bottom - pad, left, ROW + pad)


def _columns(certificate: Certificate) -> list[list[tuple[str, bool]]]:
    problem = certificate.problem
    columns = []
    seen = frozenset[Any]()
    pairs = problem.preferences.pairs(certificate.solution)
    on_pairs = problem.matroid_on_options is None
    ground = Ground.of(problem)
    holder = {(agent, option) if on_pairs else ground.matroid._element_named(option): agent for agent, option in pairs}

    def text(name: Any) -> str:
        if on_pairs:
            return f"{name_text(name[0])} \u2192 {name_text(option_text(name[1]))}"
        return name_text(name) + (f" ({name_text(holder[name])})" if name in holder else "")

    for flat, _ in certificate.multichain:
        new = sorted(
            (name for name in ground.names if name in flat and name not in seen), key=lambda e: e not in holder
        )
        more = [(f"and {len(new) - MOST_ROWS:,} more", False)] if len(new) > MOST_ROWS else []
        columns.append([(text(name), name in holder) for name in new[:MOST_ROWS]] + more)
        seen = flat
    return columns
