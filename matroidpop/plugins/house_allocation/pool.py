"""`unlisted` on a large problem: one element per agent for "any other house", and the seats dealt out afterwards.

Such an element needs only a place somewhere, and can make up any minimum. If its seat turns out to be in a listed
house, the agent does better than its element says; so a popular solution has no such seat, and a best rival gains
nothing by one. Likewise nobody loses when the free places go to those left out. docs/algorithms.md has the matroid.
"""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from attrs import evolve, field, frozen

from ...base import limits
from ...base.arrays import Array, mask_of, offsets
from ...base.errors import mapping, quote
from ...core.forms.capacity_tree import CapacityTree
from ...core.forms.quota_tree import QuotaTree
from ...core.margins import Margins
from ...hookspecs import Model
from ...model.preferences import Preferences
from ...model.problem import MatroidProblem
from ...model.request import Request
from ...solving.capabilities import CAPABILITIES
from ..matroids.laminar import UNLIMITED, Block
from .bounds import Bounds
from .trees import Nesting, of_houses, with_minimums

FEW_PAIRS = 250_000  # So many take about a second, listed or not.


@frozen(eq=False)
class Seats:
    bounds: Bounds
    tree: QuotaTree  # of the houses and groups, each with the capacity that it can really fill

    @classmethod
    def of(cls, bounds: Bounds) -> "Seats":
        nested = of_houses(bounds, bounds.capacity, np.zeros(0, np.int32))
        capacity = nested.tree.capacity.copy()
        capacity[nested.exit] = 0
        tree = _tightened(evolve(nested.tree, capacity=capacity), nested.exit + 1)
        placed = min(int(tree.capacity[-1]), len(bounds.agents))
        return cls(bounds, QuotaTree.of(tree, np.append(bounds.minimum, 0)[nested.row], placed))

    @property
    def placed(self) -> int:
        return int(self.tree.capacity[-1])

    def dealt(self, houses: Array) -> Array:
        """Minimums are made up first. Agents who take any house come before those who are left out."""
        tree = self.tree
        nothing = len(self.bounds.houses)
        load = np.bincount(houses[houses < nothing], minlength=tree.root + 1)
        target = tree.needs(load)
        extra = -np.bincount(tree.parent[:-1], target[:-1], tree.root + 1).astype(np.int64)
        target[-1] = self.placed
        for nodes in reversed(tree.generations):
            nodes = nodes[np.argsort(tree.parent[nodes], kind="stable")]
            parent = tree.parent[nodes]
            room = tree.capacity[nodes] - target[nodes]
            before = offsets(room)[:-1]
            before -= before[np.searchsorted(parent, parent)]  # the room of its elder siblings
            target[nodes] += np.clip(target[parent] + extra[parent] - before, 0, room)
        seats = np.repeat(np.arange(nothing), (target - load)[:nothing])
        takers = np.append(np.flatnonzero(houses > nothing), np.flatnonzero(houses == nothing))
        houses = houses.copy()
        houses[takers[: len(seats)]] = seats
        return houses


@frozen(eq=False)
class PooledPreferences(Preferences):
    """Preferences in which one element per agent stands for all the houses that it did not list."""

    seats: Seats = field(kw_only=True)
    stand_ins = ("(any unlisted)",)

    def elements(self, options: Array) -> Array:
        found = super().elements(options)
        is_unlisted = (found < 0) & (options < len(self.options))
        return np.where(is_unlisted, super().elements(np.full_like(options, len(self.options) + 1)), found)

    def chosen(self, solution: Array) -> Array:
        return self.seats.dealt(self.option[solution])

    def settled(self, solution: Array) -> Array:
        """Dealing out the seats may give an agent a house that it listed."""
        while not np.array_equal(dealt := self.elements(self.chosen(solution)), solution):
            solution = dealt
        return solution


def is_worth_pooling(listed: Preferences, model: Model) -> bool:
    """Pool the unlisted houses where there is no room for every pair, or where most of many pairs are unlisted."""
    pairs = len(listed.agents) * len(listed.options)
    return pairs > limits.UNLISTED or (model.compares_ranks and pairs > max(FEW_PAIRS, 4 * len(listed.option)))


def refuse_every_pair_if_large(prefs: Preferences, what: str) -> None:
    limits.within(len(prefs.agents) * len(prefs.options), limits.UNLISTED, f"{what}, the agents times the houses")


