"""Columns are judged by their cells, advice loses nobody, and every table can be pinned and is shown."""

import csv
import io
import random
import re
import shlex

import pytest

import matroidpop as mp

TREES = ["Oak", "Elm", "Ash", "Fir", "Yew"]
RNG = random.Random(3)
WISHES = {f"p{number}": RNG.sample(TREES, 3) for number in range(9)}
SHORT = {name: ranking[: 1 + number % 3] for number, (name, ranking) in enumerate(WISHES.items())}
PLAIN = [["pupil", "choice 1", "choice 2", "choice 3"], *([name, *ranking] for name, ranking in WISHES.items())]
PLACES = dict(zip(TREES, [3, 2, 2, 4, 1]))
CAPACITIES = [["tree", "places"], *map(list, PLACES.items())]
SAVING = [(",", "utf-8", "\n"), (";", "utf-8-sig", "\r\n"), ("\t", "utf-16", "\r")]


@pytest.fixture(params=SAVING, ids=lambda saving: saving[1])
def table(file, request):
    delimiter, encoding, end = request.param

    def write(rows, name="wishes.csv"):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator=end).writerows(rows)
        return file(name, text.getvalue().encode(encoding))

    return write


def read(path, **options):
    return mp.load(path, **options).to_dict()


def offers(error):
    return [shlex.split(flags) for flags in re.findall(r"^ +(--.*?)(?:   .*)?$", error, re.M)]


@pytest.mark.parametrize("form", ["2025년 3월 {}일 {}시", "{} août 2025 à {} h", "Mar {} {}:05:00 PM", "١٤٤٦/{}/{}"])
@pytest.mark.parametrize("is_listed", [False, True])
def test_dates_in_any_spelling_are_no_choices(table, form, is_listed):
    rows = [["kod", "alku", "loppu", *(["toiveet"] if is_listed else ["paras", "toinen", "viimeinen"])]]
    for day, (name, ranking) in enumerate(WISHES.items(), 10):
        cells = [" ".join(f"{{{tree}}}" for tree in ranking)] if is_listed else ranking
        rows.append([name, form.format(day, 3), form.format(day, 4), *cells])
    assert read(table(rows))["agents"] == WISHES


def test_dates_that_recur_as_options_do_are_options(table):
    slots = {tree: f"{day} March 2027" for day, tree in enumerate(TREES, 1)}
    wishes = {name: [slots[tree] for tree in ranking] for name, ranking in WISHES.items()}
    assert read(table([["nimi", "a", "b", "c"], *([name, *own] for name, own in wishes.items())]))["agents"] == wishes


@pytest.mark.parametrize("placeholder", ["-- Pick one --", "(ingen)", "Bitte wählen", "未選択"])
@pytest.mark.parametrize("heading", ["choice {}", "{}. valg"])
def test_a_placeholder_is_no_option(table, placeholder, heading):
    rows = [
        ["navn", *map(heading.format, "123")],
        *([n, *own, *[placeholder] * (3 - len(own))] for n, own in SHORT.items()),
    ]
    with pytest.warns(mp.InputWarning, match="is read as 'no choice'"):
        assert read(table(rows))["agents"] == SHORT
    with pytest.warns(mp.InputWarning, match="repeated choice"):
        assert placeholder in read(table(rows), capacities=PLACES | {placeholder: 1})["agents"]["p0"]


def test_an_option_that_people_repeat_stays_one(table):
    with pytest.warns(mp.InputWarning, match="repeated choice"):
        agents = read(table([*PLAIN, ["q", "Oak", "Oak", "Oak"], ["r", "Oak", "Oak", "Oak"]]))["agents"]
    assert agents == WISHES | {"q": ["Oak"], "r": ["Oak"]}


@pytest.mark.parametrize("separator", ["_", "/", " - ", " then ", "+", "、", "::"])
def test_a_list_is_split_wherever_the_capacities_say(table, separator):
    rows = [["kod", "toiveet"], *([name, separator.join(own)] for name, own in SHORT.items())]
    assert read(table(rows), capacities=table(CAPACITIES, "places.csv"))["agents"] == SHORT


def test_lists_that_look_like_dates_and_names_that_hold_the_separator(table):
    rows = [["kod", "toiveet"], ["a", "3-12-14"], ["b", "12-3-14"], ["c", "14-3-12"]]
    assert read(table(rows), capacities=dict.fromkeys(["3", "12", "14"], 1))["agents"]["b"] == ["12", "3", "14"]
    rows = [["kod", "toiveet"], ["a", "{Oak, old}{Elm}"], ["b", "{Elm}{Oak, old}"], ["c", "{Elm}"]]
    assert read(table(rows))["agents"] == {"a": ["Oak, old", "Elm"], "b": ["Elm", "Oak, old"], "c": ["Elm"]}


