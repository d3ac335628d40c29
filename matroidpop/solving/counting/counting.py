"""Counting and drawing the popular solutions of a common base problem.

Take one popular solution with its levels. Every other is a lightest base of tight elements, and is sure to be popular
if its elements are admissible. Where that settles all the candidates, popularity plays no further role: the candidates
split into parts, and each part's solutions are counted. Elsewhere a rival may link what the candidates do not. There
the problem itself is split, and each part's popular solutions are listed.
"""

from collections.abc import Iterator
from random import Random

import numpy as np
from attrs import evolve

from ...base.arrays import Array, mask_of
from ...base.errors import counted, warn
from ...base.run import Run
from ...core.forms.level_matroid import among_highest
from ...core.instance import Instance, Outcome
from ...model.request import Request
from ...model.result import Result
from ..engines import heaviest, pick_engine
from ..finding import find
from ..optimising.slackness import OptimalFace, describes_all
from ..reductions.components import Part, independent_parts
from ..rivals import contest
from ..solutions import popular_solutions
from ..solve import graded, solve
from ..task import Task
from .elimination import by_elimination
from .tally import Tally, by_listing, product


def count(request: Request, run: Run) -> int:
    return _tally(Task(request), request.engine, run, None).total


def sample(request: Request, run: Run) -> Result:
    task = Task(unseeded := evolve(request, seed=None))
    tally = _tally(task, request.engine, run, Random(request.seed))
    return graded(task, contest(task.instance, tally.drawn, run), run) if tally.total else solve(unseeded, run)


def _tally(task: Task, engine: str | None, run: Run, rng: Random | None) -> Tally:
    instance = task.instance
    outcome = find(instance, task.allowed, pick_engine(instance, engine), run)
    if outcome.solution is None or not instance.agents:
        return Tally(int(outcome.solution is not None), outcome.solution)
    solution = np.asarray(outcome.solution, np.int64)
    return product(solution, instance.owner, _tallies(instance, task.allowed, outcome, solution, run, rng))


def _tallies(
    instance: Instance, allowed: Array | None, outcome: Outcome, solution: Array, run: Run, rng: Random | None
) -> Iterator[Tally]:
    """One tally per independent part."""
    face = OptimalFace(instance, allowed, outcome.levels(), [solution] * len(instance.layers))
    admissible, is_member = face.admissible(), mask_of(solution, instance.size)
    parts = _candidates(face, admissible if describes_all(instance, outcome) else face.tight(), solution, run)
    usable = mask_of(np.concatenate([solution, *(part.elements for part in parts)]), instance.size)
    if (usable & ~admissible).any():
        for part in independent_parts(instance, solution, run):
            if (usable[part.elements] & ~admissible[part.elements]).any():
                yield _listed(part, usable[part.elements], run, rng)
                usable[part.elements] = is_member[part.elements]
        parts = _candidates(face, usable, solution, run)
    for part in parts:
        yield _of_all_solutions(part, run, rng)


def _candidates(face: OptimalFace, usable: Array, solution: Array, run: Run) -> list[Part]:
    """The independent parts of the lightest solutions among the usable elements."""
    elements = np.flatnonzero(usable)
    if len(elements) == len(solution):
        return []
    within, score = face.instance.restricted(elements), -face.height[elements]
    solution = elements.searchsorted(solution)
    lightest = among_highest(within, score, solution, heaviest(within, score, run).levels()[0])
    return [Part(part, elements[kept]) for part, kept in independent_parts(lightest, solution, run)]


def _listed(part: Part, allowed: Array | None, run: Run, rng: Random | None) -> Tally:
    listed = popular_solutions(part.instance, allowed, pick_engine(part.instance, None), run)
    return by_listing(map(part.elements.__getitem__, listed), run, rng)


def _of_all_solutions(part: Part, run: Run, rng: Random | None) -> Tally:
    instance = part.instance
    if (tree := instance.tree) is not None:
        if (tally := by_elimination(tree, instance.start, run, rng)) is not None:
            return Tally(tally.total, part.elements[tally.drawn])
        warn(
            f"the choices of {counted(instance.agents, 'agent')} depend on each other too closely to be counted fast. "
            "They are now listed one by one, which may not end without a time limit"
        )
    return _listed(Part(instance.scored(np.zeros(instance.size, np.int64)), part.elements), None, run, rng)
