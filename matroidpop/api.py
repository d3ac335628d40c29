"""The functions that users call. Each hands its work to the problem's setting."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib import import_module
from typing import Any

from . import registry
from .base.errors import InputError, quote
from .core.lottery import Lottery
from .core.problem import Problem
from .core.result import Result, Verdict
from .hookspecs import Setting
from .loading import load
from .loading.reduction import uncertain_document

Pairs = Iterable[tuple[Any, Any]]


def house_allocation(
    prefs: Any,
    capacities: Any = None,
    groups: Any = None,
    model: str | None = None,
    swaps: int | None = None,
    **keys: Any,
) -> Problem:
    """Agents get houses within the capacities, or are left out. `keys` are a plugin model's."""
    return _state(
        "house-allocation", agents=prefs, capacities=capacities, groups=groups, model=model, swaps=swaps, **keys
    )


def assignment(
    prefs: Any,
    capacities: Any = None,
    groups: Any = None,
    model: str | None = None,
    swaps: int | None = None,
    **keys: Any,
) -> Problem:
    """House allocation among only those allocations that place as many agents as any can."""
    return _state("assignment", agents=prefs, capacities=capacities, groups=groups, model=model, swaps=swaps, **keys)


def arborescence(prefs: Any, root: Any, model: str | None = None, swaps: int | None = None, **keys: Any) -> Problem:
    """Each agent gets a parent, so that all reach `root`.

    For a networkx graph, `rank="weight"` names the edge attribute that orders parents,
    `better` is "higher" or "lower", and `edges` is "to-parent" (the default) or "to-child".
    """
    return _state("arborescence", agents=prefs, root=root, model=model, swaps=swaps, **keys)


def branching(prefs: Any, model: str | None = None, swaps: int | None = None, **keys: Any) -> Problem:
    """Each agent gets a parent or none, with no cycle. Graphs are read as by `arborescence`."""
    return _state("branching", agents=prefs, model=model, swaps=swaps, **keys)


def common_base(
    prefs: Any, matroid: Any, optional: bool = False, model: str | None = None, swaps: int | None = None, **keys: Any
) -> Problem:
    """Agents get distinct, independent elements of a `Matroid`, or of one described by a dict."""
    return _state("common-base", agents=prefs, matroid=matroid, optional=optional, model=model, swaps=swaps, **keys)


def two_sided(
    left: Any, right: Any, goal: str = "popular", model: str | None = None, swaps: int | None = None
) -> Problem:
    """A one-to-one market in which both sides vote. `goal` is "popular", "dominant" or "stable"."""
    return _state("two-sided", left=left, right=right, goal=goal, model=model, swaps=swaps)


def solve(
    problem: Problem,
    largest: bool = False,
    costs: Mapping[Any, Mapping[Any, int]] | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    engine: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    *,
    record: bool = False,
) -> Result:
    """A popular solution with its certificate, or the reason that there is none.

    `largest` and `costs` choose among popular solutions; `require` and `forbid` hold
    (agent, option) pairs, and do not bind rivals. `record` keeps the rounds in `result.rounds`.
    """
    choosing = {"largest": largest, "costs": costs, "require": require, "forbid": forbid}
    return _method(problem, "solve")(
        problem, **choosing, engine=engine, seed=seed, time_limit=time_limit, record=record
    )


def verify(problem: Problem, assignment: Any, *, time_limit: float | None = None) -> Verdict:
    """The margin of any solution, and the rival that achieves it. Raises `TimeoutError` past the limit."""
    return _method(problem, "verify")(problem, assignment, time_limit=time_limit)


def closest(problem: Problem, time_limit: float | None = 60, *, seed: int | None = None) -> Result:
    """The solution of least margin; if time runs out, the best so far and a `lower_bound`."""
    return _method(problem, "closest")(problem, time_limit=time_limit, seed=seed)


def lottery(problem: Problem, time_limit: float | None = None, *, seed: int | None = None) -> Lottery:
    """A probability distribution over solutions that no solution beats in expectation."""
    return _method(problem, "lottery")(problem, time_limit=time_limit, seed=seed)


def solutions(
    problem: Problem,
    require: Pairs = (),
    forbid: Pairs = (),
    engine: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Iterator[dict[Any, Any]]:
    """Every popular solution, once, lazily. Raises `TimeoutError` if the limit cuts the list short."""
    method = _method(problem, "solutions")
    return method(problem, require=require, forbid=forbid, engine=engine, seed=seed, time_limit=time_limit)


def robust_to_uncertain(problem: Problem) -> Problem:
    """The paper's reduction: an `uncertain` problem with the same answers as a `robust` one."""
    if not isinstance(problem, Problem) or problem.model != "robust":
        raise InputError(f"robust_to_uncertain: expected a problem with model robust, got {quote(problem)}")
    return load(uncertain_document(problem.to_dict(), registry.current().get(Setting, problem.setting).sides))


def _state(setting: str, **keys: Any) -> Problem:
    return load({"setting": setting} | {key: value for key, value in keys.items() if value is not None})


def _method(problem: Problem, name: str) -> Callable[..., Any]:
    if not isinstance(problem, Problem):
        raise InputError(f"{name}: expected a problem, such as matroidpop.load returns, got {quote(problem)}")
    methods = registry.current().get(Setting, problem.setting).methods
    if methods is None:
        return getattr(import_module(f"matroidpop.solving.{name}"), name)
    if name not in methods:
        raise InputError(f"the setting {problem.setting!r} has no {name}; it offers {', '.join(methods)}")
    return methods[name]
