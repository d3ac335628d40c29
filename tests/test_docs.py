"""The manual's examples, the example programs, and files stored by released versions."""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import matroidpop as mp
from matroidpop import testing
from matroidpop.experiments import Spec, read_results, sweep

ROOT = Path(__file__).parents[1]
STORED = ROOT / "tests/stored"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page, cli):
    run_examples(text := page.read_text(encoding="utf-8"), cli)
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists(), target


def of_the_releases(pattern):
    return [pytest.param(path, id=path.relative_to(STORED).as_posix()) for path in sorted(STORED.glob(f"*/{pattern}"))]


@pytest.mark.parametrize("page", of_the_releases("manual/*"))
@pytest.mark.slow
def test_the_releases_manuals_run_unchanged(page, cli):
    use_examples(page.parents[1] / "examples")
    run_examples(page.read_text(encoding="utf-8"), cli)


@pytest.mark.parametrize("script", of_the_releases("examples/*.py"))
def test_the_releases_programs_run_unchanged(script, monkeypatch, capsys):
    use_examples(script.parent)
    test_example_programs(script, monkeypatch, capsys)


@pytest.mark.parametrize("results", of_the_releases("proofs/*.jsonl"))
def test_the_releases_proofs_still_check(results, cli, file):
    for stored in map(json.loads, results.read_text(encoding="utf-8").splitlines()):
        done = cli("check", file("problem.json", stored["problem"]), "--result", file("result.json", stored["result"]))
        assert done.status == 0, (stored, done.out, done.err)


def use_examples(folder):
    shutil.rmtree("examples")
    shutil.copytree(folder, "examples")


def run_examples(text, cli):
    names = {}
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, names)
        elif language == "json":
            mp.load(json.loads(code))
        elif language == "sh":
            for line in re.findall(r"^matroidpop (.*)", code, re.MULTILINE):
                done = cli(*shlex.split(line))
                assert done.status == 0 or (done.status == 1 and line.startswith("verify")), (line, done.err)


def test_the_readme_shows_what_its_command_prints(cli):
    command, printed = re.search(
        r"matroidpop (solve .*?)\n```\n\n```text\n(.*?)```", PAGES[0].read_text("utf-8"), re.S
    ).groups()
    assert cli(*command.split()).out == printed


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda script: script.name)
def test_example_programs(script, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", [script.name])
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


def test_the_example_plugin_conforms(plugins):
    plugins.add_file("examples/gammoid/matroidpop_gammoid.py")
    testing.check_margin_builder("borda")
    testing.check_matroid(mp.load("examples/gammoid/docks.json").instance.matroid)


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.toml")), ids=lambda path: path.name)
def test_the_studies_specs(path):
    spec = Spec.read(path)
    assert mp.solve(spec.problem(spec.rows - 1)).status in ("found", "none")


@pytest.mark.slow
def test_the_threshold_study(cli, file):
    spec = (ROOT / "examples/threshold.toml").read_text()
    assert cli("experiment", file("threshold.toml", spec), "--plot", "figure.svg", "--jobs", 2).status == 0
    large = [row for row in read_results("threshold.csv") if row["agents"] == 10_000]
    below, above = ([row["status"] == "found" for row in large if row["ratio"] == ratio] for ratio in (1.34, 1.5))
    assert sum(below) < 0.2 * len(below) and sum(above) > 0.9 * len(above)


def test_stored_files_of_format_1_still_open(cli, tmp_path):
    stored = shutil.copytree(ROOT / "tests/stored/1", tmp_path / "stored")
    assert mp.load(stored / "problem.json").to_dict() == json.loads((stored / "problem.json").read_text())
    for name in "result.json", "result.csv", "result.xlsx":
        assert cli("verify", stored / "problem.json", "--solution", stored / name).status == 0
    rows = read_results(stored / "sweep.csv")
    assert len(rows) == 4 and sweep(stored / "sweep.toml", stored / "sweep.csv") == rows
    for row in rows:
        assert mp.solve(Spec.read(stored / "sweep.toml").problem(row["row"]), largest=True).size == row["largest"]
