"""Counting and drawing the popular solutions of a common base problem.

Take one popular solution with its levels. Every other is a lightest base of tight elements, and is sure to be popular
if its elements are admissible. Where that settles all the candidates, popularity plays no further role: the candidates
split into components, whose solutions are counted. Elsewhere a rival may link what the candidates do not. There the
problem itself is split, and each component's popular solutions are listed.
"""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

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
from ..reductions.components import Component, split
from ..rivals import contest
from ..solutions import popular_solutions
from ..solve import graded, solve
from ..task import Task
from .elimination import by_elimination
from .tally import Tally, by_listing, product


def count(request: Request, run: Run) -> int:
    return _tally(Task.of(request, run), request.engine, run, None).total


def sample(request: Request, run: Run) -> Result:
    unseeded = evolve(request, seed=None)
    task = Task.of(unseeded, run)
    tally = _tally(task, request.engine, run, Random(request.seed))
    return graded(task, contest(task.instance, tally.drawn, run), run) if tally.total else solve(unseeded, run)


def _tally(task: Task, engine: str | None, run: Run, rng: Random | None) -> Tally:
    instance = task.instance
    outcome = find(instance, task.allowed, pick_engine(instance, engine), run)
    if outcome.solution is None or not instance.agents:
        return Tally(int(outcome.solution is not None), outcome.solution)
    solution = np.asarray(outcome.solution, np.int64)
    return product(solution, instance.owner, _tallies(instance, task.allowed, outcome, solution, run, rng))


class _Share(NamedTuple):
    """A component's instance, with the numbers that its elements have in the task's."""

    instance: Instance
    elements: Array


def _tallies(
    instance: Instance, allowed: Array | None, outcome: Outcome, solution: Array, run: Run, rng: Random | None
) -> Iterator[Tally]:
    """One tally per component."""
    face = OptimalFace(instance, allowed, outcome.levels(), [solution] * len(instance.layers))
    admissible = face.admissible()
    shares = _candidates(face, admissible if describes_all(instance, outcome) else face.tight(), solution, run)
    usable = mask_of(np.concatenate([solution, *(share.elements for share in shares)]), instance.size)
    if (usable & ~admissible).any():
        is_member = mask_of(solution, instance.size)
        for share in _shares(instance, np.arange(instance.size), solution, run):
            if (usable[share.elements] & ~admissible[share.elements]).any():
                yield _listed(share, usable[share.elements], run, rng)
                usable[share.elements] = is_member[share.elements]
        shares = _candidates(face, usable, solution, run)
    for share in shares:
        yield _of_all_solutions(share, run, rng)


def _shares(instance: Instance, elements: Array, solution: Array, run: Run) -> Iterator[_Share]:
    """The components of an instance on these elements of the task's."""
    run.reductions[Component.name] = None
    components = split(instance, solution, run, finest=True)
    for agents in components.groups():
        run.check()
        component = components.select(agents)
        yield _Share(component.after, elements[component.elements])


def _candidates(face: OptimalFace, usable: Array, solution: Array, run: Run) -> list[_Share]:
    """The components of the lightest solutions among the usable elements."""
    elements = np.flatnonzero(usable)
    if len(elements) == len(solution):
        return []
    within = face.instance.restricted(elements)
    score = -face.height[elements]
    solution = elements.searchsorted(solution)
    lightest = among_highest(within, score, solution, heaviest(within, score, run).levels()[0])
    return list(_shares(lightest, elements, solution, run))


def _listed(share: _Share, allowed: Array | None, run: Run, rng: Random | None) -> Tally:
    listed = popular_solutions(share.instance, allowed, pick_engine(share.instance, None), run)
    return by_listing(map(share.elements.__getitem__, listed), run, rng)


def _of_all_solutions(share: _Share, run: Run, rng: Random | None) -> Tally:
    instance = share.instance
    tree = instance.tree
    if tree is not None:
        tally = by_elimination(tree, instance.start, run, rng)
        if tally is not None:
            return Tally(tally.total, share.elements[tally.drawn])
        warn(
            f"the choices of {counted(instance.agents, 'agent')} depend on each other too closely to be counted fast. "
            "They are now listed one by one, which may not end without a time limit"
        )
    return _listed(_Share(instance.scored(np.zeros(instance.size, np.int64)), share.elements), None, run, rng)
