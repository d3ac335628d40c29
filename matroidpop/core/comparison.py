"""Our answer beside those of other methods."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from attrs import field, frozen

from ..base.errors import InputError, quote
from ..base.plain import plain
from .probability import as_ratio
from .problem import FORMAT, Problem
from .result import Reason, Result, Status


def factor_fields(factor: Fraction | float) -> dict[str, Any]:
    """For JSON, which has no infinity."""
    is_finite = isinstance(factor, Fraction)
    return {
        "factor": float(factor) if is_finite else "inf",
        "fraction": as_ratio(Fraction(factor)) if is_finite else None,
    }


def factor_text(factor: Fraction | float) -> str:
    if factor == math.inf:
        return "infinite"
    return as_ratio(exact := Fraction(factor)) + ("" if exact.denominator == 1 else f" ({float(factor):.3g})")


@frozen(eq=False)
class Row:
    """One method's solution. Ranks count from 1, in the first profile."""

    method: str
    margin: int
    factor: Fraction | float
    first_choices: int
    left_out: int
    #: Of those who are placed; None if nobody is.
    mean_rank: float | None
    #: Per other method: the votes for this solution, and those for the other's.
    votes: Mapping[str, tuple[int, int]]
    result: Result = field(repr=False)

    @property
    def assignment(self) -> dict[Any, Any] | None:
        return self.result.assignment

    def to_dict(self) -> dict[str, Any]:
        counts = {name: getattr(self, name) for name in ("first_choices", "left_out", "mean_rank")}
        votes = {method: list(own) for method, own in self.votes.items()}
        fields = {"method": self.method, "margin": self.margin, **factor_fields(self.factor), **counts, "votes": votes}
        return plain(fields | {"assignment": self.assignment})


@frozen(eq=False)
class Comparison(Sequence[Row]):
    """A row per method, ours first, by number or by name. It has none unless its `status` is "found"."""

    status: Status
    problem: Problem
    rows: tuple[Row, ...] = ()
    seed: int = 0
    reason: Reason | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return self.rows[key]
        for row in self.rows:
            if row.method == key or (key == "ours" and row is self.rows[0]):
                return row
        raise InputError(f"there is no method {quote(key)}; choose from {', '.join(row.method for row in self.rows)}")

    def to_dict(self) -> dict[str, Any]:
        head = {"format": FORMAT, "status": self.status, "seed": self.seed}
        return head | {"rows": [row.to_dict() for row in self.rows], "reason": self.reason and self.reason.to_dict()}
