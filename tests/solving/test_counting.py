"""`count` and `sample`, against brute force and against formulas."""

import json
import math
import random
from collections import Counter
from decimal import Decimal

import cases
import numpy as np
import pytest
from brute import Brute, BruteMarket

import matroidpop as mp
from matroidpop.experiments import read_results, sweep
from matroidpop.plugins.matroids import Graphic, Transversal, Uniform
from matroidpop.solving.counting import elimination


def agrees(document, popular, seed):
    problem, rng = mp.load(document), random.Random(seed)
    assert mp.count(problem) == len(popular), document
    drawn = mp.sample(problem, seed)
    assert (drawn.assignment in popular and drawn.check()) if popular else drawn.status in ("none", "infeasible")
    if popular:
        agent, option = rng.choice(list(rng.choice(popular).items()))
        having = sum(solution[agent] == option for solution in popular)
        assert mp.count(problem, require=[(agent, option)]) == having, document
        assert mp.count(problem, forbid=[(agent, option)]) == len(popular) - having, document


def one_sided(seeds, setting, model):
    for seed in seeds:
        document = cases.document(seed, setting, model, ties=seed % 3 * 0.35)
        if seed % 4 == 1 and setting in ("house-allocation", "assignment"):
            document = cases.with_quotas(seed, setting, model, ties=0.5)
        if seed % 5 == 2:
            rng = random.Random(seed)
            document["utilities"] = {agent: rng.randint(0, 1) for agent in document["agents"]}
        agrees(document, Brute(document).popular, seed)


@pytest.mark.parametrize("model", cases.MODELS)
@pytest.mark.parametrize("setting", cases.SETTINGS)
@pytest.mark.slow
def test_one_sided(setting, model):
    one_sided(range(12), setting, model)


@pytest.mark.slow
@pytest.mark.parametrize("model", cases.MODELS)
@pytest.mark.parametrize("setting", cases.SETTINGS)
def test_one_sided_at_length(setting, model):
    one_sided(range(12, 100), setting, model)


@pytest.mark.parametrize("goal", ["popular", "dominant", "stable", "maximum"])
@pytest.mark.parametrize("model", ["single", "multilayer", "uncertain"])
def test_markets(model, goal):
    for seed in range(8):
        document = cases.market(seed, model, goal, ties=seed % 2 * 0.5)
        agrees(document, BruteMarket(document).good, seed)


def test_larger_problems_agree_with_the_list():
    counts = []
    for seed in range(25):
        rng = random.Random(seed)
        prefs = {a: cases.ranking(rng, rng.sample(range(7), 3), 0.6, 0) for a in range(8)}
        groups = {"wing": {"houses": [0, 1, 2], "capacity": 4}}
        problem = mp.house_allocation(prefs, capacities={h: rng.randint(1, 3) for h in range(7)}, groups=groups)
        counts.append(mp.count(problem))
        assert counts[-1] == len(list(mp.solutions(problem)))
    assert max(counts) > 20


PAIRS = {(side, i): [(0, i), (1, i)] for i in range(60) for side in "ab"}
OPTIONS = [(k, i) for i in range(60) for k in range(2)]
CYCLES = {(side, i): [(other, i), "root"] for i in range(60) for side, other in ("ab", "ba")}


@pytest.mark.parametrize(
    "build",
    [
        lambda: mp.house_allocation(PAIRS),
        lambda: mp.house_allocation(PAIRS, minimums=1),
        lambda: mp.house_allocation(PAIRS, utilities=dict.fromkeys(PAIRS, 1)),
        lambda: mp.house_allocation({a: {"rankings": [r, r, r[::-1]]} for a, r in PAIRS.items()}, model="aggregate"),
        lambda: mp.assignment(PAIRS),
        lambda: mp.assignment({agent: ranking[:1] for agent, ranking in PAIRS.items()}),
        lambda: mp.arborescence(CYCLES, root="root"),
        lambda: mp.branching({agent: ranking[:1] for agent, ranking in CYCLES.items()}),
        lambda: mp.common_base(PAIRS, Uniform(OPTIONS, 120)),
        lambda: mp.common_base(PAIRS, Graphic({e: (0, e) for e in OPTIONS}), optional=True),
        lambda: mp.common_base(PAIRS, Transversal({e: [e] for e in OPTIONS})),
        lambda: mp.two_sided(
            {(side, i): [(k, i), (1 - k, i)] for i in range(60) for k, side in enumerate("ab")},
            {(k, i): [("ba"[k], i), ("ab"[k], i)] for k, i in OPTIONS},
        ),
    ],
)
def test_independent_pairs_multiply(build):
    problem = build()
    assert mp.count(problem) == 2**60
    assert mp.sample(problem, 1).check()


