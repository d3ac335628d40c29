"""LaTeX output. The slow tests compile it, and need pdflatex, lualatex and pdftotext."""

import re
import shutil
import subprocess
import sys
import unicodedata

import cases
import networkx as nx
import pytest

import matroidpop as mp
from matroidpop.hookspecs import FileFormat
from matroidpop.plugins.matroids import Graphic

ASCII = [r"\input{x}", "50% & $5", "a_b^c~d #1", "[x]", "*y", "{", "}}", "<a|b>", "a--b", '"q"', "^^M", "\\", "x,,y"]
OTHERS = [
    "Zoë Ångström",
    "Łukasz Wąs",
    "Dvořák",
    "Nguyễn",
    "αβ",
    "Жук",
    "李",
    "😀",
    "a\nb",
    "\0",
    "\u202e",
    "\ud800",
    "",
]
PREAMBLE = r"\documentclass{article}\usepackage{tikz}\pagestyle{empty}\begin{document}"


def subjects(problem):
    """Each thing that has a table, with whether it has a picture too."""
    result = mp.solve(problem)
    yield from [(problem, True), (result, True)]
    yield from ((proof, isinstance(proof, mp.Certificate)) for proof in result.certificates)
    if problem.setting == "two-sided":
        yield mp.verify(problem, dict.fromkeys(problem.preferences.agents)), True
    elif result.status != "infeasible":
        verdict = mp.verify(problem, mp.closest(problem).assignment)
        yield from [(verdict, True), (verdict.certificate, False)]


def fragments(problem):
    for subject, has_picture in subjects(problem):
        yield from (mp.to_latex(subject, picture) for picture in [False, True][: 1 + has_picture])


def named(names):
    yield mp.house_allocation({name: [name, [other for other in names[:2] if other != name] or "z"] for name in names})
    yield mp.branching({name: [other] for name, other in zip(names, names[1:] + names[:1])})
    yield mp.common_base({name: [name] for name in names}, Graphic({name: (name, 0) for name in names}))
    yield mp.two_sided({name: [name] for name in names}, {name: [name] for name in names}, capacities={names[0]: 2})


