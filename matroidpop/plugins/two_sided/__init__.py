"""Two-sided markets: popular, dominant and stable matchings under every model."""

from collections.abc import Iterator

from ...hookspecs import Setting, Solver, hookimpl
from .refuting import read_deletions
from .setting import two_sided
from .solving import REFUSES, solve
from .verifying import verify


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    solver = Solver(solve, verify, REFUSES, read_deletions)
    yield Setting("two-sided", two_sided, ("goal",), sides=("left", "right"), takes_any_mapping=True, solver=solver)
