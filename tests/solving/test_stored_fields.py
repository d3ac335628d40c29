"""Every field of a stored result is proved, or is reported as not proved."""

import json
import warnings

import pytest

import matroidpop as mp

SAME = dict.fromkeys("abc", ["x", "y", "z"])
EASY = {"a": ["x", "y"], "b": ["x"], "c": []}
LEFT, RIGHT = {"a": ["x", "y"], "b": ["x"], "c": []}, {"x": ["a", "b"], "y": ["a"]}
TIED = {"a": [["x", "y"]], "b": ["x"]}, {"x": [["a", "b"]], "y": ["a"]}
UNSURE = {"a": {"rankings": [["x", "y"], ["y", "x"]]}}
LAYERS = {"a": {"rankings": [["x", "y"], ["y", "x"]]}, "b": ["z"]}
KINDS = {
    "found": lambda: mp.solve(mp.house_allocation(EASY)),
    "largest": lambda: mp.solve(mp.house_allocation(EASY), largest=True),
    "required": lambda: mp.solve(mp.house_allocation(EASY), require=[("a", "x")], forbid=[("b", "x")]),
    "none": lambda: mp.solve(mp.house_allocation(SAME)),
    "layers": lambda: mp.solve(mp.house_allocation(LAYERS, model="multilayer")),
    "infeasible": lambda: mp.solve(mp.house_allocation(EASY, 3, minimums={"y": 2})),
    "closest": lambda: mp.closest(mp.house_allocation(SAME)),
    "closest and popular": lambda: mp.closest(mp.house_allocation(EASY)),
    "most probable": lambda: mp.most_probable(mp.house_allocation(UNSURE, model="uncertain")),
    "certain": lambda: mp.most_probable(mp.house_allocation(EASY, model="uncertain")),
    **{
        goal: lambda goal=goal: mp.solve(mp.two_sided(LEFT, RIGHT, goal))
        for goal in ("popular", "dominant", "stable", "maximum")
    },
    "ties": lambda: mp.solve(mp.two_sided(*TIED, "stable")),
    "ties and places": lambda: mp.solve(mp.two_sided(*TIED, "stable", capacities={"y": 2})),
    "places": lambda: mp.solve(mp.two_sided(LEFT, RIGHT, capacities=2)),
    "lists": lambda: mp.solve(mp.two_sided(LEFT, RIGHT, left_capacities=2)),
    "short": lambda: mp.solve(mp.two_sided(LEFT, RIGHT, capacities=2, minimums={"y": 2})),
    "deletions": lambda: mp.solve(mp.two_sided(UNSURE, {"x": ["a"], "y": ["a"]}, "stable", "uncertain")),
}
CLAIMS = {
    "format": [2, "1"],
    "status": ["found", "none", "infeasible"],
    "assignment": [{}, {"nobody": None}],
    "choices": [[7, 7, 7], []],
    "margin": [0, 1, 2, -1, "0"],
    "lower_bound": [1, 5, -1],
    "optimal": [True, "yes"],
    "probability": [{"exact": True, "value": 0.25}],
    "reason": [{"kind": "crowded", "text": "Nobody likes z."}],
    "stats": [{"engine": "magic"}],
    "certificate": [{}, {"levels": []}, []],
    "refutation": [{}, {"agents": []}],
    "lower_bound_proof": [{}, {"components": [{"agents": ["a"], "bound": 1}]}],
    "require": [[["nobody", "x"]]],
    "forbid": [[["nobody", "x"]]],
    "envy_free": [True],
}
#: Edits that leave a true claim, which the proof covers.
STILL_TRUE = {("stable", "certificate", "{}"), ("ties", "certificate", "{}")}
#: Beside a proof of the least margin, the statistics are passed over as commentary.
STILL_TRUE |= {(kind, "stats", str(CLAIMS["stats"][0])) for kind in ("closest", "closest and popular")}


@pytest.fixture
def check(cli, file):
    def run(problem, stored):
        done = cli("check", file("p.json", problem.to_dict()), "--result", file("r.json", stored), "--json")
        return done.status, done.json().get("not_proved", [])

    return run


def stored(result):
    return json.loads(json.dumps(result.to_dict(proof=True)))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_editing_each_field(kind, check):
    result = KINDS[kind]()
    assert check(result.problem, original := stored(result))[0] == 0
    assert set(original) <= set(CLAIMS)
    for key, values in CLAIMS.items():
        for value in values:
            if json.dumps(value) != json.dumps(original.get(key)) and (kind, key, str(value)) not in STILL_TRUE:
                status, not_proved = check(result.problem, original | {key: value})
                assert status != 0 or key in not_proved, (key, value)


@pytest.mark.parametrize("kind", KINDS)
def test_renaming_dropping_or_moving_each_agent(kind):
    result = KINDS[kind]()
    original = stored(result)
    for agent, option in (assignment := original["assignment"] or {}).items():
        others = {name: value for name, value in assignment.items() if name != agent}
        moved = [[None], ["nowhere"]] if isinstance(option, list) else ["nowhere", [option]]
        for edited in others, others | {"nobody": option}, *(others | {agent: value} for value in moved):
            assert not mp.check(result.problem, original | {"assignment": edited}), edited


def test_a_stable_matching_with_ties_proves_no_margin():
    result = KINDS["ties"]()
    assert mp.verify(result.problem, result.assignment).margin == 2
    assert not mp.check(result.problem, stored(result) | {"margin": 0})


def test_python_is_warned_of_claims_beyond_the_proof():
    with pytest.warns(mp.InputWarning, match="not: lower_bound, optimal$"):
        assert mp.check((result := KINDS["closest"]()).problem, result.to_dict())
    proved = "found", "none", "certain", "closest"
    with warnings.catch_warnings(action="error"):
        assert all(mp.check((result := KINDS[kind]()).problem, stored(result)) for kind in proved)


def test_other_kinds_of_result_carry_no_proof(check):
    problem = mp.house_allocation(EASY)
    for answer in mp.compare(problem), mp.lottery(problem), mp.probability(problem, mp.solve(problem).assignment):
        assert check(problem, answer.to_dict())[0] == 3
