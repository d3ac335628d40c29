"""Asking how good a solution is."""

from fractions import Fraction
from typing import Any

from ..base.errors import InputError
from ..model.appeal import Appeal
from ..model.comparison import Comparison
from ..model.probability import Probability
from ..model.problem import Problem
from ..model.request import Request
from ..model.result import Result
from ..model.subjects import as_assignment
from ..solving.capabilities import dispatch
from ..solving.measures.probability import SAMPLES


def vote(problem: Problem, rival: Any, solution: Any) -> int:
    """The net vote for one solution against another. A solution's margin is the largest that any rival gets.

    Under "multilayer" it is the largest over the layers. Under "uncertain" and "robust", each agent votes by the
    ranking that suits the rival best. Utilities play no part.

    Parameters
    ----------
    problem : Problem
        What they are solutions of. It may be two-sided, unless it has matroids.
    rival, solution : mapping, numpy.ndarray, Result or set of pairs
        As for `verify`.

    Returns
    -------
    int
        The votes for the rival, less those for the solution.

    Raises
    ------
    InputError
        If either is no solution.

    Examples
    --------
    >>> problem = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
    >>> mp.vote(problem, {"a": "z", "b": "x", "c": "y"}, {"a": "x", "b": "y", "c": "z"})
    1
    """
    problem = Request(problem).problem
    try:
        rival_elements = problem._candidate(as_assignment(problem, rival))
    except InputError as error:
        raise InputError(f"rival: {str(error).removeprefix('solution: ')}") from None
    return problem.net_vote(rival_elements, problem._candidate(as_assignment(problem, solution)))


def why_not(problem: Problem, assignment: Any, agent: Any, *, time_limit: float | None = None) -> list[Appeal]:
    """For each option that an agent prefers to its own, what it would take to give it that.

    Parameters
    ----------
    problem : Problem
        A one-sided problem.
    assignment : mapping, numpy.ndarray, Result or set of pairs
        A solution, as for `verify`. It need not be popular.
    agent : name
        Who appeals.
    time_limit : float, optional
        In seconds.

    Returns
    -------
    list of Appeal
        One for each option that would win the agent's vote, in some layer or under some ranking. The best comes first.

    Raises
    ------
    InputError
        If the assignment is no solution, or there is no such agent.
    TimeoutError
        Past the time limit.

    Examples
    --------
    >>> problem = mp.house_allocation({"ann": ["x"], "bob": ["x", "y"]})
    >>> mp.why_not(problem, {"ann": "x", "bob": "y"}, "bob")
    [Appeal(option='x', vote=0, popular=True)]
    """
    return dispatch("why_not", Request(problem, time_limit=time_limit), as_assignment(problem, assignment), agent)


def probability(
    problem: Problem, assignment: Any, *, samples: int = SAMPLES, seed: int = 0, time_limit: float | None = None
) -> Probability:
    """The chance that a solution is popular, when agents draw their rankings independently.

    Parameters
    ----------
    problem : Problem
        One with the model "uncertain" or "single". An agent's rankings are equally likely, unless it gives
        `probabilities`. A two-sided market must be one-to-one, with the goal "popular".
    assignment : mapping or numpy.ndarray
        The solution, as for `verify`.
    samples : int
        How many draws an estimate rests on, where the exact value is not affordable.
    seed : int
        For those draws.
    time_limit : float, optional
        In seconds. An estimate that it cuts short has fewer samples and a wider interval.

    Returns
    -------
    Probability
        An exact fraction, or an estimate with a 95% interval. Its `exact` says which.

    Raises
    ------
    InputError
        If the assignment is no solution, or agents draw no ranking under the model.
    TimeoutError
        If the time runs out before anything is known.

    Examples
    --------
    >>> ann = {"rankings": [["x", "y"], ["y", "x"]], "probabilities": ["2/3", "1/3"]}
    >>> mp.probability(mp.house_allocation({"ann": ann}, model="uncertain"), {"ann": "x"}).value
    Fraction(2, 3)
    """
    request = Request(problem, seed=seed, time_limit=time_limit)
    return dispatch("probability", request, as_assignment(problem, assignment), samples)


