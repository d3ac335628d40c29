"""Wherever a number is taken, any integer or rational will do. Very large ones are answered or refused."""

import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import matroidpop as mp
from matroidpop.experiments import generate, sweep
from matroidpop.plugins.matroids import Linear, Truncation, Uniform

LISTS = {"a": ["x", "y"], "b": ["x", "y"]}


class Index:
    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


def sage():
    return pytest.importorskip("sage.all__sagemath_modules")


def answers(whole, ratio):
    unsure = {
        "a": {"rankings": [["x", "y"], ["y", "x"]], "probabilities": [ratio(1, 3), ratio(2, 3)], "weight": whole(2)}
    }
    problem, doubtful = mp.house_allocation(LISTS, whole(1)), mp.house_allocation(unsure, model="uncertain")
    graph = nx.DiGraph([("a", "r", {"rank": whole(2)}), ("a", "b", {"rank": ratio(1, 2)}), ("b", "r", {"rank": 1})])
    pair = Uniform(["x", "y"], whole(1))
    spec = {"generator": "uniform", "trials": whole(1), "seed": whole(3), "parameters": {"agents": 3}}
    return [
        mp.solve(problem, costs={"a": {"x": whole(4)}}, seed=whole(3), time_limit=ratio(121, 2)).to_dict(),
        mp.closest(problem, whole(60), seed=whole(3)).to_dict(),
        mp.lottery(problem, seed=whole(3), fair=True).draw(whole(5)),
        mp.compare(problem, seed=whole(3)).to_dict(),
        list(mp.solutions(problem, seed=whole(3))),
        mp.probability(doubtful, {"a": "x"}, samples=whole(9), seed=whole(3)).to_dict(),
        mp.most_probable(doubtful, seed=whole(3)).to_dict(),
        mp.house_allocation(LISTS, model="robust", swaps=whole(1), minimums={"x": whole(1)}).to_dict(),
        mp.load({"agents": LISTS}, top=whole(1), capacity=whole(2)).to_dict(),
        mp.two_sided({"a": ["x"]}, {"x": ["a"]}, break_ties=whole(1), capacities=whole(2)).to_dict(),
        mp.arborescence(graph, "r").to_dict(),
        mp.solve(mp.arborescence(np.array([[1]]), whole(1))).choices.tolist(),
        generate("uniform", whole(1), agents=whole(4), ratio=ratio(3, 2), ties=ratio(1, 2)).to_dict(),
        sorted(mp.weighted_intersection(pair, pair, {"x": whole(1), "y": ratio(3, 2)})),
        Truncation(Linear(whole(3), {"x": [whole(1)], "y": [whole(3)]}), whole(1)).rank(),
        mp.check_axioms(Uniform(range(12), 2), whole(1)),
        [row["seed"] for row in sweep(spec | {"time_limit": ratio(121, 2)}, jobs=whole(1))],
    ]


@pytest.mark.parametrize(
    "numbers",
    [lambda: (Index, Fraction), lambda: (Fraction, Fraction), lambda: (sage().Integer, lambda p, q: sage().QQ(p) / q)],
    ids=["index", "fraction", "sage"],
)
def test_other_kinds_of_number_give_the_same_answers(numbers):
    assert json.dumps(answers(*numbers())) == json.dumps(answers(int, Fraction))


@pytest.mark.parametrize("large", [2**30, 2**31 - 1, 2**31, 10**30])
@pytest.mark.parametrize("setting", ["house-allocation", "assignment"])
def test_huge_minimums_are_infeasible(setting, large):
    for keys in {"groups": {"g": {"houses": ["x"], "minimum": large}}}, {"minimums": large}:
        problem = mp.load({"setting": setting, "agents": LISTS, "capacities": large} | keys)
        assert (result := mp.solve(problem)).status == "infeasible" and result.refutation.check() and result.reason.text
