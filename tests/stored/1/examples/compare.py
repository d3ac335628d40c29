"""Ours beside a random serial dictatorship and a least rank sum.

python examples/compare.py [FILE CAPACITY [SECONDS]] takes strict rankings; without a file it draws some.
"""

import sys

import numpy as np
from scipy.optimize import linear_sum_assignment

import matroidpop as mp
from matroidpop.experiments import generate

capacity, seconds = int(sys.argv[2]) if sys.argv[2:] else 10, float(sys.argv[3]) if sys.argv[3:] else 60
if sys.argv[1:]:
    problem = mp.load(sys.argv[1], capacity=capacity)
else:
    problem = generate("skewed", agents=50, houses=6, length=4, skew=1.5, capacity=capacity)
rankings = problem.to_dict()["agents"]


def serial_dictatorship(seed):
    agents, load, assignment = list(rankings), {}, {}
    for index in np.random.default_rng(seed).permutation(len(agents)):
        option = assignment[agents[index]] = next(
            (o for o in rankings[agents[index]] if load.get(o, 0) < capacity), None
        )
        load[option] = load.get(option, 0) + 1
    return assignment


def least_rank_sum():
    """Places as many as can be placed, and among those allocations has the least sum of ranks."""
    options = list(dict.fromkeys(option for ranking in rankings.values() for option in ranking))
    unplaced = 1 + sum(map(len, rankings.values()))
    table = np.array([[own.index(o) if o in own else unplaced for o in options] for own in rankings.values()])
    agents, assignment = list(rankings), dict.fromkeys(rankings)
    for agent, seat in zip(*linear_sum_assignment(np.repeat(table, capacity, axis=1))):
        if table[agent, seat // capacity] < unplaced:
            assignment[agents[agent]] = options[seat // capacity]
    return assignment


def scores(assignment):
    ranks = [rankings[agent].index(option) + 1 for agent, option in assignment.items() if option is not None]
    return mp.verify(problem, assignment).margin, ranks.count(1), len(assignment) - len(ranks), np.mean(ranks)


rows = {
    "closest": scores(mp.closest(problem, seconds).assignment),
    "random serial dictatorship (mean of 10)": np.mean(
        [scores(serial_dictatorship(seed)) for seed in range(10)], axis=0
    ),
    "least rank sum": scores(least_rank_sum()),
}
print(f"{'':40} margin  first choices  left out  mean rank of the placed")
for name, (margin, first, out, mean) in rows.items():
    print(f"{name:40} {margin:6.0f}  {first:13.0f}  {out:8.0f}  {mean:.2f}")
