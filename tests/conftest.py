import gc
import json
import os
from collections import Counter
from itertools import cycle
from pathlib import Path
from types import SimpleNamespace

import pytest

from matroidpop import registry
from matroidpop.base.flows import has_or_tools
from matroidpop.cli import compiling, main
from matroidpop.compiled.kernels import Kernel
from matroidpop.plugins.two_sided import capacitated_rivals
from matroidpop.solving.closest import exhaustive, margin_search
from matroidpop.solving.optimising import cp_sat

SIGNATURES = set(compiling.listed_signatures())


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks through all that numba, pandas and Sage have imported


@pytest.fixture(autouse=True)
def listed_signatures_only(monkeypatch):
    """`matroidpop compile` must know every way in which a kernel is called. The first calls of each test are tried."""
    calls, unlisted, call = Counter(), set(), Kernel.__call__

    def watched(kernel, *arguments, size):
        calls[kernel] += 1
        if calls[kernel] < 20 or calls[kernel] % 101 == 0:
            unlisted.update({compiling.line_for(kernel, arguments)} - SIGNATURES)
        return call(kernel, *arguments, size=size)

    monkeypatch.setattr(Kernel, "__call__", watched)
    yield
    assert not unlisted, "matroidpop/cli/signatures.txt lacks:\n" + "\n".join(unlisted)


@pytest.fixture(autouse=True)
def skipping_without_or_tools(monkeypatch):
    """Where OR-Tools has no build, a test is skipped at the point at which it would need it."""
    if not has_or_tools():
        for module in cp_sat, capacitated_rivals:
            monkeypatch.setattr(module, "require_or_tools", lambda purpose: pytest.skip(f"{purpose} needs OR-Tools"))


@pytest.fixture
def data():
    if "MATROIDPOP_DATA" not in os.environ:
        pytest.skip("MATROIDPOP_DATA is not set")
    return Path(os.environ["MATROIDPOP_DATA"])


@pytest.fixture
def plugins():
    """A registry of the built-ins alone, which a test may add to."""
    with registry.using(registry.Registry(discover=False)) as fresh:
        yield fresh


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        status = main(list(map(str, arguments)))
        out, err = capsys.readouterr()
        assert "Traceback" not in err, err
        return SimpleNamespace(status=status, out=out, err=err, json=lambda: json.loads(out))

    return run


@pytest.fixture
def file(tmp_path):
    def write(name, content):
        content = json.dumps(content) if isinstance(content, dict) else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def both_searches(monkeypatch):
    """`closest` lists the solutions of a tiny problem. With this, two in three go to its search for large ones."""
    turns = cycle([False, False, True])
    monkeypatch.setattr(margin_search, "is_tiny", lambda instance: next(turns) and exhaustive.is_tiny(instance))
