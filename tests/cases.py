"""Seeded random documents, small enough for brute force and crowded enough to be often unsolvable."""

import random
from itertools import combinations

from brute import independent

SETTINGS = ("house-allocation", "assignment", "arborescence", "branching", "common-base")
MODELS = ("single", "aggregate", "multilayer", "uncertain", "robust")
MATROIDS = ("uniform", "partition", "laminar", "graphic", "transversal", "linear", "bases", "gammoid", "sparsity")


def ranking(rng, options, ties, noise):
    """Near the order of `options`, since agreement makes for conflict."""
    result = []
    for option in sorted(options, key=lambda o: options.index(o) + rng.gauss(0, noise)):
        if result and rng.random() < ties:
            result[-1].append(option)
        else:
            result.append([option])
    return [tie if len(tie) > 1 else tie[0] for tie in result]


def voter(rng, options, model, style):
    options = [option for option in options if rng.random() < style["keep"]]
    form = rng.choice(["prefers", "margins"]) if model != "robust" and rng.random() < style["tables"] else "rankings"
    if form == "prefers":
        order = ranking(rng, options, 0, style["noise"])
        entry = {"options": options, form: [list(pair) for pair in combinations(order, 2) if rng.random() < 0.6]}
    elif form == "margins":
        upper = {pair: rng.randint(-2, 3) for pair in combinations(range(len(options)), 2)}
        table = [
            [upper.get((i, j), 0) - upper.get((j, i), 0) for j in range(len(options))] for i in range(len(options))
        ]
        entry = {"options": options, form: table}
    else:
        count = 1 if model in ("single", "robust") else rng.choice([1, style["profiles"], style["profiles"]])
        count = rng.randint(1, 3) if model == "uncertain" else count
        base = ranking(rng, options, 0, style["noise"])
        lists = [[o for o in base if count == 1 or rng.random() < 0.97] for _ in range(count)]
        entry = {form: [ranking(rng, own, style["ties"], style["drift"]) for own in lists]}
    return entry | ({"weight": rng.randint(1, style["weight"])} if style["weight"] > 1 else {})


