import csv
import gzip
import io
import random
import unicodedata
import zipfile
from functools import cache

import pytest
from helpers import agents

import matroidpop as mp
from matroidpop import registry
from matroidpop.cli.parser import build_parser

EXPECTED = {"Zoë": ["Café", "Go", "Art"], "Bob": ["Go", "Café"], "Cy": ["Art", "Go"], "Di": ["Go"]}
CHOICES = "student,choice 1,choice 2,choice 3\nZoë,Café,Go,Art\nBob,Go,Café,\nCy,Art,Go,\nDi,Go,,\n"
GRID = "student,Café,Go,Art\nZoë,1,0.5,0.25\nBob,0.5,1,\nCy,0,0.5,1\nDi,,1,\n"
LONG = "student,project,rank\n" + "".join(f"{a},{o},{r}\n" for a, own in EXPECTED.items() for r, o in enumerate(own, 1))
every_layout = pytest.mark.parametrize("text", [CHOICES, GRID, LONG], ids=["choices", "grid", "long"])


def rows(text):
    return list(csv.reader(text.splitlines()))


def columns(text, header, cells):
    first, *rest = text.splitlines()
    return "\n".join([header.format(first), *(cells.format(line, n=n) for n, line in enumerate(rest, 10))])


def workbook(suffix, **sheets):
    data = io.BytesIO()
    if suffix == ".ods":
        from odf.opendocument import OpenDocumentSpreadsheet
        from odf.table import Table, TableCell, TableRow
        from odf.text import P

        book = OpenDocumentSpreadsheet()
        for name, text in sheets.items():
            book.spreadsheet.addElement(table := Table(name=name))
            for cells in rows(text):
                table.addElement(row := TableRow())
                for value in cells:
                    row.addElement(cell := TableCell(valuetype="string"))
                    cell.addElement(P(text=value))
        book.write(data)
        return data.getvalue()
    import xlsxwriter
    import xlwt

    book = xlwt.Workbook() if suffix == ".xls" else xlsxwriter.Workbook(data)
    for name, text in sheets.items():
        sheet = book.add_sheet(name) if suffix == ".xls" else book.add_worksheet(name)
        for r, cells in enumerate(rows(text)):
            for c, value in enumerate(cells):
                sheet.write(r + 1, c + 1, float(value) if value[:1].isdigit() else value)
    book.save(data) if suffix == ".xls" else book.close()
    return data.getvalue()


SAVED = {
    "plain": lambda t: t,
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda t: t.encode("utf-16-be"),
    "Windows": lambda t: t.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda t: t.replace("\n", "\r"),
    "semicolons": lambda t: t.replace(",", ";").replace(".", ","),
    "declared separator": lambda t: "sep=|\n" + t.replace(",", "|"),
    "blanks": lambda t: "\n".join(" ".join(c.replace(" ", "_") or "-" for c in row) for row in rows(t)),
    "gzip": lambda t: gzip.compress(t.encode()),
    "quoted": lambda t: "\n".join(", ".join(f'"{c}"' for c in row) for row in rows(t)),
    "title": lambda t: "Wishes for the spring term,,,\nExported:,2026-01-05\n\n" + t,
    "empty rows and columns": lambda t: columns(t, ",{},,\n,,,", ",{},,\n"),
    "total": lambda t: t + "Total,,9\n",
    "grouped header": lambda t: "About,Values,\n" + t,
    "ragged": lambda t: "\n".join(line.rstrip(",") for line in t.splitlines()),
    "form": lambda t: columns(t, "Timestamp,E-mail,{}", "1/5/2026 9:{n}:00,p{n}@example.org,{}"),
    "remarks": lambda t: columns(t, "{},Comments", "{},thanks {n}"),
    "survey": lambda t: ",".join(f"Q{i}" for i, _ in enumerate(rows(t)[0])) + "\n" + t,
    "codes under the header": lambda t: t.replace(
        "\n", "\n" + ",".join(['"{""ImportId"":""QID""}"'] * len(rows(t)[0])) + "\n", 1
    ),
    "spelling": lambda t: (
        t[: t.index("Bob")] + unicodedata.normalize("NFD", t[t.index("Bob") :]).replace("Go", " g o\u00a0")
    ),
    **{suffix: lambda t, suffix=suffix: workbook(suffix, Answers=t) for suffix in (".xlsx", ".xls", ".ods")},
}


