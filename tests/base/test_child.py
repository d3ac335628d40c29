"""Child processes work wherever Python does, say why they fail, and end with their parent."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import xlsxwriter
from helpers import agents

from matroidpop.base.child import in_child
from matroidpop.base.run import Run
from matroidpop.experiments import sweep

NOISY = "import atexit, os; print('hello'); os.write(1, b'x' * 200_000); atexit.register(print, 'bye')"


@pytest.fixture
def workbook(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "p.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["student", "choice 1", "choice 2"], ["ann", "x", "y"]]):
            sheet.write_row(number, 0, row)
    return path


@pytest.fixture
def at_start_up(file, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return lambda code: file("sitecustomize.py", code)


def test_what_a_start_up_script_prints_is_no_reply(workbook, at_start_up):
    at_start_up(NOISY)
    assert agents(workbook) == {"ann": ["x", "y"]} and in_child(len, (b"x" * 10**6,), Run(60), "counting") == 10**6


def test_a_child_has_the_parents_path(workbook, at_start_up):
    at_start_up("import sys; sys.path[:] = [folder for folder in sys.path if 'site-packages' not in folder]")
    assert agents(workbook) == {"ann": ["x", "y"]}


@pytest.mark.parametrize("executable", ["", None])
def test_python_without_a_program_to_start(workbook, monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    assert agents(workbook) == {"ann": ["x", "y"]} and in_child(abs, (-1,), Run(), "working") == 1


def test_a_failure_is_reported_with_its_cause(cli, workbook, at_start_up):
    at_start_up("import os; os.write(2, b'the licence has expired'); os._exit(7)")
    done = cli("solve", workbook)
    assert done.status == 3 and "status 7: the licence has expired" in done.err
    with pytest.raises(RuntimeError, match="status 7"):
        in_child(abs, (-1,), Run(), "working")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_a_child_ends_with_its_parent(tmp_path, ending):
    def is_running(process):
        try:
            return Path(f"/proc/{process}/stat").read_text().split()[2] != "Z"
        except OSError:
            return False

    def soon(condition):
        return any(condition() or time.sleep(0.05) for _ in range(600))

    note = tmp_path / "pid"
    holds_the_gil = f"import os; open({str(note)!r}, 'w').write(str(os.getpid())); sum(range(10**11))"
    script = f"from matroidpop.base import child, run; child.in_child(exec, ({holds_the_gil!r},), run.Run(), 'working')"
    with subprocess.Popen([sys.executable, "-c", script]) as parent:
        assert soon(lambda: note.exists() and note.read_text())
        parent.send_signal(getattr(signal, ending))
    if not soon(lambda: not is_running(note.read_text())):
        os.kill(int(note.read_text()), signal.SIGKILL)
        pytest.fail("the child outlived its parent")


def test_a_sweep_inside_a_daemonic_worker(monkeypatch):
    monkeypatch.setattr(
        multiprocessing.current_process(), "_config", {**multiprocessing.current_process()._config, "daemon": True}
    )
    rows = sweep({"generator": "uniform", "trials": 3, "parameters": {"agents": 2}}, jobs=1)
    assert [row["status"] for row in rows] == ["found"] * 3
