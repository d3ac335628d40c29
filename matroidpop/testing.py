"""Conformance checks for plugin authors. The built-in plugins pass the same ones.

Each raises AssertionError, or NotAMatroidError, with the case that failed.
"""

import random
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

import numpy as np

from . import api, registry
from .base.run import Run
from .compiled.admissible import admissible
from .core.axioms import check_axioms
from .core.checker import proves_popular
from .core.instance import Instance
from .core.matroid import Matroid
from .core.problem import MatroidProblem, Problem
from .hookspecs import Engine
from .loading import load

__all__ = ["check_engine", "check_margin_builder", "check_matroid", "sample_problems"]


def check_matroid(matroid: Matroid, steps: int = 200, seed: int = 0) -> None:
    """The axioms hold, and rank, independence, circuits and any capacity tree agree with each other."""
    check_axioms(matroid)
    rng, ground, kept = random.Random(seed), list(matroid.ground), matroid.independent_set()
    for _ in range(steps if ground else 0):
        element = rng.choice(ground)
        if element in kept.members:
            kept.remove(element)
            continue
        together = kept.members | {element}
        fits, case = matroid.is_independent(together), f"{element!r} beside {kept.members!r}"
        circuit = {member for member in kept.members if matroid.is_independent(together - {member})}
        answer = kept.circuit(element)
        _expect(kept.fits(element) == fits == (answer is None), f"fits, circuit and is_independent disagree on {case}")
        _expect(fits or set(answer or ()) == circuit, f"the circuit of {case} is {circuit!r}, not {answer!r}")
        _expect(matroid.rank(together) == len(kept.members) + fits, f"rank and is_independent disagree on {case}")
        among = {member for member in ground if member in kept.members and rng.random() < 0.5}
        _expect(set(kept.replaceable(element, among)) == circuit & among, f"replaceable is wrong on {case}")
        _expect(
            kept.fits_without(element, among) == (fits or bool(circuit & among)), f"fits_without is wrong on {case}"
        )
        if (tree := matroid.capacity_tree()) is not None:
            load = tree.load(np.array([matroid.position[member] for member in together]))
            _expect(bool((load <= tree.capacity).all()) == fits, f"the capacity tree is wrong on {case}")
        if fits:
            kept.add(element)


def check_margin_builder(model: str = "single", agents: Iterable[Any] | None = None, **keys: Any) -> None:
    """The votes meet the solver's needs, are the same each time, and every engine gets them right.

    `agents` are small `agents` mappings to try, such as ones in a preference form of your own.
    `keys` are the further keys that the model reads.
    """
    rng = random.Random(0)
    for given in (_rankings(rng, "abc", rng.randint(1, 4), 1) for _ in range(40)) if agents is None else agents:
        document = {"model": model, "agents": given, **keys}
        instance, again = _instance(load(document)), _instance(load(document))
        f, e = np.nonzero(instance.owner[:, None] == instance.owner)
        for margins, same in zip(instance.layers, again.layers):
            votes = margins.vote(f, e)
            _expect(np.array_equal(margins.start, instance.start), f"the layers have different elements: {document}")
            _expect(np.array_equal(votes, same.vote(f, e)), f"the votes differ from one build to the next: {document}")
            _expect(not votes[f == e].any(), f"an option must tie with itself: {document}")
            _expect(bool((votes + margins.vote(e, f) >= 0).all()), f"need w(e, f) + w(f, e) >= 0: {document}")
            _expect(np.abs(votes).max(initial=0) <= margins.bound, f"a vote exceeds the bound: {document}")
            levels = np.array([rng.randint(0, 2 * margins.bound) for _ in instance.owner], np.int64)
            blocked = np.bincount(e[levels[f] + votes > levels[e]], minlength=len(levels)) > 0
            _expect(
                np.array_equal(admissible(margins, levels), ~blocked),
                f"in_order is set, but the ranks are not: {document}",
            )
        for engine in registry.current().all(Engine):
            _check_instance(engine, instance.layer(0), rng, document)


