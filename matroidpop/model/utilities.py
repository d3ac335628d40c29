"""A problem with utilities, once it is known which solutions have the highest total."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from attrs import frozen

from ..base.arrays import FAR, Array
from ..core.checker import proves_popular
from ..core.forms.level_matroid import among_highest
from .problem import MatroidProblem, Problem, Quota

if TYPE_CHECKING:
    from networkx import Graph

    from .request import Request

HIGHEST_UTILITY = "highest-utility"  # The name of the reduction that makes such a problem.


@frozen(eq=False, repr=False)
class BestOnly(MatroidProblem):
    """Its instance has only the solutions of highest utility. It is stated and shown as the `whole` problem is."""

    whole: MatroidProblem
    #: One such solution, and the levels that prove it.
    best: Array
    levels: Array

    @classmethod
    def of(cls, whole: MatroidProblem, best: Array, levels: Array, *, as_in_0_2: bool = False) -> "BestOnly":
        assert whole.element_utilities is not None
        instance = among_highest(whole.instance, whole.element_utilities, best, levels, as_in_0_2=as_in_0_2)
        problem = cls(whole.setting, whole.model, whole.preferences, whole.details, instance, whole, best, levels)
        for name in "accounts", "element_utilities":
            object.__setattr__(problem, name, getattr(whole, name))
        return problem

    @property
    def highest_utility(self) -> int | None:
        return self.utility_of(self.best)

    @property
    def _reductions(self) -> tuple[str, ...]:
        return (HIGHEST_UTILITY,)

    def _candidate(self, assignment: Any) -> Array:
        return self.whole.solution(assignment)

    def _outranking(self, solution: Array) -> Array | None:
        return None if self.utility_of(solution) == self.highest_utility else self.best

    def suited_to(self, call: str, request: "Request") -> Problem:
        other_form = self.whole.suited_to(call, request)
        return self if other_form is self.whole else other_form

    @cached_property
    def rivals_are_proved(self) -> bool:
        return proves_highest(self.whole, self.best, self.levels)

    def proof_of_rivals(self) -> dict[str, Any]:
        levels = self.preferences.triples(self.levels - self.levels.min(initial=FAR))
        return {"utility_certificate": {"assignment": self.assignment(self.best), "levels": levels}}

    def fault(self, solution: Array) -> str | None:
        fault = self.whole.fault(solution)
        if fault:
            return fault
        total = self.utility_of(solution)
        if total == self.highest_utility:
            return None
        return f"its total utility is {total:,}, but only those of the highest, {self.highest_utility:,}, count"

    def _fault_of(self, options: Array) -> str | None:
        return self.whole._fault_of(options)

    def obstacle(self) -> None:
        return None

    @property
    def surely_feasible(self) -> bool:
        return True

    @property
    def sizes_may_differ(self) -> bool:
        return self.whole.sizes_may_differ

    @property
    def meaning(self) -> str:
        return f"{self.whole.meaning} Only the solutions of the highest total utility count, as rivals too."

    def refusal(self, call: str) -> str | None:
        return self.whole.refusal(call)

    def as_stated(self) -> dict[str, Any]:
        return self.whole.as_stated()

    def rankings_in_force(self) -> dict[str, Any]:
        return self.whole.rankings_in_force()

    def places(self) -> Array | None:
        return self.whole.places()

    def quotas(self, agents: Array, options: Array, amounts: Array) -> list[Quota]:
        return self.whole.quotas(agents, options, amounts)

    def to_networkx(self, solution: Array) -> "Graph":
        return self.whole.to_networkx(solution)


def proves_highest(problem: MatroidProblem, solution: Array, levels: Array) -> bool:
    """Whether the levels prove that no solution has a higher total utility."""
    assert problem.element_utilities is not None
    return proves_popular(problem.instance.scored(problem.element_utilities), solution, (levels,))
