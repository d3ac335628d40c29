"""The paper's algorithms for house allocation under multilayer, uncertain and robust preferences.

They are written to be read beside the paper, not to be fast: houses are copied once per place.
"""

from itertools import groupby

import numpy as np

from ....base.arrays import Array
from ....base.run import Run
from ....core.instance import Instance, Outcome
from ....core.margins import MAX, Margins
from ...margins.reduction import sinkings
from . import strict, ties
from .market import Market, Ranking

LARGEST_TABLE = 20_000_000  # agents times places


def is_plain(instance: Instance) -> bool:
    """Rankings and capacities, and nothing else."""
    tree = instance.matroid.capacity_tree()
    if tree is None or not instance.free_exit or not tree.is_flat:
        return False
    return all(not layer.tables and (layer.weight == 1).all() for layer in instance.layers)


def applies(instance: Instance) -> bool:
    tree = instance.matroid.capacity_tree()
    first = instance.layers[0]
    if tree is None or not is_plain(instance):
        return False
    places = np.minimum(tree.capacity, np.bincount(tree.node, minlength=tree.root + 1) + 1).sum()
    layered = len(instance.layers) > 1 and all(m.ranks.shape[1] == 1 and not m.swaps for m in instance.layers)
    uncertain = len(instance.layers) == 1 and first.rule == MAX
    return (layered or uncertain) and places * instance.agents <= LARGEST_TABLE


def solve(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    from ....solving.rivals import contest

    market, element = market_of(instance, allowed, run)
    algorithms = ties if market.has_ties else strict
    matching = (algorithms.multilayer if len(instance.layers) > 1 else algorithms.uncertain)(market)
    if matching is None:
        return Outcome(None)
    solution = np.array([element[agent][house] for agent, house in enumerate(matching)], np.int64)
    return contest(instance, solution, run).outcome()


def market_of(instance: Instance, allowed: Array | None, run: Run) -> tuple[Market, list[dict[int, int]]]:
    """Agent a's last resort is a house of its own, numbered -1 - a."""
    tree = instance.matroid.capacity_tree()
    assert tree is not None
    house = np.where(instance.exits, -1 - instance.owner, tree.node).tolist()
    demand = np.bincount(tree.node, minlength=tree.root + 1)
    places = {h: 1 if h < 0 else int(min(tree.capacity[h], demand[h] + 1)) for h in house}
    element = [{house[e]: e for e in range(instance.start[a], instance.start[a + 1])} for a in range(instance.agents)]
    lists = []
    for agent, element_of in enumerate(element):
        run.check()
        rankings = [ranking for layer in instance.layers for ranking in _rankings(layer, element_of)]
        # Houses without places go only now, because they count when swaps are counted.
        open_ties = ([[h for h in tie if places[h]] for tie in ranking] for ranking in rankings)
        lists.append([[*filter(None, ranking), [-1 - agent]] for ranking in open_ties])
    permitted = [{h for h, e in element_of.items() if allowed is None or allowed[e]} for element_of in element]
    return Market(lists, {h: count for h, count in places.items() if count}, permitted, run), element


def _rankings(margins: Margins, element: dict[int, int]) -> list[Ranking]:
    rankings = []
    for ranks in margins.ranks.T:
        rank = {house: ranks[e] for house, e in element.items() if house >= 0}
        ranking = [list(tie) for _, tie in groupby(sorted(rank, key=rank.__getitem__), key=rank.__getitem__)]
        rankings += sinkings(ranking, margins.swaps)
    return rankings
