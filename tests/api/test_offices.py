"""Late changes and appeals, against brute force, and the files that an office sends out."""

import json
import random
import re

import cases
import numpy as np
import openpyxl
import pytest
from brute import Brute, size

import matroidpop as mp

LISTS = {"ann": ["x", "y"], "bob": ["x", "y"], "cy": ["z"]}
ODD = ["=1+1", "a & b", "<b>", "007", "Zoë", "x_y%", " pad", "-"]


def earlier_allocation(truth, seed):
    """It need not be a solution. It lacks a newcomer, and has an agent and an option that are gone."""
    rng = random.Random(seed)
    earlier = {
        agent: rng.choice([*voter.options, *voter.options, None, "gone"]) for agent, voter in truth.voters.items()
    }
    return dict(list(earlier.items())[seed % 2 :]) | {"left": "gone"}


def moved(earlier, solution):
    return {agent: (earlier[agent], now) for agent, now in solution.items() if earlier.get(agent) not in (None, now)}


def documents(setting, model, count):
    for seed in range(count):
        has_quotas = setting in ("house-allocation", "assignment") and seed % 3 == 2
        document = (cases.with_quotas if has_quotas else cases.document)(seed, setting, model)
        yield seed, mp.load(document), Brute(document)


@pytest.mark.filterwarnings("ignore::matroidpop.InputWarning")
@pytest.mark.parametrize("model", cases.MODELS)
@pytest.mark.parametrize("setting", cases.SETTINGS)
@pytest.mark.slow
def test_the_fewest_move(setting, model):
    for seed, problem, truth in documents(setting, model, 9):
        earlier, largest = earlier_allocation(truth, seed), seed % 4 < 2
        least = min(truth.margins, default=None)
        best = [solution for solution, margin in zip(truth.solutions, truth.margins) if margin == least]
        assert mp.solve(problem, largest, previous=earlier).status == truth.status
        for call in ([mp.solve, mp.closest] if truth.popular else [mp.closest]) if best else []:
            result = call(problem, largest=largest, previous=earlier, seed=seed)
            assert result.assignment in best and result.check() and result.cost is None
            assert result.moved == moved(earlier, result.assignment)
            order = [(-size(each) * largest, len(moved(earlier, each))) for each in (result.assignment, *best)]
            assert order[0] == min(order)


@pytest.mark.filterwarnings("ignore::matroidpop.InputWarning")
@pytest.mark.parametrize("model", cases.MODELS)
@pytest.mark.parametrize("setting", cases.SETTINGS)
@pytest.mark.slow
def test_appeals(setting, model):
    for seed, problem, truth in documents(setting, model, 6):
        if not truth.solutions:
            continue
        held = random.Random(seed).randrange(len(truth.solutions))
        solution, profiles = truth.solutions[held], max(len(voter.votes) for voter in truth.voters.values())
        for agent, voter in truth.voters.items():
            appeals = mp.why_not(problem, solution, agent)
            better = [o for o in voter.options if max(voter.vote(o, solution[agent], model, profiles)) > 0]
            if agent not in problem.details.get("fixed", {}):
                assert sorted(appeal.option for appeal in appeals) == better
            for appeal in appeals:
                rivals = [
                    (int(truth.wins[:, index, held].max()), -sum(rival[a] != solution[a] for a in solution))
                    for index, rival in enumerate(truth.solutions)
                    if rival[agent] == appeal.option
                ]
                assert appeal.popular == any(each[agent] == appeal.option for each in truth.popular)
                if not rivals:
                    assert appeal.vote is appeal.rival is None
                    continue
                assert (appeal.vote, -len(appeal.votes)) == max(rivals) and appeal.rival[agent] == appeal.option
                assert appeal.vote == sum(appeal.votes.values()) == mp.vote(problem, appeal.rival, solution)


def test_appeals_come_best_first_and_refuse_markets():
    problem = mp.house_allocation({"a": ["z", ["y", "w"], "x"], "b": ["w"]}, capacities={"y": 0})
    appeals = mp.why_not(problem, {"a": None, "b": "w"}, "a")
    assert [(row.option, row.vote) for row in appeals] == [("z", 1), ("y", None), ("w", 0), ("x", 1)]
    with pytest.raises(mp.InputError, match="no agent 'c'"):
        mp.why_not(problem, {"a": None, "b": "w"}, "c")
    with pytest.raises(mp.InputError, match="one-sided"):
        mp.why_not(mp.two_sided({"a": ["x"]}, {"x": ["a"]}), {"a": None}, "a")


