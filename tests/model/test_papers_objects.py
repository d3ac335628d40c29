"""Multichains, rounds and house sets, against the paper's definitions."""

import random
import warnings
from collections import Counter
from itertools import product

import cases
import pytest
from brute import Brute, classes, independent

import matroidpop as mp
from matroidpop.plugins.matroids import Uniform


def is_certificate(document, brute, assignment, sets):
    """`sets` has every repeat in its place."""
    level = {element: next(i for i, own in enumerate(sets) if element in own) for element in sets[-1]}
    level[None], matroid = len(sets) - 1, document["matroid"]
    for flat in sets:
        inside = [element for element in assignment.values() if element in flat]
        span = {e for e in sets[-1] if e in inside or not independent(matroid, [*inside, e])}
        if flat != span and flat != sets[-1]:
            return False
    return all(
        voter.vote(other, assignment[agent], "single", 1)[0] <= level[assignment[agent]] - level[other]
        for agent, voter in brute.voters.items()
        for other in [*voter.options, *[None] * document["optional"]]
    )


def written(links):
    return [flat for flat, multiplicity in links for _ in range(multiplicity)]


@pytest.mark.slow
def test_multichains_of_common_bases():
    verdicts = Counter()
    for seed in range(250):
        document, rng = cases.document(seed, "common-base", "single"), random.Random(seed)
        brute, problem = Brute(document), mp.load(document)
        if (result := mp.solve(problem)).status == "found":
            links = result.certificate.multichain
            assert len({flat for flat, _ in links}) == len(links)
            assert is_certificate(document, brute, result.assignment, written(links)), seed
            assert mp.check_multichain(problem, result.assignment, links), seed
        matroid = problem.matroid_on_options
        for assignment in rng.choices(brute.popular + brute.solutions[:2], k=6) if brute.solutions else ():
            held = [element for element in assignment.values() if element]
            rng.shuffle(held)
            sets = [matroid.span(held[:cut]) for cut in sorted(rng.choices(range(len(held) + 1), k=rng.randrange(3)))]
            sets = [own & frozenset(held) if rng.random() < 0.1 and own is sets[0] else own for own in sets]
            sets.append(frozenset(matroid.ground))
            verdicts[holds := mp.check_multichain(problem, assignment, sets)] += 1
            assert holds == is_certificate(document, brute, assignment, sets), seed
            assert not holds or assignment in brute.popular
    assert min(verdicts[True], verdicts[False]) > 50


@pytest.mark.parametrize("setting", cases.SETTINGS)
def test_every_certificates_multichain_checks(setting):
    results = [mp.solve(mp.load(cases.document(seed, setting, "multilayer"))) for seed in range(40)]
    proofs = [(result, certificate) for result in results for certificate in result.certificates]
    assert len(proofs) > 10
    for result, own in proofs:
        assert mp.check_multichain(result.problem, result.assignment, own.multichain, own.layer)


def test_a_margin_of_a_billion_takes_no_memory():
    agents = dict.fromkeys("ab", {"options": ["x", "y"], "margins": [[0, 10**9], [-(10**9), 0]]})
    result = mp.solve(mp.common_base(agents, Uniform(["x", "y"], 2)))
    assert result.certificate.multichain == [({"x"}, 10**9), ({"x", "y"}, 1)]
    assert len(chain := result.certificate.chain) == 10**9 + 1 and chain[0] == chain[-2] < chain[-1]
    assert not mp.check_multichain(result.problem, result.assignment, [({"x"}, 10**9 - 1), {"x", "y"}])


@pytest.mark.parametrize(
    "chain, words",
    [
        ([], "whole ground"),
        ([{"x"}], "whole ground"),
        ([{"z"}], "'z'"),
        ([{"x"}, {"y"}], "lacks"),
        ([({"x", "y"}, 0)], "multiplicity"),
        (3, "multichain"),
    ],
)
def test_what_is_no_multichain_is_refused(chain, words):
    with pytest.raises(mp.InputError, match=words):
        mp.check_multichain(mp.common_base({"a": ["x", "y"]}, Uniform(["x", "y"], 1)), {"a": "x"}, chain)


