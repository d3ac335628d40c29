"""A certificate of popularity, in the user's names."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from attrs import field, frozen

from ..base.arrays import FAR, Array
from .checker import is_solution, proves_popular
from .instance import Outcome
from .problem import MatroidProblem, Problem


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
        lowest = levels.min(initial=FAR)
        return levels - lowest if lowest else levels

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

    problem: Problem
    _rivals: tuple[Outcome, ...] = field(repr=False)
    #: What a verdict says: the solution and its margin.
    _claim: tuple[Array, int] | None = field(default=None, repr=False)

    def check(self) -> bool:
        return self._claim is not None and self.proves_margin(*self._claim)

    def proves_margin(self, solution: Array, margin: int) -> bool:
        wins = []
        if len(self._rivals) != self.problem.layer_count:
            return False
        for layer, rival in enumerate(self._rivals):
            scored = self.problem.rival_problem(solution, layer)
            if rival.solution is None or not is_solution(scored, solution):
                return False
            if not proves_popular(scored, rival.solution, rival.levels()):
                return False
            wins.append(int(scored.margins.score[rival.solution].sum() - scored.margins.score[solution].sum()))
        return max(wins) == margin

    def to_dict(self) -> dict[str, Any]:
        prefs = self.problem.preferences
        rivals = [(rival.solution, *rival.levels()) for rival in self._rivals if rival.solution is not None]
        return {
            "rivals": [
                {"assignment": prefs.assignment(solution), "levels": prefs.triples(levels - levels.min(initial=FAR))}
                for solution, levels in rivals
            ]
        }
