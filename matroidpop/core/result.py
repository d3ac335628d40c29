"""The answers that the library gives."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Literal

from attrs import asdict, field, frozen

from ..base.arrays import Array
from ..base.errors import InputError, warn
from ..base.plain import plain
from ..base.run import Round
from .probability import Probability
from .problem import FORMAT, Problem
from .refutation import Refutation

Status = Literal["found", "none", "infeasible", "unknown"]


def true_regardless(is_yes: bool, what: str, instead: str) -> bool:
    """Released programs may count on every answer being true, so `if answer` can only be warned of."""
    if not is_yes:
        warn(f"{what} counts as true all the same; test {instead} instead")
    return True


@frozen
class Reason:
    """Why there is no answer: a few sentences, and the names in them as data."""

    kind: str
    text: str
    agents: tuple[Any, ...] = ()
    options: tuple[Any, ...] = ()
    places: int | None = None
    layer: int | None = None

    def __str__(self) -> str:
        return self.text

    def to_dict(self) -> dict[str, Any]:
        return plain(asdict(self, recurse=False) | {"agents": list(self.agents), "options": list(self.options)})


@frozen(eq=False)
class Result:
    status: Status
    problem: Problem
    solution: Array | None = field(default=None, repr=False)
    stats: Mapping[str, Any] = field(factory=dict)
    certificates: tuple[Any, ...] = field(default=(), repr=False)
    _why: Reason | Callable[[], Reason] | None = field(default=None, repr=False)
    margin: int | None = None
    lower_bound: int | None = None
    #: With `largest`, `costs`, `closest` or `most_probable`: is it proved that no solution is better?
    optimal: bool | None = None
    rounds: tuple[Round, ...] = field(default=(), repr=False)
    _refute: Callable[[], Refutation | None] | None = field(default=None, repr=False)
    #: The pairs under "require" and "forbid", where there are any. They are part of what a "none" claims.
    constraints: Mapping[str, list[Any]] = field(factory=dict, repr=False)
    #: Whether `to_dict` includes the refutation unasked, as a file's writer calls it.
    exports_proof: bool = field(default=False, repr=False)
    #: From `most_probable`: the chance that the solution is popular.
    probability: Probability | None = None
    _shown: dict[str, Any] = field(factory=dict, init=False, repr=False)

    def __bool__(self) -> bool:
        return true_regardless(self.status == "found", f"a result of {self.status!r}", 'result.status == "found"')

    @property
    def assignment(self) -> dict[Any, Any] | None:
        """Each agent's option. The same dict is given every time, and `check` notices an edit."""
        if "assignment" not in self._shown:
            self._shown["assignment"] = self._certified_assignment()
        return self._shown["assignment"]

    def _certified_assignment(self) -> dict[Any, Any] | None:
        return None if self.solution is None else self.problem.assignment(self.solution)

    @property
    def choices(self) -> Array | None:
        """Per agent its option, or -1, when the preferences were an array."""
        prefs = self.problem.preferences
        if self.solution is None or not prefs.from_array or self.problem.gives_lists:
            return None
        return prefs.choices(self.solution)

    @property
    def pairs(self) -> list[tuple[Any, Any]] | None:
        """The (agent, option) pairs of those who are placed."""
        if (assignment := self._certified_assignment()) is None:
            return None
        if self.problem.gives_lists:
            return [(agent, option) for agent, own in assignment.items() for option in own]
        return [pair for pair in assignment.items() if pair[1] is not None]

    @property
    def size(self) -> int | None:
        """How many pairs there are."""
        prefs = self.problem.preferences
        return None if self.solution is None else int((prefs.choices(self.solution) >= 0).sum())

    @property
    def certificate(self) -> Any:
        """The certificate; under `multilayer`, a tuple with one for each layer."""
        return self.certificates[0] if len(self.certificates) == 1 else self.certificates or None

    @cached_property
    def reason(self) -> Reason | None:
        return self._why() if callable(self._why) else self._why

    @cached_property
    def refutation(self) -> Refutation | None:
        """The proof of a "none" or an "infeasible", built when first asked for. Exact search gives none."""
        return self._refute() if self._refute else None

    def check(self) -> bool:
        """True if the certificate proves the solution that `assignment` shows. For a "none", see `refutation`."""
        if self.solution is None or (self._shown and self.assignment != self._certified_assignment()):
            return False
        if self.margin:
            return self.certificate.proves_margin(self.solution, self.margin)
        return self.problem.confirms(self.solution, self.certificates)

    def to_networkx(self) -> Any:
        if self.solution is None:
            raise InputError(f"a result with status {self.status!r} has no graph")
        return self.problem.to_networkx(self.solution)

    def to_dict(self, proof: bool = False) -> dict[str, Any]:
        """With `proof`, it has the refutation too. The assignment is the certified one, whatever was edited since."""
        proofs = [certificate.to_dict() for certificate in self.certificates]
        fields = {
            "format": FORMAT,
            "status": self.status,
            "assignment": self._certified_assignment(),
            "choices": self.choices,
            "margin": self.margin,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "reason": self.reason and self.reason.to_dict(),
            "stats": self.stats,
            "certificate": proofs[0] if len(proofs) == 1 else proofs or None,
        }
        fields |= {key: list(map(list, pairs)) for key, pairs in self.constraints.items()}
        if self.probability is not None:
            fields["probability"] = self.probability.to_dict()
        if proof or self.exports_proof:
            return plain(fields) | {"refutation": self.refutation and self.refutation.to_dict()}
        return plain(fields)


@frozen
class Verdict:
    """How a solution fares against its best rival."""

    holds: bool
    margin: int
    rival: dict[Any, Any] | None = None
    #: The layer, from 0, in which the rival wins.
    layer: int | None = None
    #: Under `uncertain` and `robust`, rankings of the agents who move under which the rival wins.
    rankings: dict[Any, Any] | None = None
    #: Where the goal is not popularity alone: a pair that breaks it.
    blocking_pair: tuple[Any, Any] | None = None
    #: What proves the margin: a best rival in each layer, with levels. It has `check()` and `to_dict()`.
    certificate: Any = field(default=None, eq=False, repr=False)

    def __bool__(self) -> bool:
        return true_regardless(self.holds, "a verdict that fails", "verdict.holds")

    def to_dict(self) -> dict[str, Any]:
        pair = self.blocking_pair and list(self.blocking_pair)
        fields = asdict(self, recurse=False, filter=lambda attribute, _: attribute.name != "certificate")
        return plain({"format": FORMAT, **fields, "blocking_pair": pair})
