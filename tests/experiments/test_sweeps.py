import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

import matroidpop as mp
from matroidpop.experiments import plot, read_results, sweep
from matroidpop.experiments.plots import wilson

SPEC = """
generator = "uniform"
trials = 15
measure = ["largest", "first_choices"]
[parameters]
agents = 12
length = 4
[grid]
ratio = [0.8, 1.5]
"""
PLUGIN = """
import os, time, matroidpop
from matroidpop.hookspecs import Generator

def moody(rng, mood):
    if mood == "crash":
        os._exit(1)
    if mood == "=fail":
        raise RuntimeError("no luck")
    time.sleep(0.1 * (mood == "slow"))
    return {"agents": rng.permuted([[0, 1, 2]] * 3, axis=1)}

@matroidpop.hookimpl
def matroidpop_generators():
    yield Generator("moody", moody)
"""
SLOW = 'generator = "moody"\ntrials = 60\n[parameters]\nmood = "slow"'


def timeless(path):
    return [{key: value for key, value in row.items() if key != "time"} for row in read_results(path)]


@contextmanager
def process(*arguments):
    with subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_rows(path, count):
    return lambda: path.exists() and path.read_bytes().count(b"\n") > count


@pytest.mark.slow
def test_results_do_not_depend_on_the_workers(cli, file, tmp_path):
    spec = file("spec.toml", SPEC)
    assert cli("experiment", spec, "-o", tmp_path / "2.csv", "--jobs", 2, "--plot", tmp_path / "f.png").status == 0
    with ThreadPoolExecutor(3) as threads:
        rows = sweep(spec, tmp_path / "t.csv", executor=threads)
    assert timeless(tmp_path / "2.csv") == timeless(tmp_path / "t.csv") and rows == read_results(tmp_path / "t.csv")
    assert [row["row"] for row in rows] == list(range(30)) and {row["status"] for row in rows} == {"found", "none"}
    assert (tmp_path / "f.png").read_bytes().startswith(b"\x89PNG")
    for row in rows[::7]:
        from_spec = cli("generate", "--spec", spec, "--row", row["row"]).out
        assert (
            from_spec
            == cli("generate", "uniform", "agents=12", "length=4", f"ratio={row['ratio']}", "--seed", row["seed"]).out
        )
        assert mp.solve(mp.load(file("p.json", from_spec)), largest=True).size == row["largest"]


@pytest.mark.slow
def test_a_killed_run_resumes(cli, file, tmp_path):
    out = tmp_path / "out.csv"
    arguments = ["experiment", file("spec.toml", SLOW), "-o", out, "--plugin", file("moody.py", PLUGIN), "--jobs", 2]
    with process("matroidpop", *arguments):
        wait_until(has_rows(out, 5))
    saved = read_results(out)
    out.write_bytes(out.read_bytes() + b"59,slow,5")  # half a line
    assert 5 <= len(saved) < 60 and cli(*arguments).status == 0
    rows = read_results(out)
    assert [row["row"] for row in rows] == list(range(60)) and all(row in rows for row in saved)

    before = out.read_bytes()
    file("spec.toml", "seed = 1\n" + SLOW)
    assert cli(*arguments).status == 2 and out.read_bytes() == before


@pytest.mark.slow
def test_failures_are_recorded_and_the_rest_go_on(cli, file, tmp_path):
    spec = file("spec.toml", 'generator = "moody"\ntrials = 2\n[grid]\nmood = ["fine", "crash", "=fail", "good"]')
    assert (
        cli("experiment", spec, "-o", tmp_path / "out.csv", "--plugin", file("moody.py", PLUGIN), "--jobs", 2).status
        == 0
    )
    rows = read_results(tmp_path / "out.csv")
    assert [row["status"] == "error" for row in rows] == [False] * 2 + [True] * 4 + [False] * 2
    assert (
        "no luck" in rows[4]["error"]
        and rows[4]["mood"] == "=fail"
        and ",=fail" not in (tmp_path / "out.csv").read_text()
    )
    with ThreadPoolExecutor(1) as thread:
        late = sweep(file("late.toml", "time_limit = 0\n" + SPEC), tmp_path / "late.csv", executor=thread)
    assert {row["status"] for row in late} == {"unknown"}


@pytest.mark.slow
def test_on_a_dask_cluster_that_loses_a_worker(file, tmp_path, plugins):
    from distributed import Client

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, out, local = (
        f"tcp://127.0.0.1:{port}",
        tmp_path / "out.csv",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with ExitStack() as stack:
        stack.enter_context(process("dask", "scheduler", "--port", port, *local))
        worker = ["dask", "worker", address, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path, *local]
        doomed, _ = (stack.enter_context(process(*worker)) for _ in range(2))
        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            for lucky in 7, 8:  # the workers outlive an edit of the plugin
                plugin = file("lucky.py", PLUGIN.replace("moody", "lucky").replace("* 3", f"* {lucky}"))
                measure = {"agents": lambda problem, result: len(problem.preferences.agents)}
                spec = {"generator": "lucky", "trials": 4, "parameters": {"mood": "fine"}, "measure": measure}
                assert [row["agents"] for row in sweep(spec, executor=client, plugins=[plugin])] == [lucky] * 4
        arguments = [file("spec.toml", SLOW), "-o", out, "--plugin", file("moody.py", PLUGIN), "--scheduler", address]
        run = stack.enter_context(process("matroidpop", "experiment", *arguments))
        wait_until(has_rows(out, 5))
        doomed.kill()
        assert len(read_results(out)) < 60 and run.wait(120) == 0
    rows = read_results(out)
    assert [row["row"] for row in rows] == list(range(60)) and {row["status"] for row in rows} <= {"found", "none"}


@pytest.mark.parametrize(
    "text",
    [
        "trials = ",
        SPEC.replace("trials", "trails"),
        SPEC.replace("length", "lenght"),
        SPEC.replace("largest", "best"),
        SPEC + '[plot]\nx = "agents"',
    ],
)
def test_bad_specs_are_refused_before_any_work(cli, file, tmp_path, text):
    assert (
        cli("experiment", file("spec.toml", text), "-o", tmp_path / "out.csv", "--plot", tmp_path / "f.png").status == 2
    )
    assert not (tmp_path / "out.csv").exists()


def test_intervals_agree_with_scipy():
    from scipy.stats import binomtest

    for successes in 0, 7, 20:
        assert wilson(successes, 20) == pytest.approx(tuple(binomtest(successes, 20).proportion_ci(method="wilson")))


def test_counts_too_large_for_a_float_are_plotted_as_logarithms(tmp_path, monkeypatch):
    from matplotlib.figure import Figure

    spec = {"generator": "uniform", "trials": 2, "grid": {"agents": [3, 4]}, "measure": ["count"]}
    spec["plot"] = {"y": "count"}
    counts = [(3, 0), (3, 0), (4, 10**400), (4, 19 * 10**400)]
    figures, save = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda *given, **keys: figures.append(given[0]) or save(*given, **keys))
    plot(spec, [{"agents": agents, "status": "found", "count": n} for agents, n in counts], tmp_path / "counts.png")
    assert list(figures[0].axes[0].lines[0].get_ydata()) == pytest.approx([0, 401])
    assert figures[0].axes[0].get_ylabel() == "log10(1 + mean count)"
