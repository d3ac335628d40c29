"""Minimums, quotas and fixed places from tables, and what is said of them."""

import json

import numpy as np
import openpyxl
import pytest

import matroidpop as mp
from matroidpop.base import limits
from matroidpop.hookspecs import Setting
from matroidpop.plugins.house_allocation.setting import house_allocation

WISHES = "name,Year,choice 1,choice 2\nann,1,x,y\nbob,1,x,z\ncy,2,X,y\ndee,,y,\n"


@pytest.fixture
def load(file):
    def read(wishes=WISHES, **options):
        tables = {key: file(f"{key}.csv", own) for key, own in options.items() if isinstance(own, str) and "\n" in own}
        return mp.load(file("wishes.csv", wishes), **options | tables).to_dict()

    return read


@pytest.mark.parametrize(
    "table",
    [
        "option,min,max\nx,1,3\ny,,2\nz,0,1\n",
        "Max. students;Seminar;Min. students\n3;x;1\n2;y;\n1;z;0\n",
        "option,min,max\n,(people),(people)\nx,1,3\ny,,2\nz,0,1\n",
        "course,upper quota,lower quota\nx,3,1\ny,2,-\nz,1,0\n",
        "project,minimum group size,maximum group size\nx,1,3\ny,,2\nz,0,1\n",
    ],
)
def test_a_column_of_minimums(load, table):
    document = load(capacities=table, minimum=2)
    assert (document["minimums"], document["capacities"]) == ({"x": 1, "y": 2, "z": 0}, {"x": 3, "y": 2, "z": 1})


def test_groups_with_either_bound(load):
    groups = load(groups="group,min,max,options\ng,1,,x;y\nh,,2,z\n")["groups"]
    assert groups == {"g": {"houses": ["x", "y"], "minimum": 1}, "h": {"houses": ["z"], "capacity": 2}}
    assert load(groups="group,minimum,options\ng,2,x;y\n")["groups"]["g"] == {"houses": ["x", "y"], "minimum": 2}


@pytest.mark.parametrize(
    "wishes",
    [
        WISHES,
        "name,x,Year,y,z\nann,1,1,2,\nbob,1,1,,2\ncy,1,2,2,\ndee,,,1,\n",
        "name,option,rank,Year\nann,x,1,1\nann,y,2,\nbob,x,1,1\nbob,z,2,1\ncy,x,1,2.0\ncy,y,2,2\ndee,y,1,\n",
    ],
)
def test_categories_in_every_layout(load, wishes):
    quotas = "max,year,project,min\n1,*,*,\n2,1,Y,\n,2,x,1\n"
    document = load(wishes, category_column="year", quotas=quotas, better="lower")
    assert document["agents"] == {"ann": ["x", "y"], "bob": ["x", "z"], "cy": ["x", "y"], "dee": ["y"]}
    assert len(document["groups"]) == 6
    assert document["groups"]["1 in x"] == {"houses": ["x"], "agents": ["ann", "bob"], "capacity": 1}
    assert document["groups"]["1 in y"]["capacity"] == 2
    assert document["groups"]["2 in x"] == {"houses": ["x"], "agents": ["cy"], "minimum": 1}


