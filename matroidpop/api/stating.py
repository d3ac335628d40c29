"""Stating a problem."""

from collections.abc import Hashable, Mapping
from typing import Any, Literal

from ..loading import load
from ..model.problem import Problem
from ..plugins.margins.reduction import uncertain_document
from .aliases import Graph, Groups, PerHouse, PerPair, PreferencesLike, Unlisted


def house_allocation(
    prefs: PreferencesLike,
    capacities: PerHouse | None = None,
    groups: Groups | None = None,
    model: str | None = None,
    swaps: int | None = None,
    *,
    minimums: PerHouse | None = None,
    fixed: Mapping[Any, Any] | None = None,
    unlisted: Unlisted | None = None,
    utilities: PerPair | None = None,
    **keys: Any,
) -> Problem:
    """Agents get houses within the capacities, or are left out.

    Parameters
    ----------
    prefs : mapping, list or numpy.ndarray
        A mapping gives each agent's ranking, best first, in which an inner list or set is a tie. Any hashable but None
        is a name, so a tuple is one. In place of a ranking, a dict may give `rankings` with their `probabilities`, or
        `options` with `prefers`, `margins` or `vote`; and a `weight`. A list holds the same for agents 0, 1, ...
        An integer array has agents by choices, or profiles by agents by choices, and is padded with -1. Agent `i` is
        row `i`.
    capacities : int, mapping or sequence, optional
        The places of all houses, or of each. A house has 1 by default.
    groups : mapping, optional
        Per group's name, a dict of its `houses` and their shared `capacity` or `minimum`. With `agents`, only those
        count. Groups must be nested or disjoint.
    model : str, optional
        Which vote must not be lost: "single" (the default), "aggregate", "multilayer", "uncertain", "robust", or a
        plugin's.
    swaps : int, optional
        For "robust": how many times each agent may swap neighbours in its ranking.
    minimums : int, mapping or sequence, optional
        The least that all houses get, or each.
    fixed : mapping, optional
        The houses that some agents already have.
    unlisted : {"last"}, optional
        With it, agents accept the houses that they did not list, tied after those that they did.
    utilities : mapping, array or DataFrame, optional
        Per agent, `{option: integer}`, or one integer for all its options. Only the solutions of the highest total then
        count, as answers and as rivals.
    **keys
        The keys of a plugin's model.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the input is malformed or past a limit.

    References
    ----------
    G. Csáji, Popular Matchings under Preference Variation and an Algorithm for Popular Common Bases with Integral
    Comparison Margins, the section on house allocation.

    Examples
    --------
    >>> problem = mp.house_allocation({"ann": ["x", "y"], "bob": ["x"], "cy": [["y", "z"]]})
    >>> mp.solve(problem, largest=True).assignment
    {'ann': 'y', 'bob': 'x', 'cy': 'z'}
    """
    return _state(
        "house-allocation",
        agents=prefs,
        capacities=capacities,
        groups=groups,
        model=model,
        swaps=swaps,
        minimums=minimums,
        fixed=fixed,
        unlisted=unlisted,
        utilities=utilities,
        **keys,
    )


def assignment(
    prefs: PreferencesLike,
    capacities: PerHouse | None = None,
    groups: Groups | None = None,
    model: str | None = None,
    swaps: int | None = None,
    *,
    minimums: PerHouse | None = None,
    fixed: Mapping[Any, Any] | None = None,
    unlisted: Unlisted | None = None,
    utilities: PerPair | None = None,
    **keys: Any,
) -> Problem:
    """House allocation among only those allocations that place as many agents as any can.

    Parameters
    ----------
    prefs : mapping or numpy.ndarray
        The agents' preferences, as for `house_allocation`.
    capacities : int, mapping or sequence, optional
        The places of all houses, or of each. A house has 1 by default.
    groups : mapping, optional
        Houses with a shared bound, as for `house_allocation`.
    model : str, optional
        Which vote must not be lost, as for `house_allocation`.
    swaps : int, optional
        For the model "robust".
    minimums, fixed, unlisted, utilities : optional
        As for `house_allocation`.
    **keys
        The keys of a plugin's model.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the input is malformed or past a limit.

    Examples
    --------
    >>> mp.solve(mp.assignment({"ann": ["x", "y"], "bob": ["x"]})).assignment
    {'ann': 'y', 'bob': 'x'}
    """
    return _state(
        "assignment",
        agents=prefs,
        capacities=capacities,
        groups=groups,
        model=model,
        swaps=swaps,
        minimums=minimums,
        fixed=fixed,
        unlisted=unlisted,
        utilities=utilities,
        **keys,
    )