def check_engine(engine: Engine | str, problems: Iterable[Problem] | None = None) -> None:
    """The engine agrees with brute force wherever it applies, also with forbidden elements and on scores."""
    engine = registry.current().get(Engine, engine) if isinstance(engine, str) else engine
    rng, applied = random.Random(0), False
    for problem in sample_problems() if problems is None else problems:
        instance = _instance(problem)
        scored = instance.scored(np.array([rng.randint(-20, 20) for _ in instance.owner], np.int64))
        for case in instance if engine.layered else instance.layer(0), scored:
            applied |= _check_instance(engine, case, rng, problem.to_dict())
    _expect(applied, f"the engine {engine.name!r} applies to none of the problems; pass some that it does")


def sample_problems(count: int = 200, seed: int = 0) -> Iterator[Problem]:
    """Small random problems in the one-sided settings, many of them without a popular solution."""
    rng = random.Random(seed)
    for _ in range(count):
        size, model = rng.randint(2, 4), rng.choice(["single", "aggregate", "uncertain"])
        profiles, setting = 1 if model == "single" else 3, rng.randrange(5)
        if setting < 2:
            build = (api.house_allocation, api.assignment)[setting]
            groups = {"g": {"houses": ["a", "b"], "capacity": rng.randint(1, 2)}} if rng.random() < 0.3 else None
            yield build(_rankings(rng, "abc", size, profiles), {"a": rng.randint(0, 2)}, groups, model)
        elif setting < 4:
            others = {a: [v for v in range(size + (setting == 2)) if v != a] for a in range(size)}
            prefs = {agent: _rankings(rng, own, 1, profiles)[0] for agent, own in others.items()}
            yield api.arborescence(prefs, size, model) if setting == 2 else api.branching(prefs, model)
        else:
            edges = {name: rng.choices(range(size + 1), k=2) for name in "abcde"}
            yield api.common_base(
                _rankings(rng, "abcde", size, profiles), {"type": "graphic", "edges": edges}, rng.random() < 0.5, model
            )


def _rankings(rng: random.Random, options: Any, agents: int, profiles: int) -> dict[int, Any]:
    lists = {agent: rng.sample(options, rng.randint(max(1, len(options) - 1), len(options))) for agent in range(agents)}
    return {agent: {"rankings": [rng.sample(own, len(own)) for _ in range(profiles)]} for agent, own in lists.items()}


def _instance(problem: Problem) -> Instance:
    if not isinstance(problem, MatroidProblem):
        raise TypeError(f"expected a one-sided problem, got {problem!r}")
    return problem.instance


def _check_instance(engine: Engine, instance: Instance, rng: random.Random, case: Any) -> bool:
    if not (instance.agents and np.diff(instance.start).all() and engine.applies(instance)):
        return False
    own = map(range, instance.start[:-1], instance.start[1:])
    solutions = np.array([s for s in product(*own) if instance.matroid.is_independent(s)], np.int64).reshape(
        -1, instance.agents
    )
    popular = [
        s for s in solutions if all(layer.against(s)[solutions].sum(axis=1).max() <= 0 for layer in instance.layers)
    ]
    for allowed in None, np.array([rng.random() < 0.85 for _ in instance.owner]):
        expected = [s.tolist() for s in popular if allowed is None or allowed[s].all()]
        outcome, about = engine.solve(instance, allowed, Run()), f"engine {engine.name!r}, allowed {allowed}, on {case}"
        if outcome.solution is None:
            _expect(not expected, f"answered none, but {expected[:1]} is popular: {about}")
        else:
            _expect(
                outcome.solution.tolist() in expected, f"{outcome.solution} is not popular, or not allowed: {about}"
            )
            _expect(proves_popular(instance, outcome.solution, outcome.levels()), f"the certificate fails: {about}")
    return True


def _expect(condition: bool, message: str) -> None:
    if not condition:  # not `assert`, which -O would switch off
        raise AssertionError(message)