@every_layout
@pytest.mark.parametrize("how", SAVED)
def test_saved_another_way_it_reads_the_same(file, text, how):
    assert agents(file("t" + (how if how.startswith(".") else ".csv"), SAVED[how](text))) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        CHOICES.replace("student,choice 1,choice 2,choice 3", "Schüler,Erstwunsch,Zweitwunsch,Drittwunsch"),
        CHOICES.replace("student,choice 1,choice 2,choice 3", "opiskelija,eka,toka,kolmas"),
        CHOICES.replace("student,choice 1,choice 2,choice 3", "name,1,2,3"),
        CHOICES.partition("\n")[2],
        "student,2nd choice,1st choice,3rd choice\nZoë,Go,Café,Art\nBob,Café,Go,\nCy,Go,Art,\nDi,,Go,\n",
        "student,choice 1,choice 2,choice 3\nZoë,Café,Go,Art\nBob,Go,N/A,Café\nCy,0,Art,Go\nDi,-,Go,Go\n",
        "student,choice 1,choice 2\nZoë,Café,Go,Art\nBob,Go,Café\nCy,Art,Go\nDi,Go\n",
        "student,ranking\nZoë,Café;Go;Art;\nBob,Go;Café;\nCy,Art;Go;\nDi,Go;\n",
        'student,wishes\nZoë,"Café, Go, Art"\nBob,"Go, Café"\nCy,"Art, Go"\nDi,Go\n',
        "student,list\nZoë,Café > Go > Art\nBob,Go > Café\nCy,Art > Go\nDi,Go\n",
        "student,list\nZoë,Café Go Art\nBob,Go Café\nCy,Art Go\nDi,Go\n",
        "Name,Your preference [Café],Your preference [Go],Your preference "
        "[Art]\nZoë,1st,2nd,3rd\nBob,2nd,1st,\nCy,,2nd,1st\nDi,,1st,\n",
        "ID,Start time,Name,Rank the projects\n"
        + "".join(f"{n},1/5/26 9:00:01,{a},{';'.join(own)};\n" for n, (a, own) in enumerate(EXPECTED.items())),
        "StartDate,Progress,ResponseId,Q1,Q2_1,Q2_2,Q2_3\nStart Date,Progress,Response ID,Your name,"
        + ",".join(f"Please rank these - {option}" for option in ("Café", "Go", "Art"))
        + "".join(
            f"\n2026-01-05 09:00:01,100,R_{row[0]},{row}" for row in ("Zoë,1,2,3", "Bob,2,1,", "Cy,,2,1", "Di,,1,")
        ),
        "rank,project,student\n" + "".join(",".join(row[::-1]) + "\n" for row in rows(LONG)[1:]),
    ],
)
def test_other_shapes(file, text):
    assert agents(file("t.csv", text)) == EXPECTED


def test_a_direction_is_never_guessed(file):
    for text in "name,A,B\nann,1,2\nbob,2,1\n", "ann,A,1\nann,B,2\nbob,B,1\nbob,A,2\n":
        with pytest.raises(mp.InputError, match="--better"):
            mp.load(file("t.csv", text))
        assert agents(file("t.csv", text), better="lower")["ann"] == ["A", "B"]
        assert agents(file("t.csv", text), better="higher")["ann"] == ["B", "A"]
    with pytest.raises(mp.InputError, match="--layout choices"):
        mp.load(file("t.csv", "name,1,2\nann,1,2\nbob,2,1\n"))


def test_the_agents_column_may_be_anywhere_but_not_empty(file):
    assert agents(file("t.csv", "A,B,id\n0.5,1,7\n1,,8\n")) == {"7": ["B", "A"], "8": ["A"]}
    with pytest.raises(mp.InputError, match="has no name"):
        mp.load(file("t.csv", "student,choice 1,choice 2\n,A,B\n,B,A\n"))


def test_first_and_last_names_are_joined(file):
    assert list(agents(file("t.csv", "Last name,First name,Choice 1\nLee,Ann,A\nKim,Ann,B\n"))) == [
        "Ann Lee",
        "Ann Kim",
    ]


def test_grades_are_not_taken_for_options(file):
    for text in (
        "name,P1,P2\nann,yes,no\nbo,no,yes\n",
        "name,A,B,C\n" + "".join(f"{a},gut,naja,gut\n{a}2,naja,gut,naja\n" for a in "ab"),
    ):
        with pytest.raises(mp.InputError, match="--scale"):
            mp.load(file("t.csv", text))


def test_a_thousands_separator_is_not_taken_for_a_decimal_mark(file):
    with pytest.raises(mp.InputError, match="thousands"):
        mp.load(file("t.csv", 'name,A,B\nann,"1,200",900\n'), better="higher")


