"""The proofs that a market's minimums cannot be met: by any matching, or by a stable one."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import frozen

from ...base.arrays import Array, mask_of
from ...base.run import Run
from ...core.refutation_checker import expect
from ...model.preferences import Preferences
from ...model.refutation import Refutation
from ...model.stored import Names, entries
from .capacitated import CapacitatedMarket
from .deferred_acceptance import Levels


def read_shortfall(market: CapacitatedMarket, stored: Mapping[Any, Any]) -> Refutation:
    if "stable_pairs" in stored:
        return StableShortfall(market, np.unique(Names(market).pairs(stored["stable_pairs"], "the stable pairs")))
    expect(stored.get("side", "right") in ("left", "right"), "its side is neither left nor right")
    is_left = stored.get("side") == "left"
    names = Names(market, market.preferences if is_left else market.right)
    return Shortfall(market, np.unique(names.agents(entries(stored.get("agents"), "agents"))), is_left)


@frozen(eq=False, repr=False)
class Shortfall(Refutation):
    """Agents of one side whose minimums add up to more than they can be given."""

    problem: CapacitatedMarket
    agents: Array
    is_left: bool = False
    status = "infeasible"

    @property
    def names(self) -> list[Any]:
        side = self.problem.preferences if self.is_left else self.problem.right
        return [side.agents[agent] for agent in self.agents.tolist()]

    @property
    def lacking(self) -> int:
        market = self.problem
        sides: list[tuple[Preferences, Array]] = [
            (market.right, market.right_places),
            (market.preferences, market.left_places),
        ]
        (ours, places), (theirs, their_places) = sides[::-1] if self.is_left else sides
        inside = mask_of(self.agents, len(ours.agents) + 1)[theirs.option]
        offered = np.minimum(np.bincount(theirs.owner[inside], minlength=len(theirs.agents)), their_places).sum()
        minimums = market.left_minimums if self.is_left else market.minimums
        return int(minimums[self.agents].sum() - min(offered, places[self.agents].sum()))

    def _check(self, run: Run) -> None:
        expect(self.lacking > 0, "its agents could meet their minimums")

    def _as_dict(self) -> dict[str, Any]:
        return {"agents": self.names} | ({"side": "left"} if self.is_left else {})


@frozen(eq=False, repr=False)
class StableShortfall(Refutation):
    """A stable matching that misses a minimum. Without ties, all stable ones give an agent equally many partners."""

    problem: CapacitatedMarket
    matched: Array

    @property
    def short(self) -> tuple[list[Any], list[Any]]:
        """The left and the right agents who stay below their minimums."""
        market = self.problem
        left, right = self.problem.loads(self.matched)
        return (
            [market.preferences.agents[agent] for agent in np.flatnonzero(left < market.left_minimums).tolist()],
            [market.right.agents[agent] for agent in np.flatnonzero(right < market.minimums).tolist()],
        )

    def _check(self, run: Run) -> None:
        market = self.problem
        matched = self.matched
        expect(market.goal == "stable" and not market.has_ties, "it holds only for the goal stable, without ties")
        expect(
            (market.mirror[matched] >= 0).all() and not market.fault(matched, with_minimums=False),
            "its pairs are no matching",
        )
        expect(not len(market.envious_pairs(Levels(matched, np.zeros_like(matched), 0))), "its matching is not stable")
        expect(any(self.short), "its matching meets every minimum")

    def _as_dict(self) -> dict[str, Any]:
        return {"stable_pairs": list(map(list, self.problem.preferences.pairs(self.matched)))}
