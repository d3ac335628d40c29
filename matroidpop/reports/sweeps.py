"""The shares and means of a sweep's rows, with their 95% intervals. Figures and tables both show these."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from ..base.errors import InputError, quote
from ..base.intervals import Estimate, of_mean, wilson

#: The name under which the share of trials with a solution is asked for.
FOUND = "found"

Rows = Sequence[Mapping[str, Any]]


def is_decided(row: Mapping[str, Any]) -> bool:
    return row["status"] not in ("unknown", "error")


def check_numbers(rows: Rows, column: str, place: str) -> None:
    wrong = next((row for row in rows if not isinstance(row.get(column), Real | None)), None)
    if wrong:
        got = quote(wrong[column])
        raise InputError(f"{place}: a mean needs numbers, and row {wrong['row']} has {got} as its {column}")


def sample(rows: Iterable[Mapping[str, Any]], column: str) -> list[Any]:
    """The values that count: those of decided trials, if they are there and finite."""
    values = (row["status"] == "found" if column == FOUND else row.get(column) for row in rows if is_decided(row))
    return [value for value in values if value is not None and (isinstance(value, Rational) or math.isfinite(value))]


def is_share(rows: Rows, column: str) -> bool:
    """Is the column one of yes and no?"""
    values = sample(rows, column)
    return column == FOUND or (bool(values) and all(isinstance(value, bool) for value in values))


def estimate(values: Sequence[Any], *, as_share: bool) -> Estimate:
    """A share has Wilson's interval, and a mean the normal one."""
    if not as_share:
        return of_mean(values)
    low, high = wilson(sum(values), len(values))
    return Estimate(Fraction(sum(values), len(values)), Fraction(low), Fraction(high))


def omissions(rows: Rows, columns: Iterable[str]) -> list[str]:
    """Words for what the estimates leave out."""
    counts = {
        "undecided trials": sum(not is_decided(row) for row in rows),
        "infinite values": sum(row.get(column) in (math.inf, -math.inf) for column in columns for row in rows),
    }
    return [f"{count:,} {what} left out" for what, count in counts.items() if count]
