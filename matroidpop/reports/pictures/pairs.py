"""One profile's pairs, with a solution and a rival: as two columns, or as arcs to parents."""

from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.showing import option_text
from ..svg import forest_layout
from .curves import PENS, Curve, Node
from .scene import Scene
from .shapes import LETTER_WIDTH, Drawing, Shape, name_text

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


def draw_parents(scene: Scene, profile: int) -> Drawing:
    """An agent hangs below its parent. Without a solution, all stand in a circle."""
    prefs = scene.problem.preferences
    names = {option: name_text(option) for option in prefs.options} | dict(zip(prefs.agents, scene.captions(profile)))
    column = max(1.1, 0.75 + LETTER_WIDTH * max(map(len, names.values()), default=0))
    if scene.solution is None:
        turns = np.linspace(0, 2 * np.pi, len(names), endpoint=False)
        places = dict(zip(names, column * max(1.2, len(names) / 5) * np.column_stack([np.sin(turns), np.cos(turns)])))
    else:
        layout = forest_layout(prefs.assignment(scene.solution))
        places = {vertex: np.array([column * x, -0.95 * depth]) for vertex, (x, depth) in layout.items()}
    nodes = {vertex: Node.of(place, names[vertex]) for vertex, place in places.items()}
    shapes: list[Shape] = [node.shape for node in nodes.values()]
    points = [np.zeros(2), *places.values()]
    for element, pen in scene.edges().items():
        ((agent, parent),) = prefs.pairs(np.array([element]))
        if parent not in (None, agent) and (pen != "listed" or scene.rival is None):
            ends = nodes[agent], nodes[parent]
            curve = Curve(*ends) if pen == "solution" else Curve.around(*ends, nodes.values())
            shapes += curve.shapes(PENS[pen], {0.45: prefs.rank_text(element, profile)}, arrow=True)
            points.append(curve.along(0.5))
    border = np.array([column / 2, 0.25])
    return Drawing(shapes, np.min(points, axis=0) - border, np.max(points, axis=0) + border)


def _spread(count: int, height: float) -> Array:
    return -(np.arange(count) + 0.5) * height / max(count, 1)


def _width(nodes: list[Node]) -> float:
    return max((2 * node.reach[0] for node in nodes), default=0)