@pytest.mark.parametrize("earlier, message", [({"ann": "xx"}, "no option 'xx'"), ({"ann": None}, "changes nothing")])
def test_a_slip_in_the_previous_allocation_is_warned_of(earlier, message):
    with pytest.warns(mp.InputWarning, match=message):
        mp.solve(mp.house_allocation(LISTS), previous=earlier)


def test_every_form_of_previous_in_python(tmp_path):
    problem = mp.house_allocation(np.array([[0, 1], [0, 1]]))
    for first in 0, 1:
        earlier = mp.solve(problem, require=[(0, first)])
        (tmp_path / "r.json").write_text(json.dumps(earlier.to_dict()))
        stored = json.loads((tmp_path / "r.json").read_text())
        for form in earlier, earlier.assignment, earlier.choices, stored, tmp_path / "r.json":
            result = mp.solve(problem, previous=form)
            assert result.assignment == earlier.assignment and result.moved == {}
    market = mp.two_sided({"a": ["x", "y"], "b": ["y", "x"]}, {"x": ["b", "a"], "y": ["a", "b"]})
    for earlier in {"a": "x", "b": "y"}, {"a": "y", "b": "x"}:
        assert mp.solve(market, previous=earlier).assignment == earlier


@pytest.mark.parametrize(
    "problem, arguments, message",
    [
        (mp.house_allocation(LISTS), {"previous": {"ann": "x"}, "costs": {}}, "only one of the two"),
        (mp.house_allocation(LISTS), {"previous": {"dee": "x"}}, "none of its agents"),
        (mp.house_allocation(LISTS), {"previous": 3}, "^previous"),
        (mp.two_sided({"a": ["x"]}, {"x": ["a"]}, capacities=2), {"previous": {"a": "x"}}, "^previous: it is offered"),
    ],
)
def test_previous_is_refused(problem, arguments, message):
    with pytest.raises(mp.InputError, match=message):
        mp.solve(problem, **arguments)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "html", "tex", "gm"])
def test_every_kind_of_result_file_is_a_previous_one(cli, file, tmp_path, suffix):
    names = ODD[:-2] if suffix == "gm" else ODD
    before = {"gone": ["closed", "spare"], "moves": ["spare"]} | {name: [list(names)] for name in names} | {"out": []}
    path = tmp_path / f"earlier.{suffix}"
    earlier = cli("solve", file("a.json", {"agents": before}), "--seed", 5, "-o", path, "--json").json()["assignment"]
    assert cli("verify", tmp_path / "a.json", "--solution", path).status == 0
    after = {"new": ["other"]} | before | {"moves": ["elsewhere"], "out": ["free"]}
    del after["gone"]
    done = cli("solve", file("b.json", {"agents": after}), "--previous", path, "--json")
    assert done.json()["moved"] == {"moves": ["spare", "elsewhere"]}
    assert all(done.json()["assignment"][name] == earlier[name] for name in names)


def test_who_moved_is_in_the_summary_the_workbook_and_the_report(cli, file, tmp_path):
    problem, earlier = file("p.json", {"agents": LISTS}), file("e.json", {"ann": "y", "cy": "<w>", "dee": "x"})
    for suffix in "xlsx", "html":
        done = cli("solve", problem, "--previous", earlier, "--seed", 7, "-o", tmp_path / f"out.{suffix}")
        assert "1 agent moved" in done.out and re.search(r"cy +<w> +z", done.out) and "'dee'" in done.err
    assert "<td>cy</td><td>&lt;w&gt;</td><td>z</td>" in (tmp_path / "out.html").read_text()
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert list(book["Moved"].values) == [("agent", "before", "after"), ("cy", "<w>", "z")]
    run = dict(reversed(list(book["Run"].values)))
    assert (run["version"], run["seed"]) == (f"matroidpop {mp.__version__}", "7")
    assert "--previous" in run["command"] and "'dee'" in run["warning"]
    assert cli("solve", problem, "--previous", earlier, "--uniform", "--seed", 1).status == 2
    cli("solve", problem, "-o", tmp_path / "out.tikz")
    assert "no table of an allocation" in cli("solve", problem, "--previous", tmp_path / "out.tikz").err