def test_numbers_as_names(file):
    path = file("t.csv", "id,choice1,choice2\n1.0,007,2.0\n2.0,0,7\n")
    assert agents(path) == {"1": ["007", "2"], "2": ["7"]}
    assert agents(path, capacities=file("c.csv", "house,places\n0,1\n"), capacity=1)["2"] == ["0", "7"]


def test_ties_scales_and_named_columns(file):
    path = file("t.csv", "x,who,A,B,C\n9,ann,yes,no,yes\n9,bob,maybe,yes,\n")
    found = agents(path, layout="grid", scale=["yes", "maybe"], agent_column="who", columns=["A", "B", "5"])
    assert found == {"ann": [["A", "C"]], "bob": ["B", "A"]}


def test_profiles_from_a_column_or_from_files(file):
    both = {"ann": {"rankings": [["A", "B"], ["B", "A"]]}}
    path = file("t.csv", "profile,agent,option,rank\nam,ann,A,1\npm,ann,A,2\nam,ann,B,2\npm,ann,B,1\n")
    assert agents(path, model="aggregate") == both
    paths = [file("1.csv", "name,choice 1,choice 2\nann,A,B\n"), file("2.csv", "name,choice 1,choice 2\nANN,b,a\n")]
    assert agents(paths, model="uncertain") == both
    with pytest.raises(mp.InputError, match="only one has 'ann', 'bob'"):
        mp.load([paths[0], file("3.csv", "name,choice 1\nbob,A\n")], model="aggregate")


def test_edge_lists(file):
    path = file("t.txt", "% a comment\n0 1 5\n0 0 9\n0 2 3\n1 2 1\n1 3 -2\n")
    with pytest.warns(mp.InputWarning, match="1 self-loop"):
        assert agents(path, setting="branching", layout="long", better="higher") == {
            "0": ["1", "2"],
            "1": ["2"],
            "2": [],
            "3": [],
        }
    assert "1" not in agents(path, setting="arborescence", root="1", layout="long", better="higher")


def test_a_table_for_each_side(file):
    paths = [
        file("l.csv", "name,choice 1,choice 2\nann,x,Y\nbob,x,\n"),
        file("r.csv", "name,choice 1,choice 2\nX,Bob,Ann\ny,ann,\n"),
    ]
    assert mp.solve(mp.load(paths, setting="two-sided")).assignment == {"ann": "Y", "bob": "x"}
    with pytest.raises(mp.InputError, match="a table for each side"):
        mp.load(paths[0], setting="two-sided")


def test_answering_twice(file):
    path = file("t.csv", CHOICES + "bob ,Art,,\n")
    with pytest.raises(mp.InputError, match="'Bob' answered twice, in rows 3 and 6; --keep-last"):
        mp.load(path)
    assert agents(path, keep_last=True)["Bob"] == ["Art"]


def test_capacities_spell_the_options_and_must_cover_them(file):
    path, places = file("t.csv", CHOICES), "project;min;max\nCAFÉ;0;2,0\nGo;0;0\nArts;0;1\nIdle;0;3\n"
    with pytest.raises(mp.InputError, match=r"'Art' \(did you mean 'Arts'\?\).*--capacity N"):
        mp.load(path, capacities=file("c.csv", places))
    document = mp.load(path, capacities=file("c.csv", places), capacity=5).to_dict()
    assert document["capacities"] == {"CAFÉ": 2, "Go": 0, "Arts": 1, "Idle": 3, "Art": 5}


@pytest.mark.parametrize(
    "groups",
    ["group,capacity,projects\ng,1,go;Art\n", "lab,project,capacity\ng,Go,1\ng,Art,\n", "g,1,Go,Art\nh,1,Café\n"],
)
def test_groups(file, groups):
    document = mp.load(file("t.csv", CHOICES), groups=file("g.csv", groups)).to_dict()
    assert document["groups"]["g"] == {"houses": ["Go", "Art"], "capacity": 1}


def test_other_sheets_of_the_workbook(file):
    path = file(
        "book.xlsx", workbook(".xlsx", Places="project,capacity\nCafé,2\nGo,1\nArt,0", Answers=CHOICES, Old=GRID)
    )
    with pytest.raises(mp.InputError, match="--sheet NAME"):
        mp.load(path)
    for source in "#places", f"{path}#Places", path:
        assert mp.load(path, sheet="Answers", capacities=source).to_dict()["capacities"] == {
            "Café": 2,
            "Go": 1,
            "Art": 0,
        }


