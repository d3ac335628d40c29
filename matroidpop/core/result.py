"""The answers that the library gives."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Literal

import numpy as np
from attrs import asdict, field, frozen

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.run import Round
from .problem import FORMAT, Problem

Status = Literal["found", "none", "infeasible", "unknown"]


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
    #: With `largest`, `costs` or `closest`: is it proved that no solution is better?
    optimal: bool | None = None
    rounds: tuple[Round, ...] = field(default=(), repr=False)

    @cached_property
    def assignment(self) -> dict[Any, Any] | None:
        return None if self.solution is None else self.problem.preferences.assignment(self.solution)

    @property
    def choices(self) -> Array | None:
        """Per agent its option, or -1, when the preferences were an array."""
        prefs = self.problem.preferences
        return prefs.choices(self.solution) if self.solution is not None and prefs.from_array else None

    @property
    def size(self) -> int | None:
        """How many agents are placed."""
        prefs = self.problem.preferences
        return None if self.solution is None else int((prefs.choices(self.solution) >= 0).sum())

    @property
    def certificate(self) -> Any:
        """The certificate; under `multilayer`, a tuple with one for each layer."""
        return self.certificates[0] if len(self.certificates) == 1 else self.certificates or None

    @cached_property
    def reason(self) -> Reason | None:
        return self._why() if callable(self._why) else self._why

    def check(self) -> bool:
        """True if the certificate proves the answer. Only "found" has one."""
        if self.solution is None:
            return False
        if self.margin:
            return self.certificate.proves_margin(self.solution, self.margin)
        return self.problem.confirms(self.solution, self.certificates)

    def to_networkx(self) -> Any:
        if self.solution is None:
            raise InputError(f"a result with status {self.status!r} has no graph")
        return self.problem.to_networkx(self.solution)

    def to_dict(self) -> dict[str, Any]:
        proofs = [certificate.to_dict() for certificate in self.certificates]
        fields = {
            "format": FORMAT,
            "status": self.status,
            "assignment": self.assignment,
            "choices": self.choices,
            "margin": self.margin,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "reason": self.reason and self.reason.to_dict(),
            "stats": self.stats,
            "certificate": proofs[0] if len(proofs) == 1 else proofs or None,
        }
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

    def to_dict(self) -> dict[str, Any]:
        pair = self.blocking_pair and list(self.blocking_pair)
        return plain({"format": FORMAT, **asdict(self, recurse=False), "blocking_pair": pair})


def plain(value: Any) -> Any:
    """A value as JSON can hold it. Labels other than text and numbers become text."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list):
        return [item if type(item) in (str, int) else plain(item) for item in value]
    if isinstance(value, Mapping):
        converted = {plain(key): plain(item) for key, item in value.items()}
        if len(set(map(str, converted))) < len(value):
            raise InputError("two different names would be written as the same text")
        return converted
    return str(value)
