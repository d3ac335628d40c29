"""The NP-hard cases as one compact CP-SAT model. Votes against the matching are linear in it."""

from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.margins import Margins
from ...solving import cp_sat
from .market import Market


def search(market: Market, larger_than: int | None, run: Run) -> tuple[Array | None, bool]:
    """A matching that meets the goal, the largest if a size to beat is given; and whether that is proved."""
    model, pairs = cp_sat.Model(), market.pairs.tolist()
    mirrored = market.mirror[pairs].tolist()

    def new_pick() -> Any:
        run.check()
        return model.new_bool_var("")

    left = [new_pick() for _ in market.mirror]
    shared = {theirs: left[mine] for mine, theirs in zip(pairs, mirrored)}
    right = [shared[e] if e in shared else new_pick() for e in range(len(market.right.option))]
    for prefs, picks in (market.preferences, left), (market.right, right):
        for first, end in zip(prefs.start[:-1].tolist(), prefs.start[1:].tolist()):
            run.check()
            model.add_exactly_one(picks[first:end])
    size = cp_sat.total(list(shared.values()))

    for layer in market.layers:
        stable = market.goal == "stable"
        ours, theirs = (_votes(margins, picks, stable, run) for margins, picks in zip(layer, (left, right)))
        if stable:
            for mine, other in zip(pairs, mirrored):
                run.check()
                model.add(ours[mine] + theirs[other] >= 1)
            continue
        # The dual of the rival's problem; see `verifying.rival_problem` for the factor and the bonus.
        factor, bonus = (2, 1) if market.goal == "dominant" else (1, 0)
        duals = []
        for margins, votes in zip(layer, (ours, theirs)):
            bound = factor * max(side.bound for side in layer)
            duals.append([model.new_int_var(-bound, bound + bonus, "") for _ in margins.weight])
            for dual, single in zip(duals[-1], (margins.start[1:] - 1).tolist()):
                model.add(dual >= factor * votes[single])
        for mine, other, a, b in zip(
            pairs, mirrored, layer[0].owner[pairs].tolist(), layer[1].owner[mirrored].tolist()
        ):
            run.check()
            both = duals[0][a] + duals[1][b]
            model.add(both >= factor * (ours[mine] + theirs[other]) + bonus)
            model.add(both <= bonus).only_enforce_if(left[mine])  # implied, but it lets the solver propagate
        for own, margins, picks in zip(duals, layer, (left, right)):
            for dual, single in zip(own, (margins.start[1:] - 1).tolist()):
                model.add(dual <= 0).only_enforce_if(picks[single])
        model.add(cp_sat.total(duals[0] + duals[1]) == bonus * size)

    if larger_than is not None:
        model.add(size >= larger_than + 1)
        model.maximize(size)
    answer = cp_sat.solve_model(model, left, run, linearization=0)
    return (None if answer.values is None else np.flatnonzero(answer.values)), answer.finished


def _votes(margins: Margins, picks: list[Any], content: bool, run: Run) -> list[Any]:
    """Per element, the vote for it over what its owner holds; or, if `content`, whether that is no gain."""
    votes = []
    for first, end in zip(margins.start[:-1].tolist(), margins.start[1:].tolist()):
        run.check()
        own = np.arange(first, end)
        table = margins.vote(np.repeat(own, len(own)), np.tile(own, len(own))).reshape(len(own), -1)
        votes += [
            cp_sat.dot(picks[first:end], row) for row in ((table <= 0).astype(int) if content else table).tolist()
        ]
    return votes
