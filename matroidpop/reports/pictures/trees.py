"""One profile of an arborescence or a branching, as a tree in which each agent hangs below a parent."""

import heapq
from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...model.preferences import Preferences
from ..svg import forest_layout
from .curves import PENS, Curve, Node
from .scene import Scene
from .shapes import DARK, LETTER_WIDTH, WHITE, Drawing, Pen, Shape, name_text

FEW_VERTICES = 8
FEW_ARCS = 20  # the most that are drawn behind a solution, and the most beside a tree that show their ranks
SKELETON_PEN = Pen(DARK, 1, 1.5)


class Spacing(NamedTuple):
    """In inches: the room between two names, and the height of a row."""

    gap: float
    row: float


#: A small tree leaves room for the arcs around it, and a large one must fit a page at its own size.
ROOMY = Spacing(0.75, 0.95)
COMPACT = Spacing(0.26, 0.6)


def draw_parents(scene: Scene, profile: int) -> Drawing:
    """The tree is the solution. Without one, it is grown from the root by best ranks, and only orders the picture."""
    prefs = scene.problem.preferences
    tree = _skeleton(prefs, profile) if scene.solution is None else prefs.assignment(scene.solution)
    names = {option: name_text(option) for option in prefs.options} | dict(zip(prefs.agents, scene.captions(profile)))
    spacing = ROOMY if len(names) <= FEW_VERTICES else COMPACT
    layout = forest_layout(tree)
    column = spacing.gap + LETTER_WIDTH * _widest_neighbours(layout, names)
    nodes = {
        vertex: Node.of((column * x, -spacing.row * depth), names[vertex]) for vertex, (x, depth) in layout.items()
    }
    shapes: list[Shape] = [
        node.shape if vertex in tree else node.shape._replace(frame="root", colour=WHITE, face="bold")
        for vertex, node in nodes.items()
    ]
    points = [np.zeros(2), *(node.place + side * node.reach for node in nodes.values() for side in (-1, 1))]
    edges = scene.edges()
    are_few = len(edges) - len(tree) <= FEW_ARCS and (scene.solution is None or spacing is ROOMY)
    for element, pen in edges.items():
        ((agent, parent),) = prefs.pairs(np.array([element]))
        is_hidden = pen == "listed" and scene.solution is not None and (scene.rival is not None or not are_few)
        if parent in (None, agent) or is_hidden:
            continue
        is_in_tree = tree[agent] == parent
        ends = nodes[agent], nodes[parent]
        curve = Curve(*ends) if is_in_tree else Curve.around(*ends, nodes.values())
        ranks = {0.42: prefs.rank_text(element, profile)} if is_in_tree or are_few or pen == "rival" else {}
        shapes += curve.shapes(_pen(pen, spacing, is_in_tree=is_in_tree), ranks, arrow=True)
        points.append(curve.along(0.5))
    return Drawing(shapes, np.min(points, axis=0) - 0.1, np.max(points, axis=0) + 0.1)


def tree_notes(scene: Scene) -> list[str]:
    notes = ["The dark box is the root."] if "root" in scene.problem.details else []
    prefs = scene.problem.preferences
    if scene.solution is None and len({*prefs.agents, *prefs.options}) > FEW_VERTICES:
        notes.append("Dark arcs only lay the picture out.")
    return [" ".join(notes)] if notes else []


def _pen(name: str, spacing: Spacing, *, is_in_tree: bool) -> Pen:
    if name == "listed":
        return SKELETON_PEN if is_in_tree and spacing is COMPACT else PENS[name]
    return PENS[name] if spacing is ROOMY else PENS[name]._replace(width=1.2)


def _widest_neighbours(layout: dict[Any, tuple[float, int]], names: dict[Any, str]) -> float:
    """The letters that a column must hold, so that no two names of one row touch."""
    rows = defaultdict(list)
    for vertex, (x, depth) in layout.items():
        rows[depth].append((x, len(names[vertex])))
    needs = [2.0]
    for row in map(sorted, rows.values()):
        needs += [(left + right) / 2 / (next_x - x) for (x, left), (next_x, right) in pairwise(row)]
    return max(needs)


def _skeleton(prefs: Preferences, profile: int) -> dict[Any, Any]:
    """Prim's method: per agent a parent, or None for one that starts a tree because it reaches none of the others."""
    arcs_to = defaultdict(list)
    listed = np.flatnonzero(~prefs.left_out)
    for element, (agent, parent) in zip(listed.tolist(), prefs.pairs(listed)):
        arcs_to[parent].append((int(prefs.ranks[element, profile]), element, agent))
    tree: dict[Any, Any] = {}
    agents = set(prefs.agents)
    starts = [option for option in prefs.options if option not in agents]
    for start in *starts, *sorted(prefs.agents, key=lambda agent: -len(arcs_to[agent])):
        if start in tree:
            continue
        if start in agents:
            tree[start] = None
        heap = sorted((rank, 1, element, agent, start) for rank, element, agent in arcs_to[start])
        while heap:
            _, depth, _, agent, parent = heapq.heappop(heap)
            if agent not in tree:
                tree[agent] = parent
                for rank, element, child in arcs_to[agent]:
                    heapq.heappush(heap, (rank, depth + 1, element, child, agent))
    return {agent: tree[agent] for agent in prefs.agents}
