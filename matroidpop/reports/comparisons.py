"""A comparison of methods as people read it."""

import math
from collections.abc import Iterator
from typing import Any

from ..model.comparison import HEADER, Comparison

HEAD_TO_HEAD = "Head to head: the votes for the row's allocation, and those for the column's."


def as_numbers(comparison: Comparison) -> Iterator[list[Any]]:
    """A header, then per method its measures, and the votes for it against each other one."""
    methods = [row.method for row in comparison]
    yield [*HEADER, *(f"votes for it over {method}" for method in methods)]
    for row in comparison:
        factor = "inf" if row.factor == math.inf else float(row.factor)
        votes = (row.votes[method][0] if method in row.votes else None for method in methods)
        yield [row.method, row.margin, factor, row.first_choices, row.left_out, row.mean_rank, *votes]


def as_text(comparison: Comparison) -> list[list[str]]:
    return [HEADER, *(row.as_text() for row in comparison)]


def head_to_head(comparison: Comparison) -> list[list[str]]:
    methods = [row.method for row in comparison]
    return [["", *methods]] + [
        [row.method, *("{:,} to {:,}".format(*row.votes[other]) if other in row.votes else "" for other in methods)]
        for row in comparison
    ]


def notes(comparison: Comparison) -> list[str]:
    profile = ", in the first profile" if comparison.problem.preferences.profiles > 1 else ""
    return [
        "The margin is the most net votes that a rival wins. The factor is the most that one wins per vote lost.",
        f"The mean rank is of those who are placed{profile}. Seed {comparison.seed} drew the dictators' order.",
    ]
