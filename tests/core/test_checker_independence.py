"""The checkers share no routine with the engines: they object when an engine's is broken, and none calls theirs."""

import numpy as np
import pytest
from brute import Brute
from cases import document, with_quotas

import matroidpop as mp
from matroidpop import registry
from matroidpop.base.run import Run
from matroidpop.core.algorithm.levels import LevelAlgorithm, first_levels
from matroidpop.core.checker import proves_popular
from matroidpop.core.elements import ElementMatroid
from matroidpop.hookspecs import Engine
from matroidpop.plugins.engines.flow import engine as flow
from matroidpop.plugins.engines.flow import greedy
from matroidpop.plugins.engines.graphic import matcher

FORMS = {
    "tree": lambda seed: document(seed, "house-allocation", "single"),
    "quotas": lambda seed: with_quotas(seed, "house-allocation", "single"),
    "network": lambda seed: document(seed, "common-base", "single", "transversal"),
    "graph": lambda seed: document(seed, "common-base", "single", "graphic"),
}


@pytest.fixture(autouse=True)
def tuned_rounds(monkeypatch):
    monkeypatch.setattr(flow, "WORTH_A_FLOW", 0)


def engines_for(instance):
    is_solvable = instance.sizes.all() and not instance.matroid.is_void
    return [engine for engine in registry.current().all(Engine) if is_solvable and engine.applies(instance)]


def play(engine, instance):
    """Answer with the rounds of the engine's matcher, as a refutation is built."""

    return LevelAlgorithm(instance, None, Run(5), engine.matcher).to_the_end()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.slow
def test_no_engine_calls_the_checkers_greedy_algorithm(form, monkeypatch):
    instances = [mp.load(FORMS[form](seed)).instance for seed in range(40)]
    for kind in {ElementMatroid, *(type(instance.matroid) for instance in instances)}:
        monkeypatch.setattr(kind, "fitting", lambda *_: pytest.fail("an engine called it"))
    runs = 0
    for instance in instances:
        for engine in engines_for(instance):
            found = engine.solve(instance, None, Run()).solution is not None
            assert not engine.matcher or (play(engine, instance).solution is not None) == found
            runs += 1
    assert runs > 40


@pytest.mark.parametrize("form", FORMS)
def test_the_checker_objects_when_the_engines_greedy_algorithm_is_broken(form, monkeypatch):
    def takes_anything(network, order, limit):
        return order[:limit], np.zeros(len(network.arcs()[0]), np.int64)

    monkeypatch.setattr(greedy, "greedy_flow", takes_anything)
    monkeypatch.setattr(matcher, "spanning_forest", lambda graph, order: np.asarray(order))
    objections = 0
    for case in map(FORMS[form], range(60)):
        problem, popular = mp.load(case), Brute(case).popular
        for engine in filter(lambda engine: engine.matcher, engines_for(instance := problem.instance)):
            levels = first_levels(instance)
            held = engine.matcher(instance, levels).held  # If all hold an element, the first round answers with these.
            if (held >= 0).all() and problem.assignment(held) not in popular:
                assert not proves_popular(instance, held, (levels,))
                objections += 1
    assert objections >= 3
