"""The measures as commands, and in sweeps."""

import csv
import math
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

import matroidpop as mp
from matroidpop.experiments import Spec, plot, read_results, sweep

UNSURE = """{"model": "uncertain", "agents": {
  "a": {"rankings": [["x", "y"], ["y", "x"]], "probabilities": [0.12345678901234567891, 0.87654321098765432109]}}}"""
THREE = {"agents": {name: ["=x", "<b>y", "z"] for name in "abc"}}


def test_probability_takes_a_decimal_as_written(cli, file):
    arguments = "probability", file("p.json", UNSURE), "--solution", file("s.json", {"a": "x"})
    assert cli(*arguments, "--json").json()["fraction"] == f"12345678901234567891/{10**20}"
    assert cli(*arguments).out == "The probability that the solution is popular is 0.123 (exact).\n"


def test_a_none_under_uncertain_leads_to_most_probable(cli, file, tmp_path):
    problem, stored = file("p.json", UNSURE), tmp_path / "best.json"
    assert "matroidpop most-probable" in cli("solve", problem).out
    done = cli("most-probable", problem, "-o", stored)
    assert done.status == 0 and "0.877 (exact). No solution has a higher one." in done.out
    assert "not part of the proof: optimal, stats, probability" in cli("check", problem, "--result", stored).out
    assert cli("probability", problem, "--solution", stored, "--json").json()["value"] == pytest.approx(0.8765432)


def test_radius_and_factor(cli, file):
    three, solution = file("p.json", THREE), file("s.json", {"a": "=x", "b": "<b>y", "c": "z"})
    assert cli("radius", three).status == cli("radius", three, "--solution", solution).status == 1
    lone = cli("radius", file("q.json", {"agents": {"a": ["x"]}}), "--json").json()
    assert lone == {"format": 1, "radius": "inf", "assignment": {"a": "x"}}
    assert cli("factor", three, "--solution", solution, "--json").json() == {"format": 1, "factor": 2, "fraction": "2"}
    assert cli("verify", three, "--solution", solution).out.splitlines()[1] == "Its unpopularity factor is 2."
    assert "infinite" in cli("factor", three, "--solution", file("t.json", dict.fromkeys("abc"))).out


@pytest.mark.slow
def test_a_fair_lottery(cli, file):
    chances = cli("lottery", file("p.json", {"agents": {"a": ["x"], "b": ["x"]}}), "--fair", "--json").json()["chances"]
    assert chances["a"] == chances["b"] == [{"option": option, "probability": 0.5} for option in ("x", None)]


def test_compare_in_every_format(cli, file, tmp_path):
    problem = file("p.json", THREE)
    for suffix in "csv", "xlsx", "html", "json":
        assert "Head to head" in cli("compare", problem, "-o", tmp_path / f"all.{suffix}").out
    rows = list(csv.DictReader((tmp_path / "all.csv").open()))
    assert [(row["method"], row["margin"]) for row in rows][::3] == [("closest", "1"), ("least-rank-sum", "1")]
    sheet = openpyxl.load_workbook(tmp_path / "all.xlsx")["rank-maximal"]
    assert {(cell.value, cell.data_type) for cell in sheet["B"][1:]} == {("=x", "s"), ("<b>y", "s"), ("z", "s")}
    assert "Beside other methods" in (page := (tmp_path / "all.html").read_text()) and "<b>y" not in page
    for name in "one.csv", "one.html":
        assert cli("compare", problem, "--method", "serial-dictatorship", "-o", tmp_path / name).status == 0
    assert "its margin is 1" in cli("verify", problem, "--solution", tmp_path / "one.csv").out
    assert cli("compare", problem, "--method", "ours").status == 2
    assert cli("compare", problem, "--minimum", 2, "--capacity", 2, "-o", tmp_path / "no.csv").status == 1
    assert not (tmp_path / "no.csv").exists()


@pytest.mark.parametrize(
    ("parameters", "measure"),
    [
        ({"model": "uncertain", "profiles": 2}, ["probability", "most_probable"]),
        ({}, ["radius", "factor", "fair", "compare"]),
    ],
)
def test_measures_in_sweeps(parameters, measure, tmp_path):
    keys = {"parameters": {"agents": 4, "houses": 4} | parameters, "grid": {"length": [1, 3]}, "measure": measure}
    spec = Spec.from_dict({"generator": "uniform", "trials": 4, "plot": {"y": [measure[0], "found"]}} | keys)
    with ThreadPoolExecutor(1) as threads:
        sweep(spec, tmp_path / "out.csv", executor=threads)
    rows = read_results(tmp_path / "out.csv")
    plot(spec, rows, tmp_path / "out.svg")
    for row in rows:
        problem = spec.problem(row["row"])
        if parameters:
            assert row["probability"] <= row["most_probable"] == float(mp.most_probable(problem).probability)
        else:
            assert row["radius"] == mp.radius(problem) and row["ours_margin"] <= row["rank_maximal_margin"]
            assert (row["factor"] <= 1) == (row["status"] == "found") and row["fair_outcomes"] >= 1
    assert parameters or rows[0]["radius"] == math.inf
