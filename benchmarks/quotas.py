"""Minimums that bind, beside the same problem without them. Times run from the array to the checked answer."""

import os
from pathlib import Path

import numpy as np

import matroidpop as mp
from matroidpop.plugins.generators import lists

from .closest import CORNELL
from .timing import checked, header, row, seconds, timed

AGENTS = 100_000
HOUSES = 5_000
#: Skew, capacity, minimum, and further keys.
CASES = [
    (0, 40, 10, {}),
    (0, 100, 15, {}),
    (0, 25, 19, {}),
    (0, 30, 20, {}),
    (0.3, 100, 15, {}),
    (0.3, 40, 10, {}),
    (0.3, 30, 20, {}),
    (0, 40, 15, {"setting": "assignment"}),
    (0.3, 40, 15, {"unlisted": "last"}),
]


def run():
    header("Skew", "Capacity", "Minimum", "Keys", "Houses short without", "Answer", "Time", "Without", "Ratio")
    for skew, capacity, minimum, keys in CASES:
        weights = np.arange(1.0, HOUSES + 1) ** -skew if skew else None
        document = {"agents": lists.draw(np.random.default_rng(0), AGENTS, HOUSES, 10, weights), "capacities": capacity}
        without, free = timed(lambda own=document | keys: _answer(own), 7, 30)
        time, bound = timed(lambda own=document | keys | {"minimums": minimum}: _answer(own), 7, 30)
        short = (np.bincount(free.choices + 1, minlength=HOUSES + 1)[1:] < minimum).sum()
        named = " ".join(map(str, keys))
        ratio = f"{time / without:.1f}"
        row(skew, capacity, minimum, named, f"{short:,}", checked(bound), seconds(time), seconds(without), ratio)
    if "MATROIDPOP_DATA" in os.environ:
        _cornell(Path(os.environ["MATROIDPOP_DATA"]) / CORNELL)


def _answer(document):
    result = mp.solve(mp.load(document))
    result.check()
    return result


def _cornell(path):
    problems = {minimum: mp.load(path, capacity=16, minimum=minimum) for minimum in range(17)}
    minimum = max(least for least, problem in problems.items() if mp.solve(problem).status != "infeasible")
    result = mp.closest(problems[minimum])
    assert checked(result) == "found"
    print(
        f"\n{CORNELL} at capacity 16 and minimum {minimum}: margin {result.margin}, lower bound {result.lower_bound}."
    )