def arborescence(
    prefs: PreferencesLike | Graph,
    root: Hashable,
    model: str | None = None,
    swaps: int | None = None,
    *,
    rank: str | None = None,
    better: Literal["higher", "lower"] | None = None,
    edges: Literal["to-parent", "to-child"] | None = None,
    utilities: PerPair | None = None,
    **keys: Any,
) -> Problem:
    """Each agent gets a parent, so that all reach the root.

    Parameters
    ----------
    prefs : mapping, numpy.ndarray or networkx.Graph
        Each agent's ranking of parents, as for `house_allocation`. Every parent is an agent or the root. In a graph,
        the best of parallel edges counts.
    root : hashable
        No agent. With an array, it is a number past the last row, or a row that is all -1.
    model : str, optional
        Which vote must not be lost, as for `house_allocation`.
    swaps : int, optional
        For the model "robust".
    rank : str, optional
        For a graph: the edge attribute that orders parents. It is "rank" by default, where lower is better.
    better : {"higher", "lower"}, optional
        Which values of that attribute are better. Any attribute but "rank" needs it.
    edges : {"to-parent", "to-child"}, optional
        Which way the graph's edges point. By default they go from an agent to its parent.
    utilities : mapping, array or DataFrame, optional
        As for `house_allocation`.
    **keys
        The keys of a plugin's model.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the input is malformed, or a parent is unknown.

    Examples
    --------
    >>> mp.solve(mp.arborescence({"ann": ["bob", "root"], "bob": ["root"]}, "root")).assignment
    {'ann': 'bob', 'bob': 'root'}
    """
    return _state(
        "arborescence",
        agents=prefs,
        root=root,
        model=model,
        swaps=swaps,
        rank=rank,
        better=better,
        edges=edges,
        utilities=utilities,
        **keys,
    )


def branching(
    prefs: PreferencesLike | Graph,
    model: str | None = None,
    swaps: int | None = None,
    *,
    rank: str | None = None,
    better: Literal["higher", "lower"] | None = None,
    edges: Literal["to-parent", "to-child"] | None = None,
    utilities: PerPair | None = None,
    **keys: Any,
) -> Problem:
    """Each agent gets a parent or none, with no cycle.

    Parameters
    ----------
    prefs : mapping, numpy.ndarray or networkx.Graph
        Each agent's ranking of other agents, as for `arborescence`.
    model : str, optional
        Which vote must not be lost, as for `house_allocation`.
    swaps : int, optional
        For the model "robust".
    rank, better, edges, utilities : optional
        As for `arborescence`.
    **keys
        The keys of a plugin's model.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the input is malformed, or a parent is no agent.

    References
    ----------
    T. Kavitha, T. Király, J. Matuschke, I. Schlotter and U. Schmidt-Kraepelin, Popular Branchings and Their Dual
    Certificates, arXiv:1912.01854.

    Examples
    --------
    >>> mp.solve(mp.branching({"ann": ["bob"], "bob": []})).assignment
    {'ann': 'bob', 'bob': None}
    """
    return _state(
        "branching",
        agents=prefs,
        model=model,
        swaps=swaps,
        rank=rank,
        better=better,
        edges=edges,
        utilities=utilities,
        **keys,
    )


