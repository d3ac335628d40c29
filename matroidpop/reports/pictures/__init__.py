"""What a subject asks to be shown, and which picture shows it."""

from typing import Any, NamedTuple

from ... import registry
from ...base.errors import InputError, counted, needs_extra, quote
from ...hookspecs import Setting
from ...model.certificate import Certificate
from ...model.problem import Problem
from ...model.result import Result, Verdict
from ...model.subjects import as_assignment
from ..svg import LARGEST_DRAWING
from .graph import draw_graph
from .nested import NOTES, draw_multichain
from .pairs import draw_sides
from .scene import Scene
from .shapes import Drawing, side_by_side
from .trees import draw_parents, tree_notes

MOST_PANELS = 24
WIDEST_ROW = {"draw": 10.0, "to_latex": 6.2}  # inches; a page scales that down


class Figure(NamedTuple):
    """A drawing, with the words that a paper would put in its caption."""

    drawing: Drawing
    title: str
    notes: list[str]


def draw(subject: Any, assignment: Any, rival: Any, ax: Any) -> Any:
    needs_extra("matplotlib", "plot")
    from .pyplot import render

    drawing, title, notes = figure_of(subject, assignment, rival, "draw")
    return render(drawing.captioned(title, notes), ax)


def figure_of(subject: Any, assignment: Any, rival: Any, call: str) -> Figure:
    problem = _problem_of(subject, call)
    agents = len(problem.preferences.agents)
    if agents > LARGEST_DRAWING:
        raise InputError(f"{call}: a picture holds up to {LARGEST_DRAWING} agents, and this problem has {agents:,}")
    if assignment is not None and not isinstance(subject, Problem):
        raise InputError("draw: an assignment goes with a problem; to draw one against a result, pass it as `rival`")
    if isinstance(subject, Certificate):
        if rival is not None:
            raise InputError("draw: a rival goes with a solution, and not with a certificate")
        return Figure(draw_multichain(subject), "The certificate's multichain", NOTES)
    solution = None
    title = f"{problem.setting} problem of {counted(agents, 'agent')}"
    if isinstance(subject, Result):
        quality = f"margin {subject.margin:,}" if subject.margin else problem.goal
        solution = subject.solution
        title = f"{problem.setting}: {subject.status if solution is None else quality}"
    elif isinstance(subject, Verdict) and subject._subject:
        solution = subject._subject[1]
        if rival is None:
            rival = subject.rival
            title = subject._in_words(lambda layer: f" in profile {layer + 1}")
    elif assignment is not None:
        solution = problem.solution(as_assignment(problem, assignment))
    if rival is not None and solution is None:
        raise InputError("draw: there is no solution to draw the rival against")
    scene = Scene(
        problem, solution, None if rival is None else problem.solution(as_assignment(problem, rival, "rival"))
    )
    return Figure(side_by_side(_panels(scene), WIDEST_ROW[call]), title, _notes(scene))


def _notes(scene: Scene) -> list[str]:
    problem = scene.problem
    notes = scene.notes() + (tree_notes(scene) if _has_parents(problem) else [])
    if problem.profile_count > MOST_PANELS:
        notes.append(f"The first {MOST_PANELS} of {problem.profile_count:,} profiles are shown.")
    return notes


def _has_parents(problem: Problem) -> bool:
    return registry.current().get(Setting, problem.setting).options_are_agents


def _panels(scene: Scene) -> list[Drawing]:
    """The matroid's graph, if it has one, and then one panel per profile."""
    draw_pairs = draw_parents if _has_parents(scene.problem) else draw_sides
    panels = [draw_pairs(scene, profile) for profile in range(min(scene.problem.profile_count, MOST_PANELS))]
    if len(panels) > 1:
        panels = [panel.captioned(f"profile {number}", size=9) for number, panel in enumerate(panels, 1)]
    graph = draw_graph(scene)
    return panels if graph is None else [graph, *panels]


def _problem_of(subject: Any, call: str) -> Problem:
    if isinstance(subject, Verdict) and subject._subject:
        return subject._subject[0]
    if isinstance(subject, Verdict):
        raise InputError(f"{call}: this verdict is about no single solution, so it has no picture")
    if isinstance(subject, Problem | Result | Certificate):
        return subject if isinstance(subject, Problem) else subject.problem
    raise InputError(
        f"{call}: expected a problem, a result, a verdict, or one layer's certificate of a popular one-sided solution, "
        f"got {quote(subject)}"
    )
