"""Every popular solution, once.

After a solution F, the rest fall into one class per agent i: those that agree with F on the
agents before i and differ at i. Each class is one call of the solver, so at most one call per
agent and level of the search passes between two answers.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.run import Run, as_timeout
from ..core.instance import Instance, Outcome
from ..hookspecs import Engine
from ..model.request import Request
from .engines import pick_engine
from .finding import find
from .optimising.slackness import OptimalFace, describes_all
from .task import Task


def on_the_clock(lister: Callable[[Request, Run], Iterator[Array]], request: Request) -> Iterator[dict[Any, Any]]:
    """List assignments under the request's time limit. A bad request is refused at once, before any is asked for."""
    run = Run(request.time_limit)
    listed = lister(request, run)
    return (request.problem.assignment(solution) for solution in _on_the_clock(listed, run))


def solutions(request: Request, run: Run) -> Iterator[Array]:
    """List the popular solutions of a common base problem."""
    task = Task.of(request, run)
    engine = pick_engine(task.instance, request.engine)
    return map(task.chain.solution, popular_solutions(task.instance, task.allowed, engine, run))


def _on_the_clock(listed: Iterator[Array], run: Run) -> Iterator[Array]:
    """The run is in force while a solution is sought, but not while the caller has it."""
    while True:
        with as_timeout("every solution was listed"), run:
            solution = next(listed, None)
            if solution is None:
                return
        yield solution


def popular_solutions(instance: Instance, allowed: Array | None, engine: Engine, run: Run) -> Iterator[Array]:
    stack: list[Iterator[Array | None]] = [iter([allowed])]
    while stack:
        for allowed in stack[-1]:
            run.check()
            outcome = find(instance, allowed, engine, run)
            if outcome.solution is not None:
                yield outcome.solution
                stack.append(_classes(instance, allowed, outcome, outcome.solution))
                break
        else:
            stack.pop()


def _classes(instance: Instance, allowed: Array | None, outcome: Outcome, solution: Array) -> Iterator[Array]:
    if instance.agents == 0:
        return
    face = OptimalFace(instance, allowed, outcome.levels(), [solution] * len(instance.layers))
    mask = face.admissible() if describes_all(instance, outcome) else face.tight()
    del face
    for agent in np.flatnonzero(np.bincount(instance.owner[mask], minlength=instance.agents) > 1).tolist():
        differing = mask.copy()
        differing[solution[agent]] = False
        yield differing
        mask[instance.start[agent] : instance.start[agent + 1]] = False
        mask[solution[agent]] = True
