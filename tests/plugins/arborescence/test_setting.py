import networkx as nx
import numpy as np
import pytest

import matroidpop as mp


def test_a_multigraph_comes_back_with_its_own_edges():
    graph = nx.MultiDiGraph()
    graph.add_edges_from(
        [("r", "a", "slow", {"w": 1}), ("r", "a", "fast", {"w": 5}), ("a", "b", 0, {"w": 9}), ("r", "b", 0, {"w": 2})]
    )
    before = nx.to_dict_of_dicts(graph.copy())
    tree = mp.solve(mp.arborescence(graph, "r", rank="w", better="higher", edges="to-child")).to_networkx()
    assert sorted(tree.edges(keys=True, data="w")) == [("a", "b", 0, 9), ("r", "a", "fast", 5)]
    assert nx.is_arborescence(tree) and nx.to_dict_of_dicts(graph) == before


def test_the_direction_of_an_attribute_is_never_guessed():
    graph = nx.DiGraph([("a", "b", {"weight": 1})])
    with pytest.raises(mp.InputError, match="rank= names the attribute"):
        mp.branching(graph)
    with pytest.raises(mp.InputError, match="'higher' or a 'lower'"):
        mp.branching(graph, rank="weight")


def test_infeasible_names_a_vertex():
    result = mp.solve(mp.arborescence({"a": ["r"], "b": ["c"], "c": ["b"]}, "r"))
    assert result.status == "infeasible" and "from 'b', 'c'" in result.reason.text


def test_an_arrays_root_may_be_any_number():
    assert mp.solve(mp.arborescence(np.array([[1, 2], [2, -1]]), 2)).choices.tolist() == [1, 2]
    assert mp.solve(mp.arborescence(np.array([[-1, -1], [2, 0], [0, -1]]), 0)).choices.tolist() == [-1, 2, 0]
    assert mp.solve(mp.load(mp.arborescence(np.array([[-1], [0]]), 0).to_dict())).assignment == {1: 0}
    with pytest.raises(mp.InputError, match="the root chooses none"):
        mp.arborescence(np.array([[1], [0]]), 0)


def test_bad_parents():
    with pytest.raises(mp.InputError, match="'rooot' is neither an agent nor the root"):
        mp.arborescence({"a": ["rooot"]}, "root")
    with pytest.raises(mp.InputError, match="also an agent"):
        mp.arborescence({"a": ["r"], "r": []}, "r")
    with pytest.raises(mp.InputError, match="form a cycle"):
        mp.verify(mp.branching({"a": ["b"], "b": ["a"]}), {"a": "b", "b": "a"})


def test_the_graph_on_which_networkx_finds_no_arborescence():
    problem = mp.arborescence({1: [2, 0], 2: [3, 1], 3: [2]}, 0)
    assert mp.verify(problem, {1: 0, 2: 1, 3: 2}).holds
