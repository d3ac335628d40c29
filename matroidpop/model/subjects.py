"""The forms in which a user hands over something to be judged: an assignment, a Result, pairs or a lottery."""

from collections.abc import Mapping, Set
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NamedTuple

import numpy as np

from ..base.errors import InputError, as_float, quote
from ..base.frames import is_series
from .lottery import Lottery
from .problem import Problem
from .result import Result

ROUNDING = Fraction(1, 10**9)  # how far from 1 a sum of floats may be


class Outcomes(NamedTuple):
    """A user's lottery. Its probabilities add up to exactly 1."""

    probabilities: list[Fraction]
    assignments: list[Any]
    #: Whether they were given as whole numbers and fractions, and not as floats.
    is_exact: bool


def as_assignment(problem: Problem, subject: Any, place: str = "solution") -> Any:
    """Return a Result or a collection of (agent, option) pairs as an assignment, and any other value as it is."""
    if is_lottery(problem, subject):
        raise InputError(f"{place}: expected one solution, got a lottery")
    if isinstance(subject, Result):
        if subject.solution is None:
            raise InputError(f"{place}: a result with status {subject.status!r} has no solution")
        return subject.assignment
    if isinstance(subject, Set) or (isinstance(subject, list | tuple) and all(map(_is_pair, subject))):
        return _from_pairs(problem, subject, place)
    return subject


def _is_pair(item: Any) -> bool:
    return isinstance(item, tuple | list) and len(item) == 2


def _from_pairs(problem: Problem, pairs: Any, place: str) -> dict[Any, Any]:
    """An agent that is in no pair is left out."""
    prefs = problem.preferences
    options: list[list[Any]] = [[] for _ in prefs.agents]
    for pair in pairs:
        if not _is_pair(pair):
            raise InputError(f"{place}: expected (agent, option) pairs, got {quote(pair)}")
        agent, option = pair
        own = options[prefs.agent_index(agent, place)]
        if option is not None:
            own.append(option)
        if len(own) > 1 and not problem.gives_lists:
            raise InputError(f"{place}: agent {quote(agent)} is in two pairs, with {quote(own[0])} and {quote(own[1])}")
    if problem.gives_lists:
        return dict(zip(prefs.agents, options))
    return {agent: own[0] if own else None for agent, own in zip(prefs.agents, options)}


def is_lottery(problem: Problem, subject: Any) -> bool:
    """Is it a Lottery, or a list of (probability, solution)?"""
    if isinstance(subject, Lottery):
        return True
    if not isinstance(subject, list | tuple) or not subject or not _is_pair(subject[0]):
        return False
    second = subject[0][1]
    if isinstance(second, frozenset):
        return second not in problem.preferences.option_index
    return isinstance(second, Mapping | Set | list | np.ndarray | Result) or is_series(second)


def outcomes_of(lottery: Any) -> Outcomes:
    """Read a Lottery or a list of (probability, solution). Outcomes that cannot happen are dropped."""
    if isinstance(lottery, Lottery):
        lottery = lottery.outcomes
    probabilities = []
    for number, outcome in enumerate(lottery):
        if not _is_pair(outcome):
            raise InputError(f"lottery[{number}]: expected (probability, solution), got {quote(outcome)}")
        probabilities.append(_probability(outcome[0], f"lottery[{number}]"))
    is_exact = all(isinstance(given, Rational) for given, _ in lottery)
    total = sum(probabilities, Fraction(0))
    if abs(total - 1) > (0 if is_exact else ROUNDING):
        raise InputError(f"lottery: the probabilities add up to {total if is_exact else float(total)}, and not to 1")
    possible = [number for number, probability in enumerate(probabilities) if probability]
    return Outcomes([probabilities[n] / total for n in possible], [lottery[n][1] for n in possible], is_exact)


def _probability(value: Any, place: str) -> Fraction:
    number = as_float(value) if isinstance(value, Real) else None
    if number is None or not 0 <= number <= 1 + ROUNDING:
        raise InputError(f"{place}: expected a probability from 0 to 1, got {quote(value)}")
    return Fraction(int(value.numerator), int(value.denominator)) if isinstance(value, Rational) else Fraction(number)
