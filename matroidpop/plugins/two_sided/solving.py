"""`solve` for two-sided markets: proposals where they decide, and exact search elsewhere."""

from functools import partial

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError, quote
from ...base.run import Run, Stopped
from ...core.margins import MAX
from ...core.request import Request
from ...core.result import Reason, Result
from .market import Market
from .proposals import Matching, forced_deletions, super_stable
from .refuting import Deletions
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
    matching, proved = _find(market, largest, run)
    if matching is not None:
        solution, prices = matching.solution, _prices(market, matching)
        certificates = tuple(MarketCertificate(market, solution, layer, prices) for layer in range(len(market.layers)))
        return Result("found", market, solution, {}, certificates, margin=0, optimal=proved if largest else None)
    if not proved:
        raise Stopped
    if "cp-sat" in run.engines:
        text = f"An exhaustive search proved that no matching is {market.goal} under this model."
        return Result("none", market, why=Reason("search", text))
    text = (
        f"No matching is {market.goal} under all the rankings: once every forced proposal is made, someone is left "
        "with a suitor but no partner, or with two partners that it cannot choose between."
    )
    return Result("none", market, why=Reason("proposals", text), refute=partial(_refute, market))


def _refute(market: Market) -> Deletions:
    return Deletions(market, *forced_deletions(market, doubled=market.goal == "dominant"))


def _prices(market: Market, matching: Matching) -> Array | None:
    """The dual of the rival's problem, by the copy that each right agent holds. docs/algorithms.md derives it."""
    vote = max(side.bound for side in market.layers[0])
    if matching.copy is None or any((side.agent_bounds != vote).any() for layer in market.layers for side in layer):
        return None
    by_copy = (0, 1, 4 * vote + 1) if market.goal == "dominant" else (0, 0, 2 * vote) if matching.doubled else (0, vote)
    return np.array(by_copy)[matching.copy]


def _find(market: Market, largest: bool, run: Run) -> tuple[Matching | None, bool]:
    """Stable matchings are popular, dominant ones are the largest popular ones, and each kind has one size."""
    run.engines["proposals"] = None
    sides = market.layers[0]
    one_layer = len(market.layers) == 1
    if market.goal != "popular":
        matching = super_stable(market, doubled=market.goal == "dominant")
        if matching is not None or (one_layer and all(side.rule == MAX for side in sides)):
            return matching, True
        return _search(market, None, run)

    for doubled in largest, not largest:
        matching = super_stable(market, doubled)
        if matching is not None and (doubled or not largest):
            return matching, True
    if not largest:
        return _search(market, None, run)
    larger, proved = _search(
        market, -1 if matching is None else int((market.mirror[matching.solution] >= 0).sum()), run
    )
    return (matching if larger is None else larger), proved


def _search(market: Market, larger_than: int | None, run: Run) -> tuple[Matching | None, bool]:
    from .exact import search

    try:
        solution, proved = search(market, larger_than, run)
    except (Stopped, KeyboardInterrupt):
        return None, False
    return (None if solution is None else Matching(solution)), proved
