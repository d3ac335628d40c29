"""`solve` for two-sided markets: proposals where they decide, and exact search elsewhere."""

from typing import Any

from ...base.arrays import Array
from ...base.errors import InputError, integer, quote, sequence
from ...base.run import Run, Stopped
from ...core.margins import MAX
from ...core.result import Reason, Result
from .market import Market
from .proposals import super_stable
from .verifying import MarketCertificate


def solve(
    market: Market,
    largest: bool,
    costs: Any,
    require: Any,
    forbid: Any,
    engine: str | None,
    seed: int | None,
    time_limit: float | None,
    record: bool,
) -> Result:
    unsupported = {
        "costs": costs is not None,
        "require": sequence(require, "require"),
        "forbid": sequence(forbid, "forbid"),
    }
    for name in filter(unsupported.get, unsupported):
        raise InputError(
            f"{name}: not offered for two-sided markets, where choosing among popular matchings is NP-hard"
        )
    if engine not in (None, "paper") or record:
        what = "record" if record else f"the engine {quote(engine)}"
        raise InputError(f"{what} is for one-sided settings; a two-sided market is solved by proposals or exact search")
    if seed is not None:
        integer(seed, "seed", 0)  # and no more: proposals give the same matching in any row order
    run = Run(time_limit)
    try:
        run.check()
        solution, proved = _find(market, largest, run)
    except Stopped:
        solution, proved = None, False
    if solution is not None:
        certificates = tuple(MarketCertificate(market, solution, layer) for layer in range(len(market.layers)))
        return Result(
            "found", market, solution, run.stats(), certificates, margin=0, optimal=proved if largest else None
        )
    if not proved:
        from ...solving.reasons import STOPPED

        return Result("unknown", market, stats=run.stats(), why=STOPPED)
    if "cp-sat" in run.engines:
        reason = Reason("search", f"An exhaustive search proved that no matching is {market.goal} under this model.")
    else:
        text = (
            f"No matching is {market.goal} under all the rankings: once every forced proposal is made, someone is left"
        )
        reason = Reason(
            "proposals", text + " with a suitor but no partner, or with two partners that it cannot choose between."
        )
    return Result("none", market, stats=run.stats(), why=reason)


def _find(market: Market, largest: bool, run: Run) -> tuple[Array | None, bool]:
    """Stable matchings are popular, dominant ones are the largest popular ones, and each kind has one size."""
    run.engines["proposals"] = None
    sides = market.layers[0]
    one_layer = len(market.layers) == 1
    if market.goal != "popular":
        solution = super_stable(market, doubled=market.goal == "dominant")
        if solution is not None or (one_layer and all(side.rule == MAX for side in sides)):
            return solution, True
        return _search(market, None, run)

    for doubled in largest, not largest:
        solution = super_stable(market, doubled)
        if solution is not None and (doubled or not largest):
            return solution, True
    if not largest:
        return _search(market, None, run)
    larger, proved = _search(market, -1 if solution is None else int((market.mirror[solution] >= 0).sum()), run)
    return (solution if larger is None else larger), proved


def _search(market: Market, larger_than: int | None, run: Run) -> tuple[Array | None, bool]:
    from .exact import search

    try:
        return search(market, larger_than, run)
    except (Stopped, KeyboardInterrupt):
        return None, False
