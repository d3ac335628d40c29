"""Inputs that could go quadratic, at one size and at four times as many ranked options."""

from unittest.mock import patch

import numpy as np

import matroidpop as mp
from matroidpop.base import run as run_module
from matroidpop.plugins.generators import lists

from .timing import checked, header, row, seconds, timed
from .workloads import nearest, uniform

LIMIT = 60


def assignment_ladder(n):
    """Everyone prefers the house that the agent before needs."""
    prefs = np.stack([np.arange(n) - 1, np.arange(n)], axis=1)
    prefs[0] = [0, -1]
    return mp.assignment(prefs)


def arborescence_ladder(n):
    """Everyone prefers the neighbour further from the root."""
    prefs = np.stack([np.arange(n) + 1, np.arange(n) - 1], axis=1)
    prefs[0, 1] = n
    prefs[-1] = [n - 2, -1]
    return mp.arborescence(prefs, n)


def path(n):
    """One augmenting path runs through everyone."""
    return mp.house_allocation({agent: [[agent, agent + 1]] for agent in range(n)} | {n: [0]})


def branching_path(n):
    return mp.branching(np.stack([(np.arange(n) + 1) % n, (np.arange(n) - 1) % n], axis=1))


def heavy_ties(n):
    return mp.house_allocation(lists.with_ties(np.random.default_rng(0), uniform(n, n), 0.8))


def weighted(build, houses):
    return lambda n: build(with_weights(uniform(n, int(n * houses))))


def with_weights(prefs):
    weights = np.random.default_rng(1).integers(1, 10**6, len(prefs)).tolist()
    return {a: {"rankings": [own[own >= 0].tolist()], "weight": w} for a, (own, w) in enumerate(zip(prefs, weights))}


def weighted_arborescence(n):
    return mp.arborescence(with_weights(np.column_stack([uniform(n, n), np.full(n, n)])), n)


def big_house(n):
    prefs = uniform(n + n // 5, n // 2, length=3) + 1
    prefs[:, 0] = 0
    return mp.house_allocation(prefs, {0: n})


CASES = [
    ("Ladder, assignment", assignment_ladder, 50_000, 200_000),
    ("Ladder, arborescence", arborescence_ladder, 50_000, 200_000),
    ("Long path, house allocation", path, 100_000, 400_000),
    ("Long cycle, branching", branching_path, 100_000, 400_000),
    ("Heavy ties", heavy_ties, 25_000, 100_000),
    ("Complete lists", lambda n: mp.house_allocation(uniform(n, n, length=n)), 1_000, 2_000),
    ("Complete lists, 3 profiles", lambda n: mp.house_allocation(uniform(n, n, 3, n), model="aggregate"), 1_000, 2_000),
    ("Weights to 10^6, house allocation", weighted(mp.house_allocation, 1.5), 25_000, 100_000),
    ("Weights to 10^6, assignment", weighted(mp.assignment, 1.5), 10_000, 40_000),
    ("Weights to 10^6, arborescence", weighted_arborescence, 500, 2_000),
    ("Weights to 10^6, arborescence", weighted_arborescence, 25_000, 100_000),
    ("Weights to 10^6, branching", weighted(mp.branching, 1), 25_000, 100_000),
    ("Weights to 10^6, arborescence in the plane", lambda n: mp.arborescence(with_weights(nearest(n)), n), 500, 2_000),
    ("100 profiles", lambda n: mp.house_allocation(uniform(n, 2 * n, 100), model="aggregate"), 5_000, 20_000),
    ("One house with many places", big_house, 250_000, 1_000_000),
]


def run():
    header("Case", "Size", "Answer", "`solve`", "Growth", "`verify`", "Growth")
    for name, make, *sizes in CASES:
        _measure(make(200))
        (_, solve_small, verify_small), (status, solve, verify) = (_measure(make(size)) for size in sizes)
        cells = seconds(solve), f"{solve / solve_small:.1f}", seconds(verify), f"{verify / verify_small:.1f}"
        row(name, f"{sizes[0]:,} to {sizes[1]:,}", status, *cells)


def poor_solution(problem):
    """`closest` gives its first guess when it has no time, if that takes it under a second."""
    with patch.object(run_module, "OVERTIME", LIMIT):
        return mp.closest(problem, time_limit=0)


def _measure(problem):
    """`verify` gets the popular solution, or else a quick and poor one."""
    solve, result = timed(lambda: mp.solve(problem, time_limit=LIMIT))
    some = result if result.status == "found" else poor_solution(problem)
    verify, verdict = timed(lambda: mp.verify(problem, some.assignment if some.choices is None else some.choices))
    assert verdict.margin == some.margin
    return checked(result, time_limit=10), solve, verify
