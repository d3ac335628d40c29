"""What a paper's experiments need: paired trials, partial orders, figures and tables."""

import re
import shutil
import statistics
import subprocess
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest
from brute import Brute
from matplotlib.figure import Figure
from matplotlib.text import Text

import matroidpop as mp
from matroidpop.experiments import Spec, generate, plot, sweep

MODELS = {
    "generator": "uniform",
    "trials": 3,
    "parameters": {"agents": 5, "length": 3, "profiles": 2, "swaps": 1},
    "grid": {"model": ["aggregate", "uncertain", "single", "robust"], "setting": ["house-allocation", "assignment"]},
}
HOSTILE = [r"\input{x}", "_50% & $5$", "a_b^c~d #1", "{", "Zoë"]


def run(spec, output=None):
    return sweep(spec, output, executor=ThreadPoolExecutor(1))


def rankings(problem):
    prefs = problem.preferences
    return [[prefs.ranking(agent, profile) for agent in range(5)] for profile in range(prefs.profiles)]


@pytest.mark.parametrize("ties", [0, 0.4])
def test_paired_rows_share_their_preferences(ties):
    spec = Spec.from_dict(
        MODELS | {"paired": ["model", "setting"], "parameters": MODELS["parameters"] | {"ties": ties}}
    )
    for row in range(spec.rows):
        problem, first = spec.problem(row), rankings(spec.problem(row % 3))
        assert (problem.model, problem.setting) == (spec.point(row)["model"], spec.point(row)["setting"])
        assert rankings(problem) == (first[:1] if problem.model in ("single", "robust") else first)
    assert len({spec.seed_of(row) for row in range(spec.rows)}) == 3


def test_only_the_named_parameters_are_paired_and_the_file_knows(tmp_path):
    assert len({row["seed"] for row in run(MODELS | {"paired": ["model"]}, tmp_path / "rows.csv")}) == 6
    assert len({row["seed"] for row in run(MODELS)}) == 24
    assert Spec.from_dict(MODELS | {"paired": []}).fingerprint == Spec.from_dict(MODELS).fingerprint
    with pytest.raises(mp.InputError, match="not written by this spec"):
        run(MODELS, tmp_path / "rows.csv")
    with pytest.raises(mp.InputError, match=r"paired: .*'modl'"):
        Spec.from_dict(MODELS | {"paired": ["modl"]})


@pytest.mark.parametrize("generator", ["uniform", "skewed", "mallows", "euclidean", "graph", "matroid"])
@pytest.mark.parametrize("ties", [0, 0.3])
def test_thinning_gives_a_partial_order_within_the_ranking(generator, ties):
    if generator == "mallows":
        pytest.importorskip("prefsampling")
    compared = possible = 0
    for seed in range(10):
        whole, thin = (generate(generator, seed, agents=4, length=3, ties=ties, thinning=t) for t in (0, 0.5))
        for agent, entry in thin.to_dict()["agents"].items():
            ranking = [tie if isinstance(tie, list) else [tie] for tie in whole.preferences.ranking(agent)]
            place = {option: rank for rank, tie in enumerate(ranking) for option in tie}
            assert set(entry["options"]) == set(place) and all(place[a] < place[b] for a, b in entry["prefers"])
            compared += len(entry["prefers"])
            possible += sum(first < second for first in place.values() for second in place.values())
        if generator != "matroid":
            assert mp.solve(thin).status == Brute(thin.to_dict()).status
    assert 0.3 < compared / possible < 0.7


def test_thinning_is_refused_where_it_has_no_meaning():
    for parameters in {"thinning": 2}, {"thinning": 0.5, "profiles": 2, "model": "aggregate"}:
        with pytest.raises(mp.InputError, match="thinning"):
            generate("uniform", agents=3, **parameters)


def anything(rng, x, kind=None):
    return mp.house_allocation({agent: rng.permutation(3).tolist() for agent in range(3)})


def spec_over(values, kinds=(0,), **drawing):
    return {
        "generator": anything,
        "trials": 2,
        "grid": {"x": values, "kind": list(kinds)},
        "plot": {"x": "x"} | drawing,
    }


@pytest.mark.parametrize("width", [None, 4, 7])
@pytest.mark.parametrize(
    "values, log_x",
    [
        ([100_000 * n for n in range(1, 10)], False),
        ([0.00125 * n for n in range(9)], False),
        ([10, 100, 1000, 1200, 1500, 10_000, 20_000, 100_000, 1_000_000], True),
        (["house-allocation", "assignment", "arborescence", "branching"], False),
        ([f"name {n}" for n in range(30)], False),
    ],
)
@pytest.mark.slow
def test_ticks_do_not_collide(values, log_x, width):
    spec = spec_over(values, range(2), log_x=log_x, panels="kind")
    axes = width and Figure((width, 3), layout="constrained").subplots(1, 2)
    figure = plot(spec, run(spec), ax=axes)
    figure.draw_without_rendering()
    for axis in figure.axes:
        low, high = axis.get_xlim()
        labels = [label for label in axis.get_xticklabels() if low <= label.get_position()[0] <= high]
        assert len(labels) >= 2
        if labels[0].get_rotation() == 45:  # Slanted labels are parallel, and their boxes overlap though they do not.
            step = axis.bbox.width / (high - low) * 72 / figure.dpi
            assert step * 0.707 >= labels[0].get_fontsize()
        else:
            assert all(a.get_window_extent().x1 <= b.get_window_extent().x0 for a, b in pairwise(labels))


