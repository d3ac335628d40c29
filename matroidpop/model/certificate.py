"""A certificate of popularity, in the user's names."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from attrs import field, frozen

from ..base.arrays import FAR, Array
from ..base.errors import counted
from ..base.plain import Name
from ..base.showing import ROWS_SHOWN, Shown, View, option_text
from ..core.checker import is_solution, proves_popular
from ..core.instance import Outcome
from .multichain import Ground, Link, Written
from .problem import MatroidProblem, Problem

LONGEST_LIST = 1_000_000  # flats


class Proof(Shown):
    """What the certificates of all settings have."""

    __slots__ = ()

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that a result's JSON holds."""
        raise NotImplementedError


@frozen(eq=False, repr=False)
class Certificate(Proof):
    """Levels that prove a solution of a one-sided problem popular, in one layer.

    No agent's vote for another option exceeds the drop in level from the one that it holds, and no solution has a
    lower total level. Adding these up shows that no rival wins.

    References
    ----------
    G. Csáji, Popular Matchings under Preference Variation and an Algorithm for Popular Common Bases with Integral
    Comparison Margins, the lemma on integral-margin dual certificates.

    Examples
    --------
    >>> problem = mp.common_base({"ann": ["x", "y"], "bob": ["x", "y"]}, Uniform(["x", "y"], 2))
    >>> certificate = mp.solve(problem).certificate
    >>> certificate.levels["ann", "x"], certificate.levels["ann", "y"]
    (0, 1)
    >>> [(sorted(flat), multiplicity) for flat, multiplicity in certificate.multichain]
    [(['x'], 1), (['x', 'y'], 1)]
    """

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
    def levels(self) -> dict[tuple[Name, Name], int]:
        """The level of each (agent, option) pair. The option None is being left out."""
        pairs = self.problem.preferences.pairs(np.arange(self.problem.instance.size))
        return dict(zip(pairs, self.element_levels.tolist()))

    @property
    def multichain(self) -> list[Link]:
        """The paper's multichain, as (flat, multiplicity) pairs from the smallest flat to the whole ground set.

        For `common-base`, a flat is a set of the matroid's elements, and being left out has the last level.
        In other settings, it is a set of (agent, option) pairs.
        """
        return Ground.of(self.problem).links(self.solution, self.element_levels)

    @property
    def chain(self) -> Sequence[frozenset[Name]]:
        """The multichain on (agent, option) pairs, with every repeat in its place. Past a million flats, it is lazy."""
        chain = Written(Ground.of_pairs(self.problem).links(self.solution, self.element_levels))
        return chain if len(chain) > LONGEST_LIST else list(chain)

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that a result's JSON holds."""
        return {"levels": self.problem.preferences.triples(self.element_levels)}

    def _shown_title(self) -> str:
        layer = f" in layer {self.layer}" if self.problem.layer_count > 1 else ""
        top = int(self.element_levels.max(initial=0))
        return f"certificate of popularity{layer}: levels 0 to {top:,} on {counted(self.problem.instance.size, 'pair')}"

    def _shown_view(self) -> View:
        size = self.problem.instance.size
        first = np.arange(min(size, ROWS_SHOWN))
        rows = zip(self.problem.preferences.pairs(first), self.element_levels, np.isin(first, self.solution))
        cells = ([agent, option_text(option), level, "yes" if held else ""] for (agent, option), level, held in rows)
        return View(self._shown_title(), (), ["agent", "option", "level", "held"], cells, size)


@frozen(eq=False, repr=False)
class MarginCertificate(Proof):
    """The proof of a solution's margin: per layer, a best rival with levels that prove it best."""

    problem: Problem
    _rivals: tuple[Outcome, ...] = field(repr=False)
    #: What a verdict says: the solution and its margin.
    _claim: tuple[Array, int] | None = field(default=None, repr=False)

    def _shown_title(self) -> str:
        margin = "a margin" if self._claim is None else f"margin {self._claim[1]:,}"
        return f"certificate of {margin}: {counted(len(self._rivals), 'best rival')}, with levels"

    def check(self) -> bool:
        """True if it proves the margin that it came with."""
        return self._claim is not None and self.proves_margin(*self._claim)

    def proves_margin(self, solution: Array, margin: int) -> bool:
        wins = []
        if len(self._rivals) != self.problem.layer_count or not self.problem.rivals_are_proved:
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