def of_every_setting():
    for seed, setting in enumerate(cases.SETTINGS * 3):
        yield mp.load(cases.document(seed, setting, cases.MODELS[(seed + seed // 5) % 5]))
    yield mp.load(cases.document(1, "common-base", "aggregate", "graphic"))
    yield mp.load(cases.with_quotas(3, "house-allocation", "single"))
    yield from (mp.load(cases.market(2, "uncertain", goal)) for goal in ("popular", "stable"))
    yield mp.house_allocation({})


def compiled(tmp_path, parts, engine="pdflatex"):
    """The text of the pages."""
    if not shutil.which(engine) or not shutil.which("pdftotext"):
        pytest.skip(f"{engine} or pdftotext is not installed")
    (tmp_path / "paper.tex").write_text("\n\n".join([PREAMBLE, *parts, r"\end{document}"]), encoding="utf-8")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=300)
    assert done.returncode == 0, done.stdout[-2000:]
    log = (tmp_path / "paper.log").read_text(errors="replace")
    assert "Missing character" not in log and not re.search(r"Overfull \\[hv]box \(\d\d+\.", log), log[-3000:]
    text = subprocess.run(["pdftotext", "-layout", "paper.pdf", "-"], cwd=tmp_path, capture_output=True).stdout
    return unicodedata.normalize("NFC", text.decode())


def test_a_table_has_every_profile_the_weights_and_the_capacities():
    prefs = {
        "a": {"rankings": [["x", "y"], [["x", "y"]]], "weight": 3},
        "b": {"options": ["x", "y"], "prefers": [["y", "x"]]},
    }
    table = mp.to_latex(mp.house_allocation(prefs, capacities={"x": 2}, model="aggregate"))
    assert r"a & 3 & x $\succ$ y & x $\sim$ y \\" in table and r"b & 1 & y $\succ$ x &  \\" in table
    assert "capacities & x: 2" in table and "model & aggregate" in table


def test_a_table_has_every_row():
    result = mp.solve(mp.house_allocation({f"a{n}": [f"h{n}"] for n in range(100)}))
    for subject in result.problem, result, result.certificate:
        assert all(f"a{n} & h{n}" in mp.to_latex(subject) for n in range(100))


def test_a_verdict_has_the_votes():
    problem = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
    table = mp.to_latex(mp.verify(problem, {"a": "x", "b": "y", "c": "z"}))
    assert re.findall(r"& (\S+) \\\\", table) == ["$-1$", "1", "1"] and "a rival wins by 1 vote" in table


def test_a_picture_needs_no_matplotlib():
    code = "import sys, matroidpop as mp; mp.to_latex(mp.branching({1: [2], 2: []}), True)"
    code += "; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_what_has_no_table_is_refused():
    with pytest.raises(mp.InputError, match="expected a problem"):
        mp.to_latex("ann")
    with pytest.raises(mp.InputError, match="10,000"):
        mp.to_latex(mp.solve(mp.house_allocation({agent: [agent] for agent in range(10_001)})))
    with pytest.warns(mp.InputWarning, match="code points"):
        mp.to_latex(mp.house_allocation({"李": ["x"]}))


def test_the_command_line(cli, file, tmp_path):
    path = file("problem.json", {"agents": {"a_1": ["x", "y"], "b": ["x", "y"]}})
    solution = file("solution.json", {"assignment": {"a_1": "y", "b": None}})
    for command in ["solve"], ["convert"], ["closest"], ["verify", "--solution", solution], ["lottery"], ["compare"]:
        assert cli(*command, path, "-o", tmp_path / "out.tex").status == (command[0] == "verify")
        assert r"\begin{tabular}" in (tmp_path / "out.tex").read_text()
    cli("solve", path, "-o", tmp_path / "out.tikz")
    assert (tmp_path / "out.tikz").read_text() == mp.to_latex(mp.solve(mp.load(path)), picture=True)


def test_an_older_plugin_keeps_the_name_latex(plugins):
    own = FileFormat("latex", (".tex",))

    class Plugin:
        @mp.hookimpl
        def matroidpop_formats(self):
            yield own

    plugins.add(Plugin(), "older")
    assert plugins.get(FileFormat, "latex") is own


@pytest.mark.slow
def test_every_setting_compiles(tmp_path):
    assert "profile 2" in compiled(tmp_path, [part for problem in of_every_setting() for part in fragments(problem)])


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_names_stay_text(tmp_path, engine):
    problems = [*named(ASCII), *named(OTHERS)]
    text = compiled(tmp_path, [part for problem in problems for part in fragments(problem)], engine)
    assert "[U+674E]" in text and r"a\nb" in text
    if engine == "lualatex":  # pdfLaTeX's fonts build some characters from pieces, which pdftotext does not join.
        assert [name for name in [*ASCII, *OTHERS[:4]] if name not in text] == []


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_every_latin_and_greek_character_compiles(tmp_path, engine):
    characters = [chr(code) for code in [*range(0x400), *range(0x1E00, 0x2300), 0xFFFD, 0xFFFF, 0x10FFFF]]
    names = ["".join(characters[first : first + 2]) for first in range(0, len(characters), 2)]
    assert compiled(tmp_path, [mp.to_latex(mp.house_allocation({name: [] for name in names}))], engine)


@pytest.mark.slow
def test_long_and_wide_things_fit_the_page(tmp_path):
    long_lists = mp.house_allocation(dict.fromkeys(["w" * 90, "b"], [f"project {n}" for n in range(150)]))
    many = mp.solve(mp.house_allocation({agent: [agent] for agent in range(2000)}))
    layers = mp.house_allocation({0: {"rankings": [[1, 2], [2, 1]] * 5}}, model="aggregate")
    path = mp.solve(mp.arborescence({vertex: [vertex + 1] for vertex in range(60)}, root=60))
    graph = mp.solve(mp.common_base({0: [(0, 1)]}, Graphic(nx.petersen_graph())))
    parts = [mp.to_latex(subject) for subject in (long_lists, many, layers, mp.solve(layers))]
    text = compiled(tmp_path, parts + [mp.to_latex(subject, picture=True) for subject in (layers, path, graph)])
    assert "1999" in text and "profile 10" in text
