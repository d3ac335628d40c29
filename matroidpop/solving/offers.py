"""What a problem's setting and model offer, and the refusal of anything else."""

from typing import Any

from .. import registry
from ..base.errors import InputError, PluginError
from ..hookspecs import Model, Setting
from ..model.problem import MatroidProblem, Problem
from ..model.request import Request

#: The arguments with which a setting's own `methods` are called, after the problem.
METHOD_ARGUMENTS = {
    "solve": ("largest", "costs", "require", "forbid", "engine", "seed", "time_limit", "record"),
    "verify": ("time_limit",),
    "closest": ("time_limit", "seed"),
    "lottery": ("time_limit", "seed"),
    "solutions": ("require", "forbid", "engine", "seed", "time_limit"),
}


def offered(problem: Problem) -> list[str]:
    """The calls that apply to the problem."""
    plugins = registry.current()
    setting, model = plugins.get(Setting, problem.setting), plugins.get(Model, problem.model)
    has_lotteries = model.has_lotteries or setting.methods
    return [call for call in _calls(setting) if (call != "lottery" or has_lotteries) and not problem.refusal(call)]


def has_most_probable(problem: Problem) -> bool:
    """Is that call offered, and could it say more than `solve` does?"""
    is_one_sided = isinstance(problem, MatroidProblem) and problem.preferences.names_every_pair
    return is_one_sided and registry.current().get(Model, problem.model).draws_rankings


def setting_for(request: Request, call: str) -> Setting:
    """The problem's setting, if that offers the call with these arguments."""
    setting = registry.current().get(Setting, request.problem.setting)
    if call not in _calls(setting):
        raise InputError(f"the setting {setting.name!r} has no {call}; it offers {', '.join(_calls(setting))}")
    if refusal := request.problem.refusal(call):
        raise InputError(f"{call}: {refusal}")
    if setting.solver:
        for name in filter(setting.solver.refuses.__contains__, request.given):
            raise InputError(f"{name}: {setting.solver.refuses[name]}")
    return setting


def own_method(setting: Setting, call: str, request: Request, *arguments: Any) -> Any:
    assert setting.methods is not None
    keywords = {name: getattr(request, name) for name in METHOD_ARGUMENTS[call]}
    for name in {*request.constraints, *["fair"] * request.fair} - keywords.keys():
        raise InputError(f"{name}: the {call} of the setting {setting.name!r} does not take it")
    return setting.methods[call](request.problem, *arguments, **keywords)


def matroid_problem(problem: Problem) -> MatroidProblem:
    if not isinstance(problem, MatroidProblem):
        raise PluginError(
            f"the setting {problem.setting!r} built a problem that has no matroid; make the setting with "
            "Setting.from_matroid, or give it a solver of its own"
        )
    return problem


def one_sided(problem: Problem, call: str) -> MatroidProblem:
    if not isinstance(problem, MatroidProblem):
        raise InputError(f"the setting {problem.setting!r} has no {call}, which is for one-sided settings")
    return problem


def _calls(setting: Setting) -> list[str]:
    if setting.methods is not None:
        return list(setting.methods)
    return [call for call in METHOD_ARGUMENTS if setting.solver is None or getattr(setting.solver, call, None)]
