"""Small problems, and their answers by trying everything."""

import random
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from .. import api
from ..base.arrays import Array
from ..core.instance import Instance
from ..model.problem import MatroidProblem, Problem


def sample_problems(count: int = 200, seed: int = 0) -> Iterator[Problem]:
    """Small random problems in the one-sided settings, many of them without a popular solution.

    Parameters
    ----------
    count : int
        How many.
    seed : int
        The same seed gives the same problems.

    Returns
    -------
    iterator of Problem

    Examples
    --------
    >>> from matroidpop.testing import sample_problems
    >>> sorted({mp.solve(problem).status for problem in sample_problems(50)})
    ['found', 'infeasible', 'none']
    """
    rng = random.Random(seed)
    for _ in range(count):
        size = rng.randint(2, 4)
        model = rng.choice(["single", "aggregate", "uncertain"])
        profiles = 1 if model == "single" else 3
        setting = rng.randrange(5)
        if setting < 2:
            build = (api.house_allocation, api.assignment)[setting]
            groups = {"g": {"houses": ["a", "b"], "capacity": rng.randint(1, 2)}} if rng.random() < 0.3 else None
            yield build(rankings(rng, "abc", size, profiles), {"a": rng.randint(0, 2)}, groups, model)
        elif setting < 4:
            others = {a: [v for v in range(size + (setting == 2)) if v != a] for a in range(size)}
            prefs = {agent: rankings(rng, senders, 1, profiles)[0] for agent, senders in others.items()}
            yield api.arborescence(prefs, size, model) if setting == 2 else api.branching(prefs, model)
        else:
            edges = {name: rng.choices(range(size + 1), k=2) for name in "abcde"}
            yield api.common_base(
                rankings(rng, "abcde", size, profiles), {"type": "graphic", "edges": edges}, rng.random() < 0.5, model
            )


def rankings(rng: random.Random, options: Any, agents: int, profiles: int) -> dict[int, Any]:
    lists = {agent: rng.sample(options, rng.randint(max(1, len(options) - 1), len(options))) for agent in range(agents)}
    return {
        agent: {"rankings": [rng.sample(listed, len(listed)) for _ in range(profiles)]}
        for agent, listed in lists.items()
    }


def instance_of(problem: Problem) -> Instance:
    if not isinstance(problem, MatroidProblem):
        raise TypeError(f"expected a one-sided problem, got {problem!r}")
    return problem.instance


def all_solutions(instance: Instance) -> tuple[Array, Array]:
    """A row per solution, and each one's margin."""
    picks = product(*map(range, instance.start[:-1], instance.start[1:]))
    solutions = np.array([s for s in picks if instance.matroid.is_independent(s)], np.int64)
    margins = [max(layer.against(s)[solutions].sum(axis=1).max() for layer in instance.layers) for s in solutions]
    return solutions, np.array(margins, np.int64)


def expect(condition: object, message: str) -> None:
    if not condition:  # not `assert`, which -O would switch off
        raise AssertionError(message)
