"""Several reductions in a row."""

from collections.abc import Iterable
from typing import Self

from attrs import frozen

from ...base.arrays import Array
from ...core.instance import Instance, Outcome
from .common_weight import CommonWeight
from .idle_bounds import WithoutIdleBounds
from .loops import WithoutLoops
from .reduction import Reduction

#: The reductions that are sound for every question, in the order in which they are tried.
SIMPLIFICATIONS: tuple[type[Reduction], ...] = (WithoutLoops, WithoutIdleBounds, CommonWeight)


@frozen(eq=False)
class Chain:
    """The route from an instance to the simpler `instance`. Its methods are those of `Reduction`, over all steps."""

    instance: Instance
    steps: tuple[Reduction, ...] = ()

    def then(self, step: Reduction | None) -> Self:
        return self if step is None else type(self)(step.after, (*self.steps, step))

    def simplified(self, kinds: Iterable[type[Reduction]] = SIMPLIFICATIONS) -> Self:
        """The chain with every one of these reductions that applies."""
        chain = self
        for kind in kinds:
            chain = chain.then(kind.of(chain.instance))
        return chain

    def inward(self, per_element: Array) -> Array:
        for step in self.steps:
            per_element = step.inward(per_element)
        return per_element

    def renumbered(self, elements: Array) -> Array:
        for step in reversed(self.steps):
            elements = step.renumbered(elements)
        return elements

    def solution(self, solution: Array) -> Array:
        for step in reversed(self.steps):
            solution = step.solution(solution)
        return solution

    def margin(self, margin: int) -> int:
        for step in reversed(self.steps):
            margin = step.margin(margin)
        return margin

    def levels(self, levels: Array) -> Array:
        for step in reversed(self.steps):
            levels = step.levels(levels)
        return levels

    def outcome(self, outcome: Outcome) -> Outcome:
        for step in reversed(self.steps):
            outcome = step.outcome(outcome)
        return outcome