STAFF = [["nr", "opettaja", "max"], [1, "Kay", 2], [2, "Lee", 3], [3, "May", 4]]


def trees_with(table, **columns):
    return table(
        [[*CAPACITIES[0], *columns], *([*row, *cells] for row, *cells in zip(CAPACITIES[1:], *columns.values()))],
        "trees.csv",
    )


def test_groups_are_joined_by_names_and_not_by_chance(table):
    trees = trees_with(table, rad=[1, 1, 2, 3, 3], ohjaaja=["Lee", "Kay", "May", "Lee", "Kay"])
    with pytest.warns(mp.InputWarning, match="not joined by|not used"):
        groups = read(table(PLAIN), capacities=trees, groups=table(STAFF, "staff.csv"))["groups"]
    assert groups["Kay"] == {"houses": ["Elm", "Yew"], "capacity": 2}


@pytest.mark.parametrize(
    "columns",
    [
        {"eka": ["Lee", "Kay", "May", "Lee", "Kay"], "toka": ["Kay", "May", "May", "Kay", "Lee"]},
        {"a": "12312", "b": "33121"},
    ],
)
def test_of_two_joins_either_can_be_chosen(cli, table, columns):
    arguments = table(PLAIN), "--capacities", trees_with(table, **{f"{k}x": v for k, v in columns.items()})
    arguments += "--for", arguments[-1], "--columns", "1,2", "--groups", table(STAFF, "staff.csv")
    refusal = cli("convert", *arguments)
    chosen = [cli("convert", *arguments, *flags).json()["groups"] for flags in offers(refusal.err)]
    assert refusal.status == 2 and len(chosen) == 2 and chosen[0] != chosen[1]


NAMES = [("Ada", "Berg"), ("Bo", "Cruz"), ("Ada", "Dahl"), ("Eli", "Berg"), ("Fay", "Endo"), ("Bo", "Faro")]


@pytest.mark.parametrize("headings", [("First", "Last"), ("Ad", "Soyad")])
def test_two_halves_of_a_name_are_joined(table, headings):
    rows = [[*headings, *PLAIN[0][1:]], *([*name, *own] for name, own in zip(NAMES, WISHES.values()))]
    assert list(read(table(rows))["agents"]) == [" ".join(name) for name in NAMES]


@pytest.mark.parametrize(
    "others", [["4711", "4823", "4190", "4555", "4002", "4391"], ["7a", "7a", "7b", "7b", "7a", "7b"]]
)
def test_advice_on_namesakes_keeps_everyone(cli, table, others):
    rows = [["name", "luokka", *PLAIN[0][1:]], *([n[0], o, *own] for n, o, own in zip(NAMES, others, WISHES.values()))]
    error = cli("convert", table(rows)).err
    first = re.search(r"--agent-column (\S+);|--keep-last", error)
    assert len(cli("convert", table(rows), "--agent-column", first[1]).json()["agents"]) == 6
    assert (
        "drops 2 rows" in error
        and f"keep them with --agent-column {first[1]}" in cli("convert", table(rows), "--keep-last").err
    )


@pytest.mark.parametrize("has_labels", [False, True])
@pytest.mark.parametrize("people", [3, 9])
def test_a_column_per_agent_is_asked_about(cli, table, has_labels, people):
    path = table(list(zip(*[["", *PLAIN[0][1:]]] * has_labels, *PLAIN[1 : 1 + people])))
    assert offers(cli("convert", path).err)[0] == ["--transpose"]
    assert read(path, transpose=True)["agents"] == dict(list(WISHES.items())[:people])
    assert "--transpose" in mp.load(path, transpose=True).accounts[0].options


def test_two_columns_make_one_name(cli, table):
    path = table([["who", "site", "C++", "b"], ["ann", "North", "Oak", "Elm"], ["bob", "South", "Elm", ""]])
    problem = mp.load(path, columns=["site+3", "2+b"])
    assert problem.to_dict()["agents"] == {"ann": ["North Oak", "North Elm"], "bob": ["South Elm"]}
    assert cli("convert", path, *problem.accounts[0].options).json() == problem.to_dict()
    assert read(path, columns=["C++", "b"])["agents"]["ann"] == ["Oak", "Elm"]


