"""95% confidence intervals."""

import math
from collections.abc import Sequence
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

Z = 1.959963984540054  # the normal distribution's quantile at 0.975


class Estimate(NamedTuple):
    """A value with the ends of its 95% interval."""

    value: Fraction
    low: Fraction
    high: Fraction


def wilson(successes: int, trials: int) -> tuple[float, float]:
    """Wilson's score interval, which stays honest at 0 and at 1."""
    centre = (successes + Z * Z / 2) / (trials + Z * Z)
    half = Z * math.sqrt(successes * (trials - successes) / trials + Z * Z / 4) / (trials + Z * Z)
    return max(0.0, centre - half) if successes else 0.0, min(1.0, centre + half) if successes < trials else 1.0


def of_mean(values: Sequence[Any]) -> Estimate:
    """A mean with its normal interval. The values may be too large for a float, and one alone has no spread."""
    exact = [Fraction(value if isinstance(value, Rational) else float(value)) for value in values]
    mean = sum(exact, Fraction(0)) / len(exact)
    scale = max(abs(value - mean) for value in exact)
    if not scale:
        return Estimate(mean, mean, mean)
    squares = math.fsum(float((value - mean) / scale) ** 2 for value in exact)
    half = scale * Fraction(Z * math.sqrt(squares / (len(exact) - 1) / len(exact)))
    return Estimate(mean, mean - half, mean + half)


def of_product(successes: Sequence[int], trials: int) -> Estimate:
    """A product of independent proportions, all above 0, and the ends of its interval, which a float may not hold.

    Their Wilson intervals are added in quadrature on a log scale.
    """
    shares = [count / trials for count in successes]
    ends = [wilson(count, trials) for count in successes]
    below, above = (
        math.hypot(*(math.log(interval[end] / share) for interval, share in zip(ends, shares))) for end in (0, 1)
    )
    product = Fraction(math.prod(successes), trials ** len(successes))
    return Estimate(product, product * Fraction(math.exp(-below)), product * Fraction(math.exp(above)))
