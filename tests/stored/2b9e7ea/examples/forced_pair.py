"""Why popular matchings in two layers are NP-hard to find: a reduction from Csáji's paper, checked on small markets.

The source problem asks for a popular matching that has the pair (y, x) and gives z a partner. There x and y are each
other's first choice, and x has one other admirer, a, who accepts nobody else.
"""

import random

import matroidpop as mp


def source_market(rng):
    others, rivals = ["z", "u", "v"], ["b1", "b2", "b3"]
    left = {name: rng.sample(rivals, rng.randint(1, 3)) for name in ["y", *others]}
    right = {b: sorted((name for name in left if b in left[name]), key=lambda _: rng.random()) for b in rivals}
    return left | {"y": ["x", *left["y"]], "a": ["x"]}, right | {"x": ["y", "a"]}


def in_two_layers(left, right):
    """One gadget makes a matching lose in some layer if z is single, and another if y is not with x."""
    rivals = left["y"][1:]
    new_left = {"a": ["da", "x"], "a2": ["da"], "db": ["da", *rivals], "z": [*left["z"], "dz"], "z2": ["dz"]}
    layers = {b: [[*right[b], "db"], [*(name for name in right[b] if name != "y"), "db", "y"]] for b in rivals}
    layers |= {"da": [["db", "a2", "a"], ["db", "a", "a2"]], "dz": [["z", "z2"], ["z2", "z"]]}
    return mp.two_sided(
        left | new_left, right | {b: {"rankings": own} for b, own in layers.items()}, model="multilayer"
    )


answers = []
for seed in range(60):
    left, right = source_market(random.Random(seed))
    answers.append(mp.solve(mp.two_sided(left, right), require=[("y", "x")], forbid=[("z", None)]).status)
    assert mp.solve(in_two_layers(left, right)).status == answers[-1], seed
assert "found" in answers and "none" in answers
print(f"The reduction keeps the answer on {len(answers)} markets, {answers.count('none')} of them with a no.")