def test_the_other_tables_can_be_pinned(cli, table):
    places = table([["puu", "ala", "ylä"], *([tree, 1, most] for tree, most in PLACES.items())], "places.csv")
    arguments = table(PLAIN), "--capacities", places
    advice = shlex.split(cli("convert", *arguments).err.rpartition("as in ")[2])
    document = cli("convert", *arguments, *advice).json()
    assert document["capacities"] == PLACES and document["minimums"] == dict.fromkeys(TREES, 1)
    turned = table(list(zip(*CAPACITIES)), "turned.csv")
    assert read(table(PLAIN), capacities=turned, per_file={turned: {"transpose": True}})["capacities"] == PLACES
    assert "takes no --better" in cli("convert", *arguments, "--for", places, "--better", "lower").err
    costs = table([["hinta", "kuka", "puu"], [5, "p0", WISHES["p0"][0]]], "costs.csv")
    done = cli("solve", table(PLAIN), "--capacity", 9, "--costs", costs, "--for", costs, "--columns", "2,3,1", "--json")
    assert done.json()["cost"] == 5


@pytest.mark.parametrize(
    "notes", [[["Setting", "Value"], ["Seed", 3]], [["Please return this by Friday."]], [["Notes:"], ["x"]]]
)
def test_notes_below_blank_rows_are_passed_over(table, notes):
    with pytest.warns(mp.InputWarning, match="passed over as notes") as heard:
        document = read(table([*PLAIN, [], *notes]), capacities=table([*CAPACITIES, ["", ""], *notes], "places.csv"))
    assert document["agents"] == WISHES and document["capacities"] == PLACES and len(heard) == 2


def test_more_rows_below_a_blank_one_are_no_notes(table):
    assert read(table([*PLAIN, [], ["Maria de la Cruz"], ["zed", "Oak"]]))["agents"]["zed"] == ["Oak"]
    with pytest.raises(mp.InputError, match="got 'one'"):
        read(table(PLAIN), capacities=table([*CAPACITIES[:-1], [], ["Yew", "one"]], "places.csv"))


@pytest.mark.filterwarnings("ignore::matroidpop.InputWarning")
def test_quotas_with_a_column_per_category(table):
    wishes = table([[*row, kind] for row, kind in zip(PLAIN, ["kind", *["old", "new", "new"] * 3])])
    options = {"capacities": PLACES, "category_column": "kind"}
    rows = [["option", "category", "min", "max"], ["Oak", "old", 1, 2], ["Oak", "new", "", 1], ["Fir", "new", "", 2]]
    expected = read(wishes, quotas=table(rows, "rows.csv"), **options)
    grid = table([["tree", "min old", "old (max)", "new"], ["Oak", 1, 2, 1], ["Fir", "", "", 2]], "grid.csv")
    assert read(wishes, quotas=grid, **options) == expected
    foreign = table([["puu", "laji", "ala", "ylä"], *rows[1:]], "foreign.csv")
    for columns in ["1", "4", "3"], ["1", "2", "4", "3"]:
        assert read(wishes, quotas=foreign, per_file={foreign: {"columns": columns}}, **options) == expected


def test_every_table_shows_its_first_row(cli, table):
    wishes = table([[*row, kind] for row, kind in zip(PLAIN, ["kind", *["old", "new", "new"] * 3])])
    tables = {
        "capacities": (CAPACITIES, "Oak: 3 places"),
        "groups": ([["group", "capacity", "options"], ["low", 4, "Oak|Elm"]], "low: 4 places, shared by Oak, Elm"),
        "quotas": ([["option", "category", "max"], ["Fir", "new", 2]], "Fir: 2 places for new"),
        "fixed": ([["agent", "option"], ["p1", "Yew"]], "p1: fixed in Yew"),
        "costs": ([["agent", "option", "cost"], ["p0", "Oak", 5]], "p0: 5 for Oak"),
        "utilities": ([["agent", "Oak", "Elm", "Ash"], ["p2", 1, "", 2]], "p2: 1 for Oak, 2 for Ash"),
    }
    flags = [word for key, (rows, _) in tables.items() for word in (f"--{key}", table(rows, f"{key}.csv"))]
    said = cli("solve", wishes, "--category-column", "kind", *flags).err
    assert [
        key for key, (_, line) in tables.items() if f"{key}.csv: the first row is read as  {line}" not in said
    ] == []


def test_an_outcome_shows_a_forgotten_input(cli, table):
    assert "no capacities were given" in cli("solve", table(PLAIN)).err
    assert "warning" not in cli("solve", table(PLAIN), "--capacity", 2).err
    done = cli("solve", table(PLAIN[:1]))
    assert "no agents" in done.out and "Found" not in done.out and "warning" in done.err
