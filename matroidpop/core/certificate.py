"""A certificate of popularity, in the user's names."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from attrs import field, frozen

from ..base.arrays import Array
from .checker import is_solution, proves_popular
from .instance import Outcome
from .problem import MatroidProblem


@frozen(eq=False)
class Certificate:
    """Levels that prove a solution popular in one layer. `core/checker.py` says how."""

    problem: MatroidProblem
    solution: Array = field(repr=False)
    _all_layers: Callable[[], tuple[Array, ...]] = field(repr=False)
    layer: int = 0

    @cached_property
    def element_levels(self) -> Array:
        """The level of each element, from 0."""
        levels = self._all_layers()[self.layer]
        return levels - levels.min() if len(levels) else levels

    @property
    def levels(self) -> dict[tuple[Any, Any], int]:
        """The level of each (agent, option) pair. The option None is being left out."""
        return dict(zip(self._pairs(), self.element_levels.tolist()))

    @property
    def chain(self) -> list[frozenset[tuple[Any, Any]]]:
        """The paper's multichain: flat `i` is spanned by the solution's pairs of level at most `i`."""
        pairs, own = self._pairs(), self.element_levels[self.solution]
        kept = self.problem.instance.matroid.independent_set()
        chain: list[frozenset[tuple[Any, Any]]] = []
        for level in np.unique(own).tolist():
            flat = frozenset(pair for e, pair in enumerate(pairs) if e in kept.members or not kept.fits(e))
            chain += [flat] * (level - len(chain))
            for element in self.solution[own == level].tolist():
                kept.add(element)
        return [*chain, frozenset(pairs)]

    def to_dict(self) -> dict[str, Any]:
        return {"levels": self.problem.preferences.triples(self.element_levels)}

    def _pairs(self) -> list[tuple[Any, Any]]:
        return self.problem.preferences.pairs(np.arange(self.problem.instance.size))


@frozen(eq=False)
class MarginCertificate:
    """Per layer, a best rival with levels that prove it best."""

    problem: MatroidProblem
    _rivals: tuple[Outcome, ...] = field(repr=False)

    def proves_margin(self, solution: Array, margin: int) -> bool:
        instance, wins = self.problem.instance, []
        if len(self._rivals) != len(instance.layers) or not is_solution(instance, solution):
            return False
        for margins, rival in zip(instance.layers, self._rivals):
            votes = margins.against(solution)
            if rival.solution is None or not proves_popular(instance.scored(votes), rival.solution, rival.levels()):
                return False
            wins.append(int(votes[rival.solution].sum()))
        return max(wins) == margin

    def to_dict(self) -> dict[str, Any]:
        prefs = self.problem.preferences
        return {
            "rivals": [
                {
                    "assignment": prefs.assignment(rival.solution),
                    **Certificate(self.problem, rival.solution, rival.levels).to_dict(),
                }
                for rival in self._rivals
                if rival.solution is not None
            ]
        }
