"""The one table of what each call needs, and the one way from a request to the code that answers it.

A call is refused if the setting lacks it, if the problem fails one of its conditions, or if an argument is not taken.
A refusal is an `InputError` that reads "CALL OR ARGUMENT: reason".
"""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from attrs import evolve

from ..base.errors import InputError
from ..base.run import Run, as_timeout
from ..hookspecs import Setting, Solver
from ..model.lottery import Lottery
from ..model.problem import Problem
from ..model.request import Request
from ..model.result import Result
from . import solutions, solve, verify
from .appeals import why_not
from .closest.search import closest
from .conditions import Condition, draws_rankings, has_one_ranking, has_one_vote, is_one_sided, setting_of
from .counting.counting import count, sample
from .expanding import expand
from .lotteries.lottery import lottery
from .measures.compare import compare
from .measures.factor import factor
from .measures.most_probable import most_probable
from .measures.probability import probability
from .measures.radius import radius
from .proofs.defeats import defeats
from .reasons import STOPPED
from .reductions.highest_utility import HighestUtility

#: What answers for a setting that brings no solver of its own.
COMMON_BASE = Solver(
    solve.solve, verify.verify, closest=closest, solutions=solutions.solutions, count=count, sample=sample
)


class Capability(NamedTuple):
    """How a call is answered, and what it needs of a problem."""

    #: It gets the request and the call's further arguments. It is None where the public function does the work.
    answer: Callable[..., Any] | None
    conditions: tuple[Condition, ...] = ()
    #: If a setting's own `methods` can answer the call: the fields of the request that they get as keywords.
    keywords: tuple[str, ...] = ()
    #: Makes the answer "unknown" for a problem. A call that has no such answer raises `TimeoutError` instead.
    unknown: Callable[[Problem], Any] | None = None
    #: Whether it tells every acceptable pair from the others, so that no element may stand for several.
    needs_every_pair: bool = False
    #: What answers for a setting whose own solver lacks the call.
    otherwise: Callable[[Request], Any] | None = None


def _solver(request: Request) -> Any:
    return setting_of(request.problem).solver or COMMON_BASE


def _count(request: Request) -> int:
    with as_timeout("every solution was counted"), Run(request.time_limit) as run:
        return _solver(request).count(request, run)


def _count_by_listing(request: Request) -> int:
    return sum(1 for _ in dispatch("solutions", request))


def _unknown_result(problem: Problem) -> Result:
    return Result("unknown", problem, why=STOPPED)


def _unknown_lottery(problem: Problem) -> Lottery:
    return Lottery("unknown", problem, reason=STOPPED)


CAPABILITIES = {
    "solve": Capability(
        lambda request: solve.on_the_clock(_solver(request).solve, request),
        keywords=("largest", "costs", "require", "forbid", "engine", "seed", "time_limit", "record"),
        unknown=_unknown_result,
    ),
    "verify": Capability(
        lambda request, assignment: verify.on_the_clock(_solver(request).verify, request, assignment),
        keywords=("time_limit",),
    ),
    "closest": Capability(
        lambda request: solve.on_the_clock(_solver(request).closest, request),
        keywords=("time_limit", "seed"),
        unknown=_unknown_result,
    ),
    "lottery": Capability(lottery, (has_one_vote,), keywords=("time_limit", "seed"), unknown=_unknown_lottery),
    "solutions": Capability(
        lambda request: solutions.on_the_clock(_solver(request).solutions, request),
        keywords=("require", "forbid", "engine", "seed", "time_limit"),
        needs_every_pair=True,
    ),
    "count": Capability(
        _count,
        keywords=("require", "forbid", "engine", "time_limit"),
        needs_every_pair=True,
        otherwise=_count_by_listing,
    ),
    "sample": Capability(
        lambda request: solve.on_the_clock(_solver(request).sample, request),
        keywords=("require", "forbid", "engine", "seed", "time_limit"),
        unknown=_unknown_result,
        needs_every_pair=True,
    ),
    "probability": Capability(probability, (draws_rankings,)),
    "most_probable": Capability(
        most_probable, (is_one_sided, draws_rankings), unknown=_unknown_result, needs_every_pair=True
    ),
    "radius": Capability(radius, (is_one_sided, has_one_ranking), needs_every_pair=True),
    "factor": Capability(factor, (is_one_sided,)),
    "compare": Capability(lambda request: compare(request, partial(dispatch, "closest")), (is_one_sided,)),
    "expand": Capability(
        lambda request, everyone: expand(request, everyone=everyone),
        (attrgetter("obstacle_to_enlarging"),),
        needs_every_pair=True,
    ),
    "defeats": Capability(lambda request, limit: defeats(request, partial(dispatch, "verify"), limit)),
    "why_not": Capability(
        lambda request, assignment, agent: why_not(request, assignment, agent, partial(dispatch, "solve")),
        (is_one_sided,),
        needs_every_pair=True,
    ),
    "check_multichain": Capability(None, (is_one_sided,)),
    "house_sets": Capability(None, (is_one_sided,), needs_every_pair=True),
    "check": Capability(None, needs_every_pair=True),
}


