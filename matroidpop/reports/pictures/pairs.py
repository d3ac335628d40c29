"""One profile's pairs, with a solution and a rival, as two columns."""

from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.showing import option_text
from .curves import PENS, Curve, Node
from .scene import Scene
from .shapes import Drawing, Shape, name_text

ROW = 0.55
GAP = 2.8  # between the columns, for one profile
NARROW_GAP = 1.7  # for several


def draw_sides(scene: Scene, profile: int) -> Drawing:
    """Options stand in the order of their agents, so that few edges cross."""
    problem = scene.problem
    edges = scene.edges()
    captions = scene.captions(profile)
    prefs = problem.preferences
    elements = np.array(list(edges), np.int64)
    option_of = dict(zip(edges, prefs.option_labels(elements)))
    heights = dict[Any, list[int]]()
    for element, pen in edges.items():
        heights.setdefault(option_of[element], []).extend([prefs.owner[element]] * (9 if pen == "solution" else 1))
    options = sorted(heights, key=lambda option: (option is None, np.mean(heights[option])))
    height = ROW * max(len(captions), len(options), 1)
    gap = GAP if problem.profile_count == 1 else NARROW_GAP
    lefts = [Node.of((0, y), caption, "right") for y, caption in zip(_spread(len(captions), height), captions)]
    rights = {
        option: Node.of((gap, y), name_text(option_text(option)), "left")
        for y, option in zip(_spread(len(options), height), options)
    }
    shapes: list[Shape] = [node.shape for node in [*lefts, *rights.values()]]
    for element, pen in edges.items():
        ranks = {0.2: prefs.rank_text(element, profile), 0.8: problem.their_rank_text(element, profile)}
        shapes += Curve(lefts[prefs.owner[element]], rights[option_of[element]]).shapes(PENS[pen], ranks)
    return Drawing.within(shapes, -_width(lefts), -height, gap + _width(list(rights.values())), 0)


def _spread(count: int, height: float) -> Array:
    return -(np.arange(count) + 0.5) * height / max(count, 1)


def _width(nodes: list[Node]) -> float:
    return max((2 * node.reach[0] for node in nodes), default=0)
