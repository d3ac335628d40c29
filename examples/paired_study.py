"""Two models on the same preferences, beside a method of our own, as a figure and a table for a paper."""

from pathlib import Path

from matplotlib.figure import Figure

import matroidpop as mp
from matroidpop.experiments import plot, sweep


def dictatorship_margin(problem, result):
    """Each agent in turn takes the best house that is left in its first ranking."""
    holder = {}
    for agent, entry in problem.to_dict()["agents"].items():
        free = [house for house in entry["rankings"][0] if house not in holder]
        holder |= dict.fromkeys(free[:1], agent)
    return mp.verify(problem, {(agent, house) for house, agent in holder.items()}).margin


spec = {
    "generator": "uniform",
    "trials": 30,
    "parameters": {"ratio": 1.5, "length": 4, "profiles": 2, "disagreement": 0.25},
    "grid": {"model": ["aggregate", "uncertain"], "agents": [5, 10, 20, 40]},
    "paired": ["model"],
    "measure": {"dictatorship": dictatorship_margin},
}
rows = sweep(spec, jobs=2)

figure = Figure((6, 2.6), layout="constrained")
left, right = figure.subplots(1, 2)
plot(spec | {"plot": {"xlabel": "agents $n$"}}, rows, ax=left)
plot(spec | {"plot": {"xlabel": "agents $n$", "y": "dictatorship", "ylabel": "margin"}}, rows, "paired.pdf", ax=right)
Path("paired.tex").write_text(mp.to_latex(rows))
print("Wrote paired.pdf and paired.tex.")
