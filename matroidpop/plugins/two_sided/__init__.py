"""Two-sided markets: one-to-one under every model, and with capacities, minimums or matroids under one ranking each."""

from collections.abc import Iterator
from typing import Any

from ...base.arrays import Array
from ...base.run import Run
from ...hookspecs import Setting, Solver, hookimpl
from ...model.result import Verdict
from . import capacitated_rivals, verifying
from .applicants import QUOTAS
from .capacitated import CapacitatedMarket
from .counting import count, sample
from .listing_and_closest import closest, solutions
from .setting import KEYS, two_sided
from .solving import REFUSES, read_refutation, solve


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    solver = Solver(solve, _verify, REFUSES, read_refutation, closest, solutions, count, sample)
    yield Setting(
        "two-sided",
        two_sided,
        KEYS,
        sides=("left", "right"),
        takes_any_mapping=True,
        solver=solver,
        shorthands=(QUOTAS,),
        optional_sides=("right",),
    )


def _verify(market: Any, solution: Array, run: Run) -> Verdict:
    return (capacitated_rivals if isinstance(market, CapacitatedMarket) else verifying).verify(market, solution, run)
