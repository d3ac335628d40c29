"""Brute force on problem documents, written from the definitions and sharing no code with the library."""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import numpy as np


def classes(ranking):
    return tuple(frozenset(item) if isinstance(item, list) else frozenset([item]) for item in ranking)


def swapped(ranking, swaps):
    """Every ranking within so many adjacent swaps, by performing them."""
    reached = {ranking}
    for _ in range(swaps):
        reached |= {(*r[:i], r[i + 1], r[i], *r[i + 2 :]) for r in reached for i in range(len(r) - 1)}
    return reached


def ranking_vote(ranking):
    place = {option: index for index, tie in enumerate(ranking) for option in tie} | {None: len(ranking) + 1}

    def vote(x, y):
        first, second = place.get(x, len(ranking)), place.get(y, len(ranking))
        return (first < second) - (first > second)

    return vote


class Voter:
    """`votes` has one function per ranking that the agent may have."""

    def __init__(self, entry, swaps=0):
        entry = entry if isinstance(entry, dict) else {"rankings": [entry]}
        self.weight = entry.get("weight", 1)
        if "rankings" in entry:
            rankings = [classes(ranking) for ranking in entry["rankings"]]
            self.options = sorted({option for ranking in rankings for tie in ranking for option in tie})
            self.votes = [ranking_vote(r) for r in (swapped(rankings[0], swaps) if swaps else rankings)]
            return
        self.options = options = entry["options"]
        if "prefers" in entry:
            better = set(map(tuple, entry["prefers"]))
            for middle, x, y in product(options, repeat=3):
                if (x, middle) in better and (middle, y) in better:
                    better.add((x, y))
            table = {(x, y): ((x, y) in better) - ((y, x) in better) for x in options for y in options}
        else:
            table = {(x, y): entry["margins"][i][j] for i, x in enumerate(options) for j, y in enumerate(options)}
        loss = max([1, *table.values()])
        self.votes = [lambda x, y: 0 if x == y else -loss if x is None else loss if y is None else table[x, y]]

    def vote(self, x, y, model, profiles):
        """The vote for x over y in each layer."""
        votes = [self.weight * vote(x, y) for vote in self.votes]
        if model in ("uncertain", "robust"):
            return [max(votes)]
        votes = votes * (profiles // len(votes))
        return votes if model == "multilayer" else [sum(votes)]


def acyclic(edges):
    parts = []
    for u, v in edges:
        joined = [part for part in parts if u in part or v in part]
        if u == v or any(u in part and v in part for part in joined):
            return False
        parts = [part for part in parts if part not in joined] + [{u, v}.union(*joined)]
    return True


def determinant(rows):
    total = Fraction(0)
    for order in permutations(range(len(rows))):
        term = (-1) ** sum(a > b for a, b in combinations(order, 2))
        for row, column in zip(rows, order):
            term *= row[column]
        total += term
    return total


def independent(matroid, chosen):
    chosen, kind = list(chosen), matroid["type"]
    if kind == "uniform":
        return len(chosen) <= matroid["rank"]
    if kind in ("partition", "laminar"):
        return all(len(set(chosen) & set(block["elements"])) <= block["capacity"] for block in matroid["blocks"])
    if kind == "quotas":
        ground = {e for block in matroid["blocks"] for e in block["elements"]}
        return any(
            all(
                b.get("minimum", 0) <= len(base & set(b["elements"])) <= b.get("capacity", 99)
                for b in matroid["blocks"]
            )
            for base in map(set, combinations(ground, matroid["rank"]))
            if base.issuperset(chosen)
        )
    if kind == "graphic":
        return acyclic([matroid["edges"][element] for element in chosen])
    if kind == "transversal":
        return any(len(set(slots)) == len(chosen) for slots in product(*(matroid["neighbours"][e] for e in chosen)))
    if kind == "sparsity":
        subsets = (subset for size in range(len(chosen)) for subset in combinations(chosen, size + 1))
        vertices = ((subset, {end for edge in subset for end in matroid["edges"][edge]}) for subset in subsets)
        return all(len(subset) <= matroid["k"] * len(ends) - matroid["l"] for subset, ends in vertices)
    if kind == "gammoid":
        return is_linked(matroid, chosen, set())
    if kind == "bases":
        return any(set(chosen) <= set(base) for base in matroid["bases"])
    vectors, field = [matroid["vectors"][element] for element in chosen], matroid["field"]
    minors = (determinant(columns) for columns in combinations(zip(*vectors), len(vectors)))
    return not vectors or any(minor % field if field else minor for minor in minors)


def is_linked(gammoid, ends, used):
    """Can paths that avoid `used` and each other be followed back from these vertices to sources?"""
    if not ends:
        return True
    end, *rest = ends
    if end in used:
        return False
    steps = [[]] * (end in gammoid["sources"]) + [[tail] for tail, head in gammoid["arcs"] if head == end]
    return any(is_linked(gammoid, step + rest, used | {end}) for step in steps)


def feasible(document, assignment):
    setting, used = document.get("setting", "house-allocation"), [o for o in assignment.values() if o is not None]
    if setting in ("arborescence", "branching"):
        return acyclic([pair for pair in assignment.items() if pair[1] is not None])
    if setting == "common-base":
        return len(set(used)) == len(used) and independent(document["matroid"], used)
    capacities = document.get("capacities", {})
    for house in used:
        if used.count(house) > capacities.get(house, 1):
            return False
    for house, least in document.get("minimums", {}).items():
        if used.count(house) < least:
            return False
    for group in document.get("groups", {}).values():
        count = sum([assignment[agent] in group["houses"] for agent in group.get("agents", assignment)])
        if not group.get("minimum", 0) <= count <= group.get("capacity", count):
            return False
    return document.get("fixed", {}).items() <= assignment.items()


def completed(entry, houses):
    """With the houses that it does not list tied last."""
    entry = entry if isinstance(entry, dict) else {"rankings": [entry]}
    if "rankings" in entry:
        rests = [[h for h in houses if all(h not in tie for tie in classes(own))] for own in entry["rankings"]]
        return entry | {"rankings": [own + [rest] * bool(rest) for own, rest in zip(entry["rankings"], rests)]}
    (vote,), listed = Voter(entry).votes, entry["options"]
    loss = vote(listed[0], None) if listed else 1
    table = [
        [vote(x, y) if x in listed and y in listed else loss * ((x in listed) - (y in listed)) for y in houses]
        for x in houses
    ]
    return {"options": houses, "margins": table, "weight": entry.get("weight", 1)}


def size(assignment):
    return sum(option is not None for option in assignment.values())


def contests(voters, outcomes, model):
    """`[layer, i, j]` is the net vote for outcome i over outcome j, each a list of what the voters get."""
    profiles = max((len(voter.votes) for voter in voters), default=1)
    wins = np.zeros((profiles if model == "multilayer" else 1, len(outcomes), len(outcomes)), np.int64)
    for index, voter in enumerate(voters):
        options = [*voter.options, None]
        table = np.array([[voter.vote(x, y, model, profiles) for y in options] for x in options]).transpose(2, 0, 1)
        got = np.array([options.index(outcome[index]) for outcome in outcomes], int)
        wins += table.take(got, axis=2).take(got, axis=1)
    return wins


def utility(document, solution):
    given = ((document["utilities"].get(agent, 0), option) for agent, option in solution.items() if option is not None)
    return sum(value.get(option, 0) if isinstance(value, dict) else value for value, option in given)


class Brute:
    """All solutions of a one-sided document, with their margins."""

    def __init__(self, document):
        setting = document.get("setting", "house-allocation")
        agents, fixed = document["agents"], document.get("fixed", {})
        if "unlisted" in document:  # the capacities then name every house
            agents = {agent: completed(entry, list(document["capacities"])) for agent, entry in agents.items()}
        self.voters = {agent: Voter(entry, document.get("swaps", 0)) for agent, entry in agents.items()}
        for agent in fixed:  # who never moves, and so never votes
            self.voters[agent].options = sorted({*self.voters[agent].options, fixed[agent]})
            self.voters[agent].votes = [lambda x, y: 0] * len(self.voters[agent].votes)
        optional = setting != "arborescence" and (setting != "common-base" or document.get("optional"))
        everything = product(*([*voter.options, *[None] * bool(optional)] for voter in self.voters.values()))
        self.solutions = [s for picks in everything if feasible(document, s := dict(zip(self.voters, picks)))]
        if setting == "assignment":
            most = max(map(size, self.solutions), default=0)
            self.solutions = [solution for solution in self.solutions if size(solution) == most]
        if "utilities" in document:
            totals = [utility(document, solution) for solution in self.solutions]
            self.worse = [solution for solution, total in zip(self.solutions, totals) if total < max(totals)]
            self.solutions = [solution for solution, total in zip(self.solutions, totals) if total == max(totals)]
        self.wins = contests(
            list(self.voters.values()), [list(s.values()) for s in self.solutions], document.get("model")
        )
        self.margins = self.wins.max(axis=(0, 1), initial=0).tolist()
        self.popular = [solution for solution, margin in zip(self.solutions, self.margins) if margin == 0]
        self.status = "found" if self.popular else "none" if self.solutions else "infeasible"

    def margin(self, assignment):
        return self.margins[self.solutions.index(assignment)]


class BruteMarket:
    """All matchings of a two-sided document whose lists are mutual, and those that meet its goal."""

    def __init__(self, document):
        model, swaps = document.get("model"), document.get("swaps", 0)
        left, right = (
            {name: Voter(entry, swaps) for name, entry in document[side].items()} for side in ("left", "right")
        )
        everything = (dict(zip(left, picks)) for picks in product(*([*voter.options, None] for voter in left.values())))
        self.matchings = [matching for matching in everything if feasible({}, matching)]
        partners = [{b: a for a, b in matching.items()} for matching in self.matchings]
        voters = [*left.values(), *right.values()]
        outcomes = [[*matching.values(), *map(theirs.get, right)] for matching, theirs in zip(self.matchings, partners)]
        self.wins = contests(voters, outcomes, model)
        self.margins = self.wins.max(axis=(0, 1)).tolist()
        sizes, profiles = (
            np.array(list(map(size, self.matchings))),
            max((len(voter.votes) for voter in voters), default=1),
        )
        self.blocking = [
            {
                (a, b)
                for a in left
                for b in left[a].options
                for ours, other in zip(
                    left[a].vote(b, matching[a], model, profiles), right[b].vote(a, theirs.get(b), model, profiles)
                )
                if ours > 0 and other > 0
            }
            for matching, theirs in zip(self.matchings, partners)
        ]
        meets = {
            "popular": lambda i: self.margins[i] == 0,
            "dominant": lambda i: self.margins[i] == 0 and (self.wins[:, sizes > sizes[i], i] < 0).all(),
            "stable": lambda i: not self.blocking[i],
            "maximum": lambda i: sizes[i] == sizes.max() and (self.wins[:, sizes == sizes[i], i] <= 0).all(),
        }[document.get("goal", "popular")]
        self.good = [matching for index, matching in enumerate(self.matchings) if meets(index)]


class BrutePlaces:
    """All matchings of a market with capacities and mutual lists, as sets of pairs, and those that meet its goal."""

    def __init__(self, document):
        self.lists = {
            (side, name): classes(own) for side in (0, 1) for name, own in document[("left", "right")[side]].items()
        }
        self.pairs = [(a, b) for a, own in document["left"].items() for tie in classes(own) for b in sorted(tie)]
        bounds = [document.get(key, {}) for key in ("left_capacities", "capacities", "minimums")]
        self.places = {agent: bounds[agent[0]].get(agent[1], 1) for agent in self.lists}
        subsets = (frozenset(s) for count in range(len(self.pairs) + 1) for s in combinations(self.pairs, count))
        self.matchings = [
            matching
            for matching in subsets
            if all(
                agent[0] * bounds[2].get(agent[1], 0) <= len(self.partners(agent, matching)) <= self.places[agent]
                for agent in self.lists
            )
        ]
        self.goal, self.largest = document["goal"], max(map(len, self.matchings), default=0)
        self.vote = cache(self.vote)

    def partners(self, agent, matching):
        return frozenset(pair[1 - agent[0]] for pair in matching if pair[agent[0]] == agent[1])

    def vote(self, agent, new, old):
        gained, lost, vote = list(new - old), list(old - new), ranking_vote(self.lists[agent])
        gained, lost = gained + [None] * (len(lost) - len(gained)), lost + [None] * (len(gained) - len(lost))
        return max(sum(map(vote, order, lost)) for order in permutations(gained))

    def wins(self, rival, matching):
        return sum(
            self.vote(agent, self.partners(agent, rival), self.partners(agent, matching)) for agent in self.lists
        )

    def margin(self, matching):
        rivals = [m for m in self.matchings if self.goal != "maximum" or len(m) == self.largest]
        return max(0, *(self.wins(rival, matching) for rival in rivals))

    def blocking(self, matching):
        def wants(agent, other):
            held = self.partners(agent, matching)
            return len(held) < self.places[agent] or any(
                ranking_vote(self.lists[agent])(other, old) > 0 for old in held
            )

        return [(a, b) for a, b in self.pairs if (a, b) not in matching and wants((0, a), b) and wants((1, b), a)]

    def is_good(self, matching):
        if self.goal == "stable":
            return not self.blocking(matching)
        larger = [rival for rival in self.matchings if len(rival) > len(matching)]
        if self.goal == "dominant" and any(self.wins(rival, matching) >= 0 for rival in larger):
            return False
        return not (self.goal == "maximum" and larger) and self.margin(matching) == 0


class BruteMatroids(BrutePlaces):
    """The same with matroids, or with minimums on both sides."""

    def __init__(self, document):
        self.matroids = {
            (side, a): m
            for side, key in enumerate(["left_matroids", "matroids"])
            for a, m in document.get(key, {}).items()
        }
        unlimited = [{a: 99 for side, a in self.matroids if side == wanted} for wanted in (0, 1)]
        keys = "left_capacities", "capacities"
        super().__init__(document | {key: unlimited[side] | document.get(key, {}) for side, key in enumerate(keys)})
        least = document.get("left_minimums", {})
        self.matchings = [
            matching
            for matching in self.matchings
            if all(self.is_independent(agent, self.partners(agent, matching)) for agent in self.matroids)
            and all(len(self.partners((0, agent), matching)) >= number for agent, number in least.items())
        ]
        self.largest = max(map(len, self.matchings), default=0)

    def is_independent(self, agent, partners):
        return len(partners) <= self.places[agent] and (
            agent not in self.matroids or independent(self.matroids[agent], partners)
        )

    def vote(self, agent, new, old):
        """Each pair must be an exchange that keeps the old partners independent."""
        gained, lost, vote = list(new - old), list(old - new), ranking_vote(self.lists[agent])
        gained, lost = gained + [None] * (len(lost) - len(gained)), lost + [None] * (len(gained) - len(lost))
        pairings = (list(zip(order, lost)) for order in permutations(gained))
        allowed = (p for p in pairings if all(self.is_independent(agent, (old - {y} | {x}) - {None}) for x, y in p))
        return max(sum(vote(x, y) for x, y in pairing) for pairing in allowed)

    def blocking(self, matching):
        def wants(agent, other):
            better = {old for old in self.partners(agent, matching) if ranking_vote(self.lists[agent])(old, other) > 0}
            return self.is_independent(agent, better | {other})

        return [(a, b) for a, b in self.pairs if (a, b) not in matching and wants((0, a), b) and wants((1, b), a)]