def dispatch(call: str, request: Request, *arguments: Any) -> Any:
    """Answer a call, or refuse it."""
    capability = CAPABILITIES[call]
    setting = setting_of(request.problem)
    offered = _offered(setting) if capability.otherwise else None
    if capability.otherwise and offered is not None and call not in offered:
        return capability.otherwise(request)
    try:
        request = prepare(call, request)
    except TimeoutError:
        if capability.unknown is None:
            raise
        return capability.unknown(request.problem)
    if capability.keywords and setting.methods is not None:
        keywords = {name: getattr(request, name) for name in capability.keywords}
        return setting.methods[call](request.problem, *arguments, **keywords)
    assert capability.answer is not None
    return capability.answer(request, *arguments)


def prepare(call: str, request: Request) -> Request:
    """Refuse what is not offered. Otherwise put the problem in the form that the call needs. That may take a solve."""
    reasons = {call: refusal(call, request.problem)} | _refused_arguments(call, request.problem)
    for name in call, *request.given:
        if reasons.get(name):
            raise InputError(f"{name}: {reasons[name]}")
    request = request.suited_to(call)
    with as_timeout("the highest utility was found"), Run(request.time_limit) as run:
        step = HighestUtility.of_problem(request.problem, run)
    if step is None:
        return request
    return evolve(request, problem=step.problem, time_limit=request.time_limit and run.seconds_left)


def refusal(call: str, problem: Problem) -> str | None:
    """Why a call is not offered for a problem, or None if it is."""
    setting = setting_of(problem)
    capability = CAPABILITIES[call]
    offered = _offered(setting) if capability.keywords else None
    if offered is None:
        for condition in capability.conditions:
            reason = condition(problem)
            if reason:
                return reason
    elif call not in offered:
        return f"the setting {setting.name!r} has no {call}; it offers {', '.join(offered)}"
    return problem.refusal(call)


def _offered(setting: Setting) -> list[str] | None:
    """The calls that a setting answers by itself, or None if it leaves them all to the common base solver."""
    if setting.methods is None and not setting.solver:
        return None
    return list(setting.methods or (name for name in CAPABILITIES if getattr(setting.solver, name, None)))


def _refused_arguments(call: str, problem: Problem) -> dict[str, str]:
    setting = setting_of(problem)
    keywords = CAPABILITIES[call].keywords
    if keywords and setting.methods is not None:
        untaken = {"require", "forbid", "fair", "largest", "costs"}.difference(keywords)
        return dict.fromkeys(untaken, f"the {call} of the setting {setting.name!r} does not take it")
    return {**setting.solver.refuses, **problem.refused_arguments} if keywords and setting.solver else {}
