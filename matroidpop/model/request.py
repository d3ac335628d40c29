"""What a user asks of a problem, as one value."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from attrs import evolve, field, fields, frozen

from ..base.arrays import Array
from ..base.errors import InputError, integer, quote, sequence
from .costs import element_costs
from .problem import Problem

Pairs = Iterable[tuple[Any, Any]]


def _required(pairs: Pairs) -> list[Any]:
    return sequence(pairs, "require")


def _forbidden(pairs: Pairs) -> list[Any]:
    return sequence(pairs, "forbid")


def _seed(value: Any) -> int | None:
    return None if value is None else integer(value, "seed", 0)


@frozen(eq=False)
class Request:
    """The arguments of `solve`. The other calls use some of them."""

    problem: Problem
    largest: bool = False
    costs: Mapping[Any, Mapping[Any, int]] | None = None
    require: list[Any] = field(default=(), converter=_required)
    forbid: list[Any] = field(default=(), converter=_forbidden)
    engine: str | None = None
    seed: int | None = field(default=None, converter=_seed)
    time_limit: float | None = None
    record: bool = False
    fair: bool = False

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.problem, Problem):
            raise InputError(f"expected a problem, such as matroidpop.load returns, got {quote(self.problem)}")

    def suited_to(self, call: str) -> "Request":
        """The same request, with its problem in the form that this call needs."""
        problem = self.problem.suited_to(call, self)
        return self if problem is self.problem else evolve(self, problem=problem)

    @cached_property
    def element_costs(self) -> Array:
        return element_costs(self.problem.preferences, self.costs)

    @property
    def constraints(self) -> dict[str, list[Any]]:
        return {key: pairs for key in ("require", "forbid") if (pairs := getattr(self, key))}

    @property
    def given(self) -> list[str]:
        """The names of the arguments that ask for something."""
        values = {argument.name: getattr(self, argument.name) for argument in fields(Request)[1:]}
        return [name for name, value in values.items() if value is not None and value is not False and value != []]
