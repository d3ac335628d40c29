"""`probability`: exact in each component that can afford it, and estimated in the others."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from operator import add
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import integer
from ...base.intervals import of_product, wilson
from ...base.run import Run, Stopped, as_timeout
from ...model.probability import Probability
from ...model.problem import Problem
from ...model.request import Request
from .case_analysis import Bounds, bounds
from .losing_rankings import simplified
from .random_votes import Ballot, RandomVotes, Side, gains

SAMPLES = 2000
# The cases that a component may take halve from the most to the fewest, with each component that needs more.
MOST_CASES = 3000
FEWEST_CASES = 300
MOST_WORK = 20_000_000  # cases times elements


def probability(request: Request, assignment: Any, samples: int = SAMPLES) -> Probability:
    problem = request.problem
    samples = integer(samples, "samples", 1)
    with as_timeout("the probability was found"), Run(request.time_limit) as run:
        return chance_of(random_votes_on(problem, problem.solution(assignment), run), samples, request.seed or 0, run)


def random_votes_on(problem: Problem, solution: Array, run: Run) -> RandomVotes:
    sides = [Side(prefs.margins(), prefs.chances, *rest) for prefs, *rest in problem.voting_sides(solution)]
    return RandomVotes.of(problem.rival_problem(solution, 0), solution, sides, run)


def chance_of(random_votes: RandomVotes, samples: int, seed: int, run: Run) -> Probability:
    """Half the time is for the exact components. When time runs out, it gives what it knows."""
    exact = Fraction(1)
    most_cases = MOST_CASES
    counting = run.aside(share=0.5)
    ballots = []
    try:
        for agents in sorted(random_votes.components_at_risk(), key=len):
            factor, smaller = simplified(random_votes.ballot(agents), run)
            exact = exact * factor
            if not exact:
                return Probability(0)
            ballots += smaller
    except Stopped:
        return Probability.estimated(Fraction(0), 0, float(exact), 0)
    undecided: list[tuple[Ballot, Bounds]] = []
    for ballot in sorted(ballots, key=lambda p: len(p.voters)):
        known = bounds(ballot, min(most_cases, MOST_WORK // ballot.instance.size), counting)
        if known.high == 0:
            return Probability(0)
        if known.low == known.high:
            exact *= known.low
        else:
            undecided.append((ballot, known))
            most_cases = max(most_cases // 2, FEWEST_CASES)
    return _estimate(undecided, exact, samples, seed, run) if undecided else Probability(exact)


def _estimate(
    undecided: list[tuple[Ballot, Bounds]], exact: Fraction, samples: int, seed: int, run: Run
) -> Probability:
    """Estimate the chance by sampling. Each component is counted alone, so that a product of many is told from 0."""
    rng = np.random.default_rng(seed)
    drawn = 0
    successes = [0] * len(undecided)
    with suppress(Stopped):
        for outcomes in islice(zip(*(_draws(ballot, rng, run) for ballot, _ in undecided)), samples):
            successes = list(map(add, successes, outcomes))
            drawn += 1
            run.report(f"sampling: {drawn:,} of {samples:,}")
    won = [known for count, (_, known) in zip(successes, undecided) if count]
    least = math.prod(known.low for known in won)
    most = math.prod(known.high for known in won)
    value, low, high = (
        exact * min(max(share, least), most) for share in of_product(list(filter(None, successes)), drawn)
    )
    # A component that was never won counts as its proved lower bound. That errs one way, so such errors do not cancel.
    for known in (known for count, (_, known) in zip(successes, undecided) if not count):
        ceiling = min(known.high, max(known.low, Fraction(wilson(0, drawn)[1] if drawn else 1)))
        value = value * known.low
        low = low * known.low
        high = high * ceiling
    return Probability.estimated(value, float(low), float(high), drawn)


def _draws(ballot: Ballot, rng: np.random.Generator, run: Run) -> Iterator[bool]:
    """Yield, for one random realisation after another, whether no rival wins."""
    voters = ballot.voters
    width = max((len(voter.chances) for voter in ballot.voters), default=1)
    voter_of = np.repeat(np.arange(len(voters)), [len(voter.elements) for voter in voters])
    elements = np.zeros(len(voter_of), np.int64)
    deficits = np.zeros((len(voter_of), width), np.int64)
    thresholds = np.ones((len(voters), width))
    first = 0
    for index, voter in enumerate(voters):
        rows = slice(first, first + len(voter.elements))
        first += len(voter.elements)
        elements[rows] = voter.elements
        deficits[rows, : len(voter.chances)] = voter.deficits.T
        thresholds[index, : len(voter.chances) - 1] = np.cumsum(list(map(float, voter.chances[:-1])))
    while True:
        run.check()
        ranking = (rng.random((len(voters), 1)) >= thresholds).sum(axis=1)
        score = ballot.instance.margins.score.copy()
        np.subtract.at(score, elements, deficits[np.arange(len(elements)), ranking[voter_of]])
        yield bool(gains(ballot.instance, score, ballot.solution, run).per_agent.sum() <= 0)
