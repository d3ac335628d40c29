"""`closest` on problems that fall into parts, and on branchings."""

import os
import random
from collections import Counter

import pytest
from brute import Brute
from cases import document, ranking

import matroidpop as mp
from matroidpop.base.run import Run, Stopped
from matroidpop.core.forms import graph_matroid
from matroidpop.plugins.engines.graphic.least_margin import least_margin_branching
from matroidpop.plugins.matroids import Graphic, Linear, Transversal
from matroidpop.solving import sifting
from matroidpop.solving.optimising.integer_program import ExactSearch

KNOT = {"a": "bc", "b": "ad", "c": "da", "d": "cb"}  # no branching of these four is popular


def renamed(value, copy):
    """Every agent, option and group, whose names end in a digit, gets the number of its copy."""
    if isinstance(value, dict):
        return {renamed(key, copy): renamed(item, copy) for key, item in value.items()}
    if isinstance(value, list):
        return [renamed(item, copy) for item in value]
    return f"{value}.{copy}" if isinstance(value, str) and value[-1].isdigit() else value


@pytest.mark.parametrize("model", ["single", "aggregate", "uncertain"])
@pytest.mark.parametrize("setting", ["house-allocation", "assignment", "arborescence", "branching"])
def test_the_least_margins_of_parts_add_up(setting, model):
    whole, total, unsolvable = {"setting": setting, "model": model}, 0, 0
    for seed in range(400):
        case = document(seed, setting, model, profiles=2, weight=1 + seed % 3, tables=0)
        brute = Brute(case)
        if brute.solutions and (seed < 3 or not brute.popular):
            total, unsolvable = total + min(brute.margins), unsolvable + (not brute.popular)
            for key, value in renamed(case, seed).items():
                whole[key] = whole.get(key, {}) | value if isinstance(value, dict) else value
        if unsolvable == 4:
            break
    result = mp.closest(mp.load(whole), seed=len(model) % 2 or None)
    assert unsolvable >= 2 and result.margin == result.lower_bound == total and result.optimal and result.check()


@pytest.mark.parametrize("many_edges", [0, 10**6])
@pytest.mark.parametrize("kind", [Graphic, Transversal, Linear])
def test_parts_of_a_matroid(kind, many_edges, monkeypatch):
    monkeypatch.setattr(graph_matroid, "MANY_EDGES", many_edges)
    options = [(copy, house) for copy in range(6) for house in range(3)]
    matroid = {
        Graphic: lambda: Graphic({o: (o, o[0]) for o in options}),
        Transversal: lambda: Transversal({o: [o] for o in options}),
        Linear: lambda: Linear(3, {o: [int(o == other) for other in options] for o in options}),
    }[kind]()
    problem = mp.common_base({(c, a): options[3 * c : 3 * c + 3] for c, a in options}, matroid, optional=True)
    result = mp.closest(problem, forbid=[((0, 0), (0, 0))])
    assert len(problem.instance.parts()) == 6 and result.margin == result.lower_bound == 6 and result.check()


@pytest.mark.parametrize("weights", [1, 5])
def test_many_copies_of_a_branching_are_proved(weights):
    prefs = {
        (copy, agent): {"rankings": [[(copy, other) for other in own]], "weight": 1 + copy % weights}
        for copy in range(60)
        for agent, own in KNOT.items()
    }
    result = mp.closest(mp.branching(prefs))
    assert result.margin == result.lower_bound == sum(1 + copy % weights for copy in range(60)) and result.check()


def test_an_assignment_falls_into_parts_though_agents_are_left_out():
    prefs = {(copy, agent): [(copy, house) for house in range(3)] for copy in range(30) for agent in range(4)}
    result = mp.closest(mp.assignment(prefs), time_limit=None)
    assert result.margin == result.lower_bound == 60 and result.size == 90 and result.check()


def test_a_search_that_is_stopped_keeps_the_parts_that_it_settled(monkeypatch):
    prefs = {(copy, agent): [(copy, house) for house in range(3)] for copy in range(8) for agent in range(3)}
    calls, find = iter(range(9)), sifting.find

    def stopping(*arguments):
        if next(calls, None) is None:
            raise Stopped
        return find(*arguments)

    monkeypatch.setattr(sifting, "find", stopping)
    result = mp.closest(mp.house_allocation(prefs))
    assert 1 < result.lower_bound < 8 <= result.margin and not result.optimal and result.check()


@pytest.mark.slow
def test_the_polynomial_case_of_branchings():
    """Two knots with stray arcs between them stay one part, and still cost a vote each at times."""
    margins = Counter()
    for seed in range(int(os.environ.get("MATROIDPOP_SEEDS", 40))):
        rng = random.Random(seed)
        prefs = {f"{agent}{c}": [f"{other}{c}" for other in own] for c in range(2) for agent, own in KNOT.items()}
        for agent in rng.sample(list(prefs), rng.randint(1, 2)):
            stray = rng.choice([other for other in prefs if other != agent and other not in prefs[agent]])
            prefs[agent] = ranking(rng, [*prefs[agent][: rng.randint(1, 2)], stray], 0.3, rng.choice([0, 2]))
        problem = mp.branching(prefs)
        solution = problem.assignment(least_margin_branching(problem.instance, Run()))
        exact = ExactSearch(problem.instance, None, Run(), (0, 8))
        assert exact.solve() and mp.verify(problem, solution).margin == exact.best.margin, prefs
        margins[exact.best.margin] += 1
    assert margins[1] >= 4 and margins[2] >= 4, margins
