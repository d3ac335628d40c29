import copy
import json
import random

import numpy as np
import pytest
from brute import Brute
from cases import MODELS, SETTINGS, document, market

import matroidpop as mp
from matroidpop.plugins.formats.json_files import dumps


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"agnets": {}}, "unknown key 'agnets'"),
        ({"format": 2}, "format 1"),
        ({"setting": "house"}, "unknown setting"),
        ({"agents": {"a": "xy"}}, r"agents\['a'\]: expected a list"),
        ({"agents": {"a": ["x", ["y", "x"]]}}, r"agents\['a'\]: the option 'x' is listed twice"),
        ({"agents": {"a": [["x", ["y"]]]}}, "expected a name"),
        ({"agents": {"a": [None]}}, "expected a name"),
        ({"agents": {"a": [[]]}}, "is empty"),
        ({"agents": {"a": {"rankings": [["x"], ["x"]]}}}, "aggregate, multilayer, uncertain"),
        ({"agents": {"a": {"rankings": [["x"]], "weight": 0}}}, "weight: must be at least 1"),
        ({"agents": {"a": {"rankings": [["x"]], "weight": 10**30}}}, "past the limit"),
        ({"agents": {"a": {"rankings": [["x"]], "weight": True}}}, "whole number"),
        ({"agents": {"a": {"options": ["x", "y"], "prefers": [["x", "y"], ["y", "x"]]}}}, "cycle"),
        ({"agents": {"a": {"options": ["x"], "prefers": [["x", "q"]]}}}, "'q' is not among"),
        ({"agents": {"a": {"options": ["x", "y"], "margins": [[0, 1], [1, 0]]}}}, "not skew-symmetric"),
        ({"agents": {"a": {"options": ["x", "y"], "margins": [[0, 1]]}}}, "2 rows of 2"),
        (
            {"agents": {n: {"options": [1, 2], "margins": [[0, 10**9], [-(10**9), 0]], "weight": 10**9} for n in "ab"}},
            "past the limit",
        ),
        (
            {"agents": {"a": {"rankings": [["x"]] * 2}, "b": {"rankings": [["x"]] * 3}}, "model": "aggregate"},
            "'a' has 2 rankings",
        ),
        ({"capacities": {"x": -1}}, r"capacities\['x'\]: must be at least 0"),
        ({"capacities": {"x": 1.5}}, "whole number"),
        ({"agents": {"a": [1]}, "capacities": {"1": 2}}, "as text"),
        (
            {"groups": {g: {"houses": list(h), "capacity": 1} for g, h in (("p", "xy"), ("q", "yz"))}},
            "'p' crosses the group 'q'",
        ),
        ({"model": "robust"}, "needs swaps"),
        ({"swaps": 1}, "only to model robust"),
        ({"model": "robust", "swaps": 1, "agents": {"a": {"options": [], "prefers": []}}}, "rankings only"),
        ({"agents": np.array([[0.5]])}, "integer array"),
        ({"agents": np.array([[0, 1], [2, 2]])}, r"agents\[1, 1\]: option 2 is listed twice"),
        ({"agents": np.array([[-1, 1]])}, "follows the padding"),
        ({"agents": np.array([[-2]])}, "-2 is no option"),
        ({"agents": np.array([[10**12]])}, "past the limit"),
        ({"agents": np.broadcast_to(0, (10**6, 10**6))}, "past the limit"),
        ({"agents": np.array([[3]]), "capacities": np.array([1, 1])}, "has 2 entries"),
    ],
)
def test_bad_documents(changes, message):
    with pytest.raises(mp.InputError, match=message):
        mp.load({"agents": {"a": ["x"]}} | changes)


@pytest.mark.parametrize("agents", [{}, {"a": []}, np.zeros((0, 3), int), np.zeros((2, 0), int), np.full((2, 2), -1)])
@pytest.mark.parametrize("build", [mp.house_allocation, mp.assignment, mp.branching])
def test_nothing_to_allocate_is_valid(build, agents):
    problem = build(agents)
    result = mp.solve(problem, largest=True, seed=1)
    assert result.check() and result.size == 0 and len(result.assignment) == len(agents)
    assert mp.verify(problem, result.assignment).holds and mp.closest(problem).margin == 0
    assert mp.lottery(problem).check() and list(mp.solutions(problem)) == [result.assignment]