def common_base(
    prefs: PreferencesLike,
    matroid: Any,
    optional: bool = False,
    model: str | None = None,
    swaps: int | None = None,
    *,
    utilities: PerPair | None = None,
    **keys: Any,
) -> Problem:
    """Agents get distinct elements that are independent in a matroid.

    Parameters
    ----------
    prefs : mapping or numpy.ndarray
        Each agent's ranking of elements, as for `house_allocation`.
    matroid : Matroid, Sage matroid or dict
        A dict describes it as a JSON file does. If its rank passes the number of agents, a solution is a base of its
        truncation.
    optional : bool
        Whether agents may be left out.
    model : str, optional
        Which vote must not be lost, as for `house_allocation`.
    swaps : int, optional
        For the model "robust".
    utilities : mapping, array or DataFrame, optional
        As for `house_allocation`.
    **keys
        The keys of a plugin's model.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the input is malformed, or an option is no element of the matroid.
    NotAMatroidError
        If a spot check shows that an oracle is no matroid.

    References
    ----------
    G. Csáji, Popular Matchings under Preference Variation and an Algorithm for Popular Common Bases with Integral
    Comparison Margins.

    Examples
    --------
    >>> triangle = Graphic({"x": (1, 2), "y": (2, 3), "z": (3, 1)})
    >>> mp.solve(mp.common_base({"ann": ["x", "y"], "bob": ["z", "y"]}, triangle)).assignment
    {'ann': 'x', 'bob': 'z'}
    """
    return _state(
        "common-base",
        agents=prefs,
        matroid=matroid,
        optional=optional,
        model=model,
        swaps=swaps,
        utilities=utilities,
        **keys,
    )


def two_sided(
    left: PreferencesLike,
    right: PreferencesLike | None = None,
    goal: str = "popular",
    model: str | None = None,
    swaps: int | None = None,
    *,
    capacities: PerHouse | None = None,
    minimums: PerHouse | None = None,
    matroids: Mapping[Any, Any] | None = None,
    left_capacities: PerHouse | None = None,
    left_minimums: PerHouse | None = None,
    left_matroids: Mapping[Any, Any] | None = None,
    proposing: Literal["left", "right"] | None = None,
    break_ties: int | None = None,
    unlisted: Unlisted | None = None,
    **keys: Any,
) -> Problem:
    """A market in which both sides vote.

    Parameters
    ----------
    left, right : mapping or numpy.ndarray
        Each side's rankings of the other, as for `house_allocation`. A pair that only one side lists is dropped with a
        warning.
    goal : str
        "popular"; "dominant", which is popular and beats every larger matching; "stable"; or "maximum", which is
        popular among the largest matchings.
    model : str, optional
        Which vote must not be lost, as for `house_allocation`.
    swaps : int, optional
        For the model "robust".
    capacities, minimums : int, mapping or sequence, optional
        The most and the fewest partners of the agents on the right.
    matroids : mapping, optional
        For agents on the right, a matroid whose independent sets are the sets of partners that they can take.
    left_capacities, left_minimums, left_matroids : optional
        The same for the left side.
    proposing : {"left", "right"}, optional
        The side that proposes, and so fares best. It is the left by default.
    break_ties : int, optional
        A seed by which ties are broken.
    unlisted : {"last"}, optional
        With it, the right side accepts everyone whom it did not list, and `right` may be left out.
    **keys
        The keys of a plugin's model.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the input is malformed, or the goal is not offered with that model or those bounds.

    Examples
    --------
    >>> left, right = {"ann": ["x", "y"], "bob": ["x"]}, {"x": ["ann", "bob"], "y": ["ann"]}
    >>> mp.solve(mp.two_sided(left, right, "stable")).assignment
    {'ann': 'x', 'bob': None}
    >>> mp.solve(mp.two_sided(left, right, "dominant")).assignment
    {'ann': 'y', 'bob': 'x'}
    """
    return _state(
        "two-sided",
        left=left,
        right=right,
        goal=goal,
        model=model,
        swaps=swaps,
        capacities=capacities,
        minimums=minimums,
        matroids=matroids,
        left_capacities=left_capacities,
        left_minimums=left_minimums,
        left_matroids=left_matroids,
        proposing=proposing,
        break_ties=break_ties,
        unlisted=unlisted,
        **keys,
    )


def robust_to_uncertain(problem: Problem) -> Problem:
    """The paper's reduction: an `uncertain` problem with the same answers as a `robust` one.

    Parameters
    ----------
    problem : Problem
        One with the model "robust".

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the model is another.

    Examples
    --------
    >>> mp.robust_to_uncertain(mp.house_allocation({"ann": ["x", "y"]}, model="robust", swaps=1))
    <house-allocation problem, uncertain: 1 agent, 2 options>
    """
    return load(uncertain_document(problem))


def _state(setting: str, **keys: Any) -> Problem:
    for side in "agents", "left", "right":
        if isinstance(keys.get(side), list | tuple):
            keys[side] = dict(enumerate(keys[side]))
    return load({"setting": setting} | {key: value for key, value in keys.items() if value is not None})
