"""`solve` for two-sided markets: proposals where they decide, and exact search elsewhere."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from ...base.arrays import Array
from ...base.errors import InputError, OutOfReach, counted, listing, quote, warn
from ...base.run import Run, Stopped
from ...core.margins import MAX
from ...core.oracles import contradiction
from ...model.refutation import Refutation
from ...model.request import Request
from ...model.result import Reason, Result
from ...solving.optimising.slackness import Objective
from ...solving.task import allowed_elements
from . import deferred_acceptance
from .capacitated import CapacitatedCertificate, CapacitatedMarket
from .deletions import Deletions, read_deletions
from .market import Market
from .shortfalls import Shortfall, StableShortfall, read_shortfall
from .sides import Sides
from .super_stability import Matching, forced_deletions, super_stable
from .verifying import MarketCertificate

_ONE_SIDED = "is for one-sided settings; a two-sided market is solved by proposals or exact search"
REFUSES = {"record": f"this {_ONE_SIDED}"}


class Proposed(NamedTuple):
    """What proposals tell: a matching that meets the goal and whether none is larger, or whether there is none."""

    solution: Array | None
    is_final: bool
    prices: Array | None = None


def solve(request: Request, run: Run) -> Result:
    """A seed changes nothing: proposals give the same matching in any row order."""
    refuse_other_engines(request)
    run.check()
    run.engines["proposals"] = None
    if isinstance(request.problem, CapacitatedMarket):
        return _with_places(request.problem, request)
    assert isinstance(request.problem, Market)
    return _one_to_one(request.problem, request, run)


def refuse_other_engines(request: Request) -> None:
    if request.engine not in (None, "paper"):
        raise InputError(f"the engine {quote(request.engine)} {_ONE_SIDED}")


def read_refutation(market: Sides, stored: Mapping[Any, Any]) -> Refutation:
    if isinstance(market, CapacitatedMarket):
        return read_shortfall(market, stored)
    assert isinstance(market, Market)
    return read_deletions(market, stored)


def _with_places(market: CapacitatedMarket, request: Request) -> Result:
    is_stable = market.goal == "stable"
    if (request.largest or not is_stable) and market.has_ties:
        sought = "the largest stable matching" if is_stable else f"the goal {market.goal}"
        raise InputError(
            f"with ties and capacities, {sought} is NP-hard and not offered; break the ties with --break-ties SEED"
        )
    levels = (
        deferred_acceptance.stable(market)
        if is_stable
        else deferred_acceptance.popular(market, among_the_largest=market.goal == "maximum")
    )
    if isinstance(levels, deferred_acceptance.Short):
        return _infeasible(Shortfall(market, *levels))
    has_minimums = market.minimums.any() or market.left_minimums.any()
    if is_stable and has_minimums:
        shortfall = StableShortfall(market, levels.matched)
        if any(shortfall.short):
            return _stable_but_short(shortfall)
    solution = market.completed(levels.matched)
    certificate = CapacitatedCertificate(market, levels)
    general = (m for side in (market.left_matroids, market.right_matroids) if side for m in side.general.values())
    if not all(matroid.trusted for matroid in general) and not market.proves(levels):
        raise contradiction("the certificate of the answer does not check")
    return Result(
        "found", market, solution, {}, (certificate,), margin=_margin(market), optimal=request.largest or None
    )


def _infeasible(shortfall: Shortfall) -> Result:
    names = tuple(shortfall.names)
    who = "this lacks" if len(names) == 1 else "between them, these lack"
    text = f"The minimums cannot all be met; {who} {counted(shortfall.lacking, 'partner')}: {listing(names, 12)}."
    reason = Reason("infeasible", text, *((names, ()) if shortfall.is_left else ((), names)))
    return Result("infeasible", shortfall.problem, why=reason, refute=partial(evolve, shortfall))


def _stable_but_short(shortfall: StableShortfall) -> Result:
    market = shortfall.problem
    left, right = shortfall.short
    short = deferred_acceptance.popular(market, among_the_largest=False)
    if isinstance(short, deferred_acceptance.Short):
        return _infeasible(Shortfall(market, *short))
    if market.has_ties:
        raise InputError(
            "one stable matching misses a minimum, and with ties it is NP-hard whether all do; "
            "break the ties with --break-ties SEED"
        )
    text = f"In every stable matching, these stay below their minimums: {listing([*left, *right], 12)}."
    return Result(
        "none", market, why=Reason("minimums", text, tuple(left), tuple(right)), refute=partial(evolve, shortfall)
    )


def _one_to_one(market: Market, request: Request, run: Run) -> Result:
    prefs = market.preferences
    is_choosing = request.largest or request.costs is not None
    allowed = allowed_elements(prefs, request.require, request.forbid)
    costs = request.element_costs
    solution, is_final, prices = propose(market, largest=request.largest)
    if solution is None and is_final:
        text = (
            f"No matching is {market.goal} under all the rankings: once every forced proposal is made, someone is left "
            "with a suitor but no partner, or with two partners that it cannot choose between."
        )
        return Result("none", market, why=Reason("proposals", text), refute=partial(_refute, market))
    if solution is not None and allowed is not None and not allowed[solution].all():
        solution = None
    proved = solution is not None and not costs.any() and (is_final or not request.largest)
    if not proved:
        objective = Objective(
            market.rival_problem(prefs.start[1:] - 1, 0), costs, prefs.left_out if request.largest else None
        )
        better, proved = _search(market, allowed, objective if is_choosing else None, solution, run)
        solution, prices = (solution, prices) if better is None else (better, None)
    if solution is not None:
        return found(market, solution, prices, optimal=proved if is_choosing else None)
    if not proved:
        raise Stopped
    under = "this model" if allowed is None else "this model, with the required and forbidden pairs"
    text = f"An exhaustive search proved that no matching is {market.goal} under {under}."
    return Result("none", market, why=Reason("search", text))


def found(market: Market, solution: Array, prices: Array | None = None, **fields: Any) -> Result:
    certificates = tuple(MarketCertificate(market, solution, layer, prices) for layer in range(len(market.layers)))
    return Result("found", market, solution, {}, certificates, margin=_margin(market), **fields)


def _margin(market: Sides) -> int | None:
    return 0 if market.goal_implies_popularity else None


def propose(market: Market, *, largest: bool) -> Proposed:
    """Seek the goal by proposals.

    Without ties, stable matchings are popular, and dominant ones are the largest such.
    """
    is_plain = market.model == "single"
    if market.has_ties:
        is_enough = is_plain and market.goal == "stable"
        return Proposed(
            market.completed(deferred_acceptance.stable(market).matched) if is_enough else None, is_final=False
        )
    if market.goal == "maximum":
        return _among_the_largest(market) if is_plain else Proposed(None, is_final=False)
    if market.goal != "popular":
        matching = super_stable(market, doubled=market.goal == "dominant")
        is_exact = len(market.layers) == 1 and all(side.rule == MAX for side in market.layers[0])
        return (
            Proposed(None, is_exact)
            if matching is None
            else Proposed(matching.solution, is_final=True, prices=_prices(market, matching))
        )
    for doubled in largest, not largest:
        matching = super_stable(market, doubled=doubled)
        if matching is not None:
            return Proposed(matching.solution, doubled, _prices(market, matching))
    return Proposed(None, is_final=False)


def _refute(market: Market) -> Deletions:
    return Deletions(market, *forced_deletions(market, doubled=market.goal == "dominant"))


def _prices(market: Market, matching: Matching) -> Array | None:
    """The dual of the rival's problem, by the copy that each right agent holds. docs/algorithms.md derives it."""
    vote = max(side.bound for side in market.layers[0])
    if any((side.agent_bounds != vote).any() for layer in market.layers for side in layer):
        return None
    by_copy = (0, 1, 4 * vote + 1) if market.goal == "dominant" else (0, 0, 2 * vote) if matching.doubled else (0, vote)
    return np.array(by_copy)[matching.copy]


