"""A solution against rivals whose votes are drawn at random, in independent parts.

An element's score is the most that it can win for a rival. Each ranking of a voter takes its *deficits* off the scores.
The solution is popular if no rival then outscores it.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, grouped
from ...base.run import Run
from ...core.instance import Instance
from ...core.margins import Margins
from ..assignment_parts import decoupled
from ..engines import heaviest


class Side(NamedTuple):
    """Agents who vote, with a column of ranks per ranking."""

    margins: Margins
    chances: Array  # per agent, a tuple with a probability per ranking
    held: Array
    element: Array  # per element of the rival's problem, the one of this side that stands for it; or -1


class Voter(NamedTuple):
    """Rankings that vote alike count as one."""

    elements: Array
    deficits: Array  # rankings x elements
    chances: tuple[Fraction, ...]


class Part(NamedTuple):
    instance: Instance
    solution: Array
    voters: list[Voter]


def gains(instance: Instance, score: Array, solution: Array, run: Run) -> tuple[Array, Array]:
    """A best rival, and per agent what it wins."""
    rival = heaviest(instance, score, run).solution
    assert rival is not None
    return rival, score[rival] - score[solution]


class RandomVotes:
    def __init__(self, scored: Instance, solution: Array, voters_on: Callable[[Array], list[Voter]], run: Run) -> None:
        """`voters_on` gives the voters of some elements, which it numbers from 0."""
        self._kept = kept = np.flatnonzero(_worth_taking(scored, solution))
        self._instance, self._solution = scored.restricted(kept), kept.searchsorted(solution)
        self._voters_on, self._run = voters_on, run

    @classmethod
    def of(cls, scored: Instance, solution: Array, sides: list[Side], run: Run) -> "RandomVotes":
        def voters_on(elements: Array) -> list[Voter]:
            return [voter for side in sides for voter in _voters(side, side.element[elements])]

        return cls(decoupled(scored, solution, run), solution, voters_on, run)

    def parts_at_risk(self) -> list[Array]:
        """The agents of each part in which some rankings could let a rival win."""
        instance = self._instance
        gain = gains(instance, instance.margins.score, self._solution, self._run)[1]
        if gain.sum() <= 0:
            return []
        total = np.zeros(instance.agents, np.int64)
        np.add.at(total, part := instance.part_of(), gain)
        return grouped(np.flatnonzero(total[part] > 0), part)

    def part(self, agents: Array) -> Part:
        instance, elements = self._instance.part(agents)
        return Part(instance, elements.searchsorted(self._solution[agents]), self._voters_on(self._kept[elements]))


def _worth_taking(scored: Instance, solution: Array) -> Array:
    """A rival can as well leave out an agent to whom it would give something that is no better than that."""
    score, worth = scored.margins.score, ~scored.matroid.loops()
    if scored.free_exit:
        worth &= scored.exits | (score > score[scored.start[1:] - 1][scored.owner])
    worth[solution] = True
    return worth


def _voters(side: Side, chosen: Array) -> list[Voter]:
    """The agents whose rankings differ in their votes for the chosen elements, which are -1 where the side has none."""
    margins, places = side.margins, np.flatnonzero(chosen >= 0)
    owner = margins.owner[chosen[places]]
    votes = np.sign(margins.ranks[side.held[owner]] - margins.ranks[chosen[places]]) * margins.weight[owner, None]
    deficits, rows_of, voters = votes.max(axis=1, keepdims=True) - votes, defaultdict(list), []
    for row in np.flatnonzero(deficits.any(axis=1)).tolist():
        rows_of[int(owner[row])].append(row)
    for agent, rows in rows_of.items():
        chances: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
        for column, chance in zip(deficits[rows].T.tolist(), side.chances[agent]):
            if chance:
                chances[tuple(column)] += chance
        voters.append(Voter(places[rows], np.array(list(chances)), tuple(chances.values())))
    return voters