def needs_every_pair(problem: MatroidProblem, call: str, request: Request) -> str | None:
    """Words for what in a call cannot be done with a pool, if anything."""
    if call in CAPABILITIES and CAPABILITIES[call].needs_every_pair:
        return f"{call}: with unlisted houses"
    if problem.element_utilities is not None and not _can_pool_utilities(problem, problem.element_utilities):
        return "unlisted: with utilities that are negative or that name an unlisted house"
    if call == "closest" and request.constraints:
        return "closest: with unlisted houses and required or forbidden pairs"
    if call == "lottery" and problem.instance.tree is None:
        return "lottery: with unlisted houses and minimums"
    return _unlisted_pair(problem.preferences, request)


def _unlisted_pair(prefs: Preferences, request: Request) -> str | None:
    """Words for the first pair in a request whose agent did not list its house, if there is one."""
    costs = mapping({} if request.costs is None else request.costs, "costs")
    priced = ((agent, house) for agent, houses in costs.items() if isinstance(houses, Mapping) for house in houses)
    for key, pairs in ("require", request.require), ("forbid", request.forbid), ("costs", priced):
        for agent, house in (pair for pair in pairs if isinstance(pair, tuple | list) and len(pair) == 2):
            if prefs.element(agent, house, key) is None and isinstance(house, Hashable) and house in prefs.option_index:
                return f"{key}: for a house that agent {quote(agent)} did not list"
    return None


def _can_pool_utilities(problem: MatroidProblem, utilities: Array) -> bool:
    """Dealing out the seats must lower nobody's utility, and all of an agent's unlisted houses must have the same."""
    if utilities.min(initial=0) < 0:
        return False
    prefs = problem.preferences
    by_option = {agent: own for agent, own in problem.details["utilities"].items() if isinstance(own, Mapping)}
    given = sum(value != 0 for own in by_option.values() for value in own.values())
    agents = np.array([prefs.agent_index(agent, "utilities") for agent in by_option], np.int64)
    return given == np.count_nonzero(utilities[mask_of(agents, len(prefs.agents))[prefs.owner]])


def obstacle_to_pooling(seats: Seats, layers: Sequence[Margins]) -> str | None:
    bounds = seats.bounds
    places = seats.bounds.capacity[: len(seats.bounds.houses)].sum()
    obstacles = {
        "orders, tables or swaps": any(layer.tables or layer.swaps for layer in layers),
        "groups of agents": any(group.agents is not None for group in bounds.groups),
        "minimums and groups that leave too few places": bounds.minimum.any()
        and seats.placed < min(places, len(bounds.agents)),
    }
    return next(filter(obstacles.get, obstacles), None)


def pooled_nesting(seats: Seats, prefs: Preferences) -> Nesting:
    """The nesting with three leaves after the houses: a closed one, the pool, and being left out."""
    bounds = seats.bounds
    houses = len(prefs.options)
    fixed = int(seats.bounds.is_fixed.sum())
    leaf = np.where(prefs.left_out, houses + 2, np.where(bounds.is_fixed[prefs.owner], houses, prefs.option))
    capacity = bounds.capacity - bounds.fixed_loads
    free = len(prefs.agents) - fixed
    for_all = seats.placed == len(prefs.agents)
    everywhere = None if for_all else Block("all houses", [*range(houses), houses + 1], max(seats.placed - fixed, 0))
    nested = of_houses(bounds, capacity, leaf, [0, UNLIMITED], everywhere)
    tight = nested._replace(tree=_tightened(nested.tree, houses + 3))
    quotas = with_minimums(tight, bounds, free, outside=(houses + 1, houses + 2))
    # With too few places all are filled, so minimums that can be met at all are met.
    matter = isinstance(quotas, QuotaTree) and (for_all or quotas.is_void)
    return nested._replace(tree=quotas) if matter else nested


def _tightened(tree: CapacityTree, leaves: int) -> CapacityTree:
    """No group holds more than its parts do."""
    capacity = tree.capacity.copy()
    within = np.zeros_like(tree.capacity)
    within[:leaves] = capacity[:leaves]
    for nodes in [*tree.generations, np.array([tree.root])]:
        capacity[nodes] = np.minimum(capacity[nodes], within[nodes])
        np.add.at(within, tree.parent[nodes], np.maximum(capacity[nodes], 0))
    return evolve(tree, capacity=capacity)
