"""A user's fast methods are held to the oracle, and that takes few calls."""

import random
import re
import warnings
from collections import Counter
from itertools import count

import numpy as np
import pytest

import matroidpop as mp
from matroidpop.base import stopwatch
from matroidpop.core.flow_network import FlowNetwork
from matroidpop.plugins.matroids import Contraction, DirectSum, Dual, Graphic, Restriction, Truncation, Uniform, Union


class Rooms(mp.Matroid):
    """Elements 2r and 2r + 1 share the one place of room r. Fast methods may be wrong about room 0."""

    def __init__(self, rooms, places=1):
        super().__init__(range(2 * rooms))
        self.rooms, self.places, self.calls = rooms, places, 0

    def count_rooms(self, elements):
        self.calls += 1
        return len({element // 2 for element in elements})

    def network(self):
        capacity = [self.places] + [1] * (self.rooms - 1)
        return FlowNetwork(
            np.arange(2 * self.rooms) // 2, range(self.rooms), [self.rooms] * self.rooms, capacity, self.rooms
        )

    def graph(self):
        first = {0: [(0, 0), (0, 0)], 1: [(0, 1), (0, 1)], 2: [(0, 1), (0, self.rooms + 1)]}[self.places]
        return first + [(0, 1 + element // 2) for element in self.ground[2:]]

    def occupants(self):
        return Occupants(self.places)


class Occupants(mp.IndependentSet):
    def __init__(self, places):
        super().__init__()
        self.places = places

    def circuit(self, element):
        others = [element ^ 1] if element ^ 1 in self.members else []
        return others if len(others) >= (self.places if element < 2 else 1) else None


METHODS = {"network_form": Rooms.network, "graphic_form": Rooms.graph, "independent_set": Rooms.occupants}
ORACLES = {"_rank": Rooms.count_rooms, "_is_independent": lambda self, chosen: self.count_rooms(chosen) == len(chosen)}


def rooms(method, size, places=1, oracle="_rank"):
    return type("Mine", (Rooms,), {oracle: ORACLES[oracle]} | ({method: METHODS[method]} if method else {}))(
        size, places
    )


def wishes(agents):
    """The first two want the two elements of room 0."""
    return {0: [0], 1: [1]} | {agent: [2 * agent, 2 * agent + 1] for agent in range(2, agents)}


def unexamined(matroid):
    """The check before a solve only samples, so each later check is tested without it."""
    matroid._is_spot_checked = True
    return matroid


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("agents", [5, 700])
@pytest.mark.parametrize(("places", "blame"), [(2, r"\{0, 1\} independent"), (0, r"\{[01]\} dependent")])
def test_a_wrong_method_is_named_with_a_small_set(method, oracle, agents, places, blame):
    for prepare in unexamined, lambda matroid: matroid:
        with pytest.raises(mp.PluginError, match=f"Mine.{method} is wrong: it makes {blame}, but by {oracle} "):
            mp.solve(mp.common_base(wishes(agents), prepare(rooms(method, agents, places, oracle)), optional=True))


WRAPPED = {
    "truncation": lambda inner: Truncation(inner, len(inner.ground)),
    "minors": lambda inner: Contraction(Restriction(inner, inner.ground), [2]),
    "sum": lambda inner: DirectSum(inner, Graphic({"x": [0, 1]})),
    "union": lambda inner: Union(inner, Uniform([4, 5], 1)),
    "duals": lambda inner: Dual(Dual(inner)),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("wrap", WRAPPED)
def test_operations_pass_the_check_on(method, wrap):
    right, wrong = (WRAPPED[wrap](unexamined(rooms(method, 600, places))) for places in (1, 2))
    assert mp.solve(mp.common_base(wishes(600), right, optional=True)).size == 599
    with pytest.raises(mp.PluginError, match=f"Mine.{method} is wrong"):
        mp.solve(mp.common_base(wishes(600), wrong, optional=True))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "call",
    [
        lambda problem: mp.solve(problem, seed=3),
        lambda problem: mp.solve(problem, largest=True),
        lambda problem: mp.verify(problem, {agent: options[0] for agent, options in wishes(12).items()}),
        lambda problem: list(mp.solutions(problem)),
        mp.closest,
        mp.lottery,
    ],
)
def test_no_call_answers_by_a_wrong_method(method, call):
    with pytest.raises(mp.PluginError, match=f"Mine.{method} is wrong"):
        call(mp.common_base(wishes(12), unexamined(rooms(method, 12, 2)), optional=True))


@pytest.mark.parametrize("method", METHODS)
def test_checks_ask_the_oracle(method, monkeypatch):
    crowded = dict.fromkeys(range(3), [0, 2, 4]) | {agent: [2 * agent] for agent in range(3, 30)}
    matroid = rooms(method, 30)
    found, none, infeasible = (
        mp.solve(mp.common_base(prefs, matroid, optional))
        for prefs, optional in [(wishes(30), True), (crowded, True), (wishes(30), False)]
    )
    checks = found.check, none.refutation.check, infeasible.refutation.check
    assert all(check() for check in checks)
    monkeypatch.setattr(
        type(matroid), "_rank", lambda _, chosen: min(len(chosen), 2) if len(chosen) < 25 else len(chosen) - 5
    )
    for check in checks:
        with pytest.raises(mp.PluginError, match=f"Mine.{method} is wrong"):
            check()


def test_a_wrong_circuit_is_blamed_on_its_method():
    class Careless(Occupants):
        def circuit(self, element):
            return self.members - {element ^ 1} if element ^ 1 in self.members else None

    matroid = type("Mine", (Rooms,), {"_rank": Rooms.count_rooms, "independent_set": lambda _: Careless(1)})(8)
    errors = Counter()
    for rng in map(random.Random, range(40)):
        problem = mp.common_base({agent: rng.sample(range(16), 3) for agent in range(7)}, matroid, optional=True)
        try:
            result = mp.solve(problem)
            assert result.check() or result.refutation.check()
        except mp.PluginError as error:
            errors[str(error).split(":")[0]] += 1
    assert errors["Mine.independent_set is wrong"] == errors.total() > 3


def test_a_subclass_that_redefines_a_built_in_is_not_trusted():
    class Short(Uniform):
        def _rank(self, elements):
            return min(len(elements), 1)

    class Renamed(Uniform):
        pass

    assert Renamed("xy", 2).trusted
    with pytest.raises(mp.PluginError, match="Short.independent_set is wrong"):
        mp.solve(mp.common_base({"ann": ["x"], "bob": ["y"]}, Short("xy", 2)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("wrap", [None, *WRAPPED])
@pytest.mark.slow
def test_a_right_method_needs_few_calls(method, wrap):
    matroid, rng = rooms(method, 4000), random.Random(0)
    prefs = {agent: rng.sample(range(4, 8000), 4) for agent in range(2000)}
    result = mp.solve(mp.common_base(prefs, WRAPPED[wrap](matroid) if wrap else matroid, optional=True))
    assert result.check() and matroid.calls < 40


def test_the_check_before_a_solve_does_not_grow_with_the_ground_set():
    matroid = rooms(None, 50_000)
    assert mp.solve(mp.common_base(wishes(4), matroid, optional=True)).check() and matroid.calls < 500


def test_a_slow_oracle_is_pointed_out_once(monkeypatch):
    ticks, matroid = count(), rooms(None, 30)
    monkeypatch.setattr(stopwatch, "perf_counter", lambda: matroid.calls / 100 + next(ticks) / 10**6)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert mp.solve(mp.common_base(wishes(30), matroid, optional=True)).check()
    assert len(caught) == 1 and re.search("oracle of your Mine.*independent_set.*network_form", str(caught[0].message))
    monkeypatch.setattr(stopwatch, "perf_counter", lambda: next(ticks) / 10**6)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert mp.solve(mp.common_base(wishes(30), rooms(None, 30), optional=True)).check()
