"""Slack guesses, and the choice among the solutions of least margin."""

import random

import pytest
from brute import Brute, size
from cases import MODELS, SETTINGS, document

import matroidpop as mp
from matroidpop.base.run import Run
from matroidpop.solving.closest import finishing, slack
from matroidpop.solving.reductions.common_weight import least_vote


@pytest.mark.parametrize("model", [model for model in MODELS if model != "multilayer"])
def test_guesses_find_exactly_the_least_margin(model):
    settled = with_empty_places = 0
    for seed in range(120):
        case = document(
            seed, "assignment", model, agents=4, groups=0, keep=0.95, noise=0.4, weight=1 + seed % 2, length=4
        )
        brute = Brute(case)
        problem = mp.load(case)
        instance = problem.instance
        least = min(brute.margins)
        if not 0 < least <= 2 or not slack.can_guess(instance, least):
            continue
        for smaller in range(least_vote(instance), least, least_vote(instance)):
            assert all(solution is None for solution in slack.guesses(instance, None, smaller, Run())), case
        found = [solution for solution in slack.guesses(instance, None, least, Run()) if solution is not None]
        margins = {brute.margin(problem.assignment(solution)) for solution in found}
        assert margins == {least}, case
        settled += 1
        with_empty_places += problem.places().sum() > size(brute.solutions[0])
        if settled == 10:
            break
    assert settled >= 3
    assert with_empty_places


def test_slack_at_an_empty_place():
    """The only solution that is allowed leaves x empty, and all three would take it."""
    problem = mp.assignment({agent: ["x", agent] for agent in "abc"})
    allowed = problem.preferences.option != problem.preferences.option_index["x"]
    assert any(solution is not None for solution in slack.guesses(problem.instance, allowed, 1, Run()))


def is_improved_by(brute, solution, other):
    votes = [vote(other[a], solution[a]) for a, voter in brute.voters.items() for vote in voter.votes]
    return min(votes) >= 0 and max(votes) > 0


@pytest.mark.parametrize("model", ["single", "aggregate", "uncertain", "multilayer"])
@pytest.mark.slow
def test_no_other_solution_helps_one_agent_and_harms_none(model, both_searches):
    unpopular = 0
    for seed in range(60):
        case = document(
            seed,
            SETTINGS[seed % 2],
            model,
            agents=5,
            keep=1,
            ties=0.2,
            noise=0.3,
            tables=0,
            weight=seed % 3 + 1,
            length=4,
        )
        result = mp.closest(mp.load(case))
        if result.margin:
            brute = Brute(case)
            assert not any(is_improved_by(brute, result.assignment, other) for other in brute.solutions), case
            unpopular += 1
    assert unpopular >= 10


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.slow
def test_the_margin_comes_first_then_the_size_and_then_the_cost(setting):
    for seed in range(40):
        rng = random.Random(seed)
        case = document(seed, setting, MODELS[seed % 5], agents=4, keep=0.95, noise=0.3, weight=1 + seed % 3)
        brute = Brute(case)
        costs = {agent: {o: rng.randint(-3, 9) for o in voter.options} for agent, voter in brute.voters.items()}
        largest = seed % 2 == 0

        def merit(solution, brute=brute, costs=costs, largest=largest):
            cost = sum(costs[agent].get(option, 0) for agent, option in solution.items())
            return brute.margin(solution), -size(solution) * largest, cost

        result = mp.closest(mp.load(case), largest=largest, costs=costs, seed=seed)
        if brute.solutions:
            assert merit(result.assignment) == min(map(merit, brute.solutions)), case
            assert result.reason is None
            assert result.check()


def test_a_choice_that_is_not_proved_best_says_so(monkeypatch):
    monkeypatch.setattr(finishing, "LARGEST_EXACT_CHOICE", 0)
    problem = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
    result = mp.closest(problem, costs={agent: {"x": 5} for agent in "abc"})
    assert result.optimal
    assert result.reason.kind == "choice"


def test_a_market_refuses_to_choose():
    with pytest.raises(mp.InputError, match="only solve chooses"):
        mp.closest(mp.two_sided({"a": ["x"]}, {"x": ["a"]}), largest=True)
