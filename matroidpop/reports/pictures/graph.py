"""The graph of a graphic matroid, with the edges that a solution and a rival choose."""

from collections import defaultdict
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...core.forms.declared import graph_of
from ...core.matroid import Matroid
from ...model.problem import MatroidProblem
from .curves import BENDS, PENS, Curve, Node
from .scene import Scene
from .shapes import LETTER_WIDTH, Drawing, Shape, Text, name_text

MOST_EDGES = 150  # Of a larger graph, only the edges that the picture's pairs name are drawn.
PARALLEL_BEND = 0.45
LOOP = 0.5


def draw_graph(scene: Scene) -> Drawing | None:
    """An edge is labelled with its name and with who holds it. Return None if the options are no edges of a graph."""
    problem = scene.problem
    matroid = problem.matroid_on_options if isinstance(problem, MatroidProblem) else None
    ends = None if matroid is None else graph_of(matroid)
    if matroid is None or ends is None:
        return None
    pens, labels = _pens_and_labels(scene, matroid)
    between = defaultdict[tuple[int, int], list[Any]](list)
    for edge in labels:
        first, second = sorted(ends[matroid.position[edge]].tolist())
        between[first, second].append(edge)
    if not between:
        return None
    names = matroid._vertex_names()
    length = max(1.3, 0.7 + LETTER_WIDTH * max(map(len, labels.values())))
    nodes = {v: Node.of(length * place, name_text(names[v] if names else v)) for v, place in _layout(between).items()}
    middle = np.mean([node.place for node in nodes.values()], axis=0)
    shapes: list[Shape] = [node.shape for node in nodes.values()]
    for (first, second), parallel in between.items():
        for index, edge in enumerate(parallel):
            pen = PENS[pens.get(edge, "listed")]
            tail = nodes[first]
            head = nodes[second]
            if first == second:
                turn = np.arctan2(*(tail.place - middle)[::-1]) + 2 * np.pi * index / max(len(parallel), 4)
                tip = Node.of(tail.place + LOOP * np.array([np.cos(turn), np.sin(turn)]), "")
                shapes += Curve(tail, tip, 0.6).shapes(pen, {1: labels[edge]}) + Curve(tail, tip, -0.6).shapes(pen, {})
            else:
                bends = [PARALLEL_BEND * (index - (len(parallel) - 1) / 2)] if len(parallel) > 1 else [0, *BENDS]
                curve = Curve.around(tail, head, nodes.values(), bends)
                shapes += curve.shapes(pen, {_free_spot(curve, labels[edge], shapes): labels[edge]})
    corners = np.concatenate([_corners(shape) for shape in shapes if isinstance(shape, Text)])
    return Drawing(shapes, corners.min(axis=0) - 0.1, corners.max(axis=0) + 0.1)


def _layout(edges: Any) -> dict[int, Array]:
    """Places at which the shortest edge is about 1 long. Connected components stand next to each other."""
    import networkx as nx

    graph = nx.Graph(list(edges))
    places = dict[int, Array]()
    left = 0.0
    for vertices in nx.connected_components(graph):
        part = nx.Graph()
        part.add_nodes_from(sorted(vertices))
        part.add_edges_from((u, v) for u, v in graph.edges(vertices) if u != v)
        found = nx.kamada_kawai_layout(part)
        points = np.array(list(found.values()))
        points /= min((float(np.hypot(*(found[u] - found[v]))) for u, v in part.edges), default=1.0) or 1.0
        points *= min(1, (len(points) ** 0.5 + 1) / max(np.ptp(points), 1))
        places |= dict(zip(found, points - [points[:, 0].min() - left, points[:, 1].mean()]))
        left += np.ptp(points[:, 0]) + 0.7
    return places


def _corners(text: Text) -> Array:
    return text.points + np.array([[-1], [1]]) * Node(text.points[0], text.text).reach


def _free_spot(curve: Curve, label: str, shapes: list[Shape]) -> float:
    """How far along the curve a label covers the fewest texts that are there already."""
    taken = np.array([_corners(shape) for shape in shapes if isinstance(shape, Text)])

    def covered(t: float) -> int:
        low, high = _corners(Text(curve.along(t)[None], label))
        return int(((low < taken[:, 1]) & (high > taken[:, 0])).all(axis=1).sum())

    return min((0.42, 0.58, 0.3, 0.7), key=covered)  # Edges often cross in their middles.


def _pens_and_labels(scene: Scene, matroid: Matroid) -> tuple[dict[Any, str], dict[Any, str]]:
    """The role of each edge that an agent lists, and the label of each edge that is drawn."""
    holders = defaultdict[Any, list[str]](list)
    pens = dict[Any, str]()
    for element, role in sorted(scene.edges().items(), key=lambda item: item[1] == "solution"):
        ((agent, option),) = scene.problem.preferences.pairs(np.array([element]))
        edge = matroid._element_named(option)
        if role != "listed":
            pens[edge] = role
            holders[edge].insert(0, name_text(agent) + (" in the rival" if role == "rival" else ""))
        pens.setdefault(edge, role)
    labels = {}
    for edge in matroid.ground if len(matroid.ground) <= MOST_EDGES else pens:
        if edge is not None:
            labels[edge] = f"{name_text(edge)}: {', '.join(holders[edge])}" if holders[edge] else name_text(edge)
    return pens, labels
