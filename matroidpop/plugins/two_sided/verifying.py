"""Checking a matching: its best rival is a heaviest matching in the sparse graph."""

from functools import cached_property
from typing import Any

import numpy as np
from attrs import field, frozen

from ... import registry
from ...base.arrays import Array
from ...base.run import Run
from ...core.checker import proves_popular
from ...core.instance import Instance, Outcome
from ...core.margins import Margins
from ...core.result import Verdict
from ...hookspecs import Model
from ...solving.engines import heaviest
from ..matroids.laminar import TreeMatroid, nest, with_leaves
from .market import Market


def blocking_pairs(market: Market, solution: Array, layer: int) -> Array:
    left, right = market.layers[layer]
    pairs, theirs = market.pairs, right.against(market.right_solution(solution))
    return pairs[(left.against(solution)[pairs] > 0) & (theirs[market.mirror[pairs]] > 0)]


def rival_problem(market: Market, solution: Array, layer: int, dominant: bool) -> Instance:
    """House allocation for the left side, scored so that a matching's total is its net vote plus a constant.

    For dominance, votes count twice and each pair once. The best net vote is concave in the size,
    so some matching then outscores the solution exactly if one beats it or a larger one ties.
    """
    (left, right), pairs = market.layers[layer], market.pairs
    score, theirs = left.against(solution), right.against(market.right_solution(solution))
    theirs -= theirs[right.start[1:] - 1][right.owner]  # as a change from being single
    score[pairs] += theirs[market.mirror[pairs]]
    if dominant:
        score = 2 * score + (market.mirror >= 0)
    tree = with_leaves(nest([], len(market.right.agents)), market.places(), market.preferences.option)
    return Instance(TreeMatroid(tree), (Margins.of_scores(left.start, score),), free_exit=True)


def best_rival(market: Market, solution: Array, layer: int, dominant: bool, run: Run) -> tuple[int, Array]:
    instance = rival_problem(market, solution, layer, dominant)
    score = instance.margins.score
    rival = heaviest(instance, score, run).solution
    assert rival is not None
    return int(score[rival].sum() - score[solution].sum()), rival


@frozen(eq=False)
class MarketCertificate:
    """For one layer: levels that prove the matching its own best rival. Stability needs none."""

    market: Market
    solution: Array = field(repr=False)
    layer: int

    def _problem(self, solution: Array) -> Instance:
        return rival_problem(self.market, solution, self.layer, self.market.goal == "dominant")

    @cached_property
    def _dual(self) -> Outcome:
        instance = self._problem(self.solution)
        return heaviest(instance, instance.margins.score, Run())

    def proves(self, solution: Array) -> bool:
        if self.market.goal == "stable":
            return not len(blocking_pairs(self.market, solution, self.layer))
        return proves_popular(self._problem(solution), solution, self._dual.levels())

    def to_dict(self) -> dict[str, Any]:
        if self.market.goal == "stable":
            return {"blocking_pairs": []}
        (levels,) = self._dual.levels()
        return {"levels": self.market.preferences.triples(levels)}


def verify(market: Market, solution: Array, run: Run) -> Verdict:
    layers = range(len(market.layers))
    contests = [best_rival(market, solution, layer, False, run) for layer in layers]
    worst = max(layers, key=lambda layer: contests[layer][0])
    margin, rival = contests[worst]
    if market.goal == "stable":
        for layer in layers:
            for pair in blocking_pairs(market, solution, layer)[:1]:
                return _failed(market, solution, layer, margin, rival if margin else None, pair)
    if margin:
        return _failed(market, solution, worst, margin, rival)
    for layer in layers if market.goal == "dominant" else ():
        excess, larger = best_rival(market, solution, layer, True, run)
        if excess:
            return _failed(market, solution, layer, 0, larger)
    return Verdict(True, 0)


def _failed(
    market: Market, solution: Array, layer: int, margin: int, rival: Array | None, pair: int | None = None
) -> Verdict:
    """The rankings are those under which the pair blocks, or else the rival prevails."""
    prefs, witness, rankings = market.preferences, registry.current().get(Model, market.model).witness, None
    if witness:
        held = solution, market.right_solution(solution)
        if pair is None:
            assert rival is not None
            wanted = rival, market.right_solution(rival)
        else:
            wanted = np.array([pair]), market.mirror[[pair]]
        rankings = {
            name: {
                side.agents[side.owner[f]]: witness(side, votes, f, own[side.owner[f]])
                for f in np.setdiff1d(new, own).tolist()
            }
            for name, side, votes, own, new in zip(
                ("left", "right"), (prefs, market.right), market.layers[layer], held, wanted
            )
        }
    return Verdict(
        False,
        margin,
        None if rival is None else prefs.assignment(rival),
        layer if len(market.layers) > 1 else None,
        rankings,
        None if pair is None else prefs.pairs(np.array([pair]))[0],
    )