@pytest.mark.parametrize("setting, engine", [*product(cases.SETTINGS, [None, "paper"]), ("arborescence", "graphic")])
@pytest.mark.slow
def test_rounds_count_from_zero_in_every_engine(setting, engine):
    seen = 0
    for seed in range(40):
        document = cases.document(seed, setting, "single", weight=1, tables=1)
        voters, result = Brute(document).voters, mp.solve(mp.load(document), engine=engine, record=True)
        rounds = result.named_rounds() if result.rounds else []
        assert not rounds or min(rounds[0].levels.values()) == 0
        for now, after in zip(rounds, rounds[1:]):
            assert now.raised == {pair for pair in now.levels if after.levels[pair] > now.levels[pair]}, seed
        for now in rounds:
            assert now.picked <= now.admissible, seed
            assert now.admissible == {
                (agent, held)
                for (agent, held), level in now.levels.items()
                if all(
                    voters[agent].vote(other, held, "single", 1)[0] <= level - own
                    for (who, other), own in now.levels.items()
                    if who == agent
                )
            }, seed
        if result.status == "found" and rounds:
            assert rounds[-1].picked == set(result.assignment.items())
        seen += len(rounds) > 1
    assert seen > 3


@pytest.mark.parametrize("engine", ["flow", "paper"])
def test_an_engine_that_records_nothing_says_so(engine):
    problem = mp.house_allocation(dict.fromkeys("ab", {"rankings": [["x", "y"], ["x", "y"]]}), model="uncertain")
    with pytest.warns(mp.InputWarning, match=f"{engine}.*keeps no rounds"):
        result = mp.solve(problem, engine=engine, record=True)
    with pytest.raises(mp.InputError, match="no rounds"):
        result.named_rounds()
    with warnings.catch_warnings(action="error"):
        assert mp.solve(problem, record=True).named_rounds()


def test_house_sets():
    strict = 0
    for seed in range(300):
        document = cases.document(seed, "house-allocation", "single", tables=0, weight=1, groups=0)
        sets, places = mp.house_sets(mp.load(document)), Counter(document["capacities"])
        lists = {}
        for agent, entry in document["agents"].items():
            ranking = classes(entry["rankings"][0] if isinstance(entry, dict) else entry)
            lists[agent] = [own for tie in ranking if (own := {h for h in tie if places.setdefault(h, 1)})] + [{None}]
        assert sets.first == {agent: own[0] for agent, own in lists.items()}
        assert all(own == {a for a in lists if house in lists[a][0]} for house, own in sets.admirers.items())
        loads = [Counter(filter(None, picks)) for picks in product(*({None} | own[0] for own in lists.values()))]
        loads = [load for load in loads if load <= places]
        largest = [load for load in loads if load.total() == max(map(Counter.total, loads))]
        roomy = {None} | {house for house in places if any(load[house] < places[house] for load in largest)}
        assert sets.pseudo_second == {a: next(tie & roomy for tie in own if tie & roomy) for a, own in lists.items()}
        if all(len(tie) == 1 for own in lists.values() for tie in own):
            strict += 1
            wanted = Counter(house for own in lists.values() for house in own[0])
            assert sets.second == {
                agent: next(h for i, (h,) in enumerate(own) if h is None or wanted[h] + (i > 0) <= places[h])
                for agent, own in lists.items()
            }
    assert strict > 100


@pytest.mark.parametrize("model", ["single", "uncertain", "multilayer", "robust"])
def test_popular_matchings_use_only_usable_houses(model):
    found = 0
    for seed in range(60):
        document = cases.document(seed, "house-allocation", model, tables=0, weight=1, groups=0)
        sets = mp.house_sets(mp.load(document))
        assert all(sets.certain_admirers[h] <= own <= sets.possible_admirers[h] for h, own in sets.admirers.items())
        for assignment in Brute(document).popular:
            found += 1
            assert all(house in sets.usable()[agent] for agent, house in assignment.items()), seed
    assert found > 10