def matroid(rng, kind, elements, rank):
    shuffled = rng.sample(elements, len(elements))
    if kind == "uniform":
        return {"type": kind, "elements": elements, "rank": rank}
    if kind in ("partition", "laminar"):
        blocks = [shuffled[:2], shuffled[2:]] if kind == "partition" else [shuffled[:2], shuffled[:4], shuffled]
        return {"type": kind, "blocks": [{"elements": b, "capacity": rng.randint(len(b) // 2, len(b))} for b in blocks]}
    if kind == "quotas":
        base, blocks = (
            set(rng.sample(elements, rank := min(rank, len(elements)))),
            [shuffled[:2], shuffled[:3], shuffled[3:]],
        )
        loads = [len(base.intersection(block)) for block in blocks]
        bounds = [{"minimum": max(n - rng.randint(0, 1), 0), "capacity": n + rng.randint(0, 2)} for n in loads]
        return {"type": kind, "rank": rank, "blocks": [{"elements": b} | own for b, own in zip(blocks, bounds)]}
    if kind == "graphic":
        return {
            "type": kind,
            "edges": {e: rng.sample(range(rank + 1), 2) if rng.random() < 0.9 else [0, 0] for e in elements},
        }
    if kind == "sparsity":
        k, vertices = rng.randint(1, 2), range(rng.randint(2, rank + 1) if rank > 1 else 2)
        edges = {e: rng.sample(vertices, 2) if rng.random() < 0.9 else [0, 0] for e in elements}
        return {"type": kind, "edges": edges, "k": k, "l": rng.randrange(2 * k)}
    if kind == "gammoid":
        vertices = [*elements, "hub", "lock", "sea"]
        arcs = [rng.choices(vertices, k=2) for _ in range(2 * len(vertices))]
        return {"type": kind, "elements": elements, "arcs": arcs, "sources": rng.sample(vertices, rank)}
    if kind == "transversal":
        return {
            "type": kind,
            "neighbours": {e: rng.sample(range(rank), rng.randint(rng.random() < 0.9, min(rank, 2))) for e in elements},
        }
    vectors = {e: [rng.randint(-2, 2) for _ in range(rank)] for e in elements}
    linear = {"type": "linear", "field": rng.choice([0, 2, 2, 3, 5]), "vectors": vectors}
    if kind == "linear":
        return linear
    sets = [list(s) for count in range(rank + 1) for s in combinations(elements, count) if independent(linear, s)]
    return {"type": kind, "elements": elements, "bases": [s for s in sets if len(s) == len(sets[-1])]}


def document(seed, setting, model, kind=None, agents=None, **style):
    rng = random.Random(f"{seed} {setting} {model} {kind}")
    style = {
        "keep": rng.choice([0.7, 0.9, 1]),
        "ties": rng.choice([0, 0, 0.3]),
        "noise": rng.choice([0.3, 1, 5]),
        "drift": rng.choice([0.3, 0.6, 3]),
        "tables": rng.choice([0, 0, 0.3, 1]),
        "weight": rng.choice([1, 1, 1, 3, 40]),
        "profiles": rng.randint(2, 3),
    } | style
    names = [f"a{i}" for i in range(agents or rng.choice([2, 3, 3, 4, 4]))]
    result = {"setting": setting, "model": model} | ({"swaps": rng.choice([0, 1, 1, 2])} if model == "robust" else {})
    options = [f"h{i}" for i in range(len(names) + rng.choice([-1, 0, 0, 1]))]
    if setting in ("arborescence", "branching"):
        result |= {"root": "r"} if setting == "arborescence" else {}
        options = names + ["r"] * (setting == "arborescence")
    elif setting == "common-base":
        options = [f"e{i}" for i in range(len(names) + rng.randint(1, 2))]
        result["matroid"] = matroid(
            rng, kind or rng.choice(MATROIDS), options, min(4, len(names) + rng.choice([-1, 0, 0, 1]))
        )
        result["optional"] = rng.random() < 0.5
    else:
        result["capacities"] = {house: rng.choice([0, 2, 2, 3]) for house in options if rng.random() < 0.25}
        if rng.random() < style.get("groups", 0.35):
            mixed = rng.sample(options, len(options))
            sets = rng.choice([[mixed[:2]], [mixed[:2], mixed[2:]], [mixed[:2], mixed[:3]], [mixed[:2], mixed]])
            result["groups"] = {
                f"g{i}": {"houses": s, "capacity": rng.choice([0, 1, 1, 2, 2, 3])} for i, s in enumerate(sets)
            }
    result["agents"] = {}
    for name in names:
        own = [option for option in options if option != name or rng.random() < 0.1]
        own = sorted(rng.sample(own, min(len(own), style.get("length", 5))), key=options.index)
        result["agents"][name] = voter(rng, own, model, style)
    return result


def with_quotas(seed, setting, model, **style):
    rng = random.Random(f"{seed} {setting} {model}")
    result = document(seed, setting, model, groups=0.5, **style)
    agents = list(result["agents"])
    houses = [f"h{i}" for i in range(len(agents) + 1)][: None if rng.random() < 0.3 else max(len(agents) - 1, 1)]
    houses = sorted(
        {*houses, *result["capacities"], *(h for h in map("h{}".format, range(99)) if repr(h) in repr(result))}
    )
    result["capacities"] = {house: rng.choice([1, 1, 1, 2, 3]) for house in houses} | result["capacities"]
    share = rng.choice([0, 1, 2]) / len(houses)
    result["minimums"] = {
        house: min(rng.choice([1, 1, 2]), places + (rng.random() < 0.1))
        for house, places in result["capacities"].items()
        if rng.random() < share
    }
    groups = result.setdefault("groups", {})
    for house in rng.sample(
        houses, rng.randint(0, min(2, len(houses))) if rng.random() < style.get("kinds", 0.4) else 0
    ):
        mixed, cut = rng.sample(agents, len(agents)), rng.randint(1, len(agents))
        for kind in rng.choice([[mixed[:cut]], [mixed[:cut], mixed[cut:]], [mixed[:cut], mixed[: cut + 1]]]):
            groups[f"k{len(groups)}"] = {"houses": [house], "agents": kind, "capacity": rng.choice([0, 1, 1, 2])}
    for group in (group for group in groups.values() if rng.random() < 0.4):
        group["minimum"] = min(rng.choice([1, 1, 2, 3]), group["capacity"] + (rng.random() < 0.1))
        if rng.random() < 0.5:
            del group["capacity"]
    result["fixed"] = {agent: rng.choice(houses) for agent in agents if rng.random() < 0.1}
    return result | ({"unlisted": "last"} if rng.random() < style.get("unlisted", 0.3) else {})


def market(seed, model, goal, most=4, ties=0):
    rng = random.Random(f"{seed} {model} {goal}")
    left, right = ([f"p{i}" for i in range(rng.randint(most - 2, most))] for _ in range(2))
    density, drift, profiles = rng.choice([0.5, 0.8, 1]), rng.choice([0.4, 0.8, 3]), rng.randint(2, 3)
    pairs = [(a, b) for a in left for b in right if rng.random() < density]

    def entry(options):
        count = 1 if model in ("single", "robust") else rng.choice([1, profiles])
        base = rng.sample(options, len(options))
        return {"rankings": [ranking(rng, base, ties, drift) for _ in range(count)]}

    return {
        "setting": "two-sided",
        "model": model,
        "goal": goal,
        "left": {a: entry([y for x, y in pairs if x == a]) for a in left},
        "right": {b: entry([x for x, y in pairs if y == b]) for b in right},
    } | ({"swaps": rng.choice([0, 1, 1, 2])} if model == "robust" else {})


def market_with_places(seed, goal, ties=0):
    rng = random.Random(f"{seed} {goal}")
    left, right = [f"p{i}" for i in range(rng.randint(2, 5))], [f"p{i}" for i in range(rng.randint(2, 4))]
    pairs = [(a, b) for a in left for b in right]
    pairs = rng.sample(pairs, min(len(pairs), rng.randint(4, 8)))
    result = {
        "setting": "two-sided",
        "goal": goal,
        "left": {a: ranking(rng, [y for x, y in pairs if x == a], ties, 0) for a in left},
        "right": {b: ranking(rng, [x for x, y in pairs if y == b], ties, 0) for b in right},
        "capacities": {b: rng.choice([0, 1, 1, 1, 2, 2, 2, 3]) for b in right[1:]} | {right[0]: 2},
    }
    if rng.random() < 0.5:
        result["left_capacities"] = {a: rng.choice([0, 1, 1, 1, 2, 2, 3]) for a in left}
    if goal in ("popular", "maximum") and rng.random() < 0.6:
        result["minimums"] = {
            b: min(rng.choice([0, 1, 1, 2]), n + (rng.random() < 0.1)) for b, n in result["capacities"].items()
        }
    return result