@pytest.mark.parametrize(
    "table, options, expected",
    [
        (
            "name,email,probability,choice 1,choice 2\nann,=a@x.org,007,x,y\nbob,b@x.org,,y,x\n",
            ["--columns", "4-5"],
            [("email", "probability (input)"), ("=a@x.org", "007"), ("b@x.org", None)],
        ),
        (
            "name,year,x,y\nann,1,2,3\nann,2,9.5,3\nbob,3,1,7\n",
            ["--better", "higher", "--priority-column", "year", "--keep-last"],
            [("score", "year"), (9.5, "2"), (7, "3")],
        ),
        (
            "name,email,note,option,bid\nann,a@x.org,p,y,maybe\nann,a@x.org,q,x,yes\nbob,b@x.org,r,y,maybe\n",
            ["--layout", "long", "--columns", "option,bid", "--scale", "yes,maybe", "--agent-column", "name"],
            [("grade", "email"), ("yes", "a@x.org"), ("maybe", "b@x.org")],
        ),
    ],
)
def test_the_workbook_has_the_inputs_other_columns(cli, file, tmp_path, table, options, expected):
    arguments = file("wishes.csv", table), *options, "--agent-column", "name", "--capacity", 3
    assert cli("solve", *arguments, "-o", tmp_path / "out.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    rows = list(book["Allocation"].values)
    assert [row[:3] for row in rows] == [("agent", "option", "rank"), ("ann", "x", 1), ("bob", "y", 1)]
    assert [row[3:] for row in rows] == expected
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert sorted(list(book["Members"].values)[1:]) == [("x", "ann", 1, 3, 2), ("y", "bob", 1, 3, 2)]
    assert cli("verify", *arguments, "--solution", tmp_path / "out.xlsx").status == 0


def test_an_appeal_in_sentences(cli, file):
    problem = file("p.json", {"agents": {"a": ["x", "y"], "b": ["x", "y"], "c": ["w"], "d": ["w", "x", "v"]}})
    solution = file("s.json", {"a": "x", "b": "y", "c": "w", "d": "v"})
    said = cli("why-not", problem, "--solution", solution, "--agent", "b").out
    assert "a would give up x for y, which is worse" in said and "1 for and 1 against: a tie" in said
    assert "so the lot decided" in said
    done = cli("why-not", problem, "--solution", solution, "--agent", "d", "--json")
    assert [(row["option"], row["popular"]) for row in done.json()["rows"]] == [("w", True), ("x", False)]
    assert "no option that c prefers" in cli("why-not", problem, "--solution", solution, "--agent", "c").out
    assert cli("why-not", problem, "--solution", solution, "--agent", "e").status == 2


@pytest.mark.parametrize("command", ["solve", "closest", "lottery"])
@pytest.mark.parametrize("setting", ["house-allocation", "assignment"])
def test_the_report_has_no_jargon(cli, file, tmp_path, command, setting):
    problem = file("p.json", {"setting": setting, "agents": dict.fromkeys("abc", ["x", "y", "z"])})
    cli(command, problem, "-o", tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text().partition("<body>")[2]
    assert not re.search(r"\de-\d|level|tolerance|certificate|round\b", text)
    assert command == "solve" or text.index("1st choice") < text.index("What is guaranteed") < text.index("Demand")


def test_tied_first_choices_crowd_nothing(cli, file, tmp_path):
    cli("solve", file("p.json", {"agents": dict.fromkeys("abc", [["x", "y", "z"]])}), "-o", tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text()
    assert "0 for 1 place, and 3 tied" in text and "bar over" not in text


def test_uniform_names_the_way_on(cli, file):
    problem = file("p.json", {"agents": {str(agent): [list(map(str, range(60)))] for agent in range(40)}})
    done = cli("solve", problem, "--uniform", "--seed", 3, "--time-limit", 1e-9)
    assert done.status == 3 and re.search(r"matroidpop solve \S+ --seed[ =]3$", done.out.strip())
