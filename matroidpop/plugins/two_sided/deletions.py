"""The proof that no matching is stable, or dominant, under all the rankings: the forced deletions, in order.

A *pair* here is a pair of the graph, or of the doubled graph for dominance. A proposal is forced if its left agent
could rank it above every pair that is not yet deleted. Its right agent must then get it or something surely better, so
the other pairs there are deleted. In the end more right agents have had a proposal than left agents have a pair left.
The check uses the ranks alone, and nothing of `proposals`.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import frozen

from ...base.arrays import Array, mask_of
from ...base.errors import counted, listing
from ...base.run import Run
from ...core.margins import MAX, Margins
from ...core.refutation_checker import expect
from ...model.refutation import Refutation
from ...model.stored import Names, columns, entries, keyed, whole
from .market import Market

MOST_EXPLAINED = 20  # proposals


@frozen(eq=False, repr=False)
class Deletions(Refutation):
    """Pair `i` is copy `i // n` of the market's pair `i % n`."""

    problem: Market
    proposals: Array
    deleted: Array
    cause: Array  # per deleted pair, an index into `proposals`

    def _check(self, run: Run) -> None:
        market = self.problem
        count = len(self.proposals)
        applies = market.goal in ("stable", "dominant") and len(market.layers) == 1
        applies &= not market.has_ties
        expect(applies and all(side.rule == MAX for side in market.layers[0]), "deletions prove nothing in this model")
        ours, theirs = market.layers[0]
        swaps = min(ours.swaps, len(market.mirror))
        left, left_rank = self._side(ours, market.pairs, second_is_worse=True)
        right, right_rank = self._side(theirs, market.mirror[market.pairs], second_is_worse=False)

        by = self.proposals[self.cause]
        could_lose = (right_rank[self.deleted] + swaps >= right_rank[by]).any(axis=1)
        is_rival = (right[self.deleted] == right[by]) & (self.deleted != by)
        expect((is_rival & could_lose).all(), "a deleted pair is surely better than the proposal that deletes it")

        gone = np.full(len(left), count)  # per pair, the proposal that first deletes it
        np.minimum.at(gone, self.deleted, self.cause)
        forced = np.zeros(count, bool)
        for rank in left_rank.T:
            run.check()
            forced |= _last_to_go(left, rank, gone, self.proposals, swaps) < np.arange(count)
        expect(forced.all(), "a proposal is made while a surely better pair is left")
        courted, hopeful = (
            np.count_nonzero(np.bincount(ends)) for ends in (right[self.proposals], left[gone == count])
        )
        expect(courted > hopeful, "its deletions end in no contradiction")

    def _side(self, margins: Margins, elements: Array, *, second_is_worse: bool) -> tuple[Array, Array]:
        """Each pair's agent on one side, and its ranks there. No swaps bridge the two copies."""
        owner = margins.owner[elements]
        rank = margins.ranks[elements].astype(np.int64)
        if self.problem.goal != "dominant":
            return owner, rank
        copies = [rank, rank + 2 * len(self.problem.mirror)]
        return np.tile(owner, 2), np.vstack(copies if second_is_worse else copies[::-1])

    def _named(self, pairs: Array) -> list[list[Any]]:
        elements = self.problem.pairs
        copies, index = np.divmod(pairs, max(len(elements), 1))
        return [[*pair, copy] for pair, copy in zip(self.problem.preferences.pairs(elements[index]), copies.tolist())]

    def _as_dict(self) -> dict[str, Any]:
        deletes = defaultdict(list)
        for cause, pair in zip(self.cause.tolist(), self._named(self.deleted)):
            deletes[cause].append(pair)
        return {
            "proposals": [{"pair": pair, "deletes": deletes[at]} for at, pair in enumerate(self._named(self.proposals))]
        }

    def explain(self) -> list[str] | None:
        if len(self.proposals) > MOST_EXPLAINED:
            return None
        lines = []
        if self.problem.goal == "dominant":
            lines.append("Each pair counts twice: the left prefers any first try, the right any second.")
        for number, step in enumerate(self._as_dict()["proposals"], 1):
            others = [_tried(left, copy) for left, _, copy in step["deletes"]]
            left, right, copy = step["pair"]
            outcome = f"That rules out {listing(others, 12)} for {right}." if others else ""
            lines.append(f"{number}. {_tried(left, copy)} may like {right} best of what is left. {outcome}".rstrip())
        courted = {right for _, right, _ in self._named(self.proposals)}
        return [
            *lines,
            f"{counted(len(courted), 'agent')} on the right must get a partner, but fewer on the left can be one.",
        ]


def _tried(agent: Any, copy: int) -> str:
    return f"{agent} (second try)" if copy else str(agent)


def _last_to_go(owner: Array, rank: Array, gone: Array, proposals: Array, swaps: int) -> Array:
    """Per proposal, when the last of its agent's pairs that rank surely higher is deleted; -1 if there are none."""
    wide = int(rank.max(initial=0)) + swaps + 1
    late = int(gone.max(initial=0)) + 1
    key = owner.astype(np.int64) * wide + rank
    order = np.argsort(key, kind="stable")
    latest = np.append(np.maximum.accumulate(owner[order].astype(np.int64) * late + gone[order]), -1)
    before = np.empty(len(order), np.int64)
    before[order] = np.searchsorted(key[order], (key - np.minimum(swaps, rank))[order]) - 1
    before = before[proposals]
    return np.maximum(latest[before] - owner[proposals].astype(np.int64) * late, -1)


def read_deletions(market: Market, stored: Mapping[Any, Any]) -> Deletions:
    names = Names(market)
    elements = market.pairs

    def pairs(value: Any) -> Array:
        left, right, copies = columns(value, 3, "pairs")
        found = names.elements(left, right)
        copy = np.array([whole(copy, "a copy") for copy in copies], np.int64)
        is_known = mask_of(elements, len(market.mirror))[found] & (copy >= 0) & (copy <= (market.goal == "dominant"))
        expect(is_known.all(), "it names a pair that the market lacks")
        return copy * len(elements) + np.searchsorted(elements, found)

    steps = [keyed(step, "a proposal") for step in entries(stored.get("proposals"), "proposals")]
    deletes = [entries(step.get("deletes"), "deletes") for step in steps]
    cause = np.repeat(np.arange(len(steps)), np.array(list(map(len, deletes)), np.int64))
    return Deletions(
        market, pairs([step.get("pair") for step in steps]), pairs([p for deleted in deletes for p in deleted]), cause
    )
