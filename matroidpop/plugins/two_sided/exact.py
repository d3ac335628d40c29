"""The NP-hard cases as one compact CP-SAT model. Votes against the matching are linear in it."""

import math
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.margins import Margins
from ...solving.optimising import cp_sat
from .market import Market


class Search:
    """An exact search for a matching of `allowed` elements that meets the goal or, given the `most` margin,
    has the least.
    """

    def __init__(self, market: Market, allowed: Array | None, run: Run, most: int | None = None) -> None:
        self._market = market
        self._run = run
        self._model = cp_sat.new_model()
        self._left = left = [self._new_pick() for _ in market.mirror]
        self._pairs = list(zip(market.pairs.tolist(), market.mirror[market.pairs].tolist()))
        shared = {theirs: left[mine] for mine, theirs in self._pairs}
        right = [shared[e] if e in shared else self._new_pick() for e in range(len(market.right.option))]
        self._picks = (left, right)
        self._size = cp_sat.total(list(shared.values()))
        for prefs, picks in zip((market.preferences, market.right), self._picks):
            for first, end in zip(prefs.start[:-1].tolist(), prefs.start[1:].tolist()):
                run.check()
                self._model.add_exactly_one(picks[first:end])
        if allowed is not None:
            self._model.add_bool_and([~left[e] for e in np.flatnonzero(~allowed).tolist()])
        self._margin = None if most is None else self._model.new_int_var(0, most, "margin")
        if self._margin is not None:
            self._model.minimize(self._margin)
        for layer in market.layers:
            (self._add_stability if market.goal == "stable" else self._add_dual)(layer)
        self.lower_bound = 0

    def minimise(self, cost: Array, below: int | None) -> None:
        total = cp_sat.dot(self._left, cost.tolist())
        self._model.minimize(total)
        if below is not None:
            self._model.add(total <= below - 1)

    def exclude(self, solution: Array) -> None:
        self._model.add_bool_or([~self._left[e] for e in solution.tolist()])

    def solve(self) -> tuple[Array | None, bool]:
        """The best matching met, and whether the search is complete."""
        answer = cp_sat.solve_model(self._model, self._left, self._run, linearization=int(self._margin is not None))
        if self._margin is not None and math.isfinite(answer.bound):
            self.lower_bound = max(math.ceil(answer.bound - 1e-6), 0)
        return (None if answer.values is None else np.flatnonzero(answer.values)), answer.finished

    def _new_pick(self) -> Any:
        self._run.check()
        return self._model.new_bool_var("")

    def _add_stability(self, layer: tuple[Margins, Margins]) -> None:
        ours, theirs = (self._votes(margins, picks, content=True) for margins, picks in zip(layer, self._picks))
        for mine, other in self._pairs:
            self._run.check()
            self._model.add(ours[mine] + theirs[other] >= 1)

    def _add_dual(self, layer: tuple[Margins, Margins]) -> None:
        """Add the dual of `Market.rival_problem`. Unless a margin is sought, the matching is its own best rival."""
        model = self._model
        is_best = self._margin is None
        factor, bonus = self._market.weighing(dominant=self._market.goal == "dominant")
        ours, theirs = (self._votes(margins, picks, content=False) for margins, picks in zip(layer, self._picks))
        bound = factor * max(side.bound for side in layer)
        duals = []
        for margins, votes, picks in zip(layer, (ours, theirs), self._picks):
            duals.append(
                [model.new_int_var(-bound, bound + bonus if is_best else 3 * bound, "") for _ in margins.weight]
            )
            for dual, single in zip(duals[-1], (margins.start[1:] - 1).tolist()):
                self._run.check()
                model.add(dual >= factor * votes[single])
                if is_best:  # implied, as is the like below, but it lets the solver propagate
                    model.add(dual <= 0).only_enforce_if(picks[single])
        for mine, other in self._pairs:
            self._run.check()
            both = duals[0][layer[0].owner[mine]] + duals[1][layer[1].owner[other]]
            model.add(both >= factor * (ours[mine] + theirs[other]) + bonus)
            if is_best:
                model.add(both <= bonus).only_enforce_if(self._left[mine])
        total = cp_sat.total(duals[0] + duals[1])
        model.add(total == bonus * self._size if is_best else total <= self._margin)

    def _votes(self, margins: Margins, picks: list[Any], *, content: bool) -> list[Any]:
        """Per element, the vote for it over what its owner holds; or, if `content`, whether that is no gain."""
        votes = []
        for first, end in zip(margins.start[:-1].tolist(), margins.start[1:].tolist()):
            self._run.check()
            elements = np.arange(first, end)
            table = margins.vote(np.repeat(elements, len(elements)), np.tile(elements, len(elements))).reshape(
                len(elements), -1
            )
            rows = ((table <= 0).astype(int) if content else table).tolist()
            votes += [cp_sat.dot(picks[first:end], row) for row in rows]
        return votes
