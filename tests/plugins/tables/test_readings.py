"""How a reading is chosen: one table for each kind of mistake that a guess from the headings would make."""

import csv
import io
import json
import subprocess
import sys

import pytest

import matroidpop as mp
from matroidpop.hookspecs import Setting
from matroidpop.loading import Reading, names
from matroidpop.loading.factorize import factorize
from matroidpop.plugins.tables.candidates.facts import Facts
from matroidpop.plugins.tables.candidates.plan import Plan
from matroidpop.plugins.tables.cells.sheet import Sheet
from matroidpop.plugins.tables.choice import rules
from matroidpop.plugins.tables.header.table import Table

ABC = {"u": ["A", "B", "C"], "v": ["B", "C", "A"], "w": ["C", "A", "B"]}
CHOICES = "who,choice 1,choice 2,choice 3|u,A,B,C|v,B,C,A|w,C,A,B"
WHEN = "2026-03-01 09:00:00"
LOWER = {"better": "lower"}


@pytest.fixture
def table(file):
    return lambda text, name="t.csv": file(name, text.replace("|", "\n").replace("WHEN", WHEN) + "\n")


@pytest.fixture
def read(table):
    return lambda text, **options: mp.load(table(text), **options).to_dict()["agents"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("u,A;B;C|v,B;C;A|w,C;A;B", {}),
        ("u;A,B,C|v;B,C,A|w;C,A,B", {}),
        ("who,wish 1,whis 2,wish 3|u,A,B,C|v,B,C,A|w,C,A,B", {}),
        ("who,Drittwunsch,Erstwunsch,Zweitwunsch|u,C,A,B|v,A,B,C|w,B,C,A", {}),
        ("who,Choice 2 (2027),Choice 1 (2027),Choice 3 (2027)|u,B,A,C|v,C,B,A|w,A,C,B", {}),
        ("who,choice 1,why choice 1,choice 2,choice 3|u,A,fun,B,C|v,B,new,C,A|w,C,,A,B", {}),
        ("Year,who,A,B,C|2,u,1,2,3|2,v,3,1,2|1,w,2,3,1", LOWER),
        (",who,A,B,C|0,u,1,2,3|1,v,3,1,2|2,w,2,3,1", LOWER),
        ("Stufe,Kind,1st,2nd,3rd|7a,u,A,B,C|7a,v,B,C,A|7a,w,C,A,B", {}),
        ("who,Rank them (3 = best) [A],Rank them (3 = best) [B],Rank them (3 = best) [C]|u,3,2,1|v,1,3,2|w,2,1,3", {}),
        ("who,Preference - A,Preference - B,Preference - C|u,1st,2nd,3rd|v,3rd,1st,2nd|w,2nd,3rd,1st", {}),
        ("who,Rank [A],Rank [B],Rank [C]|u,1 - top,2,3|v,3,1 - top,2|w,2,3,1 - top", {}),
        ("who,r_A,r_B,r_C|u,1,2,3|v,3,1,2|w,2,3,1", LOWER | {"capacities": dict.fromkeys("ABC", 1)}),
        ("who,x,y,z,p,q|u,A,B,C,K,L|v,B,C,A,L,K|w,C,A,B,K,L", {"capacities": dict.fromkeys("ABC", 1)}),
        ("id,name,x,y,z,note|1,u,C,B,A,|2,v,A,C,B,|3,w,B,A,C,", {"columns": ["5-3"], "agent_column": "name"}),
        ("who,1,2,3,4|u,A,B,C,D|v,B,C,A,D|w,C,A,B,D", {"columns": ["1-3"]}),
        (CHOICES + "|,,,None", {}),
    ],
)
def test_read_right(read, text, options):
    assert read(text, **options) == ABC


