"""Strict preferences: the section "Strict preferences: uncertainty and multilayer models"."""

from collections import Counter
from typing import Any

from .market import Market, heaviest_matching


def multilayer(market: Market) -> list[Any] | None:
    admirers = [Counter(ranking[0][0] for ranking in layer) for layer in zip(*market.lists)]
    # Erratum: the paper's algorithm reserves these houses for admirers, but does not fill them.
    to_fill = {house for counts in admirers for house in counts if counts[house] >= market.places[house]}
    return _cover_and_fill(market, multilayer_houses(market), to_fill)


def multilayer_houses(market: Market) -> list[set[Any]]:
    edges = [set(houses) for houses in market.permitted]
    for layer in zip(*market.lists):
        rankings = [[house for (house,) in ranking] for ranking in layer]
        for houses, ranking, second in zip(edges, rankings, second_houses(rankings, market.places)):
            houses &= {ranking[0], second}
    return edges


def second_houses(rankings: list[list[Any]], q: dict[Any, int]) -> list[Any]:
    admirers = Counter(ranking[0] for ranking in rankings)
    return [
        order[0] if admirers[order[0]] <= q[order[0]] else next(b for b in order if admirers[b] < q[b])
        for order in rankings
    ]


def uncertain(market: Market) -> list[Any] | None:
    possible = Counter(house for agent_lists in market.lists for house in {ranking[0][0] for ranking in agent_lists})
    to_fill = {house for house in possible if possible[house] >= market.places[house]}
    return _cover_and_fill(market, uncertain_houses(market), to_fill)


def uncertain_houses(market: Market) -> list[set[Any]]:
    q = market.places
    lists = [[[house for (house,) in ranking] for ranking in agent_lists] for agent_lists in market.lists]
    firsts = [{ranking[0] for ranking in agent_lists} for agent_lists in lists]
    possible = Counter(house for first_houses in firsts for house in first_houses)
    certain = Counter(house for first_houses in firsts if len(first_houses) == 1 for house in first_houses)

    def usable(agent: int, b: Any) -> bool:
        if possible[b] >= q[b] and b not in firsts[agent] or certain[b] >= q[b] and firsts[agent] != {b}:
            return False
        # Erratum: this holds for every house in H_a(b), the first of a ranking included.
        return all(certain[better] >= q[better] for ranking in lists[agent] for better in ranking[: ranking.index(b)])

    return [{b for b in houses if b in q and usable(agent, b)} for agent, houses in enumerate(market.permitted)]


def _cover_and_fill(market: Market, edges: list[set[Any]], to_fill: set[Any]) -> list[Any] | None:
    market.run.check()
    matching = heaviest_matching(
        [{b: int(b in to_fill) for b in houses} for houses in edges], market.places, market.run, perfect=True
    )
    if matching is None or sum(b in to_fill for b in matching) < sum(market.places[b] for b in to_fill):
        return None
    return matching
