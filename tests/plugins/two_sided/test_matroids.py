"""Markets with matroids, with minimums on both sides, and with a right side that ranks by lot."""

import json
import os
import random
from collections import Counter

import numpy as np
import pytest
from brute import BruteMatroids
from cases import MATROIDS, market_with_places, matroid

import matroidpop as mp
from matroidpop.loading import build_matroid
from matroidpop.plugins.matroids import Graphic
from matroidpop.plugins.two_sided.deferred_acceptance import Levels

CASES = 8 * int(os.environ.get("MATROIDPOP_MARKETS", 30))


def with_matroids(seed, goal):
    rng, case = random.Random(seed), market_with_places(seed, goal)
    case.pop("minimums", None)
    for side, prefix in [[("right", "")], [("left", "left_")], [("right", ""), ("left", "left_")]][seed % 3]:
        names = list(case["left" if side == "right" else "right"]) + ["x", "y"]
        kinds = {agent: rng.choice([*MATROIDS, "laminar", "partition"]) for agent in case[side] if rng.random() < 0.8}
        case[prefix + "matroids"] = {a: matroid(rng, kind, names, rng.randint(1, 3)) for a, kind in kinds.items()}
        case[prefix + "capacities"] = {agent: rng.randint(1, 3) for agent in case[side] if rng.random() < 0.4}
    return case | ({"proposing": rng.choice(["left", "right"])} if rng.random() < 0.7 else {})


def with_minimums(seed, goal):
    rng, case = random.Random(seed), market_with_places(seed, goal)
    case["left_capacities"] = {agent: rng.choice([1, 1, 2, 3]) for agent in case["left"]}
    case["left_minimums"] = {a: rng.choice([0, 0, 1, 1, 2]) if len(case["left"][a]) > 1 else 0 for a in case["left"]}
    case["minimums"] = {b: rng.choice([0, 0, 0, 1]) for b in case["right"]}
    return case | ({"proposing": rng.choice(["left", "right"])} if rng.random() < 0.5 else {})


def as_assignment(problem, matching):
    lists = {a: [y for x, y in sorted(matching) if x == a] for a in problem.preferences.agents}
    return lists if problem.gives_lists else {a: next(iter(partners), None) for a, partners in lists.items()}


@pytest.mark.parametrize("goal", ["stable", "popular", "maximum"])
@pytest.mark.parametrize("draw", [with_matroids, with_minimums])
def test_solve_agrees_with_brute_force(draw, goal):
    statuses = Counter()
    for seed in range(CASES):
        brute, problem = BruteMatroids(case := draw(seed, goal)), mp.load(mp.load(case).to_dict())
        good = list(filter(brute.is_good, brute.matchings))
        statuses[(result := mp.solve(problem)).status] += 1
        assert result.status == ("found" if good else "none" if brute.matchings else "infeasible"), case
        assert mp.check(problem, json.loads(json.dumps(result.to_dict(proof=True)))), case
        if not good:
            assert result.reason.agents or result.reason.options
            continue
        assert (matching := frozenset(result.pairs)) in good and result.check(), case
        assert goal != "popular" or len(matching) == max(map(len, good)), case
        if goal == "stable":
            side = int(case.get("proposing") == "right")
            for agent in (agent for agent in brute.lists if agent[0] == side):
                ours, order = brute.partners(agent, matching), [name for (name,) in brute.lists[agent]]
                assert all(
                    sorted(map(order.index, ours)) <= sorted(map(order.index, brute.partners(agent, m))) for m in good
                )
        for other in brute.matchings[-3:] if goal == "stable" or draw is with_minimums else ():
            assert mp.verify(problem, as_assignment(problem, other)).holds == (other in good), case
    assert draw is with_matroids or statuses["infeasible"] > 10 and (goal != "stable" or statuses["none"] > 3), statuses


