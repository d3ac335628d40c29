"""Whatever a file holds, reading it gives a problem or an `InputError`. MATROIDPOP_FUZZ sets how many cases."""

import io
import json
import os
import tomllib
from contextlib import suppress
from zipfile import ZipFile

import cases
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import matroidpop as mp
from matroidpop.experiments import Spec, read_results
from matroidpop.loading import Reading, files

EXAMPLES = int(os.environ.get("MATROIDPOP_FUZZ", 40))
fuzz = settings(
    max_examples=EXAMPLES, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)

WORDS = [
    *"agent name email option choice rank score capacity min max group houses profile weight cost category".split(),
    *["Choice 1", "Choice 2", "1st", "x", "y", "z", "a", "b", "x;y", "x > y", "x, y", "[x]", "", " ", "-", "n/a"],
    *["0", "1", "2", "3", "-1", "1.5", "1,5", "1e400", "nan", "inf", "9" * 30, "9" * 5000, "\u00b2", "\u0663", "#N/A"],
    *[
        "=1",
        "'",
        '"',
        "\n",
        "\r",
        "\t",
        "\0",
        "\x1f",
        "\x85",
        "\ufeff",
        "a@b.c",
        "2026-01-01",
        "{",
        "}",
        "(",
        ")",
        "@End",
        ":",
        "#",
        ",",
        ";",
    ],
]
words = st.sampled_from(WORDS) | st.text(max_size=3)
values = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 5) | st.sampled_from([2**31, 2**63, 10**30]) | st.floats() | words,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=3),
    max_leaves=5,
)

PREFLIB = "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n# ALTERNATIVE NAME 1: x\n# ALTERNATIVE NAME 2: y\n"
PREFLIB += "# ALTERNATIVE NAME 3: z\n"
CHOICES = "agent,Choice 1,Choice 2\na,x,y\nb,y,z\n"
SPEC = (
    'generator = "uniform"\ntrials = 2\nseed = 1\nmeasure = ["count"]\n[grid]\nagents = [3, 4]\n[fixed]\nlength = 2\n'
)
MARKET = "@PartitionA a, b (2); @End @PartitionB x (1, 2), y; @End\n@PreferenceListsA a: (x, y); b: y, x,; @End\n"
MARKET += "@PreferenceListsB x: a, b; y: ; @End"
SAMPLES = [
    ("problem", ".csv", CHOICES),
    ("problem", ".csv", "name;x;y;z\na;1;2;3\nb;;2;1\n"),
    ("problem", ".tsv", "agent\toption\tscore\tprofile\na\tx\t1\t1\na\ty\t2\t1\nb\tx\t1\t1\n"),
    ("problem", ".txt", 'email,ranking\na@b.c,"x;y;z"\nb@b.c,z > x\n'),
    ("problem", ".toi", PREFLIB + "2: 1,{2,3}\n1: 3\n"),
    ("problem", ".cat", PREFLIB + "# NUMBER CATEGORIES: 2\n2: {1},{2,3}\n1: {},3\n"),
    ("problem", ".soi", "3\n1,x\n2,y\n3,z\n3,3,2\n2,1,2\n1,3\n"),
    ("problem", ".json", '{"agents": {"a": ["x", ["y", "z"]], "b": {"rankings": [[1]], "weight": 2}}}'),
    ("problem", ".gm", MARKET),
    ("capacities", ".csv", "option,min,capacity,group\nx,0,2,g\ny,1,1,g\nz,0,1,\n"),
    ("groups", ".csv", "group,capacity,houses\ng,2,x;y\n"),
    ("groups", ".dat", "Supervisor,Capacity,Projects\nSupervisor 0,1,0 1\n"),
    ("groups", ".tsv", "group\tmin\tmax\thouses\ng\t1\t\tx;y\n"),
    ("quotas", ".csv", "option,category,min,max\nx,y,1,2\n*,*,,1\n"),
    ("fixed", ".csv", "agent,option\na,x\nb,z\n"),
    ("fixed", ".json", '{"fixed": {"a": "x"}}'),
    ("costs", ".csv", "agent,option,cost\na,x,3\nb,y,1\n"),
    ("costs", ".json", '{"a": {"x": 3}}'),
    ("solution", ".csv", "agent,option,rank\na,x,1\nb,,\n"),
    ("solution", ".json", '{"format": 1, "status": "found", "assignment": {"a": "x", "b": null}}'),
    ("spec", ".toml", SPEC),
    ("rows", ".csv", 'row,agents,status,error\n0,3,found,\n1,4,error,"a, b"\n'),
]