@pytest.mark.parametrize("table", ["Ann,Z\n", "project,student\nz,ann\n,bob\n", "agent,option,rank\nann,z,\nbob,,\n"])
def test_fixed_places(load, table):
    document = load(fixed=table, fix=["cy=y"])
    assert document["fixed"] == {"ann": "z", "cy": "y"} and document["agents"]["ann"] == ["x", "y"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacities": "option,min,max\nx,one,2\ny,0,1\nz,0,1\n"}, "row 2, column 2 .*whole number"),
        ({"capacities": "option,min,least,max\nx,1,1,2\ny,0,0,1\nz,0,0,1\n"}, "minimums could be in"),
        ({"fixed": "agent,option\nanne,x\n"}, "no agent 'anne' .did you mean 'ann'"),
        ({"fixed": "agent,option\nann,w\n"}, "no option 'w'"),
        ({"fixed": "agent,option\nann,x\n", "fix": ["ann=y"]}, "already fixed in 'x'"),
        ({"fix": ["ann"]}, "AGENT=OPTION"),
        ({"category_column": "Year"}, "go together"),
        ({"category_column": "Dept", "quotas": "option,category,max\nx,1,1\n"}, "no column 'Dept'"),
        ({"category_column": "Year", "quotas": "option,category,max\nx,first,1\n"}, "row 2: .*no category 'first'"),
        ({"category_column": "Year", "quotas": "option,category,max\nw,1,1\n"}, "row 2: .*no option 'w'"),
        ({"category_column": "Year", "quotas": "option,category,n\nx,1,1\n"}, "minimum or maximum"),
        ({"category_column": "Year", "quotas": "option,category,max\nx,*,1\n*,1,2\n"}, "also has a quota"),
        ({"minimum": -1}, "at least 0"),
        ({"minimum": 1, "setting": "branching"}, "minimums: does not apply"),
        ({"unlisted": "first"}, "expected 'last'"),
    ],
)
def test_refusals(load, options, message):
    with pytest.raises(mp.InputError, match=message):
        load(**options)


def test_crossing_groups_are_refused_by_name():
    prefs, one = dict.fromkeys("abc", ["x", "y"]), {"houses": ["x"], "capacity": 1}
    with pytest.raises(mp.InputError, match="'young' crosses the group 'local'"):
        mp.house_allocation(
            prefs, groups={"young": one | {"agents": ["a", "b"]}, "local": one | {"agents": ["b", "c"]}}
        )
    with pytest.raises(mp.InputError, match="'x' crosses the group 'young'|'young' crosses '[xy]'"):
        mp.house_allocation(prefs, groups={"young": {"houses": ["x", "y"], "agents": ["a"], "capacity": 1}})


@pytest.mark.parametrize(
    ("keys", "words", "options"),
    [
        ({"minimums": {"x": 1, "y": 2, "z": 1}}, "lack 1 willing agent: 'y' (minimum 2, willing 2)", ("y", "z")),
        ({"minimums": {"z": 3}}, "lacks 2 willing agents: 'z' (minimum 3, willing 1)", ("z",)),
        ({"minimums": {"x": 4}}, "'x' has a minimum of 4 but 3 places", ("x",)),
        ({"fixed": dict.fromkeys("abcd", "z")}, "'z' has 4 fixed agents but 3 places", ("z",)),
        ({"minimums": 2, "unlisted": "last"}, "lack 2 willing agents", ("x", "y", "z")),
    ],
)
def test_infeasible_says_who_lacks_how_many(keys, words, options):
    result = mp.solve(mp.house_allocation({"a": ["x"], "b": ["x"], "c": ["y"], "d": ["y", "z"]}, 3, **keys))
    assert words in result.reason.text and result.reason.options == options and result.refutation.check()


def test_a_minimum_without_agents():
    problem = mp.house_allocation({}, minimums={"x": 1})
    assert (result := mp.solve(problem)).status == "infeasible" and result.refutation.check()
    assert not list(mp.solutions(problem))


def test_the_outputs_show_minimums_and_unlisted_places(cli, file, tmp_path):
    arguments = file("w.csv", WISHES), "--capacities", file("c.csv", "option,min,max\nx,0,1\ny,0,1\nz,0,1\n<w>,1,1\n")
    arguments += "--unlisted", "last", "--fix", "dee=x"
    done = cli("solve", *arguments, "-o", tmp_path / "a.xlsx")
    assert "not on their list  2" in done.out and "just met in: <w>" in done.out
    assert list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Quotas"].values)[1] == ("<w>", "option", 1, 1, 1)
    assert cli("verify", *arguments, "--solution", tmp_path / "a.xlsx").status == 0
    cli("solve", *arguments, "-o", tmp_path / "a.html")
    assert "<td>&lt;w&gt;</td><td>option</td><td>1</td><td>1</td>" in (tmp_path / "a.html").read_text()
    stored = file("p.json", cli("convert", *arguments).out)
    assert cli("solve", stored, "--json").json() == cli("solve", *arguments, "--json").json()


