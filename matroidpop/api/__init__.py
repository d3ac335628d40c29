"""The functions that users call. Each states a problem, or makes a request of one."""

import os
from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..base.run import Run
from ..core.comparison import Comparison
from ..core.lottery import Lottery
from ..core.probability import Probability
from ..core.problem import Problem
from ..core.request import Pairs, Request
from ..core.result import Result, Verdict
from ..loading import load
from ..plugins.formats.json_files import read_value
from ..plugins.margins.reduction import uncertain_document
from ..solving.closest import closest as find_closest
from ..solving.lottery import lottery as find_lottery
from ..solving.measures.compare import compare as compare_methods
from ..solving.measures.factor import factor as find_factor
from ..solving.measures.most_probable import most_probable as find_most_probable
from ..solving.measures.probability import SAMPLES
from ..solving.measures.probability import probability as find_probability
from ..solving.measures.radius import radius as find_radius
from ..solving.proofs.auditing import audit
from ..solving.proofs.defeats import defeats as list_defeats
from ..solving.solutions import solutions as list_solutions
from ..solving.solve import solve as solve_request
from ..solving.verify import verify as verify_solution


def house_allocation(
    prefs: Any,
    capacities: Any = None,
    groups: Any = None,
    model: str | None = None,
    swaps: int | None = None,
    **keys: Any,
) -> Problem:
    """Agents get houses within the capacities, or are left out.

    The further `keys` are `minimums`, given like `capacities`; `fixed`, a mapping from agents to their houses;
    `unlisted="last"`, for houses that an agent did not list; and a plugin model's.
    """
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
    left: Any, right: Any, goal: str = "popular", model: str | None = None, swaps: int | None = None, **keys: Any
) -> Problem:
    """A market in which both sides vote. `goal` is "popular", "dominant", "stable" or "maximum".

    The further `keys` are the right side's `capacities` and `minimums`, `left_capacities`, and `break_ties`, a seed.
    """
    return _state("two-sided", left=left, right=right, goal=goal, model=model, swaps=swaps, **keys)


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
    return solve_request(Request(problem, largest, costs, require, forbid, engine, seed, time_limit, record))


def verify(problem: Problem, assignment: Any, *, time_limit: float | None = None) -> Verdict:
    """The margin of any solution, and the rival that achieves it. Raises `TimeoutError` past the limit."""
    return verify_solution(Request(problem, time_limit=time_limit), assignment)


def closest(
    problem: Problem, time_limit: float | None = 60, *, seed: int | None = None, require: Pairs = (), forbid: Pairs = ()
) -> Result:
    """The solution of least margin; if time runs out, the best so far and a `lower_bound`.

    `require` and `forbid` are as for `solve`.
    """
    return find_closest(Request(problem, require=require, forbid=forbid, seed=seed, time_limit=time_limit))


def lottery(
    problem: Problem, time_limit: float | None = None, *, seed: int | None = None, fair: bool = False
) -> Lottery:
    """A probability distribution over solutions that no solution beats in expectation.

    If it is `fair`, interchangeable agents get the same chances.
    """
    return find_lottery(Request(problem, seed=seed, time_limit=time_limit, fair=bool(fair)))


def probability(
    problem: Problem, assignment: Any, *, samples: int = SAMPLES, seed: int = 0, time_limit: float | None = None
) -> Probability:
    """The chance that a solution is popular, when agents draw their rankings independently.

    It is exact where that is affordable, and otherwise an estimate from so many `samples`, which says so.
    """
    return find_probability(Request(problem, seed=seed, time_limit=time_limit), assignment, samples)


def most_probable(problem: Problem, time_limit: float | None = 60, *, seed: int = 0) -> Result:
    """The solution with the highest `probability` that the time allows; `optimal` says whether none has a higher."""
    return find_most_probable(Request(problem, seed=seed, time_limit=time_limit))


def radius(problem: Problem, assignment: Any = None, *, time_limit: float | None = None) -> int | float | None:
    """The most swaps in each ranking under which this solution, or else some solution, stays popular.

    It is None if not even 0, and `math.inf` if any number.
    """
    return find_radius(Request(problem, time_limit=time_limit), assignment)[0]


def factor(problem: Problem, assignment: Any, *, time_limit: float | None = None) -> Fraction | float:
    """The largest ratio of votes for a rival to votes against it.

    It is 0 if nobody can gain, and `math.inf` if some can while nobody loses.
    """
    return find_factor(Request(problem, time_limit=time_limit), assignment)


def compare(problem: Problem, time_limit: float | None = 60, *, seed: int | None = None) -> Comparison:
    """Our answer beside a random serial dictatorship, a rank-maximal solution and the least rank sum.

    The limit is that of `closest`. `seed` draws the dictators' order, and breaks ties in ours.
    """
    return compare_methods(Request(problem, seed=seed, time_limit=time_limit))


def solutions(
    problem: Problem,
    require: Pairs = (),
    forbid: Pairs = (),
    engine: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Iterator[dict[Any, Any]]:
    """Every popular solution, once, lazily. Raises `TimeoutError` if the limit cuts the list short."""
    return list_solutions(Request(problem, False, None, require, forbid, engine, seed, time_limit))


def check(problem: Problem, stored: Mapping[str, Any] | str | os.PathLike[str]) -> bool:
    """True if a stored result, as a dict or a JSON file, proves what it claims. It solves nothing.

    A "none" or an "infeasible" must have been stored with its refutation: `to_dict(proof=True)`.
    """
    value = read_value(Path(stored)) if isinstance(stored, str | os.PathLike) else stored
    return bool(
        audit(Request(problem).problem, value.to_dict(proof=True) if isinstance(value, Result) else value, Run()).proved
    )


def defeats(problem: Problem, require: Pairs = (), forbid: Pairs = ()) -> list[tuple[dict[Any, Any], Verdict]]:
    """For a problem with at most 200 solutions: each one, and the verdict with the rival that beats it, if any does."""
    return list_defeats(Request(problem, require=require, forbid=forbid))


def robust_to_uncertain(problem: Problem) -> Problem:
    """The paper's reduction: an `uncertain` problem with the same answers as a `robust` one."""
    return load(uncertain_document(problem))


def _state(setting: str, **keys: Any) -> Problem:
    return load({"setting": setting} | {key: value for key, value in keys.items() if value is not None})
