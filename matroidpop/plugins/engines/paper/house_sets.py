"""The sets on which the paper's house allocation algorithms work, in the user's names."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from ....base.errors import InputError, counted, integer
from ....base.flows import maximum_flow
from ....base.plain import Name
from ....base.run import Run
from ....base.showing import Shown, View, option_text
from ....model.problem import MatroidProblem, Problem
from . import strict, ties
from .house_allocation import applies, is_plain, market_of
from .market import Market

Sets = dict[Name, frozenset[Name]]


@frozen(eq=False, repr=False)
class HouseSets(Shown):
    """The sets of the paper's section on house allocation. The house None is an agent's last resort: being left out.

    Houses with no places are in no agent's sets.

    Attributes
    ----------
    first : dict
        Per agent, f(a): the set of houses that it likes best in the profile.
    second : dict or None
        Per agent, the house s(a) of the strict case: its first house if that has room for all its admirers, or else its
        best house with fewer admirers than places. It is None if the profile has ties.
    pseudo_second : dict
        Per agent, the set s(a) of the case with ties: its best houses among those in which some largest matching of
        first choices leaves a place.
    admirers : dict
        Per house, AD(b): the set of agents who have it first in the profile.
    certain_admirers, possible_admirers : dict
        Per house, CA(b) and PA(b): the agents who have it first in all their possible rankings, and in some.
    """

    first: Sets
    second: dict[Name, Name] | None
    pseudo_second: Sets
    admirers: Sets
    certain_admirers: Sets
    possible_admirers: Sets
    _problem: MatroidProblem = field()

    def usable(self) -> Sets | None:
        """The houses that the paper's algorithm leaves to each agent over all profiles, before its last matching.

        Returns
        -------
        dict or None
            Per agent, a set. It is None if the algorithm stops sooner, because no one matching of first choices is a
            largest in every profile.

        Raises
        ------
        InputError
            Under `aggregate`, which has no such algorithm, and past 20,000,000 agents times places.
        """
        instance = self._problem.instance
        if instance.layers[0].ranks.shape[1] == 1 and not instance.layers[0].swaps and len(instance.layers) == 1:
            instance = evolve(instance, layers=instance.layers * 2)
        if not applies(instance):
            raise InputError(
                "usable: the paper's algorithms take no summed votes, and at most 20,000,000 agents x places"
            )
        market, element = market_of(instance, None, Run())
        algorithms = ties if market.has_ties else strict
        names = _house_names(self._problem, element)
        houses = (algorithms.multilayer_houses if len(instance.layers) > 1 else algorithms.uncertain_houses)(market)
        return None if houses is None else _per_agent(self._problem, houses, names)

    def _shown_title(self) -> str:
        return f"house sets of {counted(len(self.first), 'agent')} and {counted(len(self.admirers), 'house')}"

    def _shown_view(self) -> View:
        rows = (
            [agent, _listed(first), _listed([self.second[agent]] if self.second else []), _listed(pseudo_second)]
            for (agent, first), pseudo_second in zip(self.first.items(), self.pseudo_second.values())
        )
        return View(self._shown_title(), (), ["agent", "first", "second", "pseudo-second"], rows, len(self.first))


def _listed(houses: Iterable[Name]) -> str:
    return ", ".join(sorted(map(option_text, houses)))


def house_sets(problem: Problem, profile: int) -> HouseSets:
    if not isinstance(problem, MatroidProblem) or problem.places() is None or not is_plain(problem.instance):
        raise InputError("house_sets: the paper defines them for house allocation with rankings and capacities alone")
    prefs = problem.preferences
    instance = problem.instance
    ranks = prefs.ranks[:, [integer(profile, "profile", 0, prefs.profiles - 1)]]
    market, element = market_of(evolve(instance, layers=(prefs.margins(ranks=ranks),)), None, Run())
    names = _house_names(problem, element)
    rankings = [agent_lists[0] for agent_lists in market.lists]
    avoidable = _avoidable(market)
    seconds = (
        None
        if market.has_ties
        else strict.second_houses([[b for (b,) in agent_lists] for agent_lists in rankings], market.places)
    )
    all_firsts = [
        [set(ranking[0]) for ranking in agent_lists] for agent_lists in market_of(instance, None, Run())[0].lists
    ]
    return HouseSets(
        _per_agent(problem, (ranking[0] for ranking in rankings), names),
        None if seconds is None else dict(zip(prefs.agents, map(names.__getitem__, seconds))),
        _per_agent(problem, (ties.best_among(ranking, avoidable) or ranking[-1] for ranking in rankings), names),
        _per_house(problem, (ranking[0] for ranking in rankings), names),
        _per_house(problem, (set.intersection(*firsts) for firsts in all_firsts), names),
        _per_house(problem, (set.union(*firsts) for firsts in all_firsts), names),
        problem,
    )


def _avoidable(market: Market) -> set[Any]:
    """The houses from which a maximum flow of first choices could send one more unit to the sink."""
    from scipy.sparse import csgraph, csr_array

    agents = len(market.lists)
    sink = len(market.lists) + len(market.places) + 1
    node = {house: index for index, house in enumerate(market.places, agents)}
    arcs = [(sink - 1, agent, 1) for agent in range(agents)]
    arcs += [(agent, node[house], 1) for agent, agent_lists in enumerate(market.lists) for house in agent_lists[0][0]]
    arcs += [(node[house], sink, places) for house, places in market.places.items()]
    tail, head, capacity = np.array(arcs, np.int32).reshape(-1, 3).T
    network = csr_array((capacity, (tail, head)), shape=(sink + 1, sink + 1))
    residual = (network - maximum_flow(network)) > 0
    reaching = set(csgraph.breadth_first_order(residual.T, sink, return_predecessors=False).tolist())
    return {house for house, index in node.items() if index in reaching}


def _house_names(problem: Problem, element: list[dict[int, int]]) -> dict[int, Name]:
    one_each = {house: e for houses in element for house, e in houses.items()}
    return dict(zip(one_each, problem.preferences.option_labels(np.array(list(one_each.values()), np.int64))))


def _per_agent(problem: Problem, houses: Iterable[Iterable[int]], names: dict[int, Name]) -> Sets:
    return {
        agent: frozenset(map(names.get, agent_houses))
        for agent, agent_houses in zip(problem.preferences.agents, houses)
    }


def _per_house(problem: Problem, houses: Iterable[Iterable[int]], names: dict[int, Name]) -> Sets:
    agents: dict[Name, list[Name]] = {house: [] for house in problem.preferences.options}
    for agent, agent_houses in _per_agent(problem, houses, names).items():
        for house in agent_houses - {None}:
            agents[house].append(agent)
    return {house: frozenset(takers) for house, takers in agents.items()}
