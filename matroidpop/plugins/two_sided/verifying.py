"""Checking a matching: its best rival is a heaviest matching in the sparse graph."""

from functools import cached_property
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from ... import registry
from ...base.arrays import Array
from ...base.run import Run
from ...core.instance import Outcome
from ...hookspecs import Model
from ...model.certificate import MarginCertificate, Proof
from ...model.result import Verdict
from ...solving.engines import heaviest
from .market import Market


def best_rival(market: Market, solution: Array, layer: int, run: Run, *, dominant: bool) -> tuple[int, Outcome]:
    instance = market.rival_problem(solution, layer, dominant=dominant)
    score = instance.margins.score
    rival = heaviest(instance, score, run)
    return int(score[rival.solution].sum() - score[solution].sum()), rival


@frozen(eq=False, repr=False)
class MarketCertificate(Proof):
    """Levels that prove a matching its own best rival in one layer. Stability needs none."""

    market: Market
    solution: Array = field(repr=False)
    layer: int
    #: Per right agent, where the proposals give them. Otherwise the levels come from solving the rival's problem.
    prices: Array | None = field(default=None, repr=False)

    @cached_property
    def element_levels(self) -> Array | None:
        if self.market.goal == "stable":
            return None
        if self.prices is not None:
            return (self.prices.max(initial=0) - np.append(self.prices, 0))[self.market.preferences.option]
        return best_rival(self.market, self.solution, self.layer, Run(), dominant=self.market.goal == "dominant")[
            1
        ].levels()[0]

    def _shown_title(self) -> str:
        layer = f" in layer {self.layer}" if self.market.layer_count > 1 else ""
        return f"certificate of a {self.market.goal} matching{layer}"

    def proves(self, solution: Array) -> bool:
        return self.market.proves(solution, self.layer, self.element_levels)

    def to_dict(self) -> dict[str, Any]:
        if self.element_levels is None:
            return {"blocking_pairs": []}
        return {"levels": self.market.preferences.triples(self.element_levels)}


def verify(market: Market, solution: Array, run: Run) -> Verdict:
    contests = [best_rival(market, solution, layer, run, dominant=False) for layer in range(len(market.layers))]
    worst = max(range(len(contests)), key=lambda layer: contests[layer][0])
    score = contests[worst][0]
    rival = np.asarray(contests[worst][1].solution)
    if market.goal == "maximum":
        more = len(market.matched(rival)) - len(market.matched(solution))
        if more:
            return _failed(market, solution, worst, max(score - more * market.weighing()[1], 0), rival)
    verdict = _verdict(market, solution, contests, run)
    rivals = tuple(rival for _, rival in contests)
    return evolve(verdict, certificate=MarginCertificate(market, rivals, (solution, verdict.margin)))


def _verdict(market: Market, solution: Array, contests: list[tuple[int, Outcome]], run: Run) -> Verdict:
    layers = range(len(market.layers))
    worst = max(layers, key=lambda layer: contests[layer][0])
    margin, rival = contests[worst]
    if market.goal == "stable":
        for layer in layers:
            pairs = market.blocking_pairs(solution, layer)
            if len(pairs):
                return _failed(market, solution, layer, margin, rival.solution if margin else None, pairs[0])
        # With ties, a stable matching may lose a vote.
        return Verdict(
            holds=True, margin=margin, rival=market.assignment(np.asarray(rival.solution)) if margin else None
        )
    if margin:
        return _failed(market, solution, worst, margin, rival.solution)
    for layer in layers if market.goal == "dominant" else ():
        excess, larger = best_rival(market, solution, layer, run, dominant=True)
        if excess:
            return _failed(market, solution, layer, 0, larger.solution)
    return Verdict(holds=True, margin=0)


def _failed(
    market: Market, solution: Array, layer: int, margin: int, rival: Array | None, pair: int | None = None
) -> Verdict:
    """The rankings are those under which the pair blocks, or else the rival prevails."""
    prefs = market.preferences
    witness = registry.current().get(Model, market.model).witness
    rankings = None
    if witness:
        held = solution, market.right_solution(solution)
        if pair is None:
            assert rival is not None
            wanted = rival, market.right_solution(rival)
        else:
            wanted = np.array([pair]), market.mirror[[pair]]
        rankings = {
            name: {
                side.agents[side.owner[f]]: witness(side, votes, f, old[side.owner[f]])
                for f in np.setdiff1d(new, old).tolist()
            }
            for name, side, votes, old, new in zip(
                ("left", "right"), (prefs, market.right), market.layers[layer], held, wanted
            )
        }
    return Verdict(
        holds=False,
        margin=margin,
        rival=None if rival is None else prefs.assignment(rival),
        layer=layer if len(market.layers) > 1 else None,
        rankings=rankings,
        blocking_pair=None if pair is None else prefs.pairs(np.array([pair]))[0],
    )
