"""`profiles`, against orbits that are found by trying every renaming."""

import tracemalloc
from itertools import combinations, combinations_with_replacement, islice, permutations, product

import networkx as nx
import pytest

import matroidpop as mp
from matroidpop.experiments import parent_profiles, profiles
from matroidpop.plugins.matroids import Graphic, Linear, Transversal, Uniform


@pytest.mark.parametrize("agents, options, expected", [(3, 3, 10), (3, 4, 111), (4, 4, 762), (5, 4, 4095)])
def test_the_known_numbers(agents, options, expected):
    assert sum(1 for _ in profiles(agents, options)) == expected


def automorphisms(matroid):
    ground = list(matroid.ground)
    bases = {frozenset(s) for s in combinations(ground, matroid.rank()) if matroid.is_independent(s)}
    renamings = (dict(zip(ground, image)) for image in permutations(ground))
    return [new for new in renamings if {frozenset(map(new.get, base)) for base in bases} == bases]


def check_orbits(agents, options, length, ground, renamings):
    def orbit(lists):
        return min(tuple(sorted(tuple(repr(new[o]) for o in ranking) for ranking in lists)) for new in renamings)

    found = list(profiles(agents, options, length))
    assert all(list(profile) == list(range(agents)) for profile in found)
    everything = combinations_with_replacement(permutations(ground, length), agents)
    assert sorted(orbit(profile.values()) for profile in found) == sorted(set(map(orbit, everything)))


@pytest.mark.parametrize("agents, options, length", [(0, 2, 2), (2, 0, 0), (2, 3, 0), (4, 4, 1), (4, 4, 2), (2, 5, 3)])
def test_numbered_options(agents, options, length):
    check_orbits(agents, options, length, range(options), automorphisms(Uniform(range(options), 0)))


@pytest.mark.parametrize(
    "matroid",
    [
        Uniform(list("abcd"), 2),
        Graphic(nx.complete_graph(4)),
        Graphic({"a": (0, 1), "b": (0, 1), "c": (1, 2), "d": (2, 0), "loop": (0, 0), "bridge": (2, 3)}),
        Transversal({0: [0], 1: [0, 1], 2: [1], 3: [1, 2], 4: [2]}),
        mp.Matroid.from_rank("uvwx", lambda chosen: min(len(chosen - {"u"}), 1)),
    ],
)
@pytest.mark.parametrize("agents, length", [(3, 1), (3, 2), (2, 3)])
@pytest.mark.slow
def test_only_automorphisms_rename_a_matroids_elements(matroid, agents, length):
    check_orbits(agents, matroid, length, matroid.ground, automorphisms(matroid))


def test_the_fano_plane_has_168_automorphisms():
    fano = Linear(2, {n: [n & 1, n >> 1 & 1, n >> 2] for n in range(1, 8)})
    assert sum(1 for _ in profiles(1, fano)) == 5040 // 168


def test_it_is_lazy_and_keeps_nothing():
    assert len(list(islice(profiles(8, 30), 50))) == 50 and len(list(profiles(2, 10**6, 2))) == 6
    next(profiles(5, 5))  # This does the imports.
    tracemalloc.start()
    try:
        for _ in islice(profiles(5, 5), 2000):
            pass
        assert tracemalloc.get_traced_memory()[1] < 400_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("arguments", [(-1, 2), (2, "abc"), (2, 2, 3), (2.5, 2), (1, Uniform(range(500), 2), 1)])
def test_bad_arguments_are_refused_before_the_first_profile(arguments):
    with pytest.raises(mp.InputError):
        profiles(*arguments)


def test_matroids_with_long_circuits_or_many_automorphisms():
    assert sum(1 for _ in profiles(1, Graphic(nx.petersen_graph()), 2)) == 3  # Two edges are 1, 2 or 3 steps apart.
    assert list(profiles(3, Uniform(range(12), 6), 2)) == list(profiles(3, 12, 2))


def weak_orders(ground, length):
    for options in combinations(ground, length):
        for tiers in product(range(length), repeat=length):
            if set(tiers) == set(range(len(set(tiers)))):
                yield [[o for o, own in zip(options, tiers) if own == tier] for tier in range(len(set(tiers)))]


@pytest.mark.parametrize(
    "agents, options, length",
    [
        (0, 2, 2),
        (2, 2, 0),
        (3, 3, 3),
        (4, 3, 2),
        (2, 4, 4),
        (3, 4, 2),
        (2, 4, 3),
        (2, Graphic(nx.complete_graph(4)), 2),
        (1, Graphic(nx.complete_graph(4)), 4),
        (2, Transversal({0: [0], 1: [0, 1], 2: [1], 3: [1]}), 3),
    ],
)
@pytest.mark.slow
def test_rankings_with_ties(agents, options, length):
    matroid = Uniform(range(options), 0) if isinstance(options, int) else options
    renamings = automorphisms(matroid)

    def orbit(rankings):
        return min(sorted([sorted(new[o] for o in tie) for tie in own] for own in rankings) for new in renamings)

    found = [repr(orbit(profile.values())) for profile in profiles(agents, options, length, ties=True)]
    everything = combinations_with_replacement(list(weak_orders(matroid.ground, length)), agents)
    assert sorted(found) == sorted({repr(orbit(rankings)) for rankings in everything})


@pytest.mark.slow
def test_many_agents_and_many_symmetries_are_no_obstacle():
    assert sum(1 for _ in profiles(300, 2, 1)) == 151
    assert sum(1 for _ in profiles(12, 12, 1)) == 77  # the partitions of 12
    assert sum(1 for _ in profiles(1, 9, ties=True)) == 2**8
    assert len(next(parent_profiles(30))) == len(next(parent_profiles(30, 1))) == 30


@pytest.mark.parametrize("agents, length", [(0, 0), (2, 0), (1, 1), (2, 2), (3, 1), (3, 2), (3, 3), (4, 1), (5, 1)])
def test_parent_profiles(agents, length):
    def orbit(lists):
        return min(
            tuple(tuple(-1 if parent == "root" else order.index(parent) for parent in lists[old]) for old in order)
            for order in permutations(range(agents))
        )

    parents = [["root", *(other for other in range(agents) if other != agent)] for agent in range(agents)]
    everything = product(*(permutations(own, length) for own in parents))
    assert sorted(map(orbit, parent_profiles(agents, length))) == sorted(set(map(orbit, everything)))


def test_the_numbers_of_parent_profiles():
    """By Burnside's lemma. A renaming that moves every agent, in c cycles of one size, fixes (lists per agent) ** c."""
    assert sum(1 for _ in parent_profiles(3)) == (6**3 + 2 * 6) // 6 == 38
    assert sum(1 for _ in parent_profiles(4)) == (24**4 + 3 * 24**2 + 6 * 24) // 24
    with pytest.raises(mp.InputError, match="3 possible parents"):
        parent_profiles(3, 4)
