"""`why_not`: for each option that an agent prefers, the strongest rival that gives it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from ..base.arrays import Array
from ..base.run import Run, Stopped, as_timeout
from ..core.instance import Instance
from ..model.appeal import Appeal
from ..model.problem import MatroidProblem
from ..model.request import Request
from ..model.result import Result
from .engines import heaviest_within
from .large_scores import heaviest_exactly
from .task import matroid_problem


class _Rival(NamedTuple):
    solution: Array
    layer: int
    #: Per agent, its vote for the rival in that layer.
    votes: Array
    changes: int


def why_not(request: Request, assignment: Any, agent: Any, solve: Callable[[Request], Result]) -> list[Appeal]:
    problem = matroid_problem(request.problem)
    prefs = problem.preferences
    index = prefs.agent_index(agent, "agent")
    appeals = []
    with as_timeout("every better option was tried"), Run(request.time_limit) as run:
        solution = problem.solution(assignment)

        def has_popular(*required: tuple[Any, Any]) -> bool:
            run.check()
            status = solve(
                Request(problem, require=required, time_limit=request.time_limit and run.seconds_left)
            ).status
            if status == "unknown":
                raise Stopped
            return status == "found"

        better = _better_elements(problem, index, solution[index])
        is_any_popular = bool(better) and has_popular()
        for element in better:
            (pair,) = prefs.pairs(np.array([element]))
            rival = _strongest(problem.instance, solution, element, run)
            appeal = Appeal(pair[1], None, None, popular=False)
            if rival is not None:
                appeal = evolve(
                    _with_rival(appeal, problem, solution, rival), popular=is_any_popular and has_popular(pair)
                )
            appeals.append(appeal)
    return appeals


def _better_elements(problem: MatroidProblem, agent: int, held: int) -> list[int]:
    """The agent's elements that win its vote in some layer. Those that win most against all the others come first."""
    prefs = problem.preferences
    layers = problem.instance.layers
    own = np.arange(prefs.start[agent], prefs.start[agent + 1])
    wins = np.any([layer.vote(own, np.full(len(own), held)) > 0 for layer in layers], axis=0)

    def weakness(element: int) -> tuple[int, int]:
        same = np.full(len(own), element)
        net = sum(int(layer.vote(own, same).sum() - layer.vote(same, own).sum()) for layer in layers)
        return net, int(prefs.ranks[element, 0])

    return sorted(own[wins].tolist(), key=weakness)


def _strongest(instance: Instance, solution: Array, element: int, run: Run) -> _Rival | None:
    """A vote outweighs all changes together, and the element outweighs all votes."""
    allowed = instance.owner != instance.owner[element]
    allowed[element] = True
    if heaviest_within(instance, allowed, np.zeros(instance.size, np.int64), run) is None:
        return None
    rivals = []
    for layer, margins in enumerate(instance.layers):
        votes = margins.against(solution)
        score = votes.astype(object) * (instance.agents + 1)
        score[solution] += 1
        score[element] += 2 * sum(np.maximum.reduceat(abs(score), instance.start[:-1])) + 1
        rival = heaviest_exactly(instance, score, run)
        rivals.append(_Rival(rival, layer, votes[rival], int((rival != solution).sum())))
    return max(rivals, key=lambda rival: (int(rival.votes.sum()), -rival.changes))


def _with_rival(appeal: Appeal, problem: MatroidProblem, solution: Array, rival: _Rival) -> Appeal:
    movers = np.flatnonzero(rival.solution != solution).tolist()
    return evolve(
        appeal,
        vote=int(rival.votes.sum()),
        rival=problem.assignment(rival.solution),
        votes={problem.preferences.agents[mover]: int(rival.votes[mover]) for mover in movers},
        layer=rival.layer if problem.layer_count > 1 else None,
    )
