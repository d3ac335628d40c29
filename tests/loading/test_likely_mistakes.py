"""Input that is legal but seldom means what it says."""

import warnings

import networkx as nx
import numpy as np
import pytest

import matroidpop as mp
from matroidpop.experiments import generate


def test_a_no_is_true_with_a_warning():
    crowded = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
    for answer in mp.solve(crowded), mp.verify(crowded, dict(zip("abc", "xyz"))):
        with pytest.warns(mp.InputWarning, match="counts as true"):
            assert answer
    easy = mp.house_allocation({"a": ["x"]})
    assert mp.solve(easy) and mp.verify(easy, {"a": "x"}) and mp.lottery(easy)  # a warning here is an error


@pytest.mark.parametrize("unsigned", [np.uint8, np.uint16])
def test_padding_in_an_unsigned_array(unsigned):
    with pytest.warns(mp.InputWarning, match="padding -1"):
        mp.house_allocation(np.array([[0, 1], [1, -1]]).astype(unsigned))


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_subclasses_of_arrays():
    lists = np.array([[0, 1], [1, -1]])
    for kind in np.matrix, np.ma.masked_array:
        assert mp.solve(mp.house_allocation(kind(lists))).choices.tolist() == [0, 1]
    with pytest.raises(mp.InputError, match="masked"):
        mp.house_allocation(np.ma.masked_equal(lists, 0))


@pytest.mark.parametrize(("low", "high"), [(np.uint8(0), np.uint8(200)), (np.int8(-128), np.int8(1))])
def test_weights_of_a_narrow_type(low, high):
    graph = nx.DiGraph([("a", "r", {"w": low}), ("a", "b", {"w": high}), ("b", "r", {"w": low})])
    assert mp.solve(mp.arborescence(graph, "r", rank="w", better="higher")).assignment["a"] == "b"


def test_a_generator_of_many_graphs():
    with pytest.raises(mp.InputError, match="not a single graph"):
        generate("graph", family="nonisomorphic_trees", agents=4)


def test_weighted_edges_are_not_ballots(file):
    with pytest.raises(mp.InputError, match="weighted edges"):
        mp.load(file("kidneys.wmd", "# NUMBER ALTERNATIVES: 2\n1,2,1.0\n2,1,1.0\n"))
    assert mp.load(file("e.csv", "agent,option,score\na,x,1\na,y,2\nb,x,1\n")).to_dict()["agents"]["a"] == ["y", "x"]


def test_names_that_are_nearly_one():
    with pytest.warns(mp.InputWarning, match="'X' for 'x'"):
        mp.house_allocation({"a": ["x"]}, capacities={"X": 2})
    with pytest.warns(mp.InputWarning, match="'Lab 1' for 'lab1'"):
        mp.house_allocation({"a": ["lab1"]}, groups={"g": {"houses": ["Lab 1"], "capacity": 0}})
    with pytest.warns(mp.InputWarning, match="options 1 and '1'"):
        mp.house_allocation({"a": [1, "1"]})
    with pytest.warns(mp.InputWarning, match="agents 1 and '1'"):
        mp.house_allocation({1: ["x"], "1": ["x"]})
    with warnings.catch_warnings(action="error"):
        mp.house_allocation({"a": ["x", "X", 1, "2"]}, capacities={"X": 2, "idle": 1})


@pytest.mark.parametrize("rank", [1, 2])
def test_a_rank_above_the_agents_is_noted(cli, file, rank):
    matroid = {"type": "uniform", "elements": ["x", "y"], "rank": rank}
    done = cli("solve", file("p.json", {"setting": "common-base", "matroid": matroid, "agents": {"a": ["x"]}}))
    assert done.status == 0 and ("no base" in done.err) == (rank == 2)


def test_missing_values_of_pandas():
    from pandas import NA

    for keys in [
        {"agents": {"a": [NA]}},
        {"agents": {"a": ["x", ["y", NA]]}},
        {"agents": {NA: ["x"]}},
        {"agents": {"a": NA}},
        {"agents": {"a": {"rankings": [["x"]], "weight": NA}}},
        {"capacities": {NA: 1}},
        {"capacities": {"x": NA}},
        {"setting": "arborescence", "root": NA},
    ]:
        with pytest.raises(mp.InputError, match="<NA>"):
            mp.load({"agents": {"a": ["x"]}} | keys)


def test_functions_of_the_wrong_arguments():
    with pytest.raises(mp.InputError, match="function of two options"):
        mp.house_allocation({"a": {"options": ["x", "y"], "vote": lambda option: 1}})
    with pytest.raises(mp.InputError, match="function of one set"):
        mp.Matroid.from_rank("xy", lambda: 1)


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        ("complete_graph", [20_000]),
        ("hypercube_graph", [100]),
        ("hypercube_graph", [10**7]),
        ("balanced_tree", [9, 9]),
        ("kneser_graph", [60, 20]),
        ("grid_graph", [[999, 999, 999]]),
        ("path_graph", [10**9]),
        ("gnp_random_graph", [10**6, 1e-6]),
    ],
)
def test_a_huge_graph_is_refused(family, arguments):
    with pytest.raises(mp.InputError, match="past the limit"):
        generate("graph", family=family, arguments=arguments)


def test_an_array_costs_by_its_entries():
    far, lists = 49_999_999, np.array([[49_999_999, 7], [49_999_999, -1]])
    problem = mp.house_allocation(lists, capacities={7: 1, 123_456: 4})
    assert list(problem.preferences.options) == [7, 123_456, far]
    result = mp.solve(problem, largest=True, forbid=[(0, 5)], costs={0: {6: 1}})
    assert result.choices.tolist() == [7, far] and result.assignment == {0: 7, 1: far}
    assert mp.check(problem, result.to_dict()) and mp.verify(problem, result.choices).holds
    assert mp.verify(problem, [-1, far]).margin == 1
    with pytest.raises(mp.InputError, match="5 is not an option of agent 0"):
        mp.verify(problem, [5, far])
    forest = mp.arborescence(np.array([[1, far], [far, -1]]), root=far)
    common = mp.common_base(lists, {"type": "uniform", "elements": [7, far], "rank": 2})
    for other, choices in (forest, [1, far]), (common, [7, far]):
        assert len(other.preferences.options) <= 3 and mp.solve(other).choices.tolist() == choices


def test_a_tuple_that_holds_options_may_be_meant_as_a_tie():
    with pytest.warns(mp.InputWarning, match=r"\('x', 'y'\); write a tie as a list"):
        mp.house_allocation({"a": [("x", "y"), "z"], "b": ["x", "y"]})
    with pytest.raises(mp.InputError, match="write a tie as a list"):
        mp.common_base({"a": [("x", "y")]}, {"type": "uniform", "elements": ["x", "y"], "rank": 1})
    with warnings.catch_warnings(action="error"):
        mp.house_allocation({"a": [("x", 1), ("y", 2)]})
        mp.house_allocation({"a": [("x", "y"), "x"]}, {("x", "y"): 2})
        mp.common_base({"a": [("x", "y"), "x"]}, {"type": "uniform", "elements": ["x", ("x", "y")], "rank": 1})


def test_unlisted_houses_with_utilities_obey_the_limit_on_pairs():
    with pytest.raises(mp.InputError, match="with utilities .* the agents times the houses"):
        mp.solve(mp.house_allocation(np.arange(10_000)[:, None], unlisted="last", utilities={0: {1: 1}}))
