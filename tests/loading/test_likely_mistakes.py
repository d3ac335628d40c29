"""Input that is legal but seldom means what it says."""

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