@pytest.mark.parametrize("goal", ["stable", "popular", "maximum"])
@pytest.mark.parametrize("draw", [with_matroids, with_minimums])
@pytest.mark.slow
def test_no_levels_prove_a_matching_that_misses_its_goal(draw, goal):
    accepted = 0
    for seed in range(CASES // 4):
        brute, problem, rng = BruteMatroids(case := draw(seed, goal)), mp.load(case), random.Random(seed)
        if not hasattr(problem, "loads"):
            continue
        for _ in range(60):
            pairs = (
                frozenset(rng.sample(brute.pairs, rng.randint(1, 4)))
                if rng.random() < 0.3 or not brute.matchings
                else rng.choice(brute.matchings[-8:])
            )
            matched = np.sort([problem.preferences.element(a, b, "") for a, b in pairs]).astype(np.int64)
            bottom = rng.choice([0, 0, 1]) * (goal != "stable")
            top = bottom + {"stable": 0, "popular": 1, "maximum": rng.randint(0, 3)}[goal]
            levels = np.array([rng.randint(0, top + (rng.random() < 0.2)) for _ in pairs], np.int64)
            if problem.proves(Levels(matched, levels, top, bottom)):
                assert pairs in brute.matchings and brute.is_good(pairs), case
                accepted += 1
    assert accepted > 20


def test_oracles_get_one_circuit_per_proposal_and_are_stored_by_their_bases():
    circuits = []

    class Forests(Graphic):
        trusted = True

        def independent_set(self):
            kept = super().independent_set()
            ask, kept._circuit_beyond = kept._circuit_beyond, lambda *question: circuits.append(1) or ask(*question)
            return kept

    edges = {agent: [agent % 5, agent // 5 % 5] for agent in range(40)}
    problem = mp.two_sided(
        dict.fromkeys(range(40), ["x"]), {"x": list(range(40))[::-1]}, "stable", matroids={"x": Forests(edges)}
    )
    assert mp.solve(problem).size == 4 and 0 < len(circuits) <= 40
    pair = mp.Matroid.from_independence("abc", lambda chosen: len(chosen) <= 2 and chosen != {"a", "b"})
    problem = mp.two_sided(dict.fromkeys("abc", ["x"]), {"x": list("abc")}, matroids={"x": pair})
    again = mp.load(json.loads(json.dumps(problem.to_dict())))
    assert mp.solve(problem).pairs == mp.solve(again).pairs == [("a", "x"), ("c", "x")]


ONE = {"type": "uniform", "elements": ["a", "b"], "rank": 1}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"matroids": {"x": ONE | {"elements": ["a"]}}}, r"matroids\['x'\]: its partner 'b' is not an element"),
        ({"matroids": {"x": {"type": "uniform"}}}, r"matroids\['x'\]: .*missing"),
        ({"matroids": {"z": ONE}}, "no agent 'z'"),
        ({"matroids": {"x": ONE}, "minimums": 1}, "not offered together with minimums"),
        ({"matroids": {"x": ONE}, "right": {"x": [["a", "b"]]}}, "break-ties"),
        ({"matroids": {"x": ONE}, "model": "uncertain"}, "single is"),
        ({"proposing": "both"}, "expected 'left' or 'right'"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(mp.InputError, match=message):
        mp.load({"setting": "two-sided", "left": {"a": ["x"], "b": ["x"]}, "right": {"x": ["a", "b"]}} | keys)
    assert build_matroid(ONE).rank() == 1


def test_unlisted_applicants_tie_last():
    left = {"a": ["x", "y"], "b": ["x"], "c": ["x"]}
    problem = mp.two_sided(left, {"x": ["c"], "y": []}, "stable", unlisted="last")
    assert problem.to_dict()["right"] == {"x": ["c", ["a", "b"]], "y": ["a"]}
    alone = mp.two_sided(left, unlisted="last", break_ties=1, capacities={"z": 2})
    assert alone.to_dict()["right"] == {"x": [["a", "b", "c"]], "y": ["a"], "z": []}
    assert mp.solve(mp.load(alone.to_dict())).pairs == mp.solve(alone).pairs
    assert (
        mp.solve(mp.two_sided(np.array([[0, 1], [0, 2]]), unlisted="last", break_ties=1, left_capacities=2)).size == 3
    )
    with pytest.raises(mp.InputError, match="'right' is missing"):
        mp.two_sided(left)


def test_several_options_per_agent_from_one_table(cli, file, tmp_path):
    table = file("w.csv", "name,choice 1,choice 2,choice 3\nann,x,y,z\nbob,x,z,y\ncy,y,x,z\n")
    keys = "--setting", "two-sided", "--unlisted", "last", "--break-ties", 7, "--left-capacities", 2
    done = cli(
        "solve",
        table,
        *keys,
        "--capacities",
        file("c.csv", "course,places\nX,2\nY,2\nZ,2\n"),
        "-o",
        tmp_path / "r.json",
    )
    assert done.status == 0 and "lot votes too" in done.out
    assert [len(courses) for courses in json.loads((tmp_path / "r.json").read_text())["assignment"].values()] == [2] * 3
    assert "a table for each side" in cli("solve", table, "--setting", "two-sided").err


def test_maximums_per_category_from_tables(cli, file, tmp_path):
    left = file("l.csv", "name,kind,choice 1,choice 2\nann,home,x,y\nbob,Home,x,y\ncy,away,x,y\ndee,,x,y\n")
    right = file("r.csv", "name,choice 1,choice 2,choice 3,choice 4\nx,ann,bob,cy,dee\ny,dee,cy,bob,ann\n")
    keys = left, right, "--setting", "two-sided", "--goal", "stable", "--capacity", 2, "--category-column", "kind"
    quotas = file("q.csv", "option,category,maximum\n*,home,1\n")
    done = cli("solve", *keys, "--quotas", quotas, "--json", "-o", tmp_path / "r.json")
    assert done.json()["assignment"] == {"ann": "x", "bob": "y", "cy": "x", "dee": "y"}
    assert cli("check", *keys, "--quotas", quotas, "--result", tmp_path / "r.json").status == 0
    over = cli("verify", *keys, "--quotas", quotas, "--solution", file("s.csv", "agent,option\nann,x\nbob,x\n"))
    blocked = cli("verify", *keys, "--quotas", quotas, "--solution", file("s.csv", "agent,option\nbob,x\n"))
    assert "not independent" in over.err and blocked.status == 1 and "would rather" in blocked.out
    assert "but no minimum" in cli("solve", *keys, "--quotas", file("m.csv", "option,category,minimum\nx,home,1\n")).err


def test_graphmatchings_minimums_on_side_a(file):
    text = "@PartitionA\na, b (1, 1) ;\n@End\n@PartitionB\nx ;\n@End\n@PreferenceListsA\na : x ;\nb : x ;\n@End\n"
    problem = mp.load(file("m.txt", text + "@PreferenceListsB\nx : a, b ;\n@End\n"))
    assert mp.solve(problem).pairs == [("b", "x")]
    assert mp.solve(mp.load(problem.to_dict(), goal="stable")).reason.agents == ("b",)
