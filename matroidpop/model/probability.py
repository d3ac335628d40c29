"""The chance that a solution is popular."""

import math
import sys
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, Self

from .problem import FORMAT


def as_ratio(number: Fraction) -> str:
    """`str`, which by itself refuses thousands of digits."""
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}".removesuffix("/1")


def _short(number: Fraction | float) -> str:
    """Three digits, also of what is too small for a float."""
    return format(Context(3, Emin=-(10**9)).divide(*map(Decimal, number.as_integer_ratio())).normalize(), "g")


class Probability(Fraction):
    """A number that also says how well it is known: the answer of `probability`.

    Attributes
    ----------
    samples : int
        How many draws an estimate rests on.

    Examples
    --------
    >>> problem = mp.house_allocation({"ann": {"rankings": [["x", "y"], ["y", "x"]]}}, model="uncertain")
    >>> chance = mp.probability(problem, {"ann": "x"})
    >>> chance, chance.exact, chance < 0.75
    (<probability exactly 1/2 (0.5)>, True, True)
    """

    _interval: tuple[float, float] | None = None
    samples = 0

    @classmethod
    def estimated(cls, value: Fraction, low: float, high: float, samples: int) -> Self:
        """An estimate with its interval."""
        estimate = cls(value)
        high = max(high, float(value), math.ulp(0))  # one too small for a float must not round to "impossible"
        estimate._interval = (min(low, float(value)), high)
        estimate.samples = samples
        return estimate

    @property
    def exact(self) -> bool:
        """False for an estimate."""
        return self._interval is None

    @property
    def value(self) -> Fraction | float:
        """A `Fraction` if it is exact, and otherwise a float."""
        return Fraction(self) if self.exact else float(self)

    @property
    def low(self) -> Fraction | float:
        """The lower end of an estimate's 95% interval, or the exact value."""
        return self._interval[0] if self._interval else self.value

    @property
    def high(self) -> Fraction | float:
        """The upper end of that interval."""
        return self._interval[1] if self._interval else self.value

    def __str__(self) -> str:
        if not self.exact:
            how = f"from {self.samples:,} samples; 95% interval" if self.samples else "with no time to sample; between"
            return f"about {_short(self)} (an estimate {how} {_short(self.low)} to {_short(self.high)})"
        if self.denominator == 1:
            return f"exactly {self.numerator}"
        return f"exactly {as_ratio(self)} ({_short(self)})" if self.denominator < 10**9 else f"{_short(self)} (exact)"

    def __format__(self, spec: str, /) -> str:
        """With a type such as `f` or `%` it is the bare number. Otherwise it is the text that says how exact it is."""
        if spec.endswith(tuple("eEfFgG%")):
            return super().__format__(spec) if sys.version_info >= (3, 12) else format(float(self), spec)
        return format(str(self), spec)

    def __repr__(self) -> str:
        return f"<probability {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Probability, (self.numerator, self.denominator), vars(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: Any) -> Self:
        return self

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that `probability --json` prints."""
        numbers = {"value": float(self), "low": float(self.low), "high": float(self.high), "samples": self.samples}
        return {"format": FORMAT, "exact": self.exact, "fraction": as_ratio(self) if self.exact else None, **numbers}
