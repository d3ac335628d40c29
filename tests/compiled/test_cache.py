"""The cache of compiled kernels never gives stale code, and never breaks a run."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import matroidpop

pytest.importorskip("numba")

KERNEL = """
from .kernels import Kernel
from .answer import answer

@Kernel
def ask():
    return answer()
"""
SUBROUTINE = "from .kernels import subroutine\n\n@subroutine\ndef answer():\n    return {}\n"
RUN = """
import logging; logging.basicConfig(level="INFO")
from matroidpop.compiled.probe import ask
print(ask(size=10**9), len(ask._compiled.stats.cache_hits) if hasattr(ask._compiled, "stats") else 0)
"""


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(Path(matroidpop.__file__).parent, tmp_path / "matroidpop", ignore=lambda *_: ["__pycache__"])
    (tmp_path / "matroidpop/compiled/probe.py").write_text(KERNEL)

    def run(answer=1, before="", **variables):
        if answer is not None:
            (tmp_path / "matroidpop/compiled/answer.py").write_text(SUBROUTINE.format(answer))
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | variables
        return subprocess.check_output(
            [sys.executable, "-B", "-c", before + RUN], cwd=tmp_path, env=variables, text=True
        ).split()

    return run


def test_a_change_in_another_file_is_noticed_and_compiling_is_announced(copy, capfd):
    runs = [(copy(answer), "compiling" in capfd.readouterr().err) for answer in (1, 1, 2)]
    assert runs == [(["1", "0"], True), (["1", "1"], False), (["2", "0"], True)]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.slow
def test_a_truncated_file_heals(copy, tmp_path, suffix):
    copy()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:40])
    assert [copy(), copy()] == [["1", "0"], ["1", "1"]]


@pytest.mark.slow
def test_a_cache_that_cannot_be_written(copy, tmp_path):
    copy()
    for path in list(tmp_path.rglob("*.nb?")):
        path.unlink()
        path.mkdir()
    assert copy() == ["1", "0"]


def test_with_the_compiler_switched_off(copy):
    assert copy(NUMBA_DISABLE_JIT="1") == ["1", "0"]


def test_a_read_only_install_uses_what_was_compiled_there(copy, tmp_path):
    """Root may write anywhere, so the refusal is put where numba tests a folder. The files' dates change too."""
    assert copy(NUMBA_CACHE_DIR="") == ["1", "0"]
    os.utime(tmp_path / "matroidpop/compiled/probe.py", (0, 0))
    refusal = "import tempfile\ndef refuse(**_): raise PermissionError\ntempfile.TemporaryFile = refuse\n"
    assert copy(before=refusal, NUMBA_CACHE_DIR="", XDG_CACHE_HOME=str(tmp_path / "home")) == ["1", "1"]


@pytest.mark.slow
def test_processes_that_start_together_compile_once(copy):
    copy(NUMBA_DISABLE_JIT="1")
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda _: copy(None), range(3)))
    assert sorted(hits for _, hits in runs) == ["0", "1", "1"]


FULL_DISK = """
from numba.core.caching import IndexDataCacheFile
def refuse(*_): raise OSError("the disk is full")
IndexDataCacheFile._save_data = refuse
"""


def test_old_code_is_not_loaded_after_a_failed_write(copy):
    copy(1)
    assert copy(2, before=FULL_DISK) == ["2", "0"]
    asking = "from matroidpop.compiled.probe import ask; print(len(ask.cached_signatures()))"
    assert copy(2, before=asking) == ["0", "2", "0"]
