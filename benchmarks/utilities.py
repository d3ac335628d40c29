"""Utilities beside an assignment on the same lists, and `expand` beside a solve."""

import os
from pathlib import Path

import numpy as np

import matroidpop as mp
from matroidpop.plugins.generators import lists

from .timing import checked, header, in_turn, row, seconds, timed

AGENTS = 100_000


def run():
    rng = np.random.default_rng(0)
    rankings = lists.draw(rng, AGENTS, AGENTS, 10)
    per_pair = rng.integers(4, size=rankings.shape).tolist()
    kinds = {
        "per pair": {agent: dict(zip(*row)) for agent, row in enumerate(zip(rankings.tolist(), per_pair))},
        "per agent": dict(enumerate(rng.integers(4, size=AGENTS).tolist())),
    }
    header("Utilities from 0 to 3", "Answer", "Reading them", "Solving", "`assignment`", "Ratio", "With reading")
    for name, utilities in kinds.items():
        reading, problem = timed(lambda utilities=utilities: mp.house_allocation(rankings, utilities=utilities))
        (both, result), (other, _) = in_turn(
            lambda utilities=utilities: mp.solve(mp.house_allocation(rankings, utilities=utilities)),
            lambda: mp.solve(mp.assignment(rankings)),
        )
        solving = timed(lambda problem=problem: mp.solve(problem), 1)[0]
        times = map(seconds, (reading, solving, other))
        row(name, checked(result), *times, f"{solving / other:.1f}", f"{both / other:.1f}")

    print()
    header("`expand`", "Places added", "Time", "A solve", "Ratio")
    problems = {"100,000 random lists": mp.house_allocation(rankings)}
    if data := os.environ.get("MATROIDPOP_DATA"):
        problems["Cornell at capacity 16"] = mp.load(Path(data, "cornell/fws_f09_ballots.csv"), capacity=16)
    for name, problem in problems.items():
        for everyone in False, True:
            (time, result), (other, _) = in_turn(
                lambda p=problem, e=everyone: mp.expand(p, e), lambda p=problem: mp.solve(p)
            )
            checked(result)
            cells = f"{sum(result.added.values()):,}", seconds(time), seconds(other), f"{time / other:.1f}"
            row(name + ", everyone" * everyone, *cells)
