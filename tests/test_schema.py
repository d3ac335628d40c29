"""The JSON Schema of the problem document takes what loads, and refuses what is malformed."""

import json
import re
from importlib.resources import files
from pathlib import Path

import pytest
from cases import MATROIDS, MODELS, SETTINGS, document, with_quotas
from jsonschema import Draft202012Validator

import matroidpop as mp
from matroidpop import registry
from matroidpop.hookspecs import MatroidType

ROOT = Path(__file__).parents[1]
SCHEMA = json.loads(files("matroidpop").joinpath("problem.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)


def problems_in_the_project():
    for folder in "examples", "tests/stored":
        for path in sorted((ROOT / folder).rglob("*.json")):
            value = json.loads(path.read_text(encoding="utf-8"))
            if "agents" in value or "left" in value:
                yield value
    for path in sorted((ROOT / "tests/stored").rglob("*.jsonl")):
        yield from (json.loads(line)["problem"] for line in path.read_text(encoding="utf-8").splitlines())
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        yield from map(json.loads, re.findall(r"```json\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))


def test_it_takes_every_example_and_stored_problem():
    Draft202012Validator.check_schema(SCHEMA)
    problems = list(problems_in_the_project())
    assert len(problems) > 20
    for problem in problems:
        VALIDATOR.validate(problem)


def test_it_takes_what_we_write():
    cases = [document(0, setting, model) for setting in SETTINGS for model in MODELS]
    cases += [document(1, "common-base", "single", kind) for kind in MATROIDS]
    cases += [with_quotas(seed, "assignment", "single") for seed in range(10)]
    graph = mp.Graphic([(0, 1), (1, 2)])
    nested = mp.Union(graph.dual().truncate(1), mp.DirectSum(graph.contract([(0, 1)]).delete([])))
    problems = [*map(mp.load, cases), mp.common_base({"a": [(1, 0)]}, nested), mp.two_sided([[0]], [[0]], capacities=2)]
    for problem in problems:
        VALIDATOR.validate(json.loads(json.dumps(problem.to_dict())))


def test_it_knows_every_built_in_key_and_matroid(plugins):
    for_graph_objects = {"rank", "better", "edges"}
    assert set(registry.current().document_keys()) - for_graph_objects <= SCHEMA["properties"].keys()
    rules = {rule["if"]["properties"]["type"]["const"]: rule["then"] for rule in SCHEMA["$defs"]["matroid"]["allOf"]}
    for kind in plugins.all(MatroidType):
        assert set(rules[kind.name]["required"]) == set(kind.keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"format": 2},
        {"agents": {"a": "x"}},
        {"agents": {"a": ["x", "x"]}},
        {"agents": {"a": {"rankings": [["x"]], "weight": 0}}},
        {"capacities": {"x": -1}},
        {"groups": {"g": {"houses": ["x"]}}},
        {"setting": "arborescence"},
        {"setting": "common-base", "matroid": {"type": "dual", "matroid": {"type": "uniform", "elements": ["x"]}}},
        {"model": "robust"},
    ],
)
def test_it_refuses_what_does_not_load(keys):
    malformed = {"agents": {"a": ["x"]}} | keys
    assert not VALIDATOR.is_valid(malformed)
    with pytest.raises(mp.InputError):
        mp.load(malformed)


def test_the_citation_and_the_changelog_have_this_version():
    assert f"version: {mp.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"## {mp.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
