"""The checks of engines and of margin builders."""

import random
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import registry
from ..base.run import Run
from ..core.algorithm.admissible import admissible
from ..core.checker import proves_popular
from ..core.instance import Instance
from ..hookspecs import Engine
from ..loading import load
from ..model.problem import Problem
from .cases import all_solutions, expect, instance_of, rankings, sample_problems


def check_margin_builder(model: str = "single", agents: Iterable[Any] | None = None, **keys: Any) -> None:
    """Check that a model's votes meet the solver's needs, are the same each time, and suit every engine.

    Parameters
    ----------
    model : str
        A registered model.
    agents : iterable of mappings, optional
        Small `agents` mappings to try, such as ones in a preference form of your own. By default, random rankings.
    **keys
        The further document keys that the model reads.

    Raises
    ------
    AssertionError
        With the case that failed.

    Examples
    --------
    >>> from matroidpop.testing import check_margin_builder
    >>> check_margin_builder("aggregate", [{"ann": {"rankings": [["x", "y"], ["y", "x"]]}}])
    """
    rng = random.Random(0)
    for given in (rankings(rng, "abc", rng.randint(1, 4), 1) for _ in range(40)) if agents is None else agents:
        document = {"model": model, "agents": given, **keys}
        instance = instance_of(load(document))
        again = instance_of(load(document))
        f, e = np.nonzero(instance.owner[:, None] == instance.owner)
        for margins, same in zip(instance.layers, again.layers):
            votes = margins.vote(f, e)
            expect(np.array_equal(margins.start, instance.start), f"the layers have different elements: {document}")
            expect(np.array_equal(votes, same.vote(f, e)), f"the votes differ from one build to the next: {document}")
            expect(not votes[f == e].any(), f"an option must tie with itself: {document}")
            expect(bool((votes + margins.vote(e, f) >= 0).all()), f"need w(e, f) + w(f, e) >= 0: {document}")
            expect(np.abs(votes).max(initial=0) <= margins.bound, f"a vote exceeds the bound: {document}")
            levels = np.array([rng.randint(0, 2 * margins.bound) for _ in instance.owner], np.int64)
            blocked = np.bincount(e[levels[f] + votes > levels[e]], minlength=len(levels)) > 0
            expect(
                np.array_equal(admissible(margins, levels), ~blocked),
                f"in_order is set, but the ranks are not: {document}",
            )
        for engine in registry.current().all(Engine):
            _check_instance(engine, instance.layer(0), rng, document)


def check_engine(engine: Engine | str, problems: Iterable[Problem] | None = None) -> None:
    """Check an engine against brute force wherever it applies, also with forbidden elements and on scores.

    Parameters
    ----------
    engine : Engine or str
        The engine, or its name if it is registered.
    problems : iterable of Problem, optional
        Small one-sided problems. By default, `sample_problems()`.

    Raises
    ------
    AssertionError
        With the case that failed, or if the engine applies to none.

    Examples
    --------
    >>> from matroidpop.testing import check_engine, sample_problems
    >>> check_engine("levels", sample_problems(10))
    """
    engine = registry.current().get(Engine, engine) if isinstance(engine, str) else engine
    rng = random.Random(0)
    applied = False
    for problem in sample_problems() if problems is None else problems:
        instance = instance_of(problem)
        scored = instance.scored(np.array([rng.randint(-20, 20) for _ in instance.owner], np.int64))
        for case in instance if engine.layered else instance.layer(0), scored:
            applied |= _check_instance(engine, case, rng, problem.to_dict())
    expect(applied, f"the engine {engine.name!r} applies to none of the problems; pass some that it does")


def _check_instance(engine: Engine, instance: Instance, rng: random.Random, case: Any) -> bool:
    if not (instance.agents and np.diff(instance.start).all() and engine.applies(instance)):
        return False
    solutions, margins = all_solutions(instance)
    popular = solutions[margins == 0]
    for allowed in None, np.array([rng.random() < 0.85 for _ in instance.owner]):
        expected = [s.tolist() for s in popular if allowed is None or allowed[s].all()]
        outcome = engine.solve(instance, allowed, Run())
        about = f"engine {engine.name!r}, allowed {allowed}, on {case}"
        if outcome.solution is None:
            expect(not expected, f"answered none, but {expected[:1]} is popular: {about}")
        else:
            expect(outcome.solution.tolist() in expected, f"{outcome.solution} is not popular, or not allowed: {about}")
            expect(proves_popular(instance, outcome.solution, outcome.levels()), f"the certificate fails: {about}")
    return True
