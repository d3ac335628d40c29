"""`closest` on real ballots, from the folder that MATROIDPOP_DATA names."""

import os
from pathlib import Path

import matroidpop as mp

from .timing import checked, header, row, seconds, timed

CORNELL = "cornell/fws_f09_ballots.csv"
KNOT = {"a": "bc", "b": "ad", "c": "da", "d": "cb"}  # no branching of these four is popular
CASES = [
    (CORNELL, {"capacity": 16}),
    ("preflib/00009-00000001.soc", {"capacity": 17}),
    ("preflib/00037-00000003.cat", {}),
    ("ucl-ihi/student_preferences.csv", {"capacities": "ucl-ihi/project_capacities.csv"}),
    ("preflib/00038-00000001.soi", {"model": "robust", "swaps": 1}),
]


def run():
    if "MATROIDPOP_DATA" not in os.environ:
        print("Skipped: MATROIDPOP_DATA is not set.")
        return
    data = Path(os.environ["MATROIDPOP_DATA"])
    header("Input", "Margin", "Lower bound", "Time")
    for name, options in CASES:
        problem = mp.load(
            data / name, **{key: data / value if key == "capacities" else value for key, value in options.items()}
        )
        time, result = timed(lambda problem=problem: mp.closest(problem), 1)
        assert checked(result) == "found" and mp.verify(problem, result.assignment).margin == result.margin
        row(name, result.margin, result.lower_bound, seconds(time))
    for name, weights in ("300 copies of a branching of 4", 1), ("The same, each agent with a weight of 2 or 3", 2):
        time, result = timed(lambda weights=weights: mp.closest(_knots(300, weights)), 2)
        assert checked(result) == "found"
        row(name, result.margin, result.lower_bound, seconds(time))


def _knots(copies, weights):
    return mp.branching(
        {
            (copy, agent): {"rankings": [[(copy, parent) for parent in own]], "weight": weights + ord(agent) % weights}
            for copy in range(copies)
            for agent, own in KNOT.items()
        }
    )
