"""The probabilities of an agent's rankings, exactly as they are written."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from ..base.errors import InputError, as_fraction, counted, quote, sequence

WRITTEN = re.compile(r"\d{1,100}/0*[1-9]\d{0,100}|(\d{1,100}\.?\d{0,100}|\.\d{1,100})([eE][-+]?\d{1,3})?", re.ASCII)


class LongDecimal(float):
    """A number from a file that has more digits than a float keeps."""

    text = ""

    def __str__(self) -> str:
        return self.text


def probabilities(value: Any, rankings: int, place: str) -> tuple[Fraction, ...]:
    chances = tuple(_probability(item, f"{place}[{number}]") for number, item in enumerate(sequence(value, place)))
    if len(chances) != rankings:
        raise InputError(f"{place}: expected one for each of {counted(rankings, 'ranking')}, got {len(chances):,}")
    total = sum(chances, Fraction())
    if total != 1:
        hint = '; a decimal is taken as written, so give a third as "1/3"' if 0.98 < total < 1.02 else ""
        raise InputError(
            f"{place}: must add up to 1, but add up to {Decimal(total.numerator) / total.denominator}{hint}"
        )
    return chances


def _probability(value: Any, place: str) -> Fraction:
    exact = as_fraction(value)
    if exact is not None:
        chance = exact
    elif isinstance(value, str | Real | Decimal) and WRITTEN.fullmatch(str(value).strip()):
        chance = Fraction(str(value).strip())
    else:
        chance = Fraction(-1)
    if not 0 <= chance <= 1:
        raise InputError(f'{place}: expected a probability from 0 to 1, such as 0.25 or "1/3", got {quote(value)}')
    return chance
