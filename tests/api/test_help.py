"""What `help()`, `--help` and a type checker tell a user."""

import argparse
import doctest
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

import matroidpop as mp
from matroidpop import experiments, hookspecs, testing
from matroidpop.cli.parser import build_parser
from matroidpop.plugins import matroids

PUBLIC = {name: getattr(module, name) for module in (mp, matroids, experiments, testing) for name in module.__all__}
PUBLIC |= {kind.__name__: kind for kind in [*hookspecs.KINDS, hookspecs.Solver, hookspecs.Key]}


def sections(thing):
    _, *parts = re.split(r"(?m)^(\w+)\n-+$", inspect.getdoc(thing))
    return dict(zip(parts[::2], parts[1::2]))


def test_every_public_name_is_in_the_manual():
    page = (Path(__file__).parents[2] / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name, thing in PUBLIC.items() if f"`{name}`" not in page or not callable(thing)] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_explains_itself(name):
    thing, parts = PUBLIC[name], sections(PUBLIC[name])
    assert ">>>" in parts["Examples"]
    if inspect.isfunction(thing):
        signature = inspect.signature(thing)
        listed = re.findall(r"\w+", " ".join(re.findall(r"(?m)^([*\w][^:\n]*)", parts["Parameters"])))
        assert set(listed) == set(signature.parameters)
        assert signature.return_annotation is None or "Returns" in parts
        results = [thing]
    else:
        members = [getattr(own, "fget", getattr(own, "func", own)) for key, own in vars(thing).items() if key[0] != "_"]
        results = [own for own in members if inspect.isfunction(own) and own.__name__ != "<lambda>"]
        assert [own.__name__ for own in results if not inspect.getdoc(getattr(thing, own.__name__))] == []
    assert [
        own for own in results if re.fullmatch(r"(typing\.)?Any( \| None)?", str(own.__annotations__["return"]))
    ] == []


def test_the_docstrings_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    modules = [module.name for module in pkgutil.walk_packages(mp.__path__, "matroidpop.")]
    names = {"mp": mp} | {name: getattr(matroids, name) for name in matroids.__all__}
    results = [doctest.testmod(importlib.import_module(name), extraglobs=names) for name in ("matroidpop", *modules)]
    assert sum(result.attempted for result in results) > 100 and not any(result.failed for result in results)


def test_every_option_has_help():
    parsers = [build_parser()]
    for parser in parsers:
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                parsers += action.choices.values()
            else:
                assert action.help, (parser.prog, action.dest)
        assert parser.description and parser.format_help()
    assert len(parsers) > 10
