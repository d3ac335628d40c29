"""Two-sided markets with lists of 10: beside algmatch, at scale, and where they are NP-hard."""

import numpy as np

import matroidpop as mp
from matroidpop.plugins.generators import problems

from .timing import checked, header, row, seconds, timed

POLYNOMIAL = [(goal, model) for goal in ("stable", "dominant") for model in ("single", "uncertain", "robust")]
EXACT = [("popular", model) for model in ("uncertain", "robust", "multilayer", "aggregate")]
EXACT += [("dominant", "multilayer"), ("dominant", "aggregate"), ("stable", "multilayer")]


def market(agents, goal, model):
    profiles = 1 if model in ("single", "robust") else 2
    document = problems.two_sided(np.random.default_rng(0), agents, length=10, profiles=profiles, disagreement=0.2)
    return document | {"goal": goal, "model": model} | ({"swaps": 1} if model == "robust" else {})


def run():
    _beside_algmatch(1000)
    print()
    header("Goal", "Model", "Answer", "10,000 a side", "100,000 a side", "Growth")
    for goal, model in POLYNOMIAL:
        documents = [market(agents, goal, model) for agents in (10_000, 100_000)]
        (small, _), (large, result) = (timed(lambda d=d: mp.solve(mp.load(d)), 5) for d in documents)
        row(goal, model, checked(result), seconds(small), seconds(large), f"{large / small:.1f}")


def _beside_algmatch(agents):
    """For super-stability, 1 in 100 agents ties its last two choices: two rankings for us, a tie for algmatch."""
    from algmatch import SM, SMT

    header("1,000 a side", "Answer", "Ours", "algmatch", "Ratio")
    document = market(agents, "stable", "single")
    for name, unsure in ("Stable", range(0)), ("Super-stable", range(0, agents, 100)):
        arrays = {}
        lists = {}
        for side, key in ("left", "men"), ("right", "women"):
            arrays[side] = np.stack([document[side]] * (2 if unsure else 1))
            lists[key] = {a: [b for b in own if b >= 0] for a, own in enumerate(document[side].tolist())}
            for agent in (agent for agent in unsure if len(lists[key][agent]) > 1):
                *rest, x, y = lists[key][agent]
                lists[key][agent] = [*rest, [x, y]]
                arrays[side][1, agent, len(rest) : len(rest) + 2] = y, x
        solver, options = (SMT, {"stability_type": "super"}) if unsure else (SM, {})
        time, result = timed(lambda a=arrays: mp.solve(mp.two_sided(**a, goal="stable", model="uncertain")), 20)
        other, theirs = timed(lambda s=solver, d=lists, o=options: s(dictionary=d, **o).get_stable_matching())
        assert result.assignment == (
            theirs and {int(a[1:]): int(b[1:]) if b else None for a, b in theirs["man_sided"].items()}
        )
        row(name, checked(result), seconds(time), seconds(other), f"1/{other / time:,.0f}")


def exact_sizes():
    """Sizes grow about threefold until one is not decided within a minute."""
    header("Goal", "Model", "Largest decided", "Answer", "Time", "Not decided")
    for goal, model in EXACT:
        last = ("none", "", "")
        failed = "not tried"
        for agents in 10, 30, 100, 300, 1_000, 3_000, 10_000, 30_000:
            problem = mp.load(market(agents, goal, model))
            time, result = timed(lambda problem=problem: mp.solve(problem, time_limit=60), 1)
            if result.status == "unknown":
                failed = f"{agents:,}"
                break
            last = f"{agents:,}", checked(result), seconds(time)
        row(goal, model, *last, failed)
