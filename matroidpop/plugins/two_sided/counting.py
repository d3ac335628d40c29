"""`count` and `sample` for one-to-one markets. Every goal is met in each connected part alone, so parts multiply."""

from collections.abc import Iterator
from random import Random

import numpy as np
from attrs import evolve

from ...base.arrays import Array, grouped, selected_segments
from ...base.run import Run
from ...compiled.union_find import components
from ...model.preferences import Preferences
from ...model.request import Request
from ...model.result import Result
from ...solving.counting.tally import Tally, by_listing, product
from ...solving.task import allowed_elements
from .listing_and_closest import matchings
from .market import Market
from .solving import found, refuse_other_engines, solve


def count(request: Request, run: Run) -> int:
    return _tally(request, run, None).total


def sample(request: Request, run: Run) -> Result:
    assert isinstance(request.problem, Market)
    tally = _tally(request, run, Random(request.seed))
    return found(request.problem, tally.drawn) if tally.total else solve(request, run)


def _tally(request: Request, run: Run, rng: Random | None) -> Tally:
    market = request.problem
    assert isinstance(market, Market)
    refuse_other_engines(request)
    prefs = market.preferences
    allowed = allowed_elements(prefs, request.require, request.forbid)
    tallies = (
        by_listing(
            map(elements.__getitem__, matchings(part, None if allowed is None else allowed[elements], run)), run, rng
        )
        for part, elements in _connected_parts(market)
    )
    return product(prefs.start[1:] - 1, prefs.owner, tallies)


def _connected_parts(market: Market) -> Iterator[tuple[Market, Array]]:
    """Each part that has a left agent, for searching only; and the numbers of its left elements."""
    prefs = market.preferences
    count = len(market.preferences.agents)
    label = components(prefs.owner[market.pairs], count + prefs.option[market.pairs], count + len(market.right.agents))
    for members in grouped(np.arange(len(label)), label):
        ours = members[members < count]
        theirs = members[members >= count] - count
        if not len(ours):
            continue
        left, elements = _side(prefs, ours, theirs)
        right, their_elements = _side(market.right, theirs, ours)
        mirror = np.where(market.mirror[elements] < 0, -1, their_elements.searchsorted(market.mirror[elements]))
        layers = tuple(
            (first.select(ours, left.start, elements), second.select(theirs, right.start, their_elements))
            for first, second in market.layers
        )
        yield evolve(market, preferences=left, right=right, mirror=mirror, layers=layers), elements


def _side(side: Preferences, agents: Array, partners: Array) -> tuple[Preferences, Array]:
    start, elements = selected_segments(side.start, agents)
    option = partners.searchsorted(side.option[elements])
    ranks = side.ranks[elements]
    names = range(len(agents)), range(len(partners))
    return Preferences(*names, start, option, ranks, side.counts[agents], side.weight[agents]), elements
