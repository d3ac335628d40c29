"""Preferences with ties: Algorithm 1, "Finding a Certainly Popular Matching".

A *domain* gives each agent its possible rankings, and stands for every profile that they can form.
A house is a (house, copy) pair with one place.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

from ....base.run import Run, check_clock
from .market import Market, Ranking, heaviest_matching

Domain = list[list[Ranking]]
Matching = list[Any]


def multilayer(market: Market) -> Matching | None:
    return _finish(market, multilayer_houses(market), _layers)


def uncertain(market: Market) -> Matching | None:
    return _finish(market, uncertain_houses(market), lambda lists: [lists])


def multilayer_houses(market: Market) -> list[set[Any]] | None:
    lists, houses = _with_copies(market)
    matching = _heaviest(lists, houses, market.run)  # step 1
    if not all(_is_maximum(matching, layer, houses) for layer in _layers(lists)):  # step 2
        return None
    valid = [set(houses) for _ in lists]  # step 3
    for layer in _layers(lists):
        market.run.check()
        avoidable = _reachable(matching, layer, houses)
        for usable, (ranking,) in zip(valid, layer):
            usable &= {*ranking[0], *best_among(ranking, avoidable)}
    return [{house for house, _ in usable} for usable in valid]


def uncertain_houses(market: Market) -> list[set[Any]] | None:
    lists, houses = _with_copies(market)
    matching = _heaviest(lists, houses, market.run)  # step 1
    if not _is_maximum(matching, lists, houses):  # step 2
        return None
    valid = [set(houses) for _ in lists]  # step 3
    for agent, agent_lists in enumerate(market.lists):
        for ranking in lists[agent][: len(agent_lists)]:
            market.run.check()
            domain = [*lists[:agent], [ranking] * len(lists[agent]), *lists[agent + 1 :]]
            reachable = _reachable(matching, domain, houses)
            seconds = set()
            for house in next((tie for tie in ranking[1:] if reachable.intersection(tie)), []):
                market.run.check()
                without = _heaviest(domain, [other for other in houses if other != house], market.run)
                if _is_maximum(without, domain, houses):
                    seconds.add(house)
            valid[agent] &= {*ranking[0], *seconds}
    return [{house for house, _ in usable} for usable in valid]


def best_among(ranking: Ranking, houses: set[Any]) -> set[Any]:
    return next(filter(None, map(houses.intersection, ranking)), set())


def _layers(lists: Domain) -> list[Domain]:
    return [[[ranking] for ranking in layer] for layer in zip(*lists)]


def _finish(market: Market, valid: list[set[Any]] | None, domains: Callable[[Domain], list[Domain]]) -> Matching | None:
    """Step 4. The copies of a house are alike, so all of them are valid or none is."""
    if valid is None:
        return None
    lists, houses = _with_copies(market)
    weights = [
        {(house, copy): weight[house, copy] for house in usable & permitted for copy in range(market.places[house])}
        for usable, permitted, weight in zip(valid, market.permitted, _weights(lists))
    ]
    matching = heaviest_matching(weights, dict.fromkeys(houses, 1), perfect=True, run=market.run)
    if matching is None or not all(_is_maximum(matching, domain, houses) for domain in domains(lists)):
        return None
    return [house for house, _ in matching]


def _with_copies(market: Market) -> tuple[Domain, list[Any]]:
    """The lists with a copy of each house per place.

    Each agent's last ranking is repeated until all have equally many.
    """
    copies = {house: [(house, copy) for copy in range(count)] for house, count in market.places.items()}
    most = max(map(len, market.lists))
    lists = [
        [
            [[copy for house in tie for copy in copies[house]] for tie in ranking]
            for ranking in agent_lists + agent_lists[-1:] * (most - len(agent_lists))
        ]
        for agent_lists in market.lists
    ]
    return lists, [copy for same in copies.values() for copy in same]


def _weights(domain: Domain) -> list[Counter[Any]]:
    """Weigh a house by how many of the agent's rankings have it first. The paper's factor k^(n-1) changes nothing."""
    return [Counter(house for ranking in rankings for house in ranking[0]) for rankings in domain]


def _heaviest(domain: Domain, houses: list[Any], run: Run) -> Matching:
    return heaviest_matching(_weights(domain), dict.fromkeys(houses, 1), perfect=False, run=run) or []


def _reachable(matching: Matching, domain: Domain, houses: list[Any]) -> set[Any]:
    """The paper's R: the houses reachable from S in D, which some profile's largest matching avoids."""
    secure = {held for held, rankings in zip(matching, domain) if all(held in ranking[0] for ranking in rankings)}
    reached = set(houses) - secure
    while more := {
        held
        for held, rankings in zip(matching, domain)
        if held not in reached and any(held in ranking[0] and reached.intersection(ranking[0]) for ranking in rankings)
    }:
        check_clock()
        reached |= more
    return reached


def _is_maximum(matching: Matching, domain: Domain, houses: list[Any]) -> bool:
    """Is it a largest matching of first choices in every profile? Yes, unless R meets the paper's T."""
    terminal = {
        house
        for held, rankings in zip(matching, domain)
        for ranking in rankings
        if held not in ranking[0]
        for house in ranking[0]
    }
    return terminal.isdisjoint(_reachable(matching, domain, houses))
