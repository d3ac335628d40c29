"""A probability distribution over solutions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from attrs import field, frozen

from ..base import limits
from ..base.arrays import Array
from ..base.errors import InputError, counted, integer
from ..base.plain import Assignment, Name, plain
from ..base.showing import Shown, View
from .probability import as_ratio
from .problem import FORMAT, Problem
from .result import Reason, Status, true_regardless
from .turns import Turns


class Shares(NamedTuple):
    """The pairs of an agent and an option that a lottery may draw."""

    element: Array
    option: Array
    chance: Array


@frozen(eq=False, repr=False)
class Lottery(Shown):
    """A probability distribution over solutions: the answer of `lottery`.

    Attributes
    ----------
    status : str
        "found", "infeasible" or "unknown", as for a `Result`.
    margin : float or None
        The largest expected net vote of any rival, computed from the outcomes in exact arithmetic.
    tolerance : float or None
        What that may be, as the probabilities are floats: a millionth of the largest vote, and never more than a
        thousandth of the smallest. Where floats cannot come that close, the probabilities are Fractions.
    reason : Reason or None
        Why there is no lottery.

    Examples
    --------
    >>> lottery = mp.lottery(mp.assignment(dict.fromkeys("abc", ["x", "y", "z"])), fair=True)
    >>> round(lottery.chances["a"]["x"], 6), lottery.check()
    (0.333333, True)
    >>> lottery.draw(2026) == lottery.draw(2026)
    True
    """

    status: Status
    problem: Problem
    probabilities: tuple[Any, ...] = field(default=(), repr=False)
    solutions: Sequence[Array] = field(default=(), repr=False)
    margin: float | None = None
    tolerance: float | None = None
    reason: Reason | None = None
    stats: Mapping[str, Any] = field(factory=dict)
    #: Set when one outcome has been drawn for the record.
    seed: int | None = None
    #: Per outcome, the number of each agent's option. It is empty where the solutions' elements tell that.
    options: tuple[Array, ...] = field(default=(), repr=False)
    _shown: dict[str, Any] = field(factory=dict, init=False, repr=False)

    def __bool__(self) -> bool:
        return true_regardless(
            f"a lottery of {self.status!r}", 'lottery.status == "found"', is_yes=self.status == "found"
        )

    @property
    def solution(self) -> Array | None:
        """The elements of the outcome that was drawn for the record, if one was."""
        return None if self.seed is None else self.solutions[self.drawn(self.seed)]

    @property
    def outcomes(self) -> list[tuple[float, Assignment]]:
        """(probability, assignment) pairs. The same list is given every time, and `check` notices an edit."""
        if "outcomes" not in self._shown:
            self._shown["outcomes"] = self._checked_outcomes()
        return self._shown["outcomes"]

    def _checked_outcomes(self) -> list[tuple[float, dict[Any, Any]]]:
        size = len(self.probabilities) and len(self.probabilities) * len(self.solutions[0])
        what = "lottery: its chances and a draw can be had, but not a list of all outcomes. Those times the agents"
        limits.within(size, limits.OUTCOMES, what)
        return [(probability, self._assignment(index)) for index, probability in enumerate(self.probabilities)]

    def _assignment(self, outcome: int) -> dict[Any, Any]:
        prefs = self.problem.preferences
        return dict(zip(prefs.agents, prefs.labels(self.options_in(outcome))))

    def options_in(self, outcome: int) -> Array:
        """Per agent, the number of its option in the outcome of that index."""
        return self.options[outcome] if self.options else self.problem.preferences.option[self.solutions[outcome]]

    @cached_property
    def shares(self) -> Shares:
        """For each (agent, option) pair that may be drawn: its element, the number of its option, and its chance."""
        prefs = self.problem.preferences
        if not self.options:
            possible = np.flatnonzero(self.element_chances)
            return Shares(possible, prefs.option[possible], self.element_chances[possible])
        width = len(prefs.options) + 1
        pairs, index = np.unique(np.ravel(self.solutions) * width + np.ravel(self.options), return_inverse=True)
        return Shares(
            pairs // width,
            pairs % width,
            np.bincount(index, np.array(self.probabilities, float).repeat(len(prefs.agents))),
        )

    @cached_property
    def element_chances(self) -> Array:
        """`chances` as an array, with an entry per element."""
        if isinstance(self.solutions, Turns):
            chances = self.solutions.element_steps / self.solutions.steps.sum()
        else:
            chances = np.zeros(len(self.problem.preferences.option))
            for probability, solution in zip(self.probabilities, self.solutions):
                chances[solution] += float(probability)
        chances.flags.writeable = False
        return chances

    @property
    def chances(self) -> dict[Name, dict[Name, float]]:
        """Per agent, its chance of each option that it may get. None is being left out."""
        prefs = self.problem.preferences
        elements, options, amounts = self.shares
        chances: dict[Any, dict[Any, float]] = defaultdict(dict)
        for agent, option, chance in zip(prefs.owner[elements].tolist(), prefs.labels(options), amounts.tolist()):
            chances[prefs.agents[agent]][option] = chance
        return dict(chances)

    def check(self) -> bool:
        """True if the best rival's expected net vote is within the tolerance."""
        if (self._shown and self.outcomes != self._checked_outcomes()) or not self.problem.rivals_are_proved:
            return False
        return self.margin is not None and self.tolerance is not None and self.margin <= self.tolerance

    def drawn(self, seed: int) -> int:
        """The index of the outcome that `seed` draws, by a rule that anyone can repeat.

        Read the SHA-256 of the seed's decimal digits as a fraction of 2**256, and take the first
        outcome at which the running total of the probabilities exceeds it.
        """
        from hashlib import sha256

        if not self.solutions:
            raise InputError(f"a lottery with status {self.status!r} has nothing to draw")
        point = Fraction(int(sha256(b"%d" % integer(seed, "seed")).hexdigest(), 16), 2**256)
        for index, probability in enumerate(self.probabilities):
            point -= Fraction(probability)
            if point < 0:
                return index
        return len(self.probabilities) - 1

    def draw(self, seed: int) -> Assignment:
        """The assignment that a whole number draws, by the rule of `drawn`."""
        return self._assignment(self.drawn(seed))

    def _shown_title(self) -> str:
        return f"lottery: {self.status}" + (f", {counted(len(self.solutions), 'outcome')}" if self.solutions else "")

    def _summary(self, outcome: int) -> str:
        return self.problem.summary(self.solutions[outcome], self.options_in(outcome))

    def _shown_view(self) -> View:
        rows = ([f"{float(p):.4g}", self._summary(index)] for index, p in enumerate(self.probabilities))
        notes = [self.reason.text] if self.reason else []
        return View(self._shown_title(), notes, ["probability", "solution"], rows, len(self.solutions))

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that `lottery --json` prints."""
        fields: dict[str, Any] = {
            "format": FORMAT,
            "status": self.status,
            "outcomes": [_written(p) | {"assignment": assignment} for p, assignment in self._checked_outcomes()],
            "chances": {
                agent: [{"option": option, "probability": p} for option, p in chances.items()]
                for agent, chances in self.chances.items()
            },
            "margin": self.margin,
            "tolerance": self.tolerance,
            "reason": self.reason and self.reason.to_dict(),
            "stats": self.stats,
        }
        if self.seed is not None:
            fields |= {
                "draw": {"seed": self.seed, "outcome": self.drawn(self.seed)},
                "assignment": self.draw(self.seed),
            }
        return plain(fields)


def _written(probability: float | Fraction) -> dict[str, Any]:
    exact = {"fraction": as_ratio(probability)} if isinstance(probability, Fraction) else {}
    return {"probability": float(probability), **exact}
