"""`solve` for two-sided markets: proposals where they decide, and exact search elsewhere."""

from ...base.arrays import Array
from ...base.errors import InputError, quote
from ...base.run import Run, Stopped
from ...core.margins import MAX
from ...core.request import Request
from ...core.result import Reason, Result
from .market import Market
from .proposals import super_stable
from .verifying import MarketCertificate

_CHOOSING = "not offered for two-sided markets, where choosing among popular matchings is NP-hard"
_ONE_SIDED = "is for one-sided settings; a two-sided market is solved by proposals or exact search"
REFUSES = dict.fromkeys(("costs", "require", "forbid"), _CHOOSING) | {"record": f"this {_ONE_SIDED}"}


def solve(request: Request, run: Run) -> Result:
    """A seed changes nothing: proposals give the same matching in any row order."""
    market, largest = request.problem, request.largest
    assert isinstance(market, Market)
    if request.engine not in (None, "paper"):
        raise InputError(f"the engine {quote(request.engine)} {_ONE_SIDED}")
    run.check()
    solution, proved = _find(market, largest, run)
    if solution is not None:
        certificates = tuple(MarketCertificate(market, solution, layer) for layer in range(len(market.layers)))
        return Result("found", market, solution, {}, certificates, margin=0, optimal=proved if largest else None)
    if not proved:
        raise Stopped
    if "cp-sat" in run.engines:
        reason = Reason("search", f"An exhaustive search proved that no matching is {market.goal} under this model.")
    else:
        text = (
            f"No matching is {market.goal} under all the rankings: once every forced proposal is made, someone is left"
        )
        reason = Reason(
            "proposals", text + " with a suitor but no partner, or with two partners that it cannot choose between."
        )
    return Result("none", market, why=reason)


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
