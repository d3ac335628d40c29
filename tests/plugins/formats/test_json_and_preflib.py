import pytest

import matroidpop as mp

HEADER = "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n" + "".join(
    f"# ALTERNATIVE NAME {i}: {n}\n" for i, n in enumerate("xyz", 1)
)
CATEGORIES = "".join(f"# CATEGORY NAME {i}: {n}\n" for i, n in enumerate(["yes", "maybe", "no", "conflict"], 1))


def agents(path, **options):
    return mp.load(path, **options).to_dict()["agents"]


def test_both_preflib_formats(file):
    expected = {"1": [["x", "y"], "z"], "2": [["x", "y"], "z"], "3": ["z"]}
    assert agents(file("a.toi", HEADER + "2: {1, 2},3\n1: 3\n")) == expected
    assert agents(file("b.toi", "3\n0,x \n1,y\n2,z\n3,3,1\n2,{0,1},{},2,\n1,2\n")) == expected
    assert agents(file("a.toi", HEADER + "2: {1, 2},3\n1: 3\n"), top=1)["1"] == [["x", "y"]]


def test_categories_count_for_top_even_when_empty(file):
    path = file("a.cat", HEADER + CATEGORIES + "3: {},1,2,3\n")
    assert agents(path)["1"] == ["x", "y"] and agents(path, top=2)["1"] == ["x"] and agents(path, top=1)["1"] == []


def test_a_dat_names_projects_and_not_ids(file):
    path = file("a.soi", HEADER.replace(": x", ": Project 0").replace(": y", ": Project 1") + "3: 1,2\n")
    groups = mp.load(path, groups=file("a.dat", "Supervisor,Capacity,Projects\nS,0,0\nT,1,1\n")).to_dict()["groups"]
    assert groups == {"S": {"houses": ["Project 0"], "capacity": 0}, "T": {"houses": ["Project 1"], "capacity": 1}}


def test_numbers_in_json_are_names(file):
    problem = mp.load(file("a.json", {"agents": {"a": [1], "b": [1]}, "capacities": {"1": 2.0}}))
    assert mp.solve(problem).assignment == {"a": "1", "b": "1"}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.soi", HEADER + "2: 1\n", "cut short"),
        ("a.soi", HEADER + "3: 1,", "line 6.*cut short"),
        ("a.soi", HEADER[:70], "cut short"),
        ("a.soi", "3\n1,x\n2,y\n3,z\n3,3,3\n1,1\n", "cut short"),
        ("a.soc", HEADER + "3: 1,2\n", "ranks all 3"),
        ("a.soi", HEADER + "3: 1,4\n", "line 6: alternative 4 is not in the header"),
        ("a.soi", HEADER + "3: 1,1\n", "listed twice"),
        ("a.soi", HEADER + "1000000000000: 1\n", "line 6: voters: .* past the limit"),
        ("a.json", '{"agents": {"a": [], "a": []}}', "agents: 'a' appears twice"),
        ("a.json", '{"agents": {"a": ["x", "x"]}}', "a.json: agents.*listed twice"),
        ("a.json", '{"agents": {"a": ["x"', "line 1, column 22.*cut short"),
        ("a.json", '{"agents": {"a": [1.5]}}', "expected a name"),
        ("a.json", '{"agents": {"\\ud800": []}}', "surrogate"),
        ("a.json", "[" * 100_000, "depth of nesting"),
        ("a.json", "[]", "expected a mapping"),
        ("a.csv", "", "empty"),
        ("a.csv", 'name,choice 1\nann,"x\nbob,y\n', "never closed"),
        ("a.xlsx", "name,choice 1\n", "not a workbook"),
    ],
)
def test_bad_files(cli, file, name, content, message):
    with pytest.raises(mp.InputError, match=message):
        mp.load(file(name, content))
    done = cli("solve", file(name, content))
    assert done.status == 2 and not done.out and done.err.splitlines()[-1].startswith("error: ")