def test_labels_may_be_any_hashable():
    result = mp.solve(mp.house_allocation({("a", 1): [("x", 1), {2, 3}], 7: [("x", 1)]}, {("x", 1): 1}), largest=True)
    assert result.assignment[7] == ("x", 1) and result.assignment["a", 1] in (2, 3) and result.choices is None
    assert json.loads(json.dumps(result.to_dict()))["assignment"]["7"] == "('x', 1)"


@pytest.mark.parametrize("dtype", [np.int8, np.int32, np.int64])
def test_arrays_mean_the_same_as_mappings(dtype):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        lists = np.argsort(rng.random((3, 4, 4)), axis=2).astype(dtype)
        lists[np.arange(4) >= rng.integers(1, 6, (3, 4, 1))] = -1
        agents = {a: {"rankings": [[o for o in row if o >= 0] for row in lists[:, a].tolist()]} for a in range(4)}
        model = ["aggregate", "multilayer", "uncertain"][seed % 3]
        problem = mp.house_allocation(lists, np.array([1, 2, 0, 1]), model=model)
        brute = Brute({"agents": agents, "capacities": {1: 2, 2: 0}, "model": model})
        assert sorted(map(repr, mp.solutions(problem))) == sorted(map(repr, brute.popular))


def test_uneven_rankings_warn():
    with pytest.warns(mp.InputWarning, match="tied last"):
        mp.house_allocation({"a": {"rankings": [["x", "y"], ["y"]]}}, model="aggregate")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_problems_survive_being_written(model, file):
    cases = [document(seed, setting, model) for setting in SETTINGS for seed in range(10)]
    for case in *cases, market(1, model, "dominant"):
        problem = mp.load(case)
        again = mp.load(file("problem.json", dumps(problem)))
        assert dumps(again) == dumps(problem) and mp.solve(again).status == mp.solve(problem).status


def test_bad_solutions():
    problem = mp.house_allocation({"a": ["x"], "b": ["x", "y"]}, groups={"g": {"houses": ["x", "y"], "capacity": 1}})
    for assignment, message in [
        ({"a": "x", "b": "x"}, "'x' has 2 agents but a capacity of 1"),
        ({"a": "x", "b": "y"}, "the group 'g' has 2 agents"),
        ({"a": "y", "b": None}, "'y' is not an option of agent 'a'"),
        ({"c": "x"}, "no agent 'c'"),
        (["x", None], "expected a mapping"),
    ]:
        with pytest.raises(mp.InputError, match=message):
            mp.verify(problem, assignment)
    with pytest.raises(mp.InputError, match="places as many as can be"):
        mp.verify(mp.assignment({"a": ["x"]}), {"a": None})


def test_bad_choices():
    problem = mp.house_allocation({"a": ["x"], "b": ["y"]})
    for options, message in [
        ({"require": [("a", "y")]}, "does not accept"),
        ({"forbid": [("a", "q")]}, "no option 'q'"),
        ({"require": ("a", "x")}, "pairs"),
        ({"costs": {"a": {"x": 0.5}}}, "whole number"),
        ({"engine": "graphic"}, "does not apply"),
        ({"seed": -1}, "seed"),
        ({"time_limit": float("nan")}, "time_limit"),
    ]:
        with pytest.raises(mp.InputError, match=message):
            mp.solve(problem, **options)


JUNK = [None, True, -1, 0.5, 10**40, "", "x", [], [[]], [[[]]], {}, {"x": {}}, [None], [{}], {"type": []}]


@pytest.mark.slow
def test_no_damaged_document_escapes_as_another_error(file):
    refused = 0
    for seed in range(2500):
        rng = random.Random(seed)
        case = (
            market(seed, "robust", "popular")
            if seed % 9 == 0
            else document(seed, rng.choice(SETTINGS), rng.choice(MODELS))
        )
        holder = case = copy.deepcopy(case)
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.8):
                break
            holder = holder[key]
        holder[key] = rng.choice(JUNK)
        try:
            mp.solve(
                mp.load(file("case.json", case), **rng.choice([{}, {"top": 1}, {"capacity": 2}]))
                if seed % 2
                else mp.load(case)
            )
        except mp.InputError:
            refused += 1
    assert refused > 1500
