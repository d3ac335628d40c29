"""From a document of houses and their bounds to a problem."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from attrs import asdict, evolve, field, frozen

from ... import registry
from ...base import limits
from ...base.arrays import Array
from ...base.errors import InputError, integer, listing, quote, warn
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.forms.quota_matroid import QuotaMatroid
from ...core.forms.quota_tree import QuotaTree
from ...core.instance import Instance
from ...hookspecs import Document, Model
from ...loading.documents import build_layers, details, read_preferences
from ...loading.from_array import without_idle_options
from ...loading.names import likeness
from ...loading.utilities import set_utilities
from ...model.preferences import Preferences
from ...model.problem import MatroidProblem, Quota
from ...model.request import Request
from ...solving.engines import heaviest
from ..engines.flow.engine import most_placed
from ..engines.prices.pothen_fan import most_seated
from ..matroids.laminar import UNLIMITED, TreeMatroid
from .bounds import Bounds
from .keys import KEYS, PER_HOUSE, checked_keys, named_houses
from .pool import (
    PooledPreferences,
    Seats,
    is_worth_pooling,
    needs_every_pair,
    obstacle_to_pooling,
    pooled_nesting,
    refuse_every_pair_if_large,
)
from .shortage import shortage
from .trees import Nesting, nesting, with_minimums
from .unlisted import as_listed, with_any_house, with_every_house, with_fixed_places

__all__ = ["KEYS", "HouseProblem", "house_allocation"]


@frozen(eq=False, repr=False)
class HouseProblem(MatroidProblem):
    tree: CapacityTree
    bounds: Bounds = field()
    rows: Array = np.zeros(0, np.int64)  # per node of a tree with minimums, its row of the bounds
    listed: Preferences | None = None  # as the agents gave them
    #: Where the unlisted houses are pooled, this builds the same problem with an element for every pair.
    _expand: Callable[[], "HouseProblem"] | None = None

    @bounds.default
    def _capacities_alone(self) -> Bounds:
        return Bounds.of({"capacities": self.tree.capacity[: len(self.preferences.options)]}, self.preferences, [])

    @property
    def surely_feasible(self) -> bool:
        return self.instance.free_exit or not isinstance(self.tree, QuotaTree)

    @property
    def sizes_may_differ(self) -> bool:
        return self.bounds.most_left_out == UNLIMITED

    def suited_to(self, call: str, request: Request) -> "HouseProblem":
        if self._expand is None:
            return self
        what = needs_every_pair(self, call, request)
        if not what:
            return self
        refuse_every_pair_if_large(self.preferences, what)
        return self._with_every_pair

    @cached_property
    def _with_every_pair(self) -> "HouseProblem":
        assert self._expand is not None
        problem = self._expand()
        object.__setattr__(problem, "accounts", self.accounts)
        if self.element_utilities is not None:
            set_utilities(problem, self.details["utilities"])
        return problem

    def _agents(self) -> dict[str, Any]:
        return {"agents": (self.listed or self.preferences).as_written()}

    def rankings_in_force(self) -> dict[str, Any]:
        return {"agents": self.preferences.as_written()}

    def places(self) -> Array:
        return self.bounds.capacity[: len(self.preferences.options)]

    @property
    def obstacle_to_enlarging(self) -> str | None:
        if self.setting != "house-allocation":
            return super().obstacle_to_enlarging
        if self.model != "single":
            return f"it is for the model single, not {self.model}"
        bounds = self.bounds
        present = {
            "groups or quotas": bounds.groups,
            "minimums": bounds.minimum.any(),
            "fixed places": bounds.is_fixed.any(),
        }
        present |= {
            "utilities": self.element_utilities is not None,
            "partial orders or tables of votes": self.preferences.tables,
        }
        return next((f"it is not offered with {what}" for what, is_there in present.items() if is_there), None)

    def enlarged(self, added: Array) -> "HouseProblem":
        tree = evolve(self.tree, capacity=self.tree.capacity + np.pad(added, (0, len(self.tree.capacity) - len(added))))
        bounds = evolve(self.bounds, capacity=self.bounds.capacity + added)
        given = self.details.get("capacities", {})
        instance = evolve(self.instance, matroid=TreeMatroid(tree))
        options = self.preferences.options
        if isinstance(given, np.ndarray) or isinstance(options, range):  # JSON keeps a list's numbers, but not keys.
            given = bounds.capacity
        else:
            changed = np.flatnonzero(added) if isinstance(given, dict) else np.arange(len(added))
            given = (given if isinstance(given, dict) else {}) | {
                options[h]: int(bounds.capacity[h]) for h in changed.tolist()
            }
        problem = evolve(
            self, details={**self.details, "capacities": given}, instance=instance, tree=tree, bounds=bounds
        )
        object.__setattr__(problem, "accounts", self.accounts)
        return problem

    def quotas(self, agents: Array, options: Array, amounts: Array) -> list[Quota]:
        bounds = self.bounds
        houses = len(self.bounds.houses)
        rows = np.flatnonzero((bounds.minimum > 0) | (np.arange(len(bounds.minimum)) >= houses)).tolist()
        loads = bounds.loads(agents, options, amounts).round(9)
        return [
            Quota(
                bounds.name(row),
                row >= houses,
                int(bounds.minimum[row]),
                float(loads[row]),
                most if most < UNLIMITED else None,
            )
            for row, most in zip(rows, bounds.capacity[rows].tolist())
        ]

    def fault(self, solution: Array) -> str | None:
        return self.bounds.fault(self.preferences.chosen(solution)) or super().fault(solution)

    def _fault_of(self, options: Array) -> str | None:
        return self.bounds.fault(options) if self.preferences.stand_ins else self.bounds.displaced(options)

    def shortage(self) -> tuple[str, tuple[Any, ...]]:
        assert isinstance(self.tree, QuotaTree)
        return shortage(self.instance, self.tree, self.rows, self.bounds)


def house_allocation(document: Document, *, most_placed_only: bool = False) -> HouseProblem:
    given = checked_keys(document)
    named = list(dict.fromkeys(named_houses(given)))
    prefs = _preferences(document, given, named)
    model = registry.current().get(Model, document["model"])
    is_pooled = "unlisted" in given and is_worth_pooling(prefs, model)
    return _problem(
        document, given, prefs, Bounds.of(given, prefs, named), most_placed_only=most_placed_only, is_pooled=is_pooled
    )


def _problem(
    document: Document,
    given: dict[str, Any],
    prefs: Preferences,
    bounds: Bounds,
    *,
    most_placed_only: bool,
    is_pooled: bool,
) -> HouseProblem:
    listed = prefs
    agents = len(prefs.agents)
    expand = None
    if is_pooled:
        keys = {key: value for key, value in document.items() if key != "agents"}
        expand = partial(_problem, keys, given, prefs, bounds, most_placed_only=most_placed_only, is_pooled=False)
    if "unlisted" in given:
        prefs = (with_any_house if is_pooled else with_every_house)(prefs)
        listed = as_listed(listed)
    layers = build_layers(prefs, document)
    if expand is not None:
        seats = Seats.of(bounds)
        obstacle = obstacle_to_pooling(seats, layers)
        if obstacle:
            refuse_every_pair_if_large(prefs, f"unlisted: with {obstacle}")
            return expand()
        if most_placed_only:
            bounds = evolve(bounds, most_left_out=agents - seats.placed)
            seats = evolve(seats, bounds=bounds)
        nested = pooled_nesting(seats, prefs)
        prefs = PooledPreferences(**asdict(prefs, recurse=False), seats=seats)
        tree = nested.tree
        free_exit = not (isinstance(tree, QuotaTree) and tree.is_void)
    else:
        nested = nesting(bounds, prefs)
        if most_placed_only:
            nested, bounds = _with_fewest_exits(
                nested, bounds, Instance(TreeMatroid(nested.tree), layers, free_exit=True)
            )
        tree = with_minimums(nested, bounds, agents)
        free_exit = not (most_placed_only or isinstance(tree, QuotaTree))
    instance = Instance(QuotaMatroid(tree) if isinstance(tree, QuotaTree) else TreeMatroid(tree), layers, free_exit)
    stated = document["setting"], document["model"], with_fixed_places(prefs, bounds.fixed), details(document, **given)
    return HouseProblem(*stated, instance, tree, bounds, nested.row, listed, expand)


def _with_fewest_exits(nested: Nesting, bounds: Bounds, instance: Instance) -> tuple[Nesting, Bounds]:
    """Being left out gets just enough places for those who cannot be placed.

    Minimums that can be met cost none, unless they keep agents in a group whose places others could have had.
    """
    capacity = nested.tree.capacity.copy()
    if capacity.min() >= 0:
        placed = most_seated(instance, nested.tree, ~instance.exits, passes=20) if nested.tree.is_flat else None
        placed = most_placed(instance, nested.tree, ~instance.exits) if placed is None else placed
        capacity[nested.exit] = instance.agents - placed
    if not nested.tree.is_flat:
        tree = with_minimums(nested, bounds, instance.agents)
        if isinstance(tree, QuotaTree):
            fullest = heaviest(
                Instance(QuotaMatroid(tree), instance.layers), -instance.exits.astype(np.int64), Run()
            ).solution
            capacity[nested.exit] = capacity[nested.exit] if fullest is None else instance.exits[fullest].sum()
    left_out = min(int(capacity[nested.exit]), instance.agents) - int(bounds.is_fixed.sum())
    return nested._replace(tree=evolve(nested.tree, capacity=capacity)), evolve(bounds, most_left_out=left_out)


def _preferences(document: Document, given: dict[str, Any], named: list[Any]) -> Preferences:
    if not isinstance(document["agents"], np.ndarray):
        prefs = read_preferences(document, left_out=True, options=named)
        _refuse_lookalikes(prefs, named)
        return prefs
    arrays = {key: len(given[key]) for key in PER_HOUSE if isinstance(given.get(key), np.ndarray)}
    numbers = (integer(house, "a house of an array", 0, limits.OPTIONS) + 1 for house in named)
    prefs = read_preferences(document, left_out=True, options=range(max([*numbers, *arrays.values()], default=0)))
    key = next((key for key, entries in arrays.items() if entries < len(prefs.options)), None)
    if key:
        raise InputError(f"{key}: has {arrays[key]} entries, but house {len(prefs.options) - 1} is in use")
    every_house_matters = (
        arrays or "unlisted" in given or (isinstance(given.get("minimums"), int) and given["minimums"])
    )
    return prefs if every_house_matters else without_idle_options(prefs, named)


def _refuse_lookalikes(prefs: Preferences, named: list[Any]) -> None:
    """A capacity for "1" would silently miss the house 1, and one for "X" the house "x"."""
    texts = {house for house in named if isinstance(house, str)}
    if texts:
        twins = [h for h in prefs.options if isinstance(h, int) and str(h) in texts]
        if twins:
            raise InputError(
                f"capacities and groups name as text the houses that agents rank as numbers: {listing(twins)}"
            )
    times_ranked = np.bincount(prefs.option, minlength=len(prefs.options))
    unranked = np.flatnonzero(times_ranked[: len(named)] == 0).tolist()
    idle = {likeness(str(named[house])): named[house] for house in unranked}
    if idle:
        alike = ((idle.get(likeness(str(house))), house) for house, n in zip(prefs.options, times_ranked.tolist()) if n)
        missed = listing(f"{quote(given)} for {quote(house)}" for given, house in alike if given is not None)
        if missed:
            warn(f"bounds are given for houses that nobody ranks, beside ranked ones spelt alike: {missed}")
