"""`closest` and `lottery` on real ballots, from the folder that MATROIDPOP_DATA names."""

import os
from pathlib import Path

import matroidpop as mp

from .timing import checked, header, row, seconds, timed

CORNELL = "cornell/fws_f09_ballots.csv"
CASES = [
    (CORNELL, {"capacity": 16}, "at most 5"),
    ("preflib/00009-00000001.soc", {"capacity": 17}, "18, proved"),
    ("preflib/00037-00000003.cat", {}, "at most 13"),
    ("ucl-ihi/student_preferences.csv", {"capacities": "ucl-ihi/project_capacities.csv"}, "1, proved"),
    ("preflib/00038-00000001.soi", {"model": "robust", "swaps": 1}, "18, proved"),
]


def run():
    if "MATROIDPOP_DATA" not in os.environ:
        print("Skipped: MATROIDPOP_DATA is not set.")
        return
    data = Path(os.environ["MATROIDPOP_DATA"])
    header("Input", "Margin", "Lower bound", "Time", "Target")
    for name, options, target in CASES:
        problem = mp.load(
            data / name, **{key: data / value if key == "capacities" else value for key, value in options.items()}
        )
        time, result = timed(lambda problem=problem: mp.closest(problem), 1)
        assert checked(result) == "found" and mp.verify(problem, result.assignment).margin == result.margin
        row(name, result.margin, result.lower_bound, seconds(time), target)
    time, lottery = timed(lambda: mp.lottery(mp.load(data / CORNELL, capacity=16)), 1)
    assert lottery.check()
    print(f"\nLottery on {CORNELL}: {len(lottery.outcomes)} outcomes, margin {lottery.margin:.1g}, {seconds(time)}.")
