"""A component's exact chance, by splitting its realisations into cases.

A case allows each voter some of its rankings. It is won if no rival wins with everyone's worst of those, and lost if
one wins with everyone's best. Otherwise it is split on a vote that the first of those rivals needs.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.run import Run, Stopped
from .random_votes import Ballot, Voter, gains


class Bounds(NamedTuple):
    low: Fraction
    high: Fraction


class _Case(NamedTuple):
    chance: Fraction
    narrowed: dict[int, list[int]]  # per voter who has been split on, the rankings that it may still have


def bounds(ballot: Ballot, most_cases: int, run: Run) -> Bounds:
    """Lower and upper bounds on a component's chance of being popular.

    They are equal, unless the cases or the time ran out.
    """
    won = Fraction(0)
    cases = [_Case(Fraction(1), {})]
    whole = _scores(
        ballot, np.tile(ballot.instance.margins.score, (2, 1)), dict(enumerate(map(_every, ballot.voters))), 1
    )
    try:
        for _ in range(most_cases):
            if not cases:
                break
            run.check()
            worst, best = scores = whole.copy()
            _scores(ballot, scores, {index: _every(ballot.voters[index]) for index in cases[-1].narrowed}, -1)
            _scores(ballot, scores, cases[-1].narrowed, 1)
            rival, gain = gains(ballot.instance, worst, ballot.solution, run)
            if gain.sum() <= 0:
                won += cases.pop().chance
            elif (
                best[rival].sum() > best[ballot.solution].sum()
                or gains(ballot.instance, best, ballot.solution, run).per_agent.sum()
            ):
                cases.pop()
            else:
                cases += _split(ballot, cases.pop(), rival)
    except Stopped:
        pass
    return Bounds(won, won + sum(case.chance for case in cases))


def _every(voter: Voter) -> list[int]:
    return list(range(len(voter.chances)))


def _scores(ballot: Ballot, scores: Array, allowed: dict[int, list[int]], sign: int) -> Array:
    """Take the least deficits of these rankings off the first row, and the largest off the second; or put them back."""
    for index, rankings in allowed.items():
        voter = ballot.voters[index]
        scores[0, voter.elements] -= sign * voter.deficits[rankings].min(axis=0)
        scores[1, voter.elements] -= sign * voter.deficits[rankings].max(axis=0)
    return scores


def _split(ballot: Ballot, case: _Case, rival: Array) -> list[_Case]:
    """The half that is better for the solution comes last, to be tried first."""
    is_taken = np.zeros(ballot.instance.size, bool)
    is_taken[rival] = True
    for index, voter in enumerate(ballot.voters):
        rankings = case.narrowed.get(index) or _every(voter)
        deficits = voter.deficits[:, is_taken[voter.elements]].sum(axis=1).tolist()
        least = min(deficits[r] for r in rankings)
        better = [r for r in rankings if deficits[r] > least]
        if better:
            scale = case.chance / sum(voter.chances[r] for r in rankings)
            halves = [r for r in rankings if r not in better], better
            return [_Case(scale * sum(voter.chances[r] for r in h), case.narrowed | {index: h}) for h in halves]
    raise AssertionError("a rival that depends on no vote wins in every case")
