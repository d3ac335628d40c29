"""What a call may need of a problem. Each condition returns the reason why it fails, or None."""

from collections.abc import Callable

from .. import registry
from ..base.errors import quote
from ..hookspecs import Model, Setting
from ..model.problem import MatroidProblem, Problem

Condition = Callable[[Problem], str | None]


def setting_of(problem: Problem) -> Setting:
    return registry.current().get(Setting, problem.setting)


def model_of(problem: Problem) -> Model:
    return registry.current().get(Model, problem.model)


def is_one_sided(problem: Problem) -> str | None:
    return None if isinstance(problem, MatroidProblem) else f"it is for one-sided settings, not for {problem.setting}"


def has_one_vote(problem: Problem) -> str | None:
    layers = problem.instance.layers if isinstance(problem, MatroidProblem) else ()
    if model_of(problem).has_lotteries and len(layers) <= 1 and all(layer.is_skew_symmetric for layer in layers):
        return None
    return (
        f"a popular lottery need not exist under the model {problem.model}: it is guaranteed only where "
        "one skew-symmetric vote decides, as in single and aggregate; try closest"
    )


def draws_rankings(problem: Problem) -> str | None:
    model = model_of(problem)
    if not model.draws_rankings and (model.takes_profiles or model.keys):
        names = " or ".join(other.name for other in registry.current().all(Model) if other.draws_rankings)
        return f"under the model {model.name}, agents draw no ranking at random; use {names}"
    return None


def has_one_ranking(problem: Problem) -> str | None:
    prefs = problem.preferences
    if prefs.profiles > 1:
        agent = prefs.agents[int(prefs.counts.argmax())]
        return f"takes one ranking per agent, but {quote(agent)} has {prefs.profiles}"
    if prefs.tables:
        return f"takes rankings only, but agent {quote(prefs.agents[min(prefs.tables)])} gives none"
    if isinstance(problem, MatroidProblem) and problem.instance.margins.tables:
        return f"counts swaps in plain votes, which the model {problem.model} does not give"
    return None
