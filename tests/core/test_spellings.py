"""An undirected edge is one element, from whichever end it is written."""

import json
import random

import networkx as nx
import pytest

import matroidpop as mp
from matroidpop.plugins.matroids import (
    Contraction,
    DirectSum,
    Dual,
    Graphic,
    Restriction,
    Sparsity,
    Truncation,
    Uniform,
    Union,
)

K4 = nx.complete_graph(4)
BACKWARDS = nx.complete_graph([3, 2, 1, 0])
MATROIDS = {
    "graphic": lambda: Graphic(K4),
    "sparsity": lambda: Sparsity(K4, 2, 3),
    "dual": lambda: Dual(Graphic(K4)),
    "minor": lambda: Truncation(Contraction(Restriction(Graphic(K4), BACKWARDS.edges), [(3, 2)]), 2),
    "union": lambda: Union(Restriction(Graphic(K4), [(0, 1), (1, 2), (0, 2)]), Graphic(BACKWARDS)),
}


def respelt(rng, edge):
    return edge[::-1] if rng.random() < 0.5 else edge


def unspelt(assignment):
    return {agent: edge and frozenset(edge) for agent, edge in assignment.items()}


@pytest.mark.parametrize("kind", MATROIDS)
def test_no_answer_depends_on_the_spelling(kind):
    for seed in range(15):
        rng, matroid = random.Random(seed), MATROIDS[kind]()
        lists = {agent: rng.sample(list(matroid.ground), 3) for agent in "abc"}
        numbers = {agent: {edge: rng.choice([0, 0, 1]) for edge in own} for agent, own in lists.items()}
        answers = []
        for spell in (lambda edge: edge), (lambda edge, rng=rng: respelt(rng, edge)):
            prefs = {agent: [[spell(own[0]), spell(own[1])], spell(own[2])] for agent, own in lists.items()}
            table = {agent: {spell(edge): n for edge, n in own.items()} for agent, own in numbers.items()}
            problem = mp.common_base(prefs, matroid, optional=True, utilities=table if seed % 2 else None)
            pairs = {"forbid": [("a", spell(lists["a"][0]))], "require": [("b", spell(lists["b"][1]))]}
            result = mp.solve(problem, costs=table, **pairs)
            stored = json.loads(json.dumps([problem.to_dict(), result.to_dict(proof=True)]))
            assert mp.check(problem, stored[1])
            assert mp.check(mp.load(stored[0]), stored[1])
            listed = list(map(unspelt, mp.solutions(problem, **pairs)))
            cost = None
            if result.status == "found":
                cost = sum(numbers[a].get(e, numbers[a].get(e[::-1])) for a, e in result.assignment.items() if e)
                assert unspelt(result.assignment) in listed
                assert mp.verify(problem, {a: e and spell(e) for a, e in result.assignment.items()}).holds
                assert mp.check_multichain(problem, result.assignment, result.certificate.multichain) or seed % 2
            answers.append((result.status, result.utility, cost, {frozenset(each.items()) for each in listed}))
        assert answers[0] == answers[1]


def test_a_forbidden_edge_is_forbidden_from_both_ends():
    problem = mp.common_base({"a": [(0, 1), (1, 2)], "b": [(1, 0), (2, 0)]}, Graphic(nx.complete_graph(3)))
    assert mp.solve(problem, forbid=[("a", (1, 0))]).assignment == {"a": (1, 2), "b": (1, 0)}


def test_the_toolbox_takes_either_spelling():
    forests, backwards = Graphic(K4), Graphic(BACKWARDS)
    assert forests.rank([(1, 0), (0, 1), (2, 1)]) == 2
    assert forests.span([(1, 0), (2, 1)]) == {(0, 1), (1, 2), (0, 2)}
    assert forests.greedy([(1, 0), (0, 1), (2, 1), (2, 0)]) == [(0, 1), (1, 2)]
    assert len(Union(forests, backwards).ground) == 6
    assert len(mp.intersection(forests, backwards)) == 3
    assert mp.weighted_intersection(Uniform(BACKWARDS.edges, 1), forests, {(1, 2): 5}) == {(2, 1)}
    assert Graphic(nx.MultiGraph([(0, 1), (0, 1)])).rank([(1, 0, 0), (1, 0, 1)]) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mp.common_base({"a": [(0, 1), (1, 0)]}, Graphic(K4)), "also listed"),
        (lambda: mp.common_base({"a": [(0, 1)]}, Graphic(K4), utilities={"a": {(0, 1): 1, (1, 0): 2}}), "also given"),
        (lambda: mp.solve(mp.common_base({"a": [(0, 1)]}, Graphic(K4)), costs={"a": {(0, 1): 1, (1, 0): 2}}), "also"),
        (lambda: mp.weighted_intersection(Graphic(K4), Graphic(K4), {(0, 1): 1, (1, 0): 2}), "twice"),
        (lambda: DirectSum(Graphic(K4), Graphic(BACKWARDS)), "in two of"),
        (lambda: Graphic(nx.DiGraph([(0, 1)])).rank([(1, 0)]), "not an element"),
    ],
)
def test_one_edge_twice_is_refused(call, message):
    with pytest.raises(mp.InputError, match=message):
        call()


def test_agents_who_spell_differently_are_treated_alike():
    problem = mp.common_base({"a": [(0, 1)], "b": [(1, 0)]}, Graphic(K4), optional=True)
    assert mp.lottery(problem, fair=True).chances["b"] == {(1, 0): 0.5, None: 0.5}
