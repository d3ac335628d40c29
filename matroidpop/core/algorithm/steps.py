"""The steps of a refutation. Each raises lower bounds on the levels of any certificate; docs/proofs.md says why."""

from typing import NamedTuple

from ...base.arrays import Array

DEEPEST_REPEAT = 6  # each level of nesting doubles a checker's work


class Step(NamedTuple):
    """The elements `raised` are in surplus, and rise `by`.

    Each agent who can take one of them has a `held` one, and a `spare` one that would fit beside those held so far.
    """

    raised: Array
    by: int
    held: Array
    spare: Array


class Repeat(NamedTuple):
    """Steps that raise all their elements alike, taken many times."""

    times: int
    steps: tuple["Step | Repeat", ...]


class Solved(NamedTuple):
    """An ending: `elements` are a solution of all that lies at most at `level`, and a wide gap follows."""

    level: int
    elements: Array


class Groups(NamedTuple):
    """The compact form of a refutation, in which the elements `raised` get their `levels` at once.

    Each of them is in a `group`, numbered from 0. The entries `held` and `spare` are as in a step, group by group.
    """

    raised: Array
    levels: Array
    group: Array
    held: Array
    spare: Array


Move = Step | Repeat | Solved
