"""`closest` on real ballots, from the folder that MATROIDPOP_DATA names."""

import json
import os
from functools import partial
from pathlib import Path

import numpy as np

import matroidpop as mp
from matroidpop.experiments import generate

from .timing import checked, header, row, seconds, timed

CORNELL = "cornell/fws_f09_ballots.csv"
KNOT = {"a": "bc", "b": "ad", "c": "da", "d": "cb"}  # no branching of these four is popular
ASSIGNMENT = {"agents": 100, "ratio": 1, "length": 6, "setting": "assignment"}
CASES = [
    (CORNELL, {"capacity": 16}),
    (CORNELL, {"capacity": 18}),
    (CORNELL, {"capacity": 20}),
    ("preflib/00009-00000001.soc", {"capacity": 17}),
    ("preflib/00037-00000003.cat", {}),
    ("ucl-ihi/student_preferences.csv", {"capacities": "ucl-ihi/project_capacities.csv"}),
    ("preflib/00038-00000001.soi", {"model": "robust", "swaps": 1}),
    ("preflib-old/00035-*.soc", {"model": "uncertain", "capacity": 5}),
]


def run():
    """Times include reading the files. Proving means building the proof, storing it as JSON and checking it."""
    header("Input", "Margin", "Lower bound", "Time", "Proving the bound")
    if "MATROIDPOP_DATA" in os.environ:
        for pattern, options in CASES:
            name = ", ".join([f"`{pattern}`", *(f"{key} {value}" for key, value in options.items())])
            _row(name, partial(_loaded, Path(os.environ["MATROIDPOP_DATA"]), pattern, options))
    for seed in 1, 2:  # The lists of seed 0 have a popular allocation.
        _row(f"2,000 skewed lists of 5 among 130 houses of 16, seed {seed}", partial(_skewed, seed))
    _row("An assignment of 100 agents", partial(generate, "uniform", seed=4, **ASSIGNMENT))
    _row("300 copies of a branching of 4", partial(_knots, 300, 1))
    _row("The same, each agent with a weight of 2 or 3", partial(_knots, 300, 2))


def _row(name, build):
    time, result = timed(lambda: mp.closest(build()), 1)
    assert checked(result) == "found"
    assert mp.verify(result.problem, result.assignment).margin == result.margin
    proving, stored = timed(lambda: _stored_and_checked(result), 1)
    row(
        name,
        result.margin,
        result.lower_bound,
        seconds(time),
        seconds(proving) if "lower_bound_proof" in stored else "no proof",
    )


def _stored_and_checked(result):
    stored = json.loads(json.dumps(result.to_dict(proof=True)))
    assert mp.check(result.problem, stored)
    return stored


def _loaded(data, pattern, options):
    files = {key: data / value for key, value in options.items() if key == "capacities"}
    return mp.load(sorted(data.glob(pattern)), **options | files)


def _skewed(seed):
    """Each house is chosen in proportion to an appeal that is drawn from a log-normal distribution."""
    rng = np.random.default_rng(seed)
    keys = rng.normal(0, 1, 130) + rng.gumbel(size=(2000, 130))
    return mp.house_allocation(np.argsort(-keys, axis=1)[:, :5], capacities=16)


def _knots(copies, weights):
    return mp.branching(
        {
            (copy, agent): {"rankings": [[(copy, parent) for parent in own]], "weight": weights + ord(agent) % weights}
            for copy in range(copies)
            for agent, own in KNOT.items()
        }
    )
