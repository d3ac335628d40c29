import random
from itertools import combinations

import pytest
from brute import Brute, independent
from cases import MATROIDS, matroid, voter

import matroidpop as mp
from matroidpop import testing
from matroidpop.loading import build_matroid
from matroidpop.plugins.matroids import Contraction, DirectSum, Dual, Graphic, Linear, Restriction, Truncation, Uniform

ELEMENTS = list("abcdef")
SUBSETS = [set(s) for count in range(7) for s in combinations(ELEMENTS, count)]


@pytest.mark.parametrize("kind", MATROIDS)
@pytest.mark.slow
def test_catalogue_and_operations_follow_their_definitions(kind):
    for seed in range(10):
        description = matroid(random.Random(seed), kind, ELEMENTS, 3)
        built = build_matroid(description)
        assert all(built.is_independent(s) == independent(description, s) for s in SUBSETS)
        rank, whole = built.rank, set(ELEMENTS)
        derived = [
            (built, rank),
            (Restriction(built, "abcd"), rank),
            (Contraction(built, "ab"), lambda s, rank=rank: rank(s | {"a", "b"}) - rank("ab")),
            (Truncation(built, 2), lambda s, rank=rank: min(2, rank(s))),
            (Dual(built), lambda s, rank=rank, whole=whole: len(s) + rank(whole - s) - rank()),
            (
                DirectSum(Restriction(built, "abc"), Uniform(list("def"), 1)),
                lambda s, rank=rank: rank(s & set("abc")) + bool(s & set("def")),
            ),
        ]
        for made, expected in derived:
            testing.check_matroid(made, steps=80)
            assert all(made.rank(s) == expected(s) for s in SUBSETS if s <= set(made.ground))
            prefs = {agent: random.Random(agent + seed).sample(list(made.ground), 3) for agent in range(3)}
            oracle = mp.Matroid.from_rank(made.ground, lambda s, expected=expected: expected(set(s)))
            ours, theirs = (list(mp.solutions(mp.common_base(prefs, m, optional=True))) for m in (made, oracle))
            assert sorted(map(repr, ours)) == sorted(map(repr, theirs))


@pytest.mark.parametrize("size", range(1, 8))
@pytest.mark.slow
def test_every_matroid_on_up_to_seven_elements(size):
    from matroid_database import all_matroids_bases

    rng, ground, count = random.Random(size), list(range(size)), 0
    style = {"keep": 0.7, "ties": 0.1, "noise": 1, "drift": 2, "tables": 0.3, "weight": 1, "profiles": 3}
    for rank in range(size + 1):
        small = min(rank, size - rank)  # the database holds the others as duals
        for bases in all_matroids_bases(size, small) if small else [[()]]:
            bases = [list(base) if small == rank else [e for e in ground if e not in base] for base in bases]
            count += 1
            for model in "single", "aggregate":
                case = {
                    "setting": "common-base",
                    "model": model,
                    "matroid": {"type": "bases", "elements": ground, "bases": bases},
                    "optional": rng.random() < 0.3,
                    "agents": {agent: voter(rng, ground, model, style) for agent in range(max(1, min(rank, 3)))},
                }
                brute = Brute(case)
                for engine in "levels", "paper":
                    result = mp.solve(mp.load(case), engine=engine)
                    assert result.status == brute.status and (
                        not brute.popular or result.assignment in brute.popular
                    ), case
    assert count == [2, 4, 8, 17, 38, 98, 306][size - 1]


def test_linear_arithmetic_is_exact():
    vectors = {"a": [10**30, 1], "b": [10**30 + 1, 1], "c": [2 * 10**30, 2]}
    assert Linear(0, vectors).is_independent("ab") and not Linear(0, vectors).is_independent("ac")
    assert Linear(2**61 - 1, vectors).rank() == 2


def test_a_long_path_needs_no_recursion():
    edges = {i: [i, i + 1] for i in range(20_000)} | {"back": [0, 20_000]}
    assert len(Graphic(edges).basis(range(20_000)).circuit("back")) == 20_000


@pytest.mark.parametrize(
    ("description", "message"),
    [
        ({"type": "graphc"}, "did you mean 'graphic'"),
        ({"type": "uniform", "elements": ["a"]}, "'rank' is missing"),
        ({"type": "uniform", "elements": ["a", "a"], "rank": 1}, "listed twice"),
        ({"type": "graphic", "edges": {"a": [1]}}, "two ends"),
        ({"type": "linear", "field": 561, "vectors": {}}, "prime"),
        ({"type": "linear", "field": 1, "vectors": {}}, "prime"),
        ({"type": "linear", "field": 2, "vectors": {"a": [1], "b": [1, 0]}}, r"vectors\['b'\]: has 2 entries"),
        ({"type": "linear", "field": 0, "vectors": {"a": [0.5]}}, "whole number"),
        ({"type": "bases", "elements": list("abcd"), "bases": [["a", "b"], ["c", "d"]]}, "not a matroid"),
        ({"type": "bases", "elements": list("ab"), "bases": [["a", "b"], ["a"]]}, "differ in size"),
        ({"type": "partition", "blocks": [{"elements": ["a"], "capacity": 1}] * 2}, "is also in"),
        ({"type": "laminar", "blocks": [{"elements": list(s), "capacity": 1} for s in ("ab", "bc")]}, "crosses"),
        ({"type": "uniform", "elements": ["b"], "rank": 1}, "'a' is not an element"),
    ],
)
def test_bad_matroids(description, message):
    with pytest.raises(mp.InputError, match=message):
        mp.common_base({"ann": ["a"]}, description)