@pytest.mark.parametrize(
    ("text", "options", "asked"),
    [
        ("who,choice 1,choice 2,Reserve|u,A,B,C|v,B,C,A", {}, "--columns 'choice 1,choice 2,Reserve'"),
        ("who,am choice 1,am choice 2,pm choice 1,pm choice 2|u,A,B,K,L|v,B,A,L,K", {}, "'pm choice 1,pm choice 2'"),
        ("who,A,Stufe,B,C|u,1,3,2,3|v,3,2,1,2|w,2,2,3,1|x,1,1,3,2", LOWER, "--columns A,B,C --better lower"),
        ("who,A,B,Jahre|u,1,1,19|v,3,5,22|w,2,2,21", {"better": "higher"}, "--columns A,B --better higher"),
        ("A,B,C|1,2,3|2,3,1|3,1,2", LOWER, "--agent-column 0 --columns A,B,C"),
        ("who,choice 1,choice 2|u,1,2|v,2,1", LOWER, "--better says that cells hold values"),
        ("who,x,y|u,A,B|v,B,A", {"scale": ["good"]}, "--scale says that cells hold values"),
        ("who,choice 1,choice 2|u,A;B,C|v,B,C;A|w,C;B,A", {}, "--lists tied"),
        ("who,choice|u,Big Data|v,Data Science|w,Art", {}, "--lists none"),
        ("Time,who,Workshops|WHEN,u,A;B;C|WHEN,v,A;B|WHEN,w,B;C", {}, "--lists tied"),
        ("who,project|u,A|u,B|v,A|v,C", {}, "--layout long --agent-column who --columns project"),
        ("who,paper,bid|u,1,yes|u,2,no|v,1,maybe", {}, "--scale yes,maybe"),
        ("who,Year,Gender|u,1,f|v,2,m", {}, "found no preferences"),
        (CHOICES, {"columns": ["2-9"]}, "outside the columns 1-4"),
    ],
)
def test_asked(read, text, options, asked):
    with pytest.raises(mp.InputError) as caught:
        read(text, **options)
    assert asked in str(caught.value)


@pytest.mark.parametrize(
    ("text", "options", "warned"),
    [
        (CHOICES, LOWER, "--better has no effect"),
        (CHOICES, {"layout": "choices", "scale": ["A"]}, "--scale has no effect"),
        ("who,choice 1,choice 2,Avoid|u,A,B,C|v,B,C,A", {}, "could hold preferences: 'Avoid'"),
        ("who,Age,A,B|u,19,1,2|v,20,2,1", LOWER, "could hold preferences: 'Age'"),
        ("who,choice 1,choice 2,Days|u,A,B,Mo;Tu|v,B,A,Tu|w,A,B,Tu;Mo;We", {}, "add --columns Days"),
        ("who,choice 1", {}, "no agents"),
        (
            "profile,who,choice 1|am,u,A|pm,u,B|am,v,A",
            {"model": "aggregate"},
            "missing from some of the 2 profiles: 'v'",
        ),
    ],
)
def test_warned(read, text, options, warned):
    with pytest.warns(mp.InputWarning) as caught:
        read(text, **options)
    assert any(warned in str(warning.message) for warning in caught)


def test_options_for_tables_are_not_ignored_elsewhere(file):
    with pytest.warns(mp.InputWarning, match="without --layout and --keep-last"):
        mp.load(file("p.json", {"agents": {"a": ["x"]}}), layout="grid", keep_last=True)


def test_columns_that_only_look_special(read):
    assert read("a,x,y,z|b,x,y,z|c,x,y,z")["c"] == ["x", "y", "z"]
    assert read("Lee, Ann;A;B|Kim, Bo;B;A") == {"Lee, Ann": ["A", "B"], "Kim, Bo": ["B", "A"]}
    assert read("who,A,B,C|u,90,5,5|v,80,10,10|w,70,20,10", better="higher")["w"] == ["A", "B", "C"]
    assert read("who,Lab,Level,Design|u,1,2,3|v,3,1,2|w,2,3,1", **LOWER)["v"] == ["Level", "Design", "Lab"]
    assert read('who,choice 1,choice 2|u,"Art, Mon","Go, Tue"|v,"Go, Tue","Art, Tue"')["u"] == ["Art, Mon", "Go, Tue"]


