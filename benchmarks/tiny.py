"""A hunt through tiny cases, beside the brute force that a researcher would otherwise write."""

import random
from itertools import combinations, product

import matroidpop as mp
from matroidpop.plugins.matroids import Graphic

from .timing import checked, header, in_turn, row

K4 = dict(enumerate(combinations(range(4), 2)))
CASES = 2000


def is_tree(edges):
    leader = list(range(4))
    for u, v in map(K4.get, edges):
        while leader[u] != u:
            u = leader[u]
        while leader[v] != v:
            v = leader[v]
        if u == v:
            return False
        leader[u] = v
    return True


def brute_force(prefs):
    """The popular solutions, as each agent's place in its own list."""
    lists = list(prefs.values())
    solutions = [s for s in product(range(3), repeat=3) if is_tree(own[i] for own, i in zip(lists, s))]
    return [s for s in solutions if all(sum((j < i) - (j > i) for i, j in zip(s, rival)) <= 0 for rival in solutions)]


def cases():
    rng = random.Random(0)
    return [{agent: rng.sample(list(K4), 3) for agent in "abc"} for _ in range(CASES)]


def run():
    header("Work", "Ours", "Brute force", "Ratio")
    hunt = cases()
    (time, results), (other, popular) = in_turn(
        lambda: [mp.solve(mp.common_base(prefs, Graphic(K4))) for prefs in hunt], lambda: list(map(brute_force, hunt))
    )
    assert [checked(result) == "found" for result in results] == list(map(bool, popular))
    cells = (f"{own / CASES * 1e6:.0f} µs" for own in (time, other))
    row("Building and solving 3 agents with 3 edges each of K4", *cells, f"{time / other:.1f}")
