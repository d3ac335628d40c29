"""Between a user's call and an instance: constraints and costs in, labelled results out."""

from collections.abc import Callable
from copy import copy
from functools import cached_property, partial
from typing import Any

import numpy as np
from attrs import evolve

from ..base.arrays import Array
from ..base.errors import InputError, PluginError, integer, mapping, quote
from ..base.limits import COST
from ..base.run import Round, Run, check_clock
from ..core.instance import Crowd, Instance, Outcome
from ..model.preferences import Preferences
from ..model.problem import MatroidProblem, Problem
from ..model.request import Request
from .rivals import Contest, contest


class Task:
    """A problem's instance, shuffled if there is a seed, with the elements that may be used."""

    def __init__(self, request: Request) -> None:
        self.problem = problem = matroid_problem(request.problem)
        self.instance, self._old = problem.instance, None
        if request.seed is not None:
            self.instance, self._old = problem.instance.shuffled(np.random.default_rng(request.seed))
        self.outward_allowed = allowed = allowed_elements(problem.preferences, request.require, request.forbid)
        self.allowed = None if allowed is None else self.inward(allowed)

    @cached_property
    def option(self) -> Array:
        prefs = self.problem.preferences
        return self.inward(prefs.unified(prefs.option))

    def part(self, whole: Instance, agents: Array) -> tuple["Task", Array]:
        """Some parts of an instance like its own, for searching only; and their elements' numbers."""
        part = copy(self)
        part.instance, elements = whole.part(agents)
        part.option, part.allowed = self.option[elements], None if self.allowed is None else self.allowed[elements]
        return part, elements

    def inward(self, per_element: Array) -> Array:
        return per_element if self._old is None else per_element[self._old]

    def renumbered(self, elements: Array) -> Array:
        """The elements' numbers in the problem itself."""
        return elements if self._old is None else self._old[elements]

    def solution(self, elements: Array) -> Array:
        return elements if self._old is None else np.sort(self._old[elements])

    def contest(self, solution: Array, run: Run) -> Contest:
        """The contest of the solution as the user will see it."""
        if self.problem.preferences.stand_ins:
            solution = self.problem.preferences.settled(self.solution(solution))
            solution = solution if self._old is None else np.sort(np.argsort(self._old)[solution])
        return contest(self.instance, solution, run)

    def outward(self, outcome: Outcome) -> Outcome:
        """An outcome in the problem's own numbering."""
        if self._old is None:
            return outcome
        solution = None if outcome.solution is None else self.solution(outcome.solution)
        crowd = outcome.crowd and partial(self._crowd, outcome)
        reached = outcome.reached and partial(self._reached, outcome.reached)
        return evolve(outcome, solution=solution, levels=partial(self._levels, outcome), crowd=crowd, reached=reached)

    def record(self, run: Run, played: Round) -> None:
        """Keep a round, in the problem's own numbering."""
        levels = played.levels if self._old is None else played.levels[np.argsort(self._old)]
        picked, raised = self.solution(played.picked), self.solution(played.raised)
        run.rounds.append(evolve(played, levels=levels, picked=picked, raised=raised, layer=run.layer))

    def _levels(self, outcome: Outcome) -> tuple[Array, ...]:
        new = np.argsort(np.asarray(self._old))
        return tuple(levels[new] for levels in outcome.levels())

    def _reached(self, reached: Callable[[], Array]) -> Array:
        return reached()[np.argsort(np.asarray(self._old))]

    def _crowd(self, outcome: Outcome) -> Crowd | None:
        if outcome.crowd is None or (crowd := outcome.crowd()) is None:
            return None
        agents = self.problem.instance.owner[self.solution(self.instance.start[crowd.agents])]
        return Crowd(agents, self.solution(crowd.elements), crowd.places)


def element_costs(prefs: Preferences, costs: Any) -> Array:
    """A cost for an option that the agent does not accept can never be paid, and is passed over."""
    result = np.zeros(len(prefs.option), np.int64)
    for agent, agent_costs in mapping({} if costs is None else costs, "costs").items():
        check_clock()
        index, place = prefs.agent_index(agent, "costs"), f"costs[{quote(agent)}]"
        elements = range(prefs.start[index], prefs.start[index + 1])
        element_of = dict(zip(prefs.unified(prefs.option[elements.start : elements.stop]).tolist(), elements))
        prefs.refuse_both_spellings(mapping(agent_costs, place), place)
        for option, cost in mapping(agent_costs, place).items():
            cost = integer(cost, f"{place}[{quote(option)}]", -COST, COST)
            if (element := element_of.get(_option_index(prefs, option, place))) is not None:
                result[element] = cost
    return result


def _option_index(prefs: Preferences, option: Any, place: str) -> int:
    try:
        return -1 if prefs.is_skipped(option) else prefs.option_number(option)
    except (KeyError, TypeError):
        raise InputError(f"{place}: there is no option {quote(option)}") from None


def allowed_elements(prefs: Preferences, require: list[Any], forbid: list[Any]) -> Array | None:
    if not require and not forbid:
        return None
    allowed = np.ones(len(prefs.option), bool)
    for place, pairs in ("require", require), ("forbid", forbid):
        for pair in pairs:
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise InputError(f"{place}: expected (agent, option) pairs, got {quote(pair)}")
            agent, option = pair
            index, element = prefs.agent_index(agent, place), prefs.element(agent, option, place)
            _option_index(prefs, option, place)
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
