"""100,000 residents with lists of 10 and 1,000 hospitals, from arrays and from a file, each answer checked."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

import matroidpop as mp
from matroidpop.plugins.generators import lists

from .timing import checked, header, in_turn, row, seconds, timed

RESIDENTS = 100_000
HOSPITALS = 1_000
WORK = [("stable", 0), ("popular", 0), ("maximum", 0), ("popular", 0.9), ("maximum", 0.9)]


def run():
    header("Skew", "Places", "Goal", "Minimum", "Size", "Ours", "scipy", "Ratio")
    for skew, places in (0, 100), (0, 80), (0, 120), (1, 100):
        left, right = _market(skew)
        network = _network(left, places)
        other, _ = timed(lambda graph=network: maximum_flow(graph, 0, graph.shape[0] - 1))
        for goal, share in WORK:
            keys = {"left": left, "right": right, "goal": goal, "capacities": places}
            keys["minimums"] = least = int(share * min(places, 100))
            time, result = timed(lambda keys=keys: _answer({"setting": "two-sided"} | keys), patience=30)
            size = f"{result.size:,}" if result.size else result.status
            row(skew, places, goal, least, size, seconds(time), seconds(other), f"{time / other:.1f}")
    print()
    _from_a_file(*_market(0))


def _market(skew):
    rng = np.random.default_rng(0)
    left = lists.draw(rng, RESIDENTS, HOSPITALS, 10, np.arange(1.0, HOSPITALS + 1) ** -skew if skew else None)
    return left, lists.from_pairs(rng, left.ravel(), np.repeat(np.arange(RESIDENTS), 10), HOSPITALS)


def _network(left, places):
    residents = 1 + np.arange(RESIDENTS)
    hospitals = 1 + RESIDENTS + np.arange(HOSPITALS)
    sink = RESIDENTS + HOSPITALS + 1
    tail = np.concatenate([0 * residents, np.repeat(residents, 10), hospitals])
    head = np.concatenate([residents, hospitals[left.ravel()], np.full(HOSPITALS, sink)])
    capacity = np.where(head == sink, places, 1).astype(np.int32)
    return sparse.csr_array((capacity, (tail.astype(np.int32), head.astype(np.int32))), shape=(sink + 1, sink + 1))


def _answer(source, **options):
    result = mp.solve(mp.load(source, **options))
    checked(result)
    return result


def _from_a_file(left, right):
    def lines(own, name, other):
        return [
            f"{name}{a} : {', '.join(f'{other}{b}' for b in row if b >= 0)} ;" for a, row in enumerate(own.tolist())
        ]

    sections = {
        "PartitionA": [", ".join(f"r{a}" for a in range(RESIDENTS)) + " ;"],
        "PartitionB": [", ".join(f"h{b} (100)" for b in range(HOSPITALS)) + " ;"],
        "PreferenceListsA": lines(left, "r", "h"),
        "PreferenceListsB": lines(right, "h", "r"),
    }
    header("From a file", "In Python", "The whole command", "`re.findall`", "Ratio in Python", "Of the command")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "market.txt"
        path.write_text("".join("\n".join([f"@{name}", *own, "@End\n"]) for name, own in sections.items()))
        other, _ = timed(lambda: re.findall(r"\w+", path.read_text()))
        for goal in "stable", "popular":
            time, _ = timed(lambda goal=goal: _answer(path, goal=goal))
            command = [sys.executable, "-m", "matroidpop", "solve", path, "--goal", goal]
            whole, _ = timed(lambda command=command: subprocess.run(command, check=True, capture_output=True))
            row(goal, *map(seconds, (time, whole, other)), f"{time / other:.1f}", f"{whole / other:.1f}")


def with_categories(applicants=100_000, hospitals=1000, kinds=5):
    """Each hospital has 100 places, and a maximum of 25 for each kind of applicant."""
    rng = np.random.default_rng(0)
    left = lists.draw(rng, applicants, hospitals, 10)
    kind = rng.integers(kinds, size=applicants)
    by_hospital = np.argsort(left.ravel(), kind="stable") // 10
    ranked = list(map(rng.permutation, np.split(by_hospital, np.cumsum(np.bincount(left.ravel()))[:-1])))
    blocks = [
        [{"elements": order[kind[order] == k].tolist(), "capacity": 25} for k in range(kinds)] for order in ranked
    ]
    matroids = {hospital: {"type": "partition", "blocks": parts} for hospital, parts in enumerate(blocks)}
    sides = dict(enumerate(left.tolist())), {hospital: order.tolist() for hospital, order in enumerate(ranked)}
    header("Goal", "With maximums by kind", "Capacities alone", "Ratio", "Ratio of loading")
    for goal in "stable", "popular", "maximum":
        (loading, bound), (plain_loading, plain) = (
            timed(lambda goal=goal, keys=keys: mp.two_sided(*sides, goal, capacities=100, **keys), 1)
            for keys in ({"matroids": matroids}, {})
        )
        (time, _), (other, _) = in_turn(*(lambda p=problem: checked(mp.solve(p)) for problem in (bound, plain)))
        row(f"`{goal}`", seconds(time), seconds(other), f"{time / other:.1f}", f"{loading / plain_loading:.1f}")
