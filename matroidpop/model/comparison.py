"""Our answer beside those of other methods."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, overload

from attrs import field, frozen

from ..base.errors import InputError, quote
from ..base.plain import Assignment, plain
from ..base.showing import Shown, View
from .probability import as_ratio
from .problem import FORMAT, Problem
from .result import Reason, Result, Status

HEADER = ["method", "margin", "factor", "first choices", "left out", "mean rank"]


def factor_fields(factor: Fraction | float) -> dict[str, Any]:
    """The unpopularity factor as fields for JSON, which has no infinity."""
    is_finite = isinstance(factor, Fraction)
    return {
        "factor": float(factor) if is_finite else "inf",
        "fraction": as_ratio(Fraction(factor)) if is_finite else None,
    }


def factor_text(factor: Fraction | float) -> str:
    if factor == math.inf:
        return "infinite"
    exact = Fraction(factor)
    return as_ratio(exact) + ("" if exact.denominator == 1 else f" ({float(factor):.3g})")


@frozen(eq=False)
class Row:
    """One method's solution. Ranks count from 1, in the first profile.

    Attributes
    ----------
    method : str
        Its name.
    margin : int
        The largest net vote that a rival wins.
    factor : fractions.Fraction or float
        The unpopularity factor.
    first_choices, left_out : int
        How many agents get a first choice, and how many get nothing.
    mean_rank : float or None
        Of those who are placed.
    votes : mapping
        Per other method: the votes for this solution, and those for the other's.
    result : Result
        The solution, with the proof of its margin.
    """

    method: str
    margin: int
    factor: Fraction | float
    first_choices: int
    left_out: int
    mean_rank: float | None
    votes: Mapping[str, tuple[int, int]]
    result: Result = field(repr=False)

    @property
    def assignment(self) -> Assignment | None:
        """Each agent's option."""
        return self.result.assignment

    def as_text(self) -> list[str]:
        """The row's cells, in the order of `HEADER`."""
        counts = (f"{count:,}" for count in (self.first_choices, self.left_out))
        mean = f"{self.mean_rank:.2f}" if self.mean_rank else ""
        return [self.method, f"{self.margin:,}", factor_text(self.factor), *counts, mean]

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that a comparison's JSON holds."""
        counts = {name: getattr(self, name) for name in ("first_choices", "left_out", "mean_rank")}
        votes = {method: list(row) for method, row in self.votes.items()}
        fields = {"method": self.method, "margin": self.margin, **factor_fields(self.factor), **counts, "votes": votes}
        return plain(fields | {"assignment": self.assignment})


@frozen(eq=False, repr=False)
class Comparison(Shown, Sequence[Row]):
    """A `Row` per method, by number or by name: the answer of `compare`. The first is also called "ours".

    Attributes
    ----------
    status : str
        As for a `Result`. There are no rows unless it is "found".
    seed : int
        What drew the dictators' order.

    Examples
    --------
    >>> [row.method for row in mp.compare(mp.house_allocation({"ann": ["x"]}))]
    ['popular', 'serial-dictatorship', 'rank-maximal', 'least-rank-sum']
    """

    status: Status
    problem: Problem
    rows: tuple[Row, ...] = ()
    seed: int = 0
    reason: Reason | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    @overload
    def __getitem__(self, key: int | str) -> Row: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Row, ...]: ...
    def __getitem__(self, key: int | str | slice) -> Row | tuple[Row, ...]:
        if not isinstance(key, str):
            return self.rows[key]
        for row in self.rows:
            if row.method == key or (key == "ours" and row is self.rows[0]):
                return row
        raise InputError(f"there is no method {quote(key)}; choose from {', '.join(row.method for row in self.rows)}")

    def _shown_title(self) -> str:
        return "comparison: " + (", ".join(f"{row.method} has margin {row.margin:,}" for row in self) or self.status)

    def _shown_view(self) -> View:
        return View("comparison" if self.rows else self._shown_title(), (), HEADER, map(Row.as_text, self), len(self))

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that `compare --json` prints."""
        head = {"format": FORMAT, "status": self.status, "seed": self.seed}
        return head | {"rows": [row.to_dict() for row in self.rows], "reason": self.reason and self.reason.to_dict()}