def test_require_is_told_from_fix(cli, file):
    problem = file("p.json", {"agents": {"a": ["x", "y"], "b": ["y"]}})
    hint = cli("solve", problem, "--require", "a=y").out
    assert f"solve {problem} --fix a=y" in hint and f"closest {problem} --require a=y" in hint and "lottery" not in hint
    assert cli("solve", problem, "--fix", "a=y", "--json").json()["assignment"] == {"a": "y", "b": None}
    closest = cli("closest", problem, "--require", "a=y", "--json").json()
    assert (closest["assignment"]["a"], closest["margin"]) == ("y", 2)
    assert cli("closest", problem, "--require", "a=y", "--require", "b=y").status == 1


def test_what_a_large_unlisted_problem_refuses(monkeypatch):
    monkeypatch.setattr(limits, "UNLISTED", 3)
    lists = np.array([[0], [0]])
    problem = mp.house_allocation(lists, minimums={1: 1}, unlisted="last")
    stored = json.loads(json.dumps(mp.solve(problem).to_dict()))
    assert sorted(stored["choices"]) == [0, 1] and mp.check(problem, stored)
    assert not mp.check(problem, stored | {"choices": None, "assignment": {"0": 0, "1": 0}})
    for call in (
        lambda: mp.solve(problem, forbid=[(0, 1)]),
        lambda: mp.solve(problem, costs={0: {1: 5}}),
        lambda: mp.closest(problem, forbid=[(0, 0)]),
        lambda: mp.solutions(problem),
        lambda: mp.lottery(problem),
        lambda: mp.house_allocation(lists, {1: 1}, model="robust", swaps=1, unlisted="last"),
    ):
        with pytest.raises(mp.InputError, match="agents times the houses: 4 is past the limit"):
            call()


def test_swaps_reach_unlisted_houses_in_the_reduction():
    robust = mp.house_allocation({"a": ["x"]}, {"y": 1}, model="robust", swaps=1, unlisted="last")
    assert mp.solve(robust).status == mp.solve(mp.robust_to_uncertain(robust)).status == "none"


def test_a_plugins_setting_without_minimums_still_takes_the_table(load, plugins):
    class Plugin:
        @mp.hookimpl
        def matroidpop_settings(self):
            yield Setting("rooms", house_allocation, ("capacities",))

    plugins.add(Plugin(), "rooms")
    with pytest.warns(mp.InputWarning, match="minimums are not used"):
        assert "minimums" not in load(setting="rooms", capacities="option,min,max\nx,1,3\ny,0,2\nz,0,1\n")


@pytest.mark.parametrize("house", ["N/A", "-", "na", "#N/A"])
def test_a_house_or_a_category_that_looks_like_no_answer(file, house):
    problem = file("p.json", {"agents": {"a": ["x"], "b": ["x"]}, "capacities": {"x": 1, house: 1}})
    fixed = file("fixed.csv", f"agent,option\na,{house}\nb,n.a.\n")
    assert mp.load(problem, fixed=fixed).to_dict()["fixed"] == {"a": house}
    wishes = file("p.csv", f"agent,region,choice 1\na,{house},x\nb,EU,x\nc,n.a.,x\n")
    quotas = file("q.csv", f"option,category,maximum\nx,{house},0\nx,EU,1\n")
    assert mp.load(wishes, category_column="region", quotas=quotas).to_dict()["groups"][f"{house} in x"]["agents"] == [
        "a"
    ]


@pytest.mark.parametrize(("bounds", "status"), [("0,1", "found"), ("1,1", "infeasible")])
def test_a_wildcard_makes_only_the_quotas_that_matter(file, bounds, status):
    rows = "".join(f"a{n},c{n // 2},h{n // 2},h{(n + 7) % 200}\n" for n in range(400))
    wishes, quotas = file("p.csv", "agent,kind,choice 1,choice 2\n" + rows), f"option,category,min,max\n*,*,{bounds}\n"
    problem = mp.load(wishes, capacity=400, category_column="kind", quotas=file("q.csv", quotas))
    assert len(problem.to_dict()["groups"]) <= 600 and (result := mp.solve(problem)).status == status
    placed = [(int(agent[1:]) // 2, house) for agent, house in result.pairs or ()]
    assert len(set(placed)) == len(placed)
