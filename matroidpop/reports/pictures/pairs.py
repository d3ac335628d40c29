"""A problem's pairs, a solution and a rival: as two columns, or as a graph."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError
from ...base.showing import option_text
from ...model.problem import MatroidProblem, Problem
from ..svg import forest_layout
from .canvas import BLUE, GREY, LETTER_WIDTH, ORANGE, Canvas, name_text
from .curves import Curve, Node

MOST_PAIRS, FEW_PAIRS = 400, 40  # the most in a problem's picture; the most that are drawn behind a solution
ROW, GAP = 0.55, 2.8
STYLES: dict[str, dict[str, Any]] = {
    "listed": {"color": GREY, "linewidth": 0.6, "zorder": 1},
    "solution": {"color": BLUE, "linewidth": 2, "zorder": 2},
    "rival": {"color": ORANGE, "linewidth": 2, "linestyle": (0, (3, 1.5)), "zorder": 2},
}


class Scene(NamedTuple):
    problem: Problem
    solution: Array | None
    rival: Array | None
    layer: int
    title: str

    def edges(self) -> Iterator[tuple[int, str]]:
        """Elements, each with its style."""
        listed = np.flatnonzero(~self.problem.preferences.left_out)
        if self.solution is None and len(listed) > MOST_PAIRS:
            raise InputError(f"draw: a picture holds up to {MOST_PAIRS} pairs, and this problem has {len(listed):,}")
        behind = listed if self.solution is None or len(listed) <= FEW_PAIRS else None
        sets = {"listed": behind, "rival": self.rival, "solution": self.solution}
        yield from {e: style for style, subset in sets.items() if subset is not None for e in subset.tolist()}.items()

    def captions(self) -> list[str]:
        """Each agent's name, with its vote for the rival where that is one number."""
        names, problem = list(map(name_text, self.problem.preferences.agents)), self.problem
        if self.rival is None or not isinstance(problem, MatroidProblem):
            return names
        votes = problem.instance.layers[self.layer].vote(self.rival, np.asarray(self.solution)).tolist()
        return [f"{name} ({vote:+,})" if vote else name for name, vote in zip(names, votes)]

    def note(self) -> str:
        profile = f" in profile {self.layer}" if self.problem.preferences.profiles > 1 else ""
        lines = [f"Numbers are ranks{profile}." + " Solid blue is the solution." * (self.solution is not None)]
        if self.rival is not None:
            votes = "; in brackets, the votes for it" * isinstance(self.problem, MatroidProblem)
            lines.append(f"Dashed orange is the rival{votes}.")
        return "\n".join(lines)


def draw_sides(scene: Scene, canvas: Canvas) -> Any:
    """Options stand in the order of their agents, so that few edges cross."""
    problem, edges, captions = scene.problem, dict(scene.edges()), scene.captions()
    prefs, elements = problem.preferences, np.array(list(edges), np.int64)
    option_of, heights = dict(zip(edges, prefs.option_labels(elements))), dict[Any, list[int]]()
    for element, style in edges.items():
        heights.setdefault(option_of[element], []).extend([prefs.owner[element]] * (9 if style == "solution" else 1))
    options = sorted(heights, key=lambda option: (option is None, np.mean(heights[option])))
    height = ROW * max(len(captions), len(options), 1)
    lefts = [
        Node.draw(canvas, (0, y), caption, ha="right") for y, caption in zip(_spread(len(captions), height), captions)
    ]
    rights = {
        option: Node.draw(canvas, (GAP, y), name_text(option_text(option)), ha="left")
        for y, option in zip(_spread(len(options), height), options)
    }
    for element, style in edges.items():
        ranks = {0.2: prefs.rank_text(element, scene.layer)}
        if theirs := problem.their_rank_text(element, scene.layer):
            ranks[0.8] = theirs
        Curve(lefts[prefs.owner[element]], rights[option_of[element]]).draw(canvas, STYLES[style], ranks)
    return canvas.finish(scene.title, scene.note(), -_width(lefts), GAP + _width(list(rights.values())), -height, 0)


def draw_graph(scene: Scene, canvas: Canvas) -> Any:
    """An agent hangs below its parent. Without a solution, all stand in a circle."""
    prefs, captions = scene.problem.preferences, dict(zip(scene.problem.preferences.agents, scene.captions()))
    names = {option: name_text(option) for option in prefs.options} | captions
    column = max(1.1, 0.75 + LETTER_WIDTH * max(map(len, names.values()), default=0))
    if scene.solution is None:
        turns = np.linspace(0, 2 * np.pi, len(names), endpoint=False)
        places = dict(zip(names, column * max(1.2, len(names) / 5) * np.column_stack([np.sin(turns), np.cos(turns)])))
    else:
        layout = forest_layout(prefs.assignment(scene.solution))
        places = {vertex: np.array([column * x, -0.95 * depth]) for vertex, (x, depth) in layout.items()}
    nodes = {vertex: Node.draw(canvas, place, names[vertex]) for vertex, place in places.items()}
    points = [np.zeros(2), *places.values()]
    for element, style in scene.edges():
        ((agent, parent),) = prefs.pairs(np.array([element]))
        if parent not in (None, agent) and (style != "listed" or scene.rival is None):
            ends = nodes[agent], nodes[parent]
            curve = Curve(*ends) if style == "solution" else Curve.around(*ends, nodes.values())
            curve.draw(canvas, STYLES[style], {0.45: prefs.rank_text(element, scene.layer)}, arrow=True)
            points.append(curve.along(0.5))
    (left, bottom), (right, top) = np.min(points, axis=0), np.max(points, axis=0)
    return canvas.finish(scene.title, scene.note(), left - column / 2, right + column / 2, bottom - 0.25, top + 0.25)


def _spread(count: int, height: float) -> Array:
    return -(np.arange(count) + 0.5) * height / max(count, 1)


def _width(nodes: list[Node]) -> float:
    return max((2 * node.reach[0] for node in nodes), default=0)
