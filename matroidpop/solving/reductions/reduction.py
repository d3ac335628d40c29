"""The form that all reductions share."""

from functools import partial
from typing import ClassVar, Self

import numpy as np
from attrs import evolve, frozen

from ...base.arrays import Array
from ...core.instance import Crowd, Instance, Outcome


@frozen(eq=False)
class Reduction:
    """A step from the instance `before` to a simpler one, `after`, that has the same answers.

    A subclass has a `name` for the result's stats, and a class method `of` that makes the step. It overrides those of
    the other methods that its step affects. As they stand, they only renumber the elements.
    """

    name: ClassVar[str]

    before: Instance
    after: Instance
    #: Per element of `after`, its number in `before`. It is None if all elements keep their numbers.
    elements: Array | None = None

    @classmethod
    def of(cls, instance: Instance) -> Self | None:
        """Return the step from this instance, or None if it would gain nothing."""
        raise NotImplementedError

    def inward(self, per_element: Array) -> Array:
        """An array with an entry per element of `before`, as one for `after`."""
        return per_element if self.elements is None else per_element[self.elements]

    def renumbered(self, elements: Array) -> Array:
        """The numbers that these elements of `after` have in `before`."""
        return elements if self.elements is None else self.elements[elements]

    def solution(self, solution: Array) -> Array:
        """A solution of `after` as one of `before`."""
        return self.renumbered(solution)

    def margin(self, margin: int) -> int:
        """A net vote in `after` as one in `before`."""
        return margin

    def levels(self, levels: Array) -> Array:
        """Levels that prove a solution popular or a rival best in `after`, as levels that do so in `before`."""
        return self._spread(levels, 0)

    def reached(self, levels: Array) -> Array:
        """The levels at which an engine stopped in `after`, from which a refutation for `before` is built."""
        return self._spread(levels, 0)

    def outcome(self, outcome: Outcome) -> Outcome:
        """An engine's answer for `after` as one for `before`. What it has put off is still put off."""
        return evolve(
            outcome,
            solution=None if outcome.solution is None else self.solution(outcome.solution),
            levels=partial(self._levels_of, outcome),
            crowd=outcome.crowd and partial(self._crowd_of, outcome),
            reached=outcome.reached and partial(self._reached_of, outcome),
            by_layer=tuple(map(self.outcome, outcome.by_layer)),
        )

    def _spread(self, values: Array, otherwise: int) -> Array:
        """An array for `after` as one for `before`, with another value for the elements that were dropped."""
        if self.elements is None:
            return values
        spread = np.full(self.before.size, otherwise, np.int64)
        spread[self.elements] = values
        return spread

    def _levels_of(self, outcome: Outcome) -> tuple[Array, ...]:
        return tuple(map(self.levels, outcome.levels()))

    def _reached_of(self, outcome: Outcome) -> Array:
        assert outcome.reached is not None
        return self.reached(outcome.reached())

    def _crowd_of(self, outcome: Outcome) -> Crowd | None:
        crowd = outcome.crowd() if outcome.crowd else None
        if crowd is None:
            return None
        first_elements = self.renumbered(self.after.start[crowd.agents])
        agents = np.sort(self.before.owner[first_elements])
        return Crowd(agents, np.sort(self.renumbered(crowd.elements)), crowd.places)
