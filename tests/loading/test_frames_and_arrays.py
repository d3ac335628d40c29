"""Arrays, frames and Series where mappings are meant."""

import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import matroidpop as mp
from matroidpop.plugins.matroids import Linear

TIED = {"ann": [["x", "y"]], "bob": [["x", "y"]]}
LONG = {"agent": ["ann", "bob"], "option": ["x", "y"], "cost": [5, 5]}
GRID = pd.DataFrame({"y": [5, np.nan], "x": [0, 5]}, ["bob", "ann"])


@pytest.mark.parametrize(
    "table",
    [GRID, pd.DataFrame(LONG), pl.DataFrame(LONG), pa.table(LONG), {"ann": pd.Series({"x": 5})}],
    ids=["grid", "pandas", "polars", "pyarrow", "series"],
)
def test_costs_and_utilities_by_name(table):
    assert mp.solve(mp.house_allocation(TIED), costs=table).assignment == {"ann": "y", "bob": "x"}
    assert mp.solve(mp.house_allocation(TIED, utilities=table)).assignment == {"ann": "x", "bob": "y"}


@pytest.mark.parametrize("form", [np.array, pd.DataFrame, lambda rows: np.array(rows, float)])
@pytest.mark.parametrize("prefs", [np.array([[0, 1], [0, 1]]), {1: [[1, 0]], 0: [[1, 0]]}])
def test_costs_and_utilities_by_number(form, prefs):
    table = form([[0, 3], [1, 0]])
    assert mp.solve(mp.house_allocation(prefs), costs=table).assignment == {0: 0, 1: 1}
    assert mp.solve(mp.house_allocation(prefs, utilities=table)).assignment == {0: 1, 1: 0}


@pytest.mark.parametrize(
    ("prefs", "costs", "message"),
    [
        (TIED, np.zeros((2, 2), int), "numbered from 0"),
        (np.array([[0, 1]]), np.zeros((2, 2), int), "1 row"),
        (np.array([[0, 1]]), np.zeros((1, 1), int), "2 options"),
        (np.array([[0, 1]]), np.array([[0.5, 1]]), "whole number"),
        (np.array([[0, 1]]), np.array([["a", "b"]]), "whole numbers"),
        (np.array([[0, 1]]), np.array([1]), "expected a mapping"),
        (TIED, GRID.rename(index={"ann": "bob"}), "listed twice"),
        (TIED, GRID.rename(index={"ann": "cy"}), "no agent 'cy'"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(prefs, costs, message):
    with pytest.raises(mp.InputError, match=message):
        mp.solve(mp.house_allocation(prefs), costs=costs)


def test_a_series_is_a_mapping():
    prefs = pd.Series({"ann": ["x"], "bob": ["x"], "cy": ["x"]})
    problem = mp.house_allocation(prefs, pd.Series({"x": 2.0}), utilities=pd.Series({"ann": -1}))
    assert mp.solve(problem).assignment == {"ann": None, "bob": "x", "cy": "x"}
    assert mp.verify(problem, pd.Series({"ann": np.nan, "bob": "x", "cy": "x"})).holds
    assert mp.load(prefs, capacities=pd.Series({"x": 3})).to_dict()["capacities"] == {"x": 3}
    assert mp.solve(mp.two_sided(prefs, pd.Series({"x": list(prefs.index)}), capacities=pd.Series({"x": 2}))).size == 2
    with pytest.raises(mp.InputError, match="listed twice"):
        mp.house_allocation(prefs, pd.Series([1, 2], ["x", "x"]))


def test_frames_of_capacities_votes_and_vectors():
    places = pd.DataFrame({"option": ["x"], "capacity": [2]})
    assert mp.solve(mp.house_allocation({"ann": ["x"], "bob": ["x"]}, places)).size == 2
    votes = pd.DataFrame([[2, 0], [0, -2]], ["y", "x"], ["x", "y"])
    problem = mp.house_allocation({"ann": {"options": ["x", "y"], "margins": votes}})
    assert problem.to_dict()["agents"]["ann"]["margins"] == [[0, -2], [2, 0]]
    assert Linear(0, pd.DataFrame({"a": [1, 2], "b": [2, 4], "c": [0, 1]})).span("a") == {"a", "b"}


@pytest.mark.parametrize("make", ["import polars; make = polars.DataFrame", "from pyarrow import table as make"])
def test_polars_and_pyarrow_need_no_pandas(make):
    code = f"""
import sys
class NoPandas:
    def find_spec(self, name, *_):
        if name == "pandas":
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, NoPandas())
{make}
import matroidpop as mp
for columns in {{"choice 1": ["x", "y"], "choice 2": ["y", None]}}, {{"ranking": [["x", "y"], ["y"]]}}:
    print(mp.load(make({{"name": ["ann", "bob"]}} | columns)).to_dict()["agents"])
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["{'ann': ['x', 'y'], 'bob': ['y']}"] * 2, done.stderr
