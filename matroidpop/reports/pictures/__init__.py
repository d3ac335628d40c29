"""`draw`: what a subject asks to be shown, and which picture shows it."""

from typing import Any

from ... import registry
from ...base.errors import InputError, counted, needs_extra, quote
from ...hookspecs import Setting
from ...model.certificate import Certificate
from ...model.problem import Problem
from ...model.result import Result, Verdict
from ..svg import LARGEST_DRAWING


def draw(subject: Any, assignment: Any, rival: Any, ax: Any) -> Any:
    needs_extra("matplotlib", "plot")
    from .canvas import Canvas
    from .nested import draw_multichain
    from .pairs import Scene, draw_graph, draw_sides

    problem = _problem_of(subject)
    if (agents := len(problem.preferences.agents)) > LARGEST_DRAWING:
        raise InputError(f"draw: a picture holds up to {LARGEST_DRAWING} agents, and this problem has {agents:,}")
    if assignment is not None and not isinstance(subject, Problem):
        raise InputError("draw: an assignment goes with a problem; to draw one against a result, pass it as `rival`")
    if isinstance(subject, Certificate):
        if rival is not None:
            raise InputError("draw: a rival goes with a solution, and not with a certificate")
        return draw_multichain(subject, Canvas(ax))
    solution, title, layer = None, f"{problem.setting} problem of {counted(agents, 'agent')}", 0
    if isinstance(subject, Result):
        quality = f"margin {subject.margin:,}" if subject.margin else problem.goal
        solution = subject.solution
        title = f"{problem.setting}: {subject.status if solution is None else quality}"
    elif isinstance(subject, Verdict) and subject._subject:
        solution = subject._subject[1]
        if rival is None:
            rival, title, layer = subject.rival, subject._shown_title(), subject.layer or 0
    elif assignment is not None:
        solution = problem.solution(assignment)
    if rival is not None and solution is None:
        raise InputError("draw: there is no solution to draw the rival against")
    scene = Scene(problem, solution, None if rival is None else problem.solution(rival), layer, title)
    is_graph = registry.current().get(Setting, problem.setting).options_are_agents
    return (draw_graph if is_graph else draw_sides)(scene, Canvas(ax))


def _problem_of(subject: Any) -> Problem:
    if isinstance(subject, Verdict) and subject._subject:
        return subject._subject[0]
    if isinstance(subject, Problem | Result | Certificate):
        return subject if isinstance(subject, Problem) else subject.problem
    raise InputError(
        "draw: expected a problem, a result, a verdict, or one layer's certificate of a popular one-sided solution, "
        f"got {quote(subject)}"
    )