def _among_the_largest(market: Market) -> Proposed:
    """A level is worth two votes, and the empty one takes up the rest of what a pair is worth."""
    proposed = deferred_acceptance.popular(evolve(market, details={"goal": market.goal}), among_the_largest=True)
    assert isinstance(proposed, deferred_acceptance.Levels)
    matched, levels, top, _ = proposed
    prices = np.zeros(len(market.right.agents), np.int64)
    empty = np.setdiff1d(np.arange(1, top + 1), levels)[0]
    prices[market.preferences.option[matched]] = (
        np.where(levels > empty, 2 * top, market.weighing()[1] + 2) - 2 * levels
    )
    return Proposed(market.completed(matched), is_final=True, prices=prices)


def _search(
    market: Market, allowed: Array | None, objective: Objective | None, known: Array | None, run: Run
) -> tuple[Array | None, bool]:
    """A matching that is better than the `known` one, and whether the search is complete."""
    from .exact import Search

    try:
        search = Search(market, allowed, run)
        if objective is not None:
            search.minimise(objective.cost, None if known is None else objective.of(known))
        return search.solve()
    except (Stopped, KeyboardInterrupt):
        return None, False
    except OutOfReach as error:
        if known is None:
            raise
        warn(f"{error}. The answer is not proved best")
        return None, False
