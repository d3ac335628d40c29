"""The search on prices, for a task. It works on the task's agents as a checker sees them, and so its proofs check."""

from functools import partial
from typing import NamedTuple, Self

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.bound_checker import PriceProof, Pricing, can_be_priced
from ...core.separation import Separated
from ..reductions.common_weight import least_vote
from ..task import Task
from .local_search import LocalSearch
from .price_search import PriceSearch

QUICK_PROGRAM = 200_000  # entries; such a program takes some seconds


class PricedBound(NamedTuple):
    """A lower bound in the problem's own votes, with its proof in one layer."""

    bound: int
    layer: int
    pricing: Pricing
    proof: PriceProof


def pricings_of(alone: Separated, allowed: Array | None) -> list[Pricing]:
    """One per layer, or none if prices do not apply. `allowed` is a mask over the whole problem's elements."""
    unit = least_vote(alone.instance)
    layers = [alone.instance.layer(index) for index in range(len(alone.instance.layers))]
    if not all(can_be_priced(layer, unit) for layer in layers):
        return []
    return [Pricing(layer, None if allowed is None else allowed[alone.elements], unit) for layer in layers]


class Relaxation:
    """Each layer has a search of its own, and gives a bound. Rounded prices go to the local search."""

    def __init__(self, task: Task, alone: Separated, pricings: list[Pricing], local: LocalSearch, run: Run) -> None:
        self._local = local
        self._run = run
        #: So many of the problem's votes are one of the task's.
        self._factor = task.chain.margin(1)
        outward = task.chain.renumbered(np.arange(task.instance.size))
        #: Per element of the task, its number among the priced ones. That of a loop means nothing.
        self._position = np.minimum(alone.elements.searchsorted(outward), len(alone.elements) - 1)
        self._places = int(np.median(pricings[0].tree.capacity[:-1]))
        # A low aim keeps the prices low, and the program small.
        self._searches = [self._new_search(pricing, self._places * pricing.unit) for pricing in pricings]
        self._earlier: list[tuple[int, PriceSearch]] = []

    @classmethod
    def of(cls, task: Task, alone: Separated | None, local: LocalSearch, run: Run) -> Self | None:
        pricings = [] if alone is None else pricings_of(alone, task.outward_allowed)
        if alone is None or not pricings or pricings[0].tree.root == 0:
            return None
        return cls(task, alone, pricings, local, run)

    @property
    def _margin(self) -> int:
        return self._local.best.margin * self._factor

    def _new_search(self, pricing: Pricing, aim: int) -> PriceSearch:
        return PriceSearch(pricing, min(aim, self._margin), partial(self._try, pricing), self._run)

    def _try(self, pricing: Pricing, prices: Array) -> None:
        if self.lower_bound < self._local.best.margin:
            self._local.try_levels(-prices[pricing.tree.node[self._position]] * (pricing.unit // self._factor))
        for search in self._searches:
            search.aim = min(search.aim, self._margin)

    def _all(self) -> list[tuple[int, PriceSearch]]:
        return [*enumerate(self._searches), *self._earlier]

    @property
    def lower_bound(self) -> int:
        return max(search.lower_bound for _, search in self._all()) // self._factor

    @property
    def is_strong(self) -> bool:
        """With houses of one place the relaxation is weak, and other searches do better."""
        return self._places > 1 and any(search.can_go_on for search in self._searches)

    @property
    def is_quick(self) -> bool:
        return max(search.entries for search in self._searches) <= QUICK_PROGRAM

    def advance(self, steps: int, goal: int) -> None:
        """Take up to so many steps in each layer. `goal` is a lower bound from elsewhere."""
        for _ in range(steps):
            for layer, search in enumerate(self._searches):
                if max(goal, self.lower_bound) >= self._local.best.margin:
                    return
                search.aim = min(search.aim, self._margin)
                if search.can_go_on:
                    search.step()
                self._aim_higher(layer)
                self._run.report(f"least margin so far {self._margin:,}, lower bound {self.lower_bound:,}")

    def _aim_higher(self, layer: int) -> None:
        """Start again if the first aim has turned out to be below the margin, and higher prices are needed for that."""
        search = self._searches[layer]
        pricing = search.pricing
        if search.aim >= self._margin:
            return
        if np.array_equal(pricing.all_prices(search.aim).high, pricing.all_prices(self._margin).high):
            search.aim = self._margin
        elif search.lower_bound == search.aim or self._places == 1:
            self._earlier.append((layer, search))
            self._searches[layer] = self._new_search(pricing, self._margin)

    def best_bound(self) -> PricedBound:
        layer, search = max(self._all(), key=lambda item: item[1].lower_bound)
        return PricedBound(search.lower_bound, layer, search.pricing, search.proof(search.lower_bound))