def test_formulas():
    assert mp.count(mp.house_allocation({a: [[a, a + 1]] for a in range(2000)})) == 2001
    assert mp.count(mp.house_allocation({a: [[a, (a + 1) % 2000]] for a in range(2000)})) == 2
    assert mp.count(mp.house_allocation(dict.fromkeys(range(9), [list(range(9))]))) == math.factorial(9)
    crowd = mp.house_allocation(dict.fromkeys(range(200), ["x", "y"]), capacities={"x": 80, "y": 150})
    assert mp.count(crowd) == math.comb(200, 80)
    assert mp.count(mp.house_allocation({})) == 1 and mp.sample(mp.house_allocation({}), 0).assignment == {}


@pytest.mark.parametrize(
    "problem",
    [
        lambda: mp.house_allocation({0: [["x", "y"]], 1: [["y", "z"]], 2: [["z", "u", "v"]], 3: ["p"], 4: ["p"]}),
        lambda: mp.branching({0: [[1, 2]], 1: [[0, 2]], 2: [0]}),
    ],
)
@pytest.mark.slow
def test_draws_are_uniform(problem):
    from scipy.stats import chisquare

    problem = problem()
    draws = Counter(tuple(mp.sample(problem, seed).assignment.values()) for seed in range(500))
    assert len(draws) == mp.count(problem) > 4 and chisquare(list(draws.values())).pvalue > 0.001
    assert mp.sample(problem, 7).assignment == mp.sample(problem, 7).assignment


def test_a_tangled_part_is_listed_with_a_warning(monkeypatch):
    monkeypatch.setattr(elimination, "LARGEST_TABLE", 1)
    with pytest.warns(mp.InputWarning, match="one by one"):
        assert mp.count(mp.house_allocation(dict.fromkeys(range(4), [list(range(4))]))) == 24


def test_the_time_limit():
    problem = mp.house_allocation(dict.fromkeys(range(60), [list(range(60))]))
    with pytest.raises(TimeoutError):
        mp.count(problem, time_limit=0.2)
    assert mp.sample(problem, 1, time_limit=0.2).status == "unknown"


def test_the_command_line(cli, file):
    path = file("pairs.json", {"agents": {f"a{a}": [f"x{a // 2}", f"y{a // 2}"] for a in range(80)}})
    assert cli("solutions", path, "--count", "--json").json() == {"count": 2**40}
    assert cli("solutions", path, "--count", "--limit", 3, "--json").json() == {"count": 3}
    assert cli("solutions", path, "--count", "--require", "a0=x0").out == f"{2**39:,} popular solutions\n"
    drawn = cli("solve", path, "--uniform", "--seed", 5, "--json").json()
    assert drawn["assignment"] == mp.sample(mp.load(path), 5).assignment
    for words in ["--uniform"], ["--uniform", "--seed", 1, "--largest"]:
        assert cli("solve", path, *words).status == 2


@pytest.mark.slow
def test_a_count_of_thousands_of_digits_is_written_whole(cli, file, tmp_path):
    rows = np.arange(1500)[:, None] * 1000 + np.arange(1000)
    path = file("ties.json", {"agents": {str(agent): [row] for agent, row in enumerate(rows.tolist())}})
    assert json.loads(cli("solutions", path, "--count", "--json").out, parse_int=Decimal)["count"] == 1000**1500
    sweep({"generator": lambda rng: mp.load(path), "trials": 1, "measure": ["count"]}, tmp_path / "out.csv", jobs=1)
    assert read_results(tmp_path / "out.csv")[0]["count"] == 1000**1500


def test_a_rival_can_link_parts_that_no_popular_solution_links():
    """Agents 0 and 2 have two ways to share their houses, and so have 1 and 3. One of the four combinations loses."""
    lists = [[0, 1, 4], [4, 0, 1]], [[2, 3, 4], [3, 4, 2]], [[4, 3, 0], [3, 0, 4]], [[2, 3], [3, 2]]
    document = {"model": "aggregate", "agents": {a: {"rankings": rankings} for a, rankings in enumerate(lists)}}
    assert mp.count(mp.load(document)) == len(Brute(document).popular) == 3
