"""Ruling out the rankings that lose by themselves, after which a large component often falls into small ones."""

from collections import defaultdict
from fractions import Fraction
from functools import partial

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from .random_votes import Ballot, RandomVotes, Voter, gains

FEW_VOTERS = 4  # for so few, the cases are quicker


def simplified(ballot: Ballot, run: Run) -> tuple[Fraction, list[Ballot]]:
    """A factor and some components, whose chances multiply to this component's."""
    factor = Fraction(1)
    ballots = []
    waiting = [ballot]
    while waiting and factor:
        run.check()
        ballot = waiting.pop()
        share, narrowed = (Fraction(1), ballot) if len(ballot.voters) <= FEW_VOTERS else _narrowed(ballot, run)
        factor *= share
        if share == 1:
            ballots.append(ballot)
        elif share:
            at_element = defaultdict(list)
            for index, voter in enumerate(narrowed.voters):
                for element in voter.elements.tolist():
                    at_element[element].append(index)
            random_votes = RandomVotes(
                narrowed.instance, ballot.solution, partial(_voters_on, narrowed.voters, at_element), run
            )
            waiting += map(random_votes.ballot, random_votes.components_at_risk())
    return factor, ballots if factor else []


def _narrowed(ballot: Ballot, run: Run) -> tuple[Fraction, Ballot]:
    """The chance that nobody has a ranking that is seen to lose, and the component given that.

    Each independent exchange of a best rival is a rival. A ranking loses if one wins with it, whatever the others have.
    """
    instance = ballot.instance
    solution = ballot.solution
    score = instance.margins.score.copy()
    least = instance.margins.score.copy()
    for voter in ballot.voters:
        least[voter.elements] -= voter.deficits.max(axis=0)
    rival = gains(instance, score, solution, run).rival
    exchange = instance.exchange_of(solution, rival)
    sure_gain = np.zeros(len(rival), np.int64)
    np.add.at(sure_gain, exchange, least[rival] - least[solution])
    if sure_gain.max() > 0:
        return Fraction(0), ballot
    share = Fraction(1)
    voters = []
    for voter in ballot.voters:
        kept = np.ones(len(voter.chances), bool)
        for column in np.flatnonzero(rival[instance.owner[voter.elements]] == voter.elements):
            deficits = voter.deficits[:, column]
            kept &= sure_gain[exchange[instance.owner[voter.elements[column]]]] + deficits.max() - deficits <= 0
        chances = [chance for chance, is_kept in zip(voter.chances, kept) if is_kept]
        total = sum(chances, Fraction())
        share *= total
        certain = voter.deficits[kept].min(axis=0)
        score[voter.elements] -= certain
        if len(chances) > 1:
            voters.append(Voter(voter.elements, voter.deficits[kept] - certain, tuple(c / total for c in chances)))
    return share, Ballot(instance.scored(score), solution, voters)


def _voters_on(voters: list[Voter], at_element: dict[int, list[int]], elements: Array) -> list[Voter]:
    found = []
    for index in sorted({index for element in elements.tolist() for index in at_element.get(element, ())}):
        places = elements.searchsorted(voters[index].elements).clip(max=len(elements) - 1)
        is_there = elements[places] == voters[index].elements
        found.append(Voter(places[is_there], voters[index].deficits[:, is_there], voters[index].chances))
    return found
