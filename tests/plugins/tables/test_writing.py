import csv
import os
import random
import re
import shutil
import subprocess

import pytest
from python_calamine import CalamineWorkbook

from matroidpop.plugins.tables import writing

NAMES = [
    "=1+1",
    "+x",
    "-1",
    "@a",
    "<i>",
    "'q",
    " pad ",
    "007",
    "1.0",
    "1",
    "N/A",
    "0",
    "a",
    "A",
    'x,y\n"z"',
    "Zoë",
    "<r>x</r>",
    "_x0041_",
    "http://example.org",
]
NASTY = {"agents": {name: [name] for name in NAMES} | {"agent": []}}
SAME = {"agents": dict.fromkeys(["<i>", "b", "c"], ["<script>document.title='run'</script>", "y", "z"])}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_verify_reads_back_what_solve_wrote(cli, file, tmp_path, suffix):
    problem, out = file("p.json", NASTY), tmp_path / f"out{suffix}"
    assert cli("solve", problem, "-o", out).status == 0
    done = cli("verify", problem, "--solution", out)
    assert (done.status, done.err) == (0, "")


def test_names_stay_text(cli, file, tmp_path):
    import openpyxl

    for suffix in ".csv", ".xlsx":
        cli("solve", file("p.json", NASTY), "-o", tmp_path / f"out{suffix}")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as text:
        assert not any(cell.startswith(tuple("=+-@")) for row in csv.reader(text) for cell in row)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["Allocation", "Options", "Summary", "Members", "Run"]
    assert all(cell.data_type != "f" and not cell.hyperlink for sheet in book for row in sheet for cell in row)
    assert [cell.value for cell in book["Allocation"]["A"]][1:-1] == NAMES
    assert [cell.value for cell in book["Options"][2]] == ["=1+1", 1, 1, 1, 1]


def test_an_input_is_never_replaced(cli, file, tmp_path):
    problem = file("p.json", NASTY)
    (tmp_path / "link.json").symlink_to(problem)
    before = problem.read_bytes()
    for command in "solve", "convert":
        for target in problem, tmp_path / "link.json":
            assert cli(command, problem, "-o", target).status == 2
    assert problem.read_bytes() == before


def test_a_failed_write_leaves_the_old_file(cli, file, tmp_path, monkeypatch):
    def full_disk(answer, path):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "write_csv", full_disk)
    done = cli("solve", file("p.json", NASTY), "-o", out := file("out.csv", "old"))
    assert done.status == 2 and "No space left" in done.err
    assert out.read_text() == "old" and sorted(os.listdir(tmp_path)) == ["out.csv", "p.json"]


@pytest.mark.parametrize(
    ("command", "document", "expected"),
    [
        (
            "solve",
            NASTY,
            ["Found a popular solution", "Ranks received", "Demand against capacity", "<td>&lt;i&gt;</td>"],
        ),
        ("solve", SAME, ["no popular solution exists", "2 options (&lt;script&gt;"]),
        ("lottery", SAME, ["Everyone's chances", "%</td>"]),
        (
            "solve",
            {"setting": "arborescence", "root": "<i>", "agents": {"a": ["<i>"], "b": ["a"]}},
            ["<svg", "&lt;i&gt;</text>"],
        ),
    ],
)
def test_the_report_in_a_browser(cli, file, tmp_path, command, document, expected):
    if not shutil.which("chromium"):
        assert not os.environ.get("CI"), "CI must install chromium"
        pytest.skip("chromium is not installed")
    cli(command, file("p.json", document), "-o", page := tmp_path / "report.html")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync"
    )
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    browser = [
        "chromium",
        *flags.split(),
        *as_root,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--dump-dom",
        page.as_uri(),
    ]
    dom = subprocess.run(browser, capture_output=True, text=True, check=True, timeout=120).stdout
    assert all(text in dom for text in expected)
    assert "<title>Allocation report</title>" in dom and not re.search(r"<(i|script|link|img)\b", dom)


def test_text_like_an_escape_survives_a_workbook(cli, file, tmp_path):
    rng = random.Random(0)
    pieces = ["_x0041", "_x005F", "_", "x0042_", "<r>", "</r>", "a", " "]
    names = {
        "_x0041_x0042_",
        "_\x01_x0041_\x01",
        *("".join(rng.choices(pieces, k=rng.randint(1, 6))).strip() or "b" for _ in range(400)),
    }
    problem = file("problem.json", {"agents": {name: [name] for name in sorted(names)}})
    assert cli("solve", problem, "-o", tmp_path / "out.xlsx").status == 0
    rows = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()
    assert [row[0] for row in rows[1:]] == sorted(names)
    problem = file("problem.json", {"agents": {"_x0041\x01": ["x"]}})
    assert "write the answer as .csv" in cli("solve", problem, "-o", tmp_path / "out.xlsx").err
