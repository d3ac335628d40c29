from collections import Counter

import networkx as nx
import numpy as np
import pytest

import matroidpop as mp
from matroidpop.experiments import generate
from matroidpop.plugins.generators import lists

CALLS = [
    *((name, {"agents": 12, "length": 4}) for name in ("uniform", "skewed", "mallows", "euclidean", "two-sided")),
    (
        "uniform",
        {
            "agents": 12,
            "ratio": 2,
            "ties": 0.4,
            "profiles": 3,
            "disagreement": 0.5,
            "model": "aggregate",
            "capacity": 2,
        },
    ),
    *(
        ("graph", {"agents": 12, "family": family, "length": 4})
        for family in ("random", "ring", "scale-free", "cycle_graph")
    ),
    ("graph", {"family": "grid_2d_graph", "arguments": [3, 4], "setting": "branching"}),
    ("graph", {"family": nx.petersen_graph(), "profiles": 2, "model": "uncertain", "ties": 0.2}),
    *(
        ("matroid", {"agents": 5, "type": kind})
        for kind in ("uniform", "partition", "graphic", "transversal", "linear")
    ),
]


@pytest.mark.parametrize(("name", "parameters"), CALLS)
def test_generators_are_seeded_and_solvable(name, parameters):
    first, again, other = (generate(name, seed, **parameters) for seed in (1, 1, 2))
    assert first.to_dict() == again.to_dict() != other.to_dict()
    assert mp.solve(first).status in ("found", "none", "infeasible")


@pytest.mark.parametrize(("weights", "options"), [(None, 3), ([5.0, 4, 3, 3, 3, 2], 6), ([8.0, 1, 1], 3)])
def test_lists_follow_their_distribution(weights, options):
    drawn = lists.draw(np.random.default_rng(0), 60_000, options, 2, weights and np.array(weights))
    share = np.array(weights or [1] * options) / sum(weights or [1] * options)
    for (a, b), count in Counter(map(tuple, drawn.tolist())).items():
        assert a != b and count / 60_000 == pytest.approx(share[a] * share[b] / (1 - share[a]), abs=0.008)


def test_disagreement_runs_from_copies_to_shuffles():
    rng, base = np.random.default_rng(0), np.tile(np.arange(4), (4000, 1))
    same_first = [(lists.correlated(rng, base, 2, noise)[:, :, 0] == 0).mean() for noise in (0, 0.5, 1)]
    assert same_first[0] == 1 > same_first[1] > same_first[2] == pytest.approx(0.25, abs=0.03)


def test_the_command(cli, tmp_path):
    assert "uniform agents" in cli("generate").out
    assert cli("generate", "graph", "agents=5", "family=ring", "--seed", 3, "-o", tmp_path / "p.json").status == 0
    assert cli("solve", tmp_path / "p.json").status in (0, 1)
    for arguments in (
        ["uniform"],
        ["uniform", "agents=5", "lenght=2"],
        ["uniform", "agents=1e12"],
        ["uniform", "agents=1000000"],
        ["nope"],
    ):
        assert cli("generate", *arguments).status == 2
