"""Each key, and each pair of keys, beside the plain problem. Times run from the document to the checked answer."""

from itertools import combinations_with_replacement

import numpy as np

import matroidpop as mp
from matroidpop.plugins.generators import lists
from matroidpop.plugins.matroids import Graphic

from .timing import checked, header, row, seconds, timed

AGENTS = 10_000
HOUSES = 500
KEYS = "capacities groups minimums quotas fixed unlisted utilities weights ties required".split()
#: The places per house. With the first a popular allocation exists, and with the second places are short.
SHAPES = 30, 19


def problem_with(keys, places, seed):
    """A document with these keys, each of which binds, and the arguments of `solve`."""
    rng = np.random.default_rng(seed)
    rankings = lists.draw(rng, AGENTS, HOUSES, 10).tolist()
    required = [(agent, rankings[agent][0]) for agent in range(AGENTS - 20, AGENTS)]
    fixed = {agent: rankings[agent][-1] for agent in range(0, AGENTS - 20, 50)}
    if "ties" in keys:
        rankings = [[own[:2], own[2:5], own[5:]] for own in rankings]
    if "weights" in keys:
        weights = rng.integers(1, 4, AGENTS).tolist()
        rankings = [{"rankings": [own], "weight": weight} for own, weight in zip(rankings, weights)]
    document = {"agents": dict(enumerate(rankings)), "capacities": places, "groups": {}}
    if "capacities" in keys:
        document["capacities"] = dict(enumerate(rng.integers(places - 3, places + 4, HOUSES).tolist()))
    for first in range(0, HOUSES // 2, 10) if "groups" in keys else ():
        document["groups"][first] = {"houses": list(range(first, first + 10)), "capacity": 185}
    for house in range(0, HOUSES, 10) if "quotas" in keys else ():
        document["groups"][f"quota {house}"] = {"houses": [house], "agents": list(range(0, AGENTS, 4)), "capacity": 4}
    further = {
        "minimums": 14,
        "fixed": fixed,
        "unlisted": "last",
        "utilities": dict(enumerate(rng.integers(0, 3, AGENTS).tolist())),
    }
    document |= {key: value for key, value in further.items() if key in keys}
    return document, {"require": required} if "required" in keys else {}


def _seconds(keys, places, seed):
    document, arguments = problem_with(keys, places, seed)
    return timed(lambda: checked(mp.solve(mp.load(document), **arguments)), patience=2)[0]


def run():
    """A cell has the largest ratio over the shapes, each with a seed of its own. The diagonal has one key alone."""
    plain = [_seconds((), places, seed) for seed, places in enumerate(SHAPES)]
    print(f"The plain problems take {' and '.join(map(seconds, plain))}.\n")
    ratios = {}
    for keys in combinations_with_replacement(KEYS, 2):
        ratios[keys] = max(_seconds(keys, places, seed) / plain[seed] for seed, places in enumerate(SHAPES))
    header("", *KEYS)
    for key in KEYS:
        row(key, *(f"{ratios[other, key]:.1f}" if (other, key) in ratios else "" for other in KEYS))


def _triples(count, **keys):
    """Separate triples of agents, each of whom rank their own three houses alike."""
    return mp.house_allocation(np.arange(3 * count).reshape(-1, 3).repeat(3, axis=0), **keys)


def _weighted(heaviest, seed):
    rng = np.random.default_rng(seed)
    rankings = lists.draw(rng, 100_000, 150_000, 10).tolist()
    weights = rng.integers(1, heaviest + 1, len(rankings)).tolist()
    return mp.house_allocation({a: {"rankings": [own], "weight": weights[a]} for a, own in enumerate(rankings)})


def questions():
    """Questions that reductions make quick, each beside one solve of the same problem."""
    path = Graphic({edge: (edge, edge + 1) for edge in range(3)})
    equals = dict.fromkeys(range(600), [0, 1, 2])
    cases = {
        "`closest`, 300 triples, one minimum": (mp.closest, _triples(300, minimums={2: 1})),
        "`lottery`, 20,000 triples": (mp.lottery, _triples(20_000)),
        "Fair `lottery`, 600 equal agents on a graph": (_fair, mp.common_base(equals, path, optional=True)),
        "The same, one with a utility": (_fair, mp.common_base(equals, path, optional=True, utilities={0: 1})),
    }
    header("Question", "Time", "One solve", "Margin")
    for name, (ask, problem) in cases.items():
        took, answer = timed(lambda ask=ask, problem=problem: ask(problem))
        assert answer.check()
        assert getattr(answer, "optimal", True)
        solving = timed(lambda problem=problem: checked(mp.solve(problem)))[0]
        row(name, seconds(took), seconds(solving), f"{answer.margin:.3g}")
    print()
    heaviest = 1, 2, 4, 8, 9, 16, 32, 64, 1000
    times = []
    for weight in heaviest:
        problems = [_weighted(weight, seed) for seed in range(2)]
        times.append(timed(lambda problems=problems: list(map(mp.solve, problems)))[0])
    header("Largest weight", *heaviest)
    row("Solving, beside 8", *(f"{took / times[heaviest.index(8)]:.1f}" for took in times))


def _fair(problem):
    return mp.lottery(problem, fair=True)