@st.composite
def edited(draw, text):
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(words) + text[at + draw(st.sampled_from([0, 0, 1, 2, 7, 40])) :]
    return text


@st.composite
def replaced(draw, value):
    """The value with one part, at any depth, replaced."""
    if not isinstance(value, dict | list) or not value or draw(st.integers(0, 5)) == 5:
        return draw(values)
    key, value = draw(st.sampled_from(list(value) if isinstance(value, dict) else range(len(value)))), value.copy()
    value[key] = draw(replaced(value[key]))
    return value


def read(part, path, **options):
    choices = path.with_name("choices.csv")
    choices.write_text(CHOICES)
    with suppress(mp.InputError):
        if part == "problem":
            assert isinstance(mp.load(path, **options), mp.Problem)
        elif part in ("spec", "rows"):
            (Spec.read if part == "spec" else read_results)(path)
        elif part in ("costs", "solution"):
            value = files.read_part(path, part, Reading(problem=(problem := mp.load(choices))))
            mp.solve(problem, costs=value) if part == "costs" else mp.verify(problem, value)
        else:
            assert isinstance(
                mp.load(choices, **{part: path}, category_column="3" if part == "quotas" else None), mp.Problem
            )


@pytest.mark.parametrize(("part", "suffix", "sample"), SAMPLES, ids=[part + suffix for part, suffix, _ in SAMPLES])
@fuzz
@given(data=st.data())
@pytest.mark.slow
def test_edited_files(file, part, suffix, sample, data):
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8", "utf-8", "utf-16", "cp1252"]))
    read(part, file("fuzzed" + suffix, data.draw(edited(sample)).encode(encoding, "replace")))


@pytest.mark.parametrize("part", ["problem", "capacities", "groups", "quotas", "fixed", "costs", "solution"])
@fuzz
@given(
    rows=st.lists(st.lists(words, min_size=1, max_size=5), max_size=6),
    layout=st.sampled_from([None, None, "choices", "grid", "long"]),
    better=st.sampled_from([None, "higher"]),
)
@pytest.mark.slow
def test_any_cells(file, part, rows, layout, better):
    read(part, file("fuzzed.csv", "\n".join(map(",".join, rows))), layout=layout, better=better)


@fuzz
@given(content=st.binary(max_size=60), suffix=st.sampled_from([".csv", ".json", ".soc", ".csv.gz"]))
def test_any_bytes(file, content, suffix):
    read("problem", file("fuzzed" + suffix, content))


@pytest.mark.parametrize("setting", [*cases.SETTINGS, "two-sided"])
@fuzz
@given(data=st.data(), seed=st.integers(0, 50), model=st.sampled_from(cases.MODELS))
@pytest.mark.slow
def test_any_value_in_a_document(file, setting, data, seed, model):
    sound = cases.market(seed, model, "popular") if setting == "two-sided" else cases.document(seed, setting, model)
    if setting == "two-sided" and seed % 2:
        sound = cases.market_with_places(seed, "popular", 0.2) | {"break_ties": 1}
    if setting == "assignment":
        sound = cases.with_quotas(seed, setting, model)
    document = data.draw(replaced(sound))
    read("problem", file("fuzzed.json", json.dumps(document)))
    with suppress(mp.InputError):
        assert isinstance(mp.load(document if isinstance(document, dict) else {}), mp.Problem)


@fuzz
@given(spec=replaced(tomllib.loads(SPEC)))
def test_any_value_in_a_spec(spec):
    with suppress(mp.InputError):
        assert Spec.from_dict(spec).rows > 0


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
@settings(fuzz, max_examples=EXAMPLES // 5)  # each starts a process
@given(data=st.data())
@pytest.mark.slow
def test_edited_workbooks(file, suffix, data):
    import pandas as pd

    pd.read_csv(io.StringIO(CHOICES)).to_excel(path := file("book" + suffix, ""), index=False)
    with ZipFile(path) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    target = data.draw(st.sampled_from([name for name in parts if name.endswith((".xml", ".rels"))]))
    with ZipFile(path, "w") as book:
        for name, text in (parts | {target: data.draw(edited(parts[target]))}).items():
            book.writestr(name, text)
    read("problem", path)
