"""A recorded round, in the user's names."""

import numpy as np
from attrs import frozen

from ..base.arrays import Array
from ..base.errors import counted
from ..base.plain import Name
from ..base.run import Round
from ..base.showing import Shown, View, option_text
from ..core.algorithm.admissible import admissible
from .problem import MatroidProblem

Pair = tuple[Name, Name]


@frozen(repr=False)
class NamedRound(Shown):
    """One round of the level algorithm. A pair is (agent, option), and the option None is being left out.

    Attributes
    ----------
    levels : dict
        Each pair's level when the round began. Every engine's count from 0, as a certificate's do, so the paper's
        flat C_i has the pairs below level i. Loops, which no solution can hold, are set aside and not listed, except
        by the engine "paper".
    admissible : frozenset
        The pairs whose level exceeds that of each other pair of their agent by at least the vote for that other.
    picked : frozenset
        The admissible pairs that agents held. If every agent has one, they are the answer.
    raised : frozenset
        The pairs that rise before the next round.
    layer : int
        Under `multilayer`, the profile that was being solved, from 0.
    """

    levels: dict[Pair, int]
    admissible: frozenset[Pair]
    picked: frozenset[Pair]
    raised: frozenset[Pair]
    layer: int

    def _shown_title(self) -> str:
        counts = f"{len(self.admissible):,} admissible, {len(self.picked):,} picked, {len(self.raised):,} raised"
        return f"round on {counted(len(self.levels), 'pair')}: {counts}"

    def _shown_view(self) -> View:
        sets = {"admissible": self.admissible, "picked": self.picked, "raised": self.raised}
        rows = (
            [agent, option_text(option), level, *("yes" if (agent, option) in pairs else "" for pairs in sets.values())]
            for (agent, option), level in self.levels.items()
        )
        return View(self._shown_title(), (), ["agent", "option", "level", *sets], rows, len(self.levels))


def named_round(problem: MatroidProblem, played: Round) -> NamedRound:
    pairs = problem.preferences.pairs(np.arange(problem.instance.size))
    levels = played.levels - played.first_level  # loops that were set aside lie below 0

    def named(elements: Array) -> frozenset[Pair]:
        return frozenset(pairs[element] for element in elements[levels[elements] >= 0].tolist())

    return NamedRound(
        {pair: level for pair, level in zip(pairs, levels.tolist()) if level >= 0},
        named(np.flatnonzero(admissible(problem.instance.layers[played.layer], levels))),
        named(played.picked),
        named(played.raised),
        played.layer,
    )