def test_ticks_are_ties(read):
    assert read("who,A,B|u,x,|v,x,x") == {"u": ["A"], "v": [["A", "B"]]}
    assert read("who,Tick all that apply|u,A;B|v,B")["u"] == [["A", "B"]]
    known = {"capacities": {"Art, Design": 1, "Go": 1}}
    assert read('who,wishes|u,"Go, Art, Design"|v,"Art, Design, Go"', **known)["u"] == ["Go", "Art, Design"]


def test_a_list_outside_the_sample_is_split(read):
    rows = [f"s{n},{'A;B' if n == 2500 else 'A'}" for n in range(30_000)]
    assert read("|".join(["who,choice", *rows]))["s2500"] == ["A", "B"]


def test_namesakes_stay_apart(read):
    wide = "Time,Email,Name,choice 1|WHEN,a@example.org,Al,A|WHEN,b@example.org,Al,B"
    assert read(wide) == read(wide, keep_last=True) == {"a@example.org": ["A"], "b@example.org": ["B"]}
    assert list(read("name,staff no,paper,rank|Al,7,P,1|Al,7,Q,2|Al,8,Q,1|Bo,9,P,1")) == ["7", "8", "9"]
    assert list(read("Nom;Prenom;Voeu 1|Ex;Al;A|Ex;Bo;B")) == ["Al Ex", "Bo Ex"]
    assert read(wide.replace("b@", "a@"), keep_last=True) == {"Al": ["B"]}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Time,Email,Name,choice 1|WHEN,a@example.org,Al,A|WHEN,b@example.org,Al,B", {"agent_column": "Name"}),
        ("Klasse,Kind,choice 1|7a,u,A|7a,v,B|7b,w,A|7b,x,B", {"agent_column": "Klasse"}),
        ("Zug,choice 1|7a,A|7a,B|7b,A|7b,B", {}),
    ],
)
def test_keep_last_is_not_advised_for_a_wrong_column(read, text, options):
    with pytest.raises(mp.InputError, match="--agent-column") as caught:
        read(text, **options)
    assert "--keep-last" not in str(caught.value)


def test_a_response_number_does_not_make_two_people(read):
    with pytest.raises(mp.InputError, match="if they are two people, add --agent-column .*--keep-last keeps the later"):
        read("Response ID,Start,Name,choice 1|R1,WHEN,Al,A|R2,WHEN,Al,B|R3,WHEN,Bo,B")


@pytest.mark.parametrize(
    ("rule", "layout", "good", "bad"),
    [
        (rules.agents_differ, "choices", "u,A,B|v,B,A|w,A,B|x,B,A", "u,A,B|u,B,A|u,A,B|v,B,A"),
        (rules.agents_repeat, "long", "u,1,1|u,2,2|v,1,1|v,2,2", "u,1,1|v,2,2|w,1,1|x,2,2"),
        (rules.pairs_differ, "long", "u,A,1|u,B,2|v,A,1", "u,A,1|u,A,2|u,A,3"),
        (rules.rows_seldom_repeat_a_choice, "choices", "u,A,B|v,B,A|w,A,A", "u,A,A|v,B,B|w,A,B"),
        (rules.choices_are_not_grades, "choices", "u,A,B|v,B,A", "u,yes,no|v,no,maybe"),
        (rules.choices_are_not_ranks, "choices", "u,7,2|v,2,9", "u,1,2|v,2,1"),
        (rules.numbers_could_be_names, "choices", "u,A,B|v,B,A", "u,0.5,1|v,1,0.25"),
    ],
)
def test_a_rule_alone(rule, layout, good, bad):
    def objection(text):
        table = Table(Sheet.of_rows("t", [row.split(",") for row in f"who,p,q|{text}".split("|")]), 1)
        return rule(Plan(layout, tuple(table.columns[:1]), tuple(table.columns[1:])), Facts(table, Reading()))

    assert objection(good) is None and objection(bad)


