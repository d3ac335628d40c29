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
        assert best in rivals and weight(best) == max(map(weight, rivals))


def test_bad_arguments():
    free = mp.Matroid.from_rank("ab", len)
    with pytest.raises(mp.InputError, match="same ground set"):
        mp.intersection(free, mp.Matroid.from_rank("abc", len))
    with pytest.raises(mp.InputError, match="integer or a Fraction"):
        mp.weighted_intersection(free, free, {"a": 0.5})
    with pytest.raises(mp.InputError, match="'z' is not an element"):
        free.rank("az")
