"""What was read is shown, a pinned reading is tested too, and a reading is tried before it is offered."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from helpers import agents

import matroidpop as mp

TEAM = {"ida": ["Oak", "Elm"], "jon": ["Elm", "Ash"], "kim": ["Ash", "Oak"], "lou": ["Oak", "Ash"]}


@pytest.fixture
def table(file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda text, name="t.csv": file(name, text.replace("|", "\n") + "\n").name


def rows(form):
    return "|".join(form.format(name, *choices, n=7 * at + 3) for at, (name, choices) in enumerate(TEAM.items()))


def offers(cli, *arguments):
    """The agents that each offered reading gives. Every one of them must work."""
    refused, found = cli("inspect", *arguments), []
    assert refused.status == 2
    for flags in re.findall(r"^ +(--.*?)(?:   \(.*)?$", refused.err, re.M):
        done = cli("convert", *arguments, *shlex.split(flags), "-o", "p.json")
        assert done.status == 0, (flags, done.err)
        with open("p.json", encoding="utf-8") as stored:
            found.append(json.load(stored).get("agents"))
    return found


def test_the_first_row_is_shown_everywhere(cli, table, tmp_path):
    path, line = table("name,<b>,Elm,Ash|ida,1,2,2|jon,2,1,3"), "ida: <b> > Elm = Ash"
    solved = cli("solve", path, "--better", "lower", "-o", "r.html")
    assert line in solved.err and line in cli("inspect", path, "--better", "lower").out
    assert "ida: &lt;b&gt; &gt; Elm = Ash" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert cli("inspect", path, "--better", "lower", "--json").json()["files"][0]["first_row"] == line


def test_a_long_first_row_keeps_both_ends(table):
    path = table("name,choices|ida," + ";".join(f"o{n}" for n in range(500)) + ";\x1b14|jon,o2;o1")
    line = mp.load(path).accounts[0].first_row
    assert line.startswith("ida: o0 > o1") and line.endswith(r"o499 > \x1b14") and "(481 more)" in line


@pytest.mark.parametrize(
    ("form", "options"),
    [
        ("{},{},{},{n}", []),
        ("{},{n},{},{}", []),
        ("{},{},{n}.5,{}", []),
        ("{},{},{},{n}", ["--layout", "choices"]),
        ("done,{},{},{}", ["--agent-column", "2"]),
        ("x{n},{},{},{}", ["--agent-column", "2"]),
        ("done,{1},{2},{0}", ["--agent-column", "4"]),
        ("done,{},{},{}", []),
    ],
)
def test_a_column_that_is_no_choice_is_asked_about(cli, table, form, options):
    assert TEAM in offers(cli, table(rows(form)), *options)


def test_numbers_under_no_heading_do_not_continue_the_choices(cli, table):
    assert TEAM in offers(cli, table("name,choice 1,choice 2|" + rows("{},{},{},{n}")))


def test_a_choice_that_all_share_is_still_a_choice(table):
    assert agents(table("a,x,y,z|b,x,z,y|c,x,y,z"))["b"] == ["x", "z", "y"]


def test_a_pinned_reading_that_looks_wrong_is_obeyed_with_a_warning(cli, table):
    path, pins = table(rows("{},{},{},{n}")), ["--layout", "choices", "--agent-column", "1", "--columns"]
    wrong, right = (cli("inspect", path, *pins, columns) for columns in ("2-", "2-3"))
    assert wrong.status == 0 and "ida: Oak > Elm > 3" in wrong.out and "as the options say, but" in wrong.err
    assert right.status == 0 and "warning" not in right.err


def test_a_long_table_is_not_offered_as_numbered_rows(cli, table):
    features = "".join(f",f{letter}" for letter in "abcdefghijklmnopqrstuvwxy")
    pairs = [(name, tree, 9 - at) for name, trees in TEAM.items() for at, tree in enumerate(trees)]
    lines = [f"{name},{tree},{fit}" + f",{at % 3}" * 25 for at, (name, tree, fit) in enumerate(pairs)]
    for options in [], ["--columns", "3-6"]:
        found = offers(cli, table("|".join([f"Planter,Tree,fit{features}", *lines])), "--better", "higher", *options)
        assert (TEAM in found or options) and all(set(offered) == set(TEAM) for offered in found)


def test_a_reading_that_fails_gets_its_cause_and_no_options(cli, table):
    refused = cli("inspect", table("who,Oak,Elm,Oak|ida,3,1,7|jon,1,9,2|kim,4,4,1"), "--layout", "grid")
    assert "no reading of it works" in refused.err and "like column 2" in refused.err and "--layout" not in refused.err


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["[7, 12]", "[12]", "[]"], [["7", "12"], ["12"], []]),
        (["[7 12]", "[ 12 7]"], [["7", "12"], ["12", "7"]]),
        (["['a, b', \"c's\"]", "['c' , nan]"], [["a, b", "c's"], ["c"]]),
        (["[[a, b], c]", "[c, [b, a]]"], [[["a", "b"], "c"], ["c", ["b", "a"]]]),
        (["[a, b], c", "[b, c]"], [[["a", "b"], "c"], [["b", "c"]]]),
        (["(a; b)", "(b; a)"], [["a", "b"], ["b", "a"]]),
        (["[Yoga [am], (New) Art]", "[(New) Art]"], [["Yoga [am]", "(New) Art"], ["(New) Art"]]),
        (["[np.int64(4), np.int64(5)]", "[np.int64(5)]"], [["4", "5"], ["5"]]),
        (["Art (new, big); [am] Yoga", "[am] Yoga"], [["Art (new, big)", "[am] Yoga"], ["[am] Yoga"]]),
    ],
)
def test_lists_in_brackets(table, cells, expected):
    lines = [f'p{at},"{cell.replace(chr(34), 2 * chr(34))}"' for at, cell in enumerate(cells)]
    assert list(agents(table("|".join(["name,choices", *lines]))).values()) == expected


def test_brackets_without_a_header_and_in_names(cli, table):
    assert agents(table('ida,"[7, 12]"|jon,[9]|kim,"[3, 4]"')) == {"ida": ["7", "12"], "jon": ["9"], "kim": ["3", "4"]}
    assert agents(table('name,choice 1,choice 2|ida,"(0, 1)",[x]|jon,[x],"(2, 3)"'))["ida"] == ["(0, 1)", "[x]"]
    found = offers(cli, table('name,choices|ida,"{a,b}"|jon,"{b,c}"'))
    assert {"ida": [["a", "b"]], "jon": [["b", "c"]]} in found and {"ida": ["a", "b"], "jon": ["b", "c"]} in found


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("choice 1,choice 2|" + rows("{},{},{}"), {}),
        ("name,choice 1,choice 2|1,ida,Oak,Elm|2,jon,Elm,Ash|3,kim,Ash,Oak|4,lou,Oak,Ash", {}),
        ("Oak Elm Ash|ida 1 2 NA|jon NA 1 2|kim 2 NA 1|lou 1 NA 2", {"better": "lower"}),
        ("name,choice 1,choice 2;|" + rows("{},{},{};"), {}),
        ("name,choice 1,choice 2|" + rows("{},{},{};;"), {}),
        ("name;choice 1;choice 2,|" + rows("{};{};{},"), {}),
        ("name,choice 1|" + rows("{},{},{}"), {}),
        ("ResponseId,Status,Progress,choice 1,choice 2|" + rows("{},0,100,{},{}"), {}),
    ],
)
def test_headers_and_ends_of_rows(table, cli, text, options):
    problem = mp.load(path := table(text), **options)
    assert problem.to_dict()["agents"] == TEAM
    assert "ida: Oak > Elm" in cli("inspect", path, *problem.accounts[0].options).out


@pytest.mark.parametrize("below", ["?,?", ",", "name,year", "-,"])
def test_numbered_options_in_a_second_header_row(table, below):
    text = f"name,year,Rank the rooms,,|{below},11,12,21|ida,1,2,1,3|jon,2,1,3,2|kim,1,3,2,1"
    assert agents(table(text))["ida"] == ["12", "11", "21"]


@pytest.mark.parametrize(
    ("body", "first"),
    [
        ("a,0,1,2|b,2,1,0|c,1,0,2", ["0", "1", "2"]),
        ("a,1,0,|b,2,,|c,1,2,3", ["1", "0"]),
        ("a,1,2,0|b,2,0,0|c,1,2,3", ["1", "2"]),
        ("a,1,2,0|b,3,1,0|c,1,2,3", ["1", "2"]),
    ],
)
def test_zero_is_an_option_unless_it_pads_rows(table, body, first):
    with pytest.warns(mp.InputWarning, match="0 is read as"):
        assert agents(table(f"name,choice 1,choice 2,choice 3|{body}"))["a"] == first


@pytest.mark.parametrize(
    ("headings", "places"), [("max per project,capacity", 2), ("capacity,limit", 1), ("project capacity,capacity", 1)]
)
def test_the_plainest_heading_holds_the_capacities(table, headings, places):
    capacities = table(f"project,{headings}|Oak,1,2|Elm,1,2|Ash,1,2", "c.csv")
    assert (
        mp.load(table("name,choice 1,choice 2|" + rows("{},{},{}")), capacities=capacities).to_dict()["capacities"][
            "Oak"
        ]
        == places
    )


def test_a_market_with_its_own_capacities_and_options_per_file(cli, table):
    left = table(rows("{},2,{},{}"), "left.csv")
    right = table("tree,seats,ida,jon,kim,lou|Oak,3,9,,8,7|Elm,1,1,2,,|Ash,2,,5,5,6", "right.csv")
    keys = ["--setting", "two-sided", "--capacities", right, "--left-capacities", f"./{left}"]
    refused = cli("inspect", left, right, *keys)
    (flags,) = re.findall(r"^ +(--for right.csv .*--better higher)", refused.err, re.M)
    for own in (
        shlex.split(flags),
        ["--for", "2", "--better", "higher", "--columns", "3-", "--for", left, "--columns", "3-"],
    ):
        assert cli("convert", left, right, *keys, *own, "-o", "m.json").status == 0
        market = mp.load("m.json").to_dict()
        assert market["left"] == TEAM and market["right"]["Ash"] == ["lou", ["jon", "kim"]]
        assert market["capacities"] == {"Oak": 3, "Elm": 1, "Ash": 2} and set(market["left_capacities"].values()) == {2}
    frames = pd.read_csv(left, header=None), pd.read_csv(right)
    given = {"left_capacities": frames[0], "capacities": frames[1], "per_file": {2: {"better": "higher"}}}
    assert mp.load(list(frames), setting="two-sided", **given).to_dict() == market
    assert "none of the files" in cli("inspect", left, right, *keys, "--for", "other.csv").err


def test_a_suggested_command_keeps_the_options_of_each_file(cli, table):
    ranks, scores = (
        table("who,x,y,z|" + "|".join(f"{a},{row}" for a in "abc"), name)
        for row, name in [("1,2,3", "r.csv"), ("9,8,7", "s.csv")]
    )
    none = cli(
        "solve", ranks, scores, "--model", "aggregate", "--better", "lower", "--for", scores, "--better", "higher"
    )
    again = cli(*shlex.split(re.search(r"matroidpop (closest .*)", none.out + none.err)[1]))
    assert again.status == 0 and again.err.count("a: x > y > z") == 2


def test_a_fixed_agent_needs_no_row(table):
    path, fixed = table("name,choice 1,choice 2|" + rows("{},{},{}")), table("name,option|host 1,Oak|ida,Ash", "f.csv")
    with pytest.warns(mp.InputWarning, match="'host 1' .* no row"):
        problem = mp.load(path, fixed=fixed, capacity=2)
    assert problem.to_dict()["agents"] == TEAM | {"host 1": []} and mp.closest(problem).assignment["host 1"] == "Oak"


@pytest.mark.parametrize("labels", [range(101, 104), range(1, 4), range(30, 0, -10)], ids=str)
def test_a_frames_numbered_columns_are_headings(labels):
    frame = pd.DataFrame([[9, 1, 5], [4, 8, 2], [7, 3, 1]], columns=labels)
    assert agents(frame, better="higher")["1"] == [str(labels[at]) for at in (0, 2, 1)]


@pytest.mark.parametrize("kind", [list, tuple, lambda items: np.array(items, object)])
def test_lists_in_a_frame_stay_lists(kind):
    cells = [["a > b", np.array(["y", "z"]), np.nan], [{"z", "y"}, None, "c=d"], [("y", pd.NA), 3.0], []]
    frame = pd.DataFrame({"name": list("pqrs"), "choices": list(map(kind, cells)), pd.NA: [None] * 4})
    assert agents(frame) == {"p": ["a > b", ["y", "z"]], "q": [["y", "z"], "c=d"], "r": ["y", "3"], "s": []}


def test_sets_arrow_lists_and_deeper_nesting_in_a_frame():
    import pyarrow as pa

    nested = pd.Series([[["a", "b"], ["c"]], None, [["c", None]]], dtype=pd.ArrowDtype(pa.list_(pa.list_(pa.string()))))
    assert agents(pd.DataFrame({"name": list("pqr"), "picks": nested})) == {"p": [["a", "b"], "c"], "q": [], "r": ["c"]}
    assert agents(pd.DataFrame({"name": ["p", "q"], "picks": [{"b", "a"}, ["b"]]})) == {"p": [["a", "b"]], "q": ["b"]}
    with pytest.raises(mp.InputError, match="column 2: a list holds names, or ties"):
        agents(pd.DataFrame({"name": ["p"], "picks": [[[["a"]]]]}))
