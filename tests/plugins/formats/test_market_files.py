"""GraphMatching's format, a market's two tables, and answers with several partners."""

import pytest

import matroidpop as mp

MARKET = """# residents and hospitals
@PartitionB
h1 (1, 2), h2 ( 3 ) ,é;
@End
@PartitionA
r1 (0, 2), r2,
r3 ;
@End
@PreferenceListsB
h2: r2 , r1, ;  # a comma may end a list
h1: r1,(r3, r2);
@End
@PreferenceListsA
r2: h2, h1; r1: (h1), h2;
r3 : h1 ;
@End"""


@pytest.mark.parametrize("name", ["market.txt", "market", "market.csv", "market.gm"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_it_is_known_by_its_content(file, name, encoding):
    assert mp.load(file(name, MARKET.replace("\n", "\r\n").encode(encoding))).to_dict() == {
        "format": 1,
        "setting": "two-sided",
        "model": "single",
        "goal": "popular",
        "left": {"r1": ["h1", "h2"], "r2": ["h2", "h1"], "r3": ["h1"]},
        "right": {"h1": ["r1", ["r3", "r2"]], "h2": ["r2", "r1"], "é": []},
        "left_capacities": {"r1": 2},
        "capacities": {"h1": 2, "h2": 3},
        "minimums": {"h1": 1},
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("r3 : h1 ;", "r3 : h3 ;", "line 15: 'h3' is not in @PartitionB"),
        ("r3 : h1 ;", "r4 : h1 ;", "line 15: 'r4' is not in @PartitionA"),
        ("r3 : h1 ;", "r2 : h1 ;", "line 15: 'r2' has a second list"),
        ("r3 : h1 ;", "r3 : h1, h1 ;", "line 15: 'h1' is in the list twice"),
        ("r3 : h1 ;", "r3 : h1", "line 15: expected ';' after 'h1'"),
        ("r3 : h1 ;", "r3 h1 ;", "line 15: expected a name and ':', got 'r3'"),
        ("(h1), h2;", "(h1), h2", "line 15: expected ',' or ';', got 'r3'"),
        ("(r3, r2);", "(r3, r2;", "line 11: the brackets do not match at ';'"),
        ("(r3, r2);", "(r3, (r2), r1);", "line 11: the brackets do not match at '\\('"),
        ("( 3 )", "(three)", "line 3: expected \\(maximum\\) or"),
        ("( 3 )", "(1, 2, 3)", "line 3: expected \\(maximum\\) or"),
        ("r3 ;", "r2 ;", "line 7: 'r2' is in the partition twice"),
        ("r3 ;", "r3 ; r4 ;", "line 7: expected @End, got 'r4'"),
        ("r3 ;\n@End", "r3 ;", "line 8: expected @End to close @PartitionA, got '@PreferenceListsB'"),
        ("h1 ;\n@End", "h1 ;", "line 15: expected @End .* the end of the file"),
        ("@PreferenceListsA", "@PreferenceListsB", "line 13: @PreferenceListsB comes twice"),
        ("@PreferenceListsA", "@Preferences", "line 13: expected @PreferenceListsA, got '@Preferences'"),
        ("@PartitionB", "PartitionB", "line 2: expected @PartitionA or .* got 'PartitionB'"),
    ],
)
def test_a_malformed_file_gets_its_line_and_cause(file, old, new, message):
    with pytest.raises(mp.InputError, match=message):
        mp.load(file("market.txt", MARKET.replace(old, new)))


@pytest.mark.parametrize("suffix", [".gm", ".csv", ".xlsx", ".json"])
def test_several_partners_are_written_and_read_back(cli, file, tmp_path, suffix):
    arguments, answer = (file("market.txt", MARKET), "--break-ties", 1), tmp_path / f"answer{suffix}"
    assert cli("solve", *arguments, "-o", answer).status == 0
    assert cli("verify", *arguments, "--solution", answer).status == 0
    assert suffix != ".gm" or answer.read_text() == "r1,h1,1\nr1,h2,2\nr2,h2,1\nr3,h1,1\n"
    assert suffix != ".json" or cli("check", *arguments, "--result", answer).status == 0


def test_the_report_and_a_failed_verdict(cli, file, tmp_path):
    market = file("market.txt", MARKET)
    cli("solve", market, "--break-ties", 1, "-o", tmp_path / "report.html")
    assert (page := (tmp_path / "report.html").read_text()).count("<td>r1</td>") == 2 and "Minimums" in page
    failed = cli("verify", market, "--solution", file("poor.csv", "agent,option\nr1,h1\nr2,\nr3,\n"))
    assert failed.status == 1 and "h1, h2" in failed.out
    assert "--break-ties" in cli("solve", market).err


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("student,x,y\na,2,1\nb,1,2\nc,1,\n", "centre,a,b,c\nx,1,3,2\ny,2,1,\n"),
        ("student,x,y\na,2,1\nb,1,2\nc,1,\n", "student,X,y\nc,2,\nA,1,2\nb,3,1\n"),
        ("student,1,2\n1,2,1\n2,1,2\n3,1,\n", "student,1,2\n1.0,1,2\n2.0,3,1\n3.0,2,\n"),
        ("student,1,2\n1,2,1\n2,1,2\n3,1,\n", "centre,1,2,3\n1,1,3,2\n2,2,1,\n"),
    ],
)
def test_the_second_grid_either_way_round(file, left, right):
    problem = mp.load([file("l.csv", left), file("r.csv", right)], setting="two-sided", better="higher", layout="grid")
    (a, b, c), (x, y) = problem.preferences.agents, problem.preferences.options
    assert problem.to_dict()["right"] == {x: [b, c, a], y: [a, b]}


def test_places_from_tables(cli, file):
    tables = (
        file("l.csv", "name,choice 1,choice 2\na,x,y\nb,x,\n"),
        file("r.csv", "name,choice 1,choice 2\nx,b,a\ny,a,\n"),
    )
    places = "--capacities", file("c.csv", "option,min,max\nX,2,2\ny,0,1\n")
    for left in 2, file("n.csv", "name,capacity\nA,2\n"):
        done = cli("solve", *tables, "--setting", "two-sided", *places, "--left-capacities", left, "--json")
        assert done.json()["assignment"] == {"a": ["X", "y"], "b": ["X"]}
    short = cli("solve", *tables, "--setting", "two-sided", "--capacity", 2, "--minimum", 2)
    assert short.status == 1 and "lack 2 partners: x, y" in short.out and "refutation is checked" in short.out


def test_many_names_long_and_short(file):
    names = [f"resident_{a}" if a % 2 else f"r{a}" for a in range(140_000)]
    text = f"@PartitionA {', '.join(names)}; @End @PartitionB h; @End @PreferenceListsB h: {names[-1]}, r2; @End "
    problem = mp.load(file("many.txt", text + f"@PreferenceListsA {names[-1]}: h; r2: h; @End"))
    assert problem.preferences.agents == names and mp.solve(problem).pairs == [(names[-1], "h")]


@pytest.mark.parametrize("at", ["@ ", "@\t", "@\n", "@ # a comment\n"])
def test_a_directive_may_stand_apart_from_its_mark(file, at):
    text = "@PartitionA a;@End @PartitionB b;@End @PreferenceListsA a: b;@End @PreferenceListsB b: a;@End"
    assert mp.solve(mp.load(file("m.txt", text.replace("@", at)))).assignment == {"a": "b"}