def test_plot_draws_into_axes_and_returns_their_figure():
    spec, figure = spec_over([1, 2], "ab", title="T"), Figure()
    left, right = figure.subplots(1, 2)
    rows = run(spec)
    assert plot(spec, rows, ax=left) is figure and left.get_title() == "T" and not right.lines
    assert [text.get_text() for text in left.get_legend().get_texts()] == ["a", "b"]
    with pytest.warns(mp.InputWarning, match="1 undecided"):
        plot(spec, [rows[0] | {"status": "unknown"}, *rows[1:]], ax=right)
    for wrong in {"ax": [left, right]}, {"ax": "left"}, {"rows": []}:
        with pytest.raises(mp.InputError, match=next(iter(wrong))):
            plot(**{"spec": spec, "rows": rows} | wrong)


def test_only_the_specs_labels_are_math(tmp_path):
    spec = spec_over(HOSTILE, HOSTILE, xlabel=r"$\alpha_1$", title="costs $5")
    figure = plot(spec, rows := run(spec), tmp_path / "figure.svg")
    is_math = {text.get_text(): text.get_parse_math() for text in figure.findobj(Text)}
    assert is_math[r"$\alpha_1$"] and not any(is_math[name] for name in [*HOSTILE, "costs $5"])
    with pytest.warns(mp.InputWarning, match="no valid math"):
        plot(spec_over(HOSTILE, HOSTILE, ylabel=r"$\nonsense$"), rows, tmp_path / "figure.png")


def cells_of(table):
    return [line.removesuffix(r" \\").split(" & ") for line in table.splitlines() if line.endswith(r"\\")]


def test_a_sweeps_table_has_a_row_per_point():
    spec = {"generator": "uniform", "trials": 12, "grid": {"agents": [4, 9], "ratio": [1, 2]}, "measure": ["margin"]}
    rows = run(spec)
    header, *lines = cells_of(mp.to_latex(rows, columns=["found", "margin"]))
    assert header == ["agents", "ratio", "found", "margin"] and len(lines) == 4
    for point, (agents, ratio, found, margin) in enumerate(lines):
        own = rows[12 * point : 12 * point + 12]
        share, low, high = map(float, re.findall(r"[\d.]+", found))
        mean, half = map(float, re.findall(r"[\d.]+", margin))
        margins = [row["margin"] for row in own]
        assert (int(agents), int(ratio)) == (own[0]["agents"], own[0]["ratio"]) and low <= share <= high
        assert share == pytest.approx(margins.count(0) / 12, abs=0.005)
        assert mean == pytest.approx(statistics.mean(margins), abs=0.005)
        assert half == pytest.approx(1.96 * statistics.stdev(margins) / 12**0.5, abs=0.006)
    rows[0] |= {"status": "unknown"}
    assert [line[2] for line in cells_of(mp.to_latex(rows, columns="found"))] == ["trials", "11", "12", "12", "12"]
    for wrong in (rows, ["sise"]), (mp.house_allocation({}), ["size"]), ([{"a": 1}], None):
        with pytest.raises(mp.InputError):
            mp.to_latex(wrong[0], columns=wrong[1])


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_a_paper_compiles_with_a_figure_and_a_table(tmp_path):
    spec = spec_over(HOSTILE, [*HOSTILE, "李"], xlabel=r"50% of $\alpha_1$ & more", title="a_b")
    measures = {"huge": 2**2000, "tiny": 1e-9, "_negative": -3.5, "flag": True, **dict.fromkeys(HOSTILE, 1234.5)}
    rows = [row | {name: value * (1 + row["trial"]) for name, value in measures.items()} for row in run(spec)]
    with pytest.warns(mp.InputWarning, match="code points"):
        figure = plot(spec, rows, tmp_path / "figure.pgf")
        table = mp.to_latex(rows)
    assert set(HOSTILE) <= {text.get_text() for text in figure.findobj(Text)}
    preamble = r"\documentclass{article}\usepackage{pgf,booktabs}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{preamble}\n\\input{{figure.pgf}}\n\n{table}\n\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=300)
    assert done.returncode == 0, done.stdout[-2000:]
    text = subprocess.run(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "50% of α1 & more" in text and r"\input{x}" in text and "[U+674E]" in text


def test_an_arborescence_of_twenty_fits_a_page_and_marks_its_root():
    result = mp.closest(generate("graph", seed=1, agents=20, length=4))
    for subject in result, result.problem:
        figure = mp.draw(subject)
        figure.draw_without_rendering()
        names = {text.get_text(): text for text in figure.findobj(Text) if text.get_fontsize() == 9}
        boxes = [text.get_bbox_patch().get_window_extent() for text in names.values()]
        assert len(names) == 21 and all(box.count_overlaps(boxes) == 1 for box in boxes)
        assert [name for name, text in names.items() if text.get_weight() == "bold"] == ["20"]
        assert figure.get_figwidth() < 6.5
    heights = {
        text.get_text(): text.get_position()[1] for text in mp.draw(result).findobj(Text) if text.get_fontsize() == 9
    }
    assert all(heights[str(agent)] < heights[str(parent)] for agent, parent in result.pairs)
