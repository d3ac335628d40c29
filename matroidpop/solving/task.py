"""Between a user's call and the instance that the engines get: constraints and costs in, answers out."""

from functools import cached_property
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ..base.arrays import Array, mask_of
from ..base.errors import InputError, PluginError, quote
from ..base.run import Round, Run
from ..core.instance import Instance
from ..model.costs import known_option
from ..model.preferences import Preferences
from ..model.problem import MatroidProblem, Problem
from ..model.request import Request
from .reductions.chain import Chain
from .reductions.reduction import Reduction
from .reductions.shuffle import Shuffle
from .rivals import Contest, contest


@frozen(eq=False)
class Task:
    """A problem, the chain of reductions from it to a simpler instance, and the elements that may be used."""

    problem: MatroidProblem
    chain: Chain
    #: A mask over the problem's own elements, or None if all may be used.
    outward_allowed: Array | None = None
    #: The same over the elements of the simpler instance.
    allowed: Array | None = None

    @classmethod
    def as_stated(cls, problem: Problem) -> "Task":
        """The task of a problem with no reduction."""
        problem = matroid_problem(problem)
        return cls(problem, Chain(problem.instance))

    @classmethod
    def of(cls, request: Request, run: Run) -> "Task":
        """The task of a request. A user who names an engine, or asks for the rounds, gets the problem unsimplified."""
        problem = matroid_problem(request.problem)
        chain = Chain(problem.instance)
        if request.engine is None and not request.record:
            chain = chain.simplified()
        if request.seed is not None:
            chain = chain.then(Shuffle.by_seed(chain.instance, request.seed))
        run.reductions |= dict.fromkeys([*problem._reductions, *(step.name for step in chain.steps)])
        allowed = allowed_elements(problem.preferences, request.require, request.forbid)
        return cls(problem, chain, allowed, None if allowed is None else chain.inward(allowed))

    def reduced(self, step: Reduction) -> "Task":
        """The task after one more reduction."""
        allowed = None if self.allowed is None else step.inward(self.allowed)
        return evolve(self, chain=self.chain.then(step), allowed=allowed)

    @property
    def instance(self) -> Instance:
        return self.chain.instance

    @cached_property
    def option(self) -> Array:
        """Per element of the simpler instance, the number of its option."""
        prefs = self.problem.preferences
        return prefs.unified(prefs.option[self.chain.renumbered(np.arange(self.instance.size))])

    def contest(self, solution: Array, run: Run) -> Contest:
        """The contest of the solution as the user will see it."""
        prefs = self.problem.preferences
        if prefs.stand_ins:
            settled = prefs.settled(self.chain.solution(solution))
            solution = np.flatnonzero(self.chain.inward(mask_of(settled, self.problem.instance.size)))
        return contest(self.instance, solution, run)

    def record(self, run: Run, played: Round) -> None:
        """Keep a round, in the problem's own numbering."""
        levels = self.chain.levels(played.levels)
        picked = self.chain.solution(played.picked)
        raised = self.chain.solution(played.raised)
        run.rounds.append(evolve(played, levels=levels, picked=picked, raised=raised, layer=run.layer))


def allowed_elements(prefs: Preferences, require: list[Any], forbid: list[Any]) -> Array | None:
    if not require and not forbid:
        return None
    allowed = np.ones(len(prefs.option), bool)
    for place, pairs in ("require", require), ("forbid", forbid):
        for pair in pairs:
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise InputError(f"{place}: expected (agent, option) pairs, got {quote(pair)}")
            agent, option = pair
            index = prefs.agent_index(agent, place)
            element = prefs.element(agent, option, place)
            known_option(prefs, option, place)
            if place == "forbid":
                if element is not None:
                    allowed[element] = False
            elif element is None:
                cause = "may not be left out" if option is None else f"does not accept {quote(option)}"
                raise InputError(f"require: agent {quote(agent)} {cause}")
            else:
                entries = np.arange(prefs.start[index], prefs.start[index + 1])
                allowed[entries[entries != element]] = False
    return allowed


def matroid_problem(problem: Problem) -> MatroidProblem:
    """Return a problem that the engines can solve, and blame the plugin of any other."""
    if not isinstance(problem, MatroidProblem):
        raise PluginError(
            f"the setting {problem.setting!r} built a problem that has no matroid; make the setting with "
            "Setting.from_matroid, or give it a solver of its own"
        )
    return problem