@pytest.mark.parametrize(
    ("places", "default", "expected"),
    [
        ("code,topic,seats|A,Arts,2|B,Arts,1|C,Law,3", None, [2, 1, 3]),
        ("project,title,limit|1,A,2|2,B,1|3,C,3", None, [2, 1, 3]),
        ("topic|A|B|C", 4, [4, 4, 4]),
        ("A|B|C", 4, [4, 4, 4]),
        ("project,teacher,year|A,T,2026|B,T,2026|C,U,2026", 2, [2, 2, 2]),
        ("A 2|B 1|C 3", None, [2, 1, 3]),
    ],
)
def test_tables_of_options(table, places, default, expected):
    problem = mp.load(table(CHOICES), capacities=table(places, "c.csv"), capacity=default)
    assert problem.to_dict()["capacities"] == dict(zip("ABC", expected))


def test_names_alone_keep_their_spaces_and_need_a_capacity(table):
    path, places = table("who,choice 1|u,Room 1"), table("Room 1|Room 2|Deep Sea", "c.csv")
    assert list(mp.load(path, capacities=places, capacity=1).details["capacities"]) == ["Room 1", "Room 2", "Deep Sea"]
    with pytest.raises(mp.InputError, match="--capacity N"):
        mp.load(path, capacities=places)


def test_a_minimum_is_never_dropped_in_silence(table):
    for options in (
        {"capacities": table("project,Minimum size,max|A,1,2|B,1,2|C,1,2", "c.csv")},
        {"capacities": table("project,min|A,1|B,1|C,1", "n.csv"), "capacity": 2},
        {"groups": table("group,min,capacity,projects|g,1,2,A;B", "g.csv")},
    ):
        document = mp.load(table(CHOICES), **options).to_dict()
        assert "groups" in options or (document["minimums"]["A"], document["capacities"]["A"]) == (1, 2)
    assert document["groups"] == {"g": {"houses": ["A", "B"], "minimum": 1, "capacity": 2}}
    with pytest.warns(mp.InputWarning, match="'Minimum grade' is not used"):
        capacities = table("project,Minimum grade,places|A,70,2|B,60,2|C,50,2", "c.csv")
        assert "minimums" not in mp.load(table(CHOICES), capacities=capacities).to_dict()


def test_supervisors_in_two_tables(table):
    path, places = table(CHOICES), table("project,tutor,places|A,t one,2|B,T One,1|C,,1", "c.csv")
    loads = table("name,e-mail,max|T One,t@example.org,2|Idle,i@example.org,1", "g.csv")
    groups = mp.load(path, capacities=places, groups=loads).to_dict()["groups"]
    assert groups == {"T One": {"houses": ["A", "B"], "capacity": 2}, "Idle": {"houses": [], "capacity": 1}}
    with pytest.raises(mp.InputError, match="has no row for 'U'"):
        mp.load(path, capacities=table("project,tutor,places|A,T One,2|B,U,1|C,,1", "d.csv"), groups=loads)
    with pytest.raises(mp.InputError, match="which options each group has"):
        mp.load(path, groups=loads)
    with pytest.raises(mp.InputError, match="a column of their own"):
        mp.load(path, capacities=places, groups=places)


def test_inspect(cli, table, monkeypatch):
    monkeypatch.setattr("matroidpop.api.solve", None)
    path = table("Year,Name,Rank [A],Rank [B],Rank [C]|1,u,1,2,|1,v,1,,2|2,w,2,1,")
    done, found = cli("inspect", path), cli("inspect", path, "--json").json()
    assert done.status == 0 and all(text in done.out for text in ("not used", "values for B", "w  B > A", "--better"))
    assert [option["option"] for option in found["most_wanted"]] == ["A", "B", "C"]
    assert found["least_wanted"][0] == {"option": "C", "first_choices": 0, "ranked_by": 1}
    assert cli("inspect", path, *found["files"][0]["options"], "--json").json() == found


