"""Whole solves beside one compiled pass of scipy, and the models beside each other."""

import numpy as np

import matroidpop as mp

from .timing import checked, header, in_turn, row, seconds, timed
from .workloads import MAIN, uniform


def against_scipy():
    header("Work", "Agents", "Answer", "Ours", "scipy", "Ratio")
    for name, workload, agents in MAIN:
        workload(5000)[0]()
        ours, baseline = workload(agents)
        (time, result), (other, _) = in_turn(ours, baseline(), 7)
        row(name, f"{agents:,}", checked(result), seconds(time), seconds(other), f"{time / other:.3g}")


def models(agents=100_000):
    """The robust model reads the first profile, with one swap."""
    header("Model", "Input", "Answer", "Time", "Beside aggregate")
    for name, prefs, places in ("random", uniform(agents, agents * 3 // 2, 3), 1), ("planted", *_planted(agents)):
        times = {}
        for model in "aggregate", "multilayer", "uncertain", "robust":
            given, swaps = (prefs[0], 1) if model == "robust" else (prefs, None)

            def work(given=given, model=model, swaps=swaps, places=places):
                return mp.solve(mp.house_allocation(given, places, model=model, swaps=swaps))

            times[model], result = timed(work, 7)
            row(model, name, checked(result), seconds(times[model]), f"{times[model] / times['aggregate']:.2f}")


def _planted(agents):
    """Random lists almost never have a solution in these models, and these have one in all four.

    Pairs of agents share a first choice, have a third of their own, and shuffle the last six.
    The second and fourth choices have no places, so that one swap changes nothing that matters.
    """
    prefs = uniform(agents, agents * 3 // 2, 3, length=6) + 2 * agents + 2
    index = np.arange(agents)
    closed = 2 * agents
    best = np.stack([index // 2, np.full(agents, closed), agents + index, np.full(agents, closed + 1)], axis=1)
    prefs = np.concatenate([np.broadcast_to(best, (3, agents, 4)), prefs], axis=2)
    places = np.ones(prefs.max() + 1, int)
    places[closed : closed + 2] = 0
    return prefs, places