def test_all_problems_are_reported_together(file):
    with pytest.raises(mp.InputError) as caught:
        mp.load(file("t.csv", "name,A,B\nann,1,2\nbob,two,1\n,1,2\nann,2,1\n"), layout="grid", better="lower")
    for part in "3 problems", "row 3, column 2 ('A'): expected a number, got 'two'", "row 4, column 1", "rows 2 and 5":
        assert part in str(caught.value)


def test_a_code_page_that_cannot_be_told_is_asked_for(file):
    path = file("t.csv", CHOICES.replace("Zoë", "Зоя").replace("é", "e").encode("cp1251"))
    with pytest.raises(mp.InputError, match="line 2.*--encoding"):
        mp.load(path)
    assert "Зоя" in agents(path, encoding="cp1251")


def test_small_archives_that_unpack_to_huge_ones(file):
    with pytest.raises(mp.InputError, match="unpacks to more"):
        mp.load(file("t.csv.gz", gzip.compress(b"a,b\n" * 250_000) * 2000))
    with zipfile.ZipFile(path := file("t.xlsx", b""), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 80_000_000)
    with pytest.raises(mp.InputError, match="unpacks to more"):
        mp.load(path)


def test_a_workbook_with_one_far_cell(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "x"), sheet.write("XFD1048576", "y")
    with pytest.raises(mp.InputError, match="cells"):
        mp.load(tmp_path / "far.xlsx")


def mangle(rng, data):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        junk = rng.choice(
            [
                b"",
                b"",
                b",",
                b"\n",
                b'"',
                b";",
                b"\0",
                b"\xff",
                b"{",
                b"}",
                b"-",
                b"9" * 30,
                b"1e999",
                b"#",
                b" ",
                b"\r",
            ]
        )
        data = data[:at] + junk + data[at + rng.choice([0, 0, 1, 5, 25, 10**6]) :]
    return data


SAMPLES = {
    "choices.csv": CHOICES.encode(),
    "grid.csv": GRID.encode(),
    "long.csv": LONG.encode(),
    "long.csv.gz": gzip.compress(LONG.encode()),
    "p.json": b'{"agents": {"a": ["x", ["y", "z"]], "b": {"rankings": [["x"]], "weight": 2}}, "capacities": {"x": 2}}',
    "p.toi": b"# NUMBER ALTERNATIVES: 2\n# NUMBER VOTERS: 3\n"
    b"# ALTERNATIVE NAME 1: x\n# ALTERNATIVE NAME 2: y\n2: {1,2}\n1: 2\n",
    "old.soc": b"2\n1,x\n2,y\n3,3,2\n2,1,2\n1,2,1\n",
}


@pytest.mark.parametrize("name", [*SAMPLES, "b.xlsx", "b.xls", "b.ods"])
@pytest.mark.slow
def test_no_mangled_file_escapes_as_another_error(file, name):
    rng, refused = random.Random(name), 0
    sample = SAMPLES.get(name) or workbook(name[1:], Answers=CHOICES)
    for _ in range(1200 if name in SAMPLES else 25):
        options = rng.choice(
            [
                {},
                {},
                {"layout": "grid", "better": "lower"},
                {"layout": "long"},
                {"layout": "choices"},
                {"setting": "branching"},
            ]
        )
        try:
            mp.load(file(name, mangle(rng, sample)), **options)
        except mp.InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("flag", "sample"),
    [
        ("--capacities", "project,capacity\nCafé,2\nGo,1\nArt,1\n"),
        ("--groups", "group,capacity,houses\ng,1,Go;Art\n"),
        ("--costs", "agent,option,cost\nBob,Go,3\nCy,,1\n"),
        ("--solution", "agent,option,rank\nZoë,Café,1\nBob,,\nCy,Art,1\nDi,Go,1\n"),
    ],
)
@pytest.mark.slow
def test_no_mangled_part_escapes(cli, file, monkeypatch, flag, sample):
    # Building these two anew for each command would take nine tenths of the time.
    monkeypatch.setattr(registry, "Registry", cache(registry.Registry))
    monkeypatch.setattr("matroidpop.cli.build_parser", cache(build_parser))
    rng, path, command = random.Random(flag), file("t.csv", CHOICES), "verify" if flag == "--solution" else "solve"
    assert cli(command, path, flag, file("part.csv", sample)).status == 0
    assert 2 in {cli(command, path, flag, file("part.csv", mangle(rng, sample.encode()))).status for _ in range(300)}