def most_probable(problem: Problem, time_limit: float | None = 60, *, seed: int = 0) -> Result:
    """The solution that is popular with the highest probability, or the best that the time allows.

    Parameters
    ----------
    problem : Problem
        A one-sided problem, as for `probability`.
    time_limit : float or None
        In seconds.
    seed : int
        For the search, and for the fresh samples that estimate its answer's probability.

    Returns
    -------
    Result
        With a `probability`, and `optimal` if no solution has a higher. It has a solution even if every chance is 0.

    Raises
    ------
    InputError
        If the problem is two-sided, or agents draw no ranking under the model.

    References
    ----------
    G. Csáji, Popular Matchings under Preference Variation and an Algorithm for Popular Common Bases with Integral
    Comparison Margins, which ends by asking for this matching.

    Examples
    --------
    >>> ann = {"rankings": [["x", "y"], ["y", "x"]], "probabilities": [0.25, 0.75]}
    >>> result = mp.most_probable(mp.house_allocation({"ann": ann}, model="uncertain"))
    >>> result.assignment, result.probability.value, result.optimal
    ({'ann': 'y'}, Fraction(3, 4), True)
    """
    return dispatch("most_probable", Request(problem, seed=seed, time_limit=time_limit))


def radius(problem: Problem, assignment: Any = None, *, time_limit: float | None = None) -> int | float | None:
    """The most swaps of neighbours, in each agent's ranking, under which a solution stays popular.

    Parameters
    ----------
    problem : Problem
        A one-sided problem with one ranking per agent.
    assignment : mapping or numpy.ndarray, optional
        The solution, as for `verify`. Without it, the answer is the largest radius that any has.
    time_limit : float, optional
        In seconds.

    Returns
    -------
    int, float or None
        None if it is not popular even with no swap, and `math.inf` if it is with any number.

    Raises
    ------
    InputError
        If the assignment is no solution, or the problem is of another kind.
    TimeoutError
        Past the time limit.

    Examples
    --------
    >>> problem = mp.house_allocation({"ann": ["x", "closed", "y"]}, {"closed": 0})
    >>> mp.radius(problem), mp.radius(problem, {"ann": "y"})
    (1, None)
    """
    return dispatch("radius", Request(problem, time_limit=time_limit), as_assignment(problem, assignment))[0]


def factor(problem: Problem, assignment: Any, *, time_limit: float | None = None) -> Fraction | float:
    """The unpopularity factor: the largest ratio of the votes for a rival to the votes against it.

    Parameters
    ----------
    problem : Problem
        A one-sided problem. Weights count.
    assignment : mapping or numpy.ndarray
        The solution, as for `verify`.
    time_limit : float, optional
        In seconds.

    Returns
    -------
    fractions.Fraction or float
        It is at most 1 exactly if the solution is popular: 0 if nobody can gain, and `math.inf` if some can while
        nobody loses.

    Raises
    ------
    InputError
        If the assignment is no solution, or the problem is two-sided.
    TimeoutError
        Past the time limit.

    Examples
    --------
    >>> mp.factor(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"])), {"a": "x", "b": "y", "c": "z"})
    Fraction(2, 1)
    """
    return dispatch("factor", Request(problem, time_limit=time_limit), as_assignment(problem, assignment))


def compare(problem: Problem, time_limit: float | None = 60, *, seed: int | None = None) -> Comparison:
    """Our answer beside a random serial dictatorship, a rank-maximal solution and the least rank sum.

    Parameters
    ----------
    problem : Problem
        A one-sided problem.
    time_limit : float or None
        In seconds, for the whole comparison. `closest`, which gives our answer, gets what the other methods leave. If
        they need more, the status is "unknown".
    seed : int, optional
        Draws the dictators' order, and breaks ties in our answer.

    Returns
    -------
    Comparison
        A row per method.

    Raises
    ------
    InputError
        If the problem is two-sided.

    Examples
    --------
    >>> comparison = mp.compare(mp.house_allocation({"ann": ["x", "y"], "bob": ["x"]}))
    >>> row = comparison["least-rank-sum"]
    >>> row.assignment, row.margin, row.mean_rank
    ({'ann': 'y', 'bob': 'x'}, 0, 1.5)
    """
    return dispatch("compare", Request(problem, seed=seed, time_limit=time_limit))
