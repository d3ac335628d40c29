"""Lotteries where agents are alike, where lists are long, where parts are many, and on real ballots."""

import os
from pathlib import Path

import numpy as np

import matroidpop as mp
from matroidpop.plugins.matroids import Graphic

from .closest import CASES
from .matroids import union_find
from .timing import header, row, seconds, timed


def equals(agents):
    return mp.house_allocation(np.tile([0, 1, 2], (agents, 1)))


def equals_on_a_path(agents):
    path = Graphic({edge: (edge, edge + 1) for edge in range(3)})
    return mp.common_base(dict.fromkeys(range(agents), [0, 1, 2]), path, optional=True)


def agreeing(agents, houses, noise, capacity=1):
    """Everyone ranks every house, by a common quality and noise of their own."""
    quality = np.arange(houses) + np.random.default_rng(1).normal(0, noise, (agents, houses))
    return mp.house_allocation(quality.argsort(axis=1), dict.fromkeys(range(houses), capacity))


def triples(count):
    return mp.house_allocation(np.arange(3 * count)[:, None] // 3 * 3 + np.arange(3))


def _measure(problem):
    time, lottery = timed(lambda: mp.lottery(problem, time_limit=120))
    assert lottery.check()
    return time, lottery


def run():
    edges = np.random.default_rng(0).integers(30_000, size=(240_000, 2)).tolist()
    one_pass = "A union-find pass", timed(lambda: union_find(edges, 30_000))[0]

    def beside(name, problem):
        return name, _measure(problem)[0]

    cases = [
        ("20,000 agents with one list over 3 houses", equals(20_000), beside("4,000 of them", equals(4000))),
        ("200 such agents on a graph of 3 edges", equals_on_a_path(200), beside("On 3 houses", equals(200))),
        ("260 complete lists that largely agree", agreeing(260, 260, 40), one_pass),
        ("5,000 agents who rank 5 houses of 800 places", agreeing(5000, 5, 1.5, 800), one_pass),
        ("20,000 separate triples", triples(20_000), beside("4,000 triples", triples(4000))),
    ]
    if data := os.environ.get("MATROIDPOP_DATA"):
        cases += [(name, mp.load(Path(data, name), **options), one_pass) for name, options in (CASES[0], CASES[2])]
    header("Input", "Outcomes", "Margin", "Time", "Beside", "Ratio")
    for name, problem, (other, its_time) in cases:
        time, lottery = _measure(problem)
        row(
            name, f"{len(lottery.solutions):,}", f"{lottery.margin:.0e}", seconds(time), other, f"{time / its_time:.3g}"
        )
