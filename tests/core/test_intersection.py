import random
from fractions import Fraction
from itertools import combinations

import pytest
from brute import independent
from cases import MATROIDS, matroid

import matroidpop as mp
from matroidpop.loading import build_matroid

ELEMENTS = list("abcdefg")


def as_oracle(description):
    return mp.Matroid.from_independence(ELEMENTS, lambda chosen: independent(description, chosen))


@pytest.mark.parametrize("seed", range(120))
def test_intersections_agree_with_brute_force(seed):
    rng = random.Random(seed)
    pair = [matroid(rng, rng.choice(MATROIDS), ELEMENTS, rng.randint(2, 3)) for _ in range(2)]
    first, second = (rng.choice([build_matroid, as_oracle])(description) for description in pair)
    subsets = (frozenset(s) for count in range(8) for s in combinations(ELEMENTS, count))
    common = [s for s in subsets if all(independent(description, s) for description in pair)]
    weights = {
        e: rng.choice([rng.randint(-4, 9), 10**30 + rng.randint(0, 3), Fraction(rng.randint(1, 9), 7)])
        for e in ELEMENTS
    }

    def weight(chosen):
        return sum(weights[element] for element in chosen)

    largest = [s for s in common if len(s) == len(common[-1])]
    assert mp.intersection(first, second) in largest
    for rivals, flag in (common, False), (largest, True):
        best = mp.weighted_intersection(first, second, weights, largest=flag)
        assert best in rivals
        assert weight(best) == max(map(weight, rivals))
    assert_certified(first, second, weights)


def heaviest_weight(matroid, weights, size):
    """By the greedy algorithm on ranks alone. With no size, it takes only what gains."""
    taken = []
    for element in sorted(matroid.ground, key=weights.get, reverse=True):
        is_wanted = weights[element] > 0 if size is None else len(taken) < size
        if is_wanted and matroid.rank([*taken, element]) > len(taken):
            taken.append(element)
    return sum(map(weights.get, taken))


def assert_certified(first, second, weights):
    common, cover = mp.intersection(first, second, certificate=True)
    assert first.rank(common) == second.rank(common) == len(common)
    assert first.rank(cover) + second.rank(set(first.ground) - cover) == len(common)
    for largest in False, True:
        best, split = mp.weighted_intersection(first, second, weights, largest=largest, certificate=True)
        assert first.rank(best) == second.rank(best) == len(best)
        assert len(best) == len(common) or not largest
        assert {type(share) for share in split.values()} <= {type(sum(weights.values())), int}
        for own, shares in (first, split), (second, {element: weights[element] - split[element] for element in split}):
            assert sum(map(shares.get, best)) == heaviest_weight(own, shares, len(best) if largest else None)


def larger_matroids(rng, size):
    def graph(vertices):
        return {element: rng.sample(range(vertices), 2) for element in range(size)}

    forests = mp.Graphic(graph(size // 2))
    vectors = {element: [rng.choice([0, 0, 0, 1, 2, 3]) for _ in range(size // 3)] for element in range(size)}
    return [
        forests,
        forests.dual(),
        forests.truncate(size // 4),
        mp.Matroid.from_rank(range(size), forests.rank),
        mp.Transversal(graph(size // 2)),
        mp.Transversal(graph(size // 2)).dual(),
        mp.Sparsity(graph(size // 4), 2, 3),
        mp.Sparsity(graph(size // 4), 2, 3).dual(),
        mp.Union(mp.Graphic(graph(size // 5)), mp.Transversal(graph(size // 4))),
        mp.Union(mp.Graphic(graph(size // 4)), mp.Graphic(graph(size // 4))).dual(),
        mp.Partition([{"elements": list(range(first, size, 12)), "capacity": 1} for first in range(12)]),
        *(mp.Linear(field, vectors) for field in (0, 2, 4, 5)),
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_certificates_on_every_kind_of_matroid(seed):
    rng = random.Random(seed)
    matroids = larger_matroids(rng, 40)
    others = larger_matroids(rng, 40)
    for first, second in zip(matroids, rng.sample(others, len(others))):
        assert_certified(first, second, {element: rng.randint(-3, 10 ** (1 + 2 * seed)) for element in range(40)})


def test_many_utilities_and_costs_agree_with_the_toolbox():
    rng = random.Random(0)
    rows = mp.Partition([{"elements": [first, first + 1], "capacity": 1} for first in range(0, 40, 2)])
    prefs = {agent: [2 * agent, 2 * agent + 1] for agent in range(20)}
    for own in larger_matroids(rng, 40):
        weights = {element: rng.randint(1, 1000) for element in range(40)}
        utilities = {agent: {element: weights[element] for element in prefs[agent]} for agent in prefs}
        result = mp.solve(mp.common_base(prefs, own, optional=True, utilities=utilities))
        assert result.utility == sum(map(weights.get, mp.weighted_intersection(own, rows, weights)))
        assert result.check()


def test_bad_arguments():
    free = mp.Matroid.from_rank("ab", len)
    with pytest.raises(mp.InputError, match="same ground set"):
        mp.intersection(free, mp.Matroid.from_rank("abc", len))
    with pytest.raises(mp.InputError, match="integer or a Fraction"):
        mp.weighted_intersection(free, free, {"a": 0.5})
    with pytest.raises(mp.InputError, match="'z' is not an element"):
        free.rank("az")
