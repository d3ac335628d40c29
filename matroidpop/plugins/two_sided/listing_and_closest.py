"""`solutions` and `closest` for one-to-one markets, by exact search."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from attrs import evolve

from ...base.arrays import Array, mask_of
from ...base.errors import InputError, warning_if_out_of_reach
from ...base.run import Run, Stopped
from ...core.instance import Outcome
from ...model.certificate import MarginCertificate
from ...model.request import Request
from ...model.result import Result
from ...solving.engines import heaviest_within
from ...solving.reasons import CONSTRAINED
from ...solving.task import allowed_elements
from . import deferred_acceptance
from .market import Market
from .solving import found, propose, refuse_other_engines
from .verifying import best_rival


def solutions(request: Request, run: Run) -> Iterator[Array]:
    market = request.problem
    assert isinstance(market, Market)
    refuse_other_engines(request)
    return matchings(market, allowed_elements(market.preferences, request.require, request.forbid), run)


def matchings(market: Market, allowed: Array | None, run: Run) -> Iterator[Array]:
    """Every matching of allowed elements that meets the goal."""
    from .exact import Search

    search = Search(market, allowed, run)
    matching, is_settled = search.solve()
    while matching is not None:
        yield matching
        search.exclude(matching)
        matching, is_settled = search.solve()
    if not is_settled:
        raise Stopped


def closest(request: Request, run: Run) -> Result:
    market = request.problem
    assert isinstance(market, Market)
    if request.largest or request.costs is not None:
        raise InputError("closest: in a two-sided market, only solve chooses by size, by costs or by earlier places")
    allowed = allowed_elements(market.preferences, request.require, request.forbid)
    with run.overtime() as extra:
        start = _first_guess(market, allowed, extra)
        if start is None:
            return Result("none", market, why=CONSTRAINED)
        best = _judged(market, start, extra)
        lower_bound = 0
    if best.margin:
        from .exact import Search

        with suppress(Stopped, KeyboardInterrupt), warning_if_out_of_reach("The margin is not proved least"):
            search = Search(market, allowed, run, most=best.margin - 1)
            better, is_complete = search.solve()
            if better is not None:
                with run.overtime() as extra:
                    best = _judged(market, better, extra)
            lower_bound = best.margin or 0 if is_complete else min(search.lower_bound, best.margin or 0)
    return evolve(best, lower_bound=lower_bound, optimal=lower_bound == best.margin)


def _first_guess(market: Market, allowed: Array | None, run: Run) -> Array | None:
    """What proposals give, in the first profile if not in all; or the allowed matching that is most like it."""
    run.engines["proposals"] = None
    guess = propose(market, largest=False).solution
    if guess is None:
        guess = market.completed(deferred_acceptance.stable(market).matched)
    if allowed is None or allowed[guess].all():
        return guess
    return heaviest_within(market.rival_problem(guess, 0), allowed, mask_of(guess, len(allowed)).astype(np.int64), run)


def _judged(market: Market, solution: Array, run: Run) -> Result:
    contests: list[tuple[int, Outcome]] = [
        best_rival(market, solution, layer, run, dominant=False) for layer in range(len(market.layers))
    ]
    margin = max(margin for margin, _ in contests)
    if not margin:
        return found(market, solution)
    certificate = MarginCertificate(market, tuple(rival for _, rival in contests), (solution, margin))
    return Result("found", market, solution, {}, (certificate,), margin=margin)