def test_reports_record_the_reading(cli, table, tmp_path):
    import openpyxl

    path = table("who,=1+1,<i>|u,1,2|v,2,1")
    for suffix in "html", "xlsx":
        assert cli("solve", path, "--better", "lower", "-o", tmp_path / f"out.{suffix}").status == 0
    page = (tmp_path / "out.html").read_text()
    assert "values for &lt;i&gt;" in page and "--better lower" in page and "<i>" not in page
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["Reading"] for cell in row]
    assert "values for =1+1" in [cell.value for cell in cells] and all(cell.data_type != "f" for cell in cells)


def test_data_frames():
    import pandas as pd

    frame = pd.read_csv(io.StringIO(CHOICES.replace("|", "\n")))
    grid = pd.DataFrame({"A": [1, 3, 2], "B": [2, 1, 3], "C": [3.0, 2.0, 1.0], "D": None}, index=list("uvw"))
    for source, options in (
        (frame, {}),
        (frame.set_index("who"), {}),
        (frame.iloc[::-1], {}),
        (frame.astype("category"), {}),
        (pd.DataFrame(frame.to_numpy()), {}),
        (pd.DataFrame({"who": list(ABC), "ranking": list(ABC.values())}), {}),
        (grid, LOWER),
        (pd.concat({"Rank the topics": grid}, axis=1), {}),
        (grid.drop(columns="D").stack().rename_axis(["who", "topic"]).reset_index(name="rank"), {}),
    ):
        before = source.copy()
        assert mp.load(source, **options).to_dict()["agents"] == ABC and source.equals(before)
    places = pd.DataFrame({"project": list("ABC"), "capacity": [2, 1, 0]})
    document = mp.load([frame, frame], capacities=places, model="aggregate").to_dict()
    assert document["capacities"] == {"A": 2, "B": 1, "C": 0} and len(document["agents"]["u"]["rankings"]) == 2
    holes = pd.DataFrame({"id": [7, 8], "choice 1": [101.0, float("nan")], "choice 2": pd.array([pd.NA, 101], "Int64")})
    assert mp.load(holes).to_dict()["agents"] == {"7": ["101"], "8": ["101"]}
    with pytest.raises(mp.InputError, match="the DataFrame: its numbers could be ranks or scores"):
        mp.load(grid)


def test_large_tables_read_like_small_ones(read, monkeypatch):
    text = "who,choice 1,choice 2|Zoë,1.0,b |ZOE,B,-|x y,N/A,1|,,"
    small = read(text)
    monkeypatch.setattr(names, "LARGE_BATCH", 1)
    assert read(text) == small == {"Zoë": ["1", "b"], "ZOE": ["b"], "x y": ["1"]}


def test_factorize_agrees_with_a_dict():
    import random

    rng = random.Random(0)
    for _ in range(200):
        cells = [
            "".join(rng.choices("aé", k=2)) + "x" * rng.choice([0, 5, 6, 7, 14, 70]) for _ in range(rng.randrange(60))
        ]
        texts, codes = factorize("".join(cell + "\0" for cell in ["", *cells]).encode())
        assert texts == list(dict.fromkeys(["", *cells])) and [texts[code] for code in codes[1:]] == cells


def test_a_very_long_cell(read):
    limit, options = csv.field_size_limit(), [f"P{number}" for number in range(30_000)]
    assert read(f'who,ranking|u,"{",".join(options)}"|v,"P1,P0"')["u"] == options
    assert csv.field_size_limit() == limit


def test_a_plugins_setting_still_gets_a_dict(plugins, table):
    class Plugin:
        @mp.hookimpl
        def matroidpop_settings(self):
            yield Setting("own", lambda document: mp.house_allocation(json.loads(json.dumps(document["agents"]))))

    plugins.add(Plugin(), "own")
    assert mp.load(table(CHOICES), setting="own").to_dict()["agents"] == ABC


def test_a_small_file_needs_no_heavy_import(table):
    code = "import sys, matroidpop as mp; mp.load(sys.argv[1]); print({'pandas', 'numba', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code, table(CHOICES)], text=True).strip() == "set()"
