"""Asking for a popular solution, and for its proof."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import evolve

from ..base.errors import InputError, integer, listing, warn
from ..base.plain import Assignment
from ..base.run import Run
from ..loading.number_tables import per_pair
from ..loading.previous import previous_options
from ..model.lottery import Lottery
from ..model.moves import costs_of_moving, moves
from ..model.problem import Problem
from ..model.request import Pairs, Request
from ..model.result import Result, Verdict
from ..model.subjects import as_assignment, is_lottery
from ..plugins.formats.json_files import read_value
from ..solving.capabilities import dispatch, prepare
from ..solving.lotteries.verifying import verify_lottery
from ..solving.proofs.auditing import COMMENTARY, audit
from ..solving.proofs.defeats import MOST_SOLUTIONS
from .aliases import PerPair, Previous


def solve(
    problem: Problem,
    largest: bool = False,
    costs: PerPair | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    engine: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    *,
    record: bool = False,
    previous: Previous | None = None,
) -> Result:
    """A popular solution with its certificate, or the reason that there is none.

    Parameters
    ----------
    problem : Problem
        What to solve.
    largest : bool
        Choose a popular solution that places the most agents.
    costs : mapping, numpy.ndarray or DataFrame, optional
        Choose the cheapest popular solution, or the cheapest of the largest. Give `{agent: {option: integer}}`, or a
        table of agents by options. An array is for agents and options that are numbered from 0.
    require, forbid : iterable of (agent, option)
        Pairs that the answer must or must not have. The option None is being left out. They do not bind rivals.
    engine : str, optional
        "prices", "flow", "graphic", "levels", "paper" or a plugin's. By default, the fastest that applies.
    seed : int, optional
        Shuffles agents, options and ties. That is fair between agents, but not a uniform draw among solutions.
    time_limit : float, optional
        In seconds. Past it, the status is "unknown".
    record : bool
        Keep the rounds, for `Result.named_rounds`. It uses the engine "levels" unless another is named, and warns if
        that keeps none.
    previous : mapping, Result or path, optional
        An earlier allocation, or any file of one that we wrote. Choose a popular solution that moves the fewest agents
        from it, or the one of the largest that does. Agents may have come and gone. It goes without `costs`.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If an argument names what the problem lacks, or the setting does not offer it.
    NotAMatroidError
        If a user's oracle contradicts itself.

    References
    ----------
    G. Csáji, Popular Matchings under Preference Variation and an Algorithm for Popular Common Bases with Integral
    Comparison Margins.

    Examples
    --------
    >>> result = mp.solve(mp.house_allocation({"ann": ["x", "y"], "bob": ["x"]}), largest=True)
    >>> result.status, result.assignment, result.check()
    ('found', {'ann': 'y', 'bob': 'x'}, True)
    >>> result = mp.solve(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"])))
    >>> result.status, result.refutation.check()
    ('none', True)
    """
    request = Request(problem, largest, None, require, forbid, engine, seed, time_limit, record)
    return _chosen("solve", request, costs, previous)


def _chosen(call: str, request: Request, costs: PerPair | None, previous: Previous | None) -> Result:
    problem = request.problem
    if previous is None:
        return dispatch(call, request if costs is None else evolve(request, costs=per_pair(problem, costs, "costs")))
    if costs is not None:
        raise InputError("previous: it chooses among equally good solutions, as costs do, so give only one of the two")
    try:
        earlier = {} if problem.gives_lists else previous_options(problem, previous)
        result = dispatch(call, evolve(request, costs=costs_of_moving(problem.preferences, earlier)))
    except InputError as error:
        raise type(error)(re.sub("^costs:", "previous:", str(error))) from None
    if result.assignment is None:
        return result
    return evolve(result, cost=None, moved=moves(result.problem.preferences, earlier, result.assignment))


def verify(problem: Problem, assignment: Any, *, time_limit: float | None = None) -> Verdict:
    """The margin of any solution or lottery, and the rival that achieves it.

    Parameters
    ----------
    problem : Problem
        What it is a solution of.
    assignment : mapping, numpy.ndarray, Result, set of pairs, Lottery or list of (probability, solution)
        A mapping gives each agent's option, or None. If the preferences were an array, an array with -1 for being left
        out will do. Pairs are (agent, option), and an agent that is in none is left out. A lottery must be one-sided,
        and its margin is the largest expected net vote of a rival.
    time_limit : float, optional
        In seconds.

    Returns
    -------
    Verdict

    Raises
    ------
    InputError
        If the assignment is no solution.
    TimeoutError
        Past the time limit.

    Examples
    --------
    >>> problem = mp.house_allocation({"ann": ["x", "y"], "bob": ["y", "x"]})
    >>> verdict = mp.verify(problem, {"ann": "y", "bob": "x"})
    >>> verdict.holds, verdict.margin, verdict.rival
    (False, 2, {'ann': 'x', 'bob': 'y'})
    >>> from fractions import Fraction
    >>> half = Fraction(1, 2)
    >>> mp.verify(problem, [(half, {("ann", "x"), ("bob", "y")}), (half, {("ann", "x")})]).margin
    Fraction(1, 2)
    """
    request = Request(problem, time_limit=time_limit)
    if is_lottery(problem, assignment):
        return verify_lottery(prepare("verify", request), assignment)
    return dispatch("verify", request, as_assignment(problem, assignment))


def closest(
    problem: Problem,
    time_limit: float | None = 60,
    *,
    seed: int | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    largest: bool = False,
    costs: PerPair | None = None,
    previous: Previous | None = None,
) -> Result:
    """The solution that loses by the fewest votes. Finding it is NP-hard.

    Parameters
    ----------
    problem : Problem
        What to solve.
    time_limit : float or None
        In seconds. At the limit, or at Ctrl-C, the result has the best solution so far.
    seed : int, optional
        Breaks ties, as for `solve`.
    require, forbid : iterable of (agent, option)
        As for `solve`. The status is "none" if no solution at all meets them.
    largest, costs, previous : optional
        As for `solve`, but the margin comes first. `reason` says if the choice among the solutions of that margin is
        not proved best. Without them, no other solution is better for some agent and worse for none.

    Returns
    -------
    Result
        With the solution's `margin`, a `lower_bound` on every solution's, and `optimal` if those are equal.
        `lower_bound_proof` proves the bound, unless that came from exact search.

    Raises
    ------
    InputError
        If the setting does not offer it, as a market with capacities does not.

    Examples
    --------
    >>> result = mp.closest(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"])))
    >>> result.margin, result.optimal
    (1, True)
    """
    request = Request(problem, largest, require=require, forbid=forbid, seed=seed, time_limit=time_limit)
    return _chosen("closest", request, costs, previous)


def expand(problem: Problem, everyone: bool = False, time_limit: float | None = 60) -> Result:
    """The fewest places to add to a house allocation, so that a popular allocation exists.

    With one strict ranking each and equal weights, the answer is exact and takes one maximum flow. With ties or
    weights it is a search, which always gives places that are enough. A house of capacity 0 stays closed.

    Parameters
    ----------
    problem : Problem
        A house allocation under the model "single".
    everyone : bool
        Whether the popular allocation must also place every agent.
    time_limit : float or None
        In seconds, for the search. Places that are enough are found in any case.

    Returns
    -------
    Result
        With the places `added` per house, the enlarged `problem`, a popular allocation of that, and `optimal` if no
        smaller total will do. Under `everyone`, it is "infeasible" if some agent lists no open house.

    Raises
    ------
    InputError
        For another setting or model, and with groups, quotas, minimums, fixed places or utilities.

    Examples
    --------
    >>> result = mp.expand(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"])))
    >>> result.added, result.optimal, result.check()
    ({'x': 1}, True, True)
    """
    return dispatch("expand", Request(problem, time_limit=time_limit), bool(everyone))


def lottery(
    problem: Problem, time_limit: float | None = None, *, seed: int | None = None, fair: bool = False
) -> Lottery:
    """A probability distribution over solutions that no solution beats in expectation.

    Parameters
    ----------
    problem : Problem
        A one-sided problem with the model "single" or "aggregate".
    time_limit : float, optional
        In seconds. Past it, the status is "unknown".
    seed : int, optional
        Breaks ties, as for `solve`. It draws nothing; `Lottery.draw` does.
    fair : bool
        Give interchangeable agents the same chances. Without it, a popular solution is the one outcome if there is any.

    Returns
    -------
    Lottery

    Raises
    ------
    InputError
        If the setting or the model has no lotteries.

    Examples
    --------
    >>> lottery = mp.lottery(mp.house_allocation({"ann": ["x", "y"], "bob": ["x", "y"]}), fair=True)
    >>> lottery.chances["ann"], lottery.check()
    ({'x': 0.5, 'y': 0.5}, True)
    """
    return dispatch("lottery", Request(problem, seed=seed, time_limit=time_limit, fair=bool(fair)))


def solutions(
    problem: Problem,
    require: Pairs = (),
    forbid: Pairs = (),
    engine: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Iterator[Assignment]:
    """Every popular solution, once, lazily.

    Parameters
    ----------
    problem : Problem
        What to solve.
    require, forbid : iterable of (agent, option)
        As for `solve`.
    engine : str, optional
        As for `solve`.
    seed : int, optional
        Shuffles their order.
    time_limit : float, optional
        In seconds, for the whole list.

    Returns
    -------
    iterator of dict
        Each has every agent's option.

    Raises
    ------
    InputError
        If the setting does not offer it.
    TimeoutError
        If the limit cuts the list short.

    Examples
    --------
    >>> len(list(mp.solutions(mp.house_allocation({"ann": ["x", "y"], "bob": ["x", "y"]}))))
    2
    """
    return dispatch(
        "solutions", Request(problem, require=require, forbid=forbid, engine=engine, seed=seed, time_limit=time_limit)
    )


def count(
    problem: Problem,
    time_limit: float | None = None,
    *,
    require: Pairs = (),
    forbid: Pairs = (),
    engine: str | None = None,
) -> int:
    """The number of popular solutions, exactly.

    The counts of the components are multiplied. Counting is #P-hard, so one large and tangled component may take long.

    Parameters
    ----------
    problem : Problem
        In a two-sided market, the matchings that meet its goal are counted.
    time_limit : float, optional
        In seconds.
    require, forbid : iterable of (agent, option)
        As for `solve`.
    engine : str, optional
        What finds the first solution, as for `solve`.

    Returns
    -------
    int

    Raises
    ------
    InputError
        If the setting does not offer it, as a market with capacities does not.
    TimeoutError
        Past the time limit.

    Examples
    --------
    >>> mp.count(mp.house_allocation({agent: [f"x{agent // 2}", f"y{agent // 2}"] for agent in range(100)}))
    1125899906842624
    """
    return dispatch("count", Request(problem, require=require, forbid=forbid, engine=engine, time_limit=time_limit))


def sample(
    problem: Problem,
    seed: int,
    time_limit: float | None = None,
    *,
    require: Pairs = (),
    forbid: Pairs = (),
    engine: str | None = None,
) -> Result:
    """A popular solution, drawn so that each is exactly as likely as any other.

    Parameters
    ----------
    problem : Problem
        What to solve. The draw takes about as long as `count`.
    seed : int
        The same seed draws the same solution of the same problem.
    time_limit : float, optional
        In seconds. Past it, the status is "unknown".
    require, forbid : iterable of (agent, option)
        As for `solve`. The draw is among the popular solutions that meet them.
    engine : str, optional
        As for `count`.

    Returns
    -------
    Result
        As from `solve`, with a certificate or a refutation.

    Raises
    ------
    InputError
        If the seed is no whole number, or the setting does not offer it.

    Examples
    --------
    >>> problem = mp.house_allocation({"ann": ["x", "y"], "bob": ["x", "y"]})
    >>> sorted({mp.sample(problem, seed).assignment["ann"] for seed in range(20)})
    ['x', 'y']
    """
    seed = integer(seed, "seed", 0)
    return dispatch(
        "sample", Request(problem, require=require, forbid=forbid, engine=engine, seed=seed, time_limit=time_limit)
    )


def check(problem: Problem, stored: Mapping[str, Any] | str | os.PathLike[str]) -> bool:
    """Whether a stored result proves its answer. It solves nothing, and trusts nothing in the result.

    The answer is the status, with any solution and its margin. A result of `closest` that is stored with
    `proof=True` may prove its `lower_bound` too. Otherwise that, `optimal`, a `probability` below 1 and unknown keys
    get an `InputWarning`. The `reason` and the `stats` are commentary, and are never proved.

    Parameters
    ----------
    problem : Problem
        What the result is for.
    stored : mapping or path
        What `Result.to_dict` gave, or a JSON file of it. A "none" or an "infeasible" needs `to_dict(proof=True)`,
        or `to_dict(proof="compact")`.

    Returns
    -------
    bool

    Raises
    ------
    InputError
        If it cannot be read as a result.

    Examples
    --------
    >>> problem = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
    >>> mp.check(problem, mp.solve(problem).to_dict(proof=True))
    True
    """
    value = read_value(Path(stored)) if isinstance(stored, str | os.PathLike) else stored
    finding = audit(
        Request(problem).problem, value.to_dict(proof="compact") if isinstance(value, Result) else value, Run()
    )
    claims = [field for field in finding.not_proved if field not in COMMENTARY]
    if claims:
        warn(f"check: the answer is proved, but these fields are not: {listing(claims, 30)}")
    return bool(finding.proved)


def defeats(
    problem: Problem, require: Pairs = (), forbid: Pairs = (), *, limit: int = MOST_SOLUTIONS
) -> list[tuple[Assignment, Verdict]]:
    """Each solution of a small problem, with the rival that beats it, if any does.

    Parameters
    ----------
    problem : Problem
        One with few solutions.
    require, forbid : iterable of (agent, option)
        As for `solve`.
    limit : int
        The most solutions to list.

    Returns
    -------
    list of (dict, Verdict)

    Raises
    ------
    InputError
        If there are more solutions.

    Examples
    --------
    >>> problem = mp.assignment(dict.fromkeys("abc", ["x", "y", "z"]))
    >>> [verdict.margin for solution, verdict in mp.defeats(problem)]
    [1, 1, 1, 1, 1, 1]
    """
    return dispatch("defeats", Request(problem, require=require, forbid=forbid), integer(limit, "limit", 1))
