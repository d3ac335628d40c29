"""A solution against rivals whose votes are drawn at random, component by component.

An element's score is the most that it can win for a rival. Each ranking of a voter takes its *deficits* off the scores.
The solution is popular if no rival then outscores it.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, grouped
from ...base.run import Run
from ...core.instance import Instance
from ...core.margins import Margins
from ..engines import heaviest
from ..reductions.components import NO_CHOICE, Components, split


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


class Ballot(NamedTuple):
    """The vote within one component: its scored instance, its share of the solution, and those who vote at random."""

    instance: Instance
    solution: Array
    voters: list[Voter]


class Gains(NamedTuple):
    rival: Array
    per_agent: Array


def gains(instance: Instance, score: Array, solution: Array, run: Run) -> Gains:
    """A best rival, and per agent what it wins."""
    rival = heaviest(instance, score, run).solution
    assert rival is not None
    return Gains(rival, score[rival] - score[solution])


class RandomVotes:
    def __init__(self, scored: Instance, solution: Array, voters_on: Callable[[Array], list[Voter]], run: Run) -> None:
        """`voters_on` gives the voters of some elements, which it numbers from 0."""
        self._kept = kept = np.flatnonzero(_worth_taking(scored, solution))
        self._instance = scored.restricted(kept)
        self._solution = kept.searchsorted(solution)
        self._voters_on = voters_on
        self._run = run

    @classmethod
    def of(cls, scored: Instance, solution: Array, sides: list[Side], run: Run) -> "RandomVotes":
        def voters_on(elements: Array) -> list[Voter]:
            return [voter for side in sides for voter in _voters(side, side.element[elements])]

        return cls(scored, solution, voters_on, run)

    @cached_property
    def _components(self) -> Components:
        return split(self._instance, self._solution, self._run)

    def components_at_risk(self) -> list[Array]:
        """The agents of each component in which some rankings could let a rival win."""
        instance = self._instance
        gain = gains(instance, instance.margins.score, self._solution, self._run).per_agent
        if gain.sum() <= 0:
            return []
        label = self._components.label
        choosing = np.flatnonzero(label != NO_CHOICE)
        total = np.zeros(label.max() + 1, np.int64)
        np.add.at(total, label[choosing], gain[choosing])
        return grouped(choosing[total[label[choosing]] > 0], label)

    def ballot(self, agents: Array) -> Ballot:
        component = self._components.select(agents)
        voters = self._voters_on(self._kept[component.elements])
        return Ballot(component.after, component.share_of(self._solution), voters)


def _worth_taking(scored: Instance, solution: Array) -> Array:
    """A rival can as well leave out an agent to whom it would give something that is no better than that."""
    score = scored.margins.score
    worth = ~scored.matroid.loops()
    if scored.free_exit:
        worth &= scored.exits | (score > score[scored.start[1:] - 1][scored.owner])
    worth[solution] = True
    return worth


def _voters(side: Side, chosen: Array) -> list[Voter]:
    """The agents whose rankings differ in their votes for the chosen elements, which are -1 where the side has none."""
    margins = side.margins
    places = np.flatnonzero(chosen >= 0)
    owner = margins.owner[chosen[places]]
    votes = np.sign(margins.ranks[side.held[owner]] - margins.ranks[chosen[places]]) * margins.weight[owner, None]
    deficits = votes.max(axis=1, keepdims=True) - votes
    rows_of = defaultdict(list)
    voters = []
    for row in np.flatnonzero(deficits.any(axis=1)).tolist():
        rows_of[int(owner[row])].append(row)
    for agent, rows in rows_of.items():
        chances: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
        for column, chance in zip(deficits[rows].T.tolist(), side.chances[agent]):
            if chance:
                chances[tuple(column)] += chance
        voters.append(Voter(places[rows], np.array(list(chances)), tuple(chances.values())))
    return voters
