"""Where the vertices of a forest stand, and the forest as SVG."""

from collections import defaultdict
from collections.abc import Mapping
from html import escape
from typing import Any

from ..base.showing import shortened

LARGEST_DRAWING = 60  # agents
COLUMN = 104
ROW = 64
BOX_WIDTH = 94
BOX_HEIGHT = 26
LETTERS = 12


def forest_layout(parent: Mapping[Any, Any]) -> dict[Any, tuple[float, int]]:
    """Each vertex's column and depth: leaves side by side, and each parent centred above its children."""
    children = defaultdict(list)
    for agent, above in parent.items():
        children[above].append(agent)
    roots = children.pop(None, []) + [vertex for vertex in children if vertex not in parent]
    order = []
    depth = dict.fromkeys(roots, 0)
    stack = roots[::-1]
    while stack:
        vertex = stack.pop()
        order.append(vertex)
        depth |= dict.fromkeys(children[vertex], depth[vertex] + 1)
        stack += children[vertex][::-1]
    leaves = [vertex for vertex in order if not children[vertex]]
    x = {leaf: float(index) for index, leaf in enumerate(leaves)}
    for vertex in reversed(order):
        if children[vertex]:
            x[vertex] = (x[children[vertex][0]] + x[children[vertex][-1]]) / 2
    return {vertex: (x[vertex], depth[vertex]) for vertex in order}


def draw_forest(parent: Mapping[Any, Any]) -> str:
    layout = forest_layout(parent)
    x = {vertex: (column + 0.5) * COLUMN for vertex, (column, _) in layout.items()}
    y = {vertex: depth * ROW + BOX_HEIGHT for vertex, (_, depth) in layout.items()}
    shapes = [
        f'<line x1="{x[agent]}" y1="{y[agent] - BOX_HEIGHT / 2}" x2="{x[above]}" '
        f'y2="{y[above] + BOX_HEIGHT / 2}" stroke="#566070"/>'
        for agent, above in parent.items()
        if above is not None
    ]
    for vertex in layout:
        name = str(vertex)
        box = f'<rect x="{-BOX_WIDTH / 2}" y="{-BOX_HEIGHT / 2}" width="{BOX_WIDTH}" height="{BOX_HEIGHT}" rx="6"/>'
        shapes.append(
            f'<g transform="translate({x[vertex]} {y[vertex]})"><title>{escape(name)}</title>{box}<text '
            f'y="4">{escape(shortened(name, LETTERS))}</text></g>'
        )
    size = f'width="{max(x.values()) + COLUMN / 2:g}" height="{max(y.values()) + BOX_HEIGHT}"'
    return f'<svg role="img" aria-label="The chosen parents" {size}>{"".join(shapes)}</svg>'
