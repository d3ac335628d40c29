"""What an engine is given and what it gives back: integers only."""

from collections.abc import Callable
from functools import cached_property
from typing import Literal

import numpy as np
from attrs import evolve, frozen

from ..base.arrays import Array, dense_ranks, grouped, mask_of, offsets, selected_segments
from ..compiled.union_find import components
from .elements import Audited, ElementMatroid
from .forms.capacity_tree import CapacityTree
from .margins import Margins


@frozen(eq=False)
class Instance:
    """A solution picks one element per agent, and its picks are independent in `matroid`.

    It must be popular under each of `layers`. With `free_exit`, every agent's last element
    stands for being left out, and any agent can switch to it in any solution.
    """

    matroid: ElementMatroid
    layers: tuple[Margins, ...]
    free_exit: bool = False

    @property
    def margins(self) -> Margins:
        (margins,) = self.layers
        return margins

    @property
    def start(self) -> Array:
        return self.layers[0].start

    @property
    def owner(self) -> Array:
        return self.layers[0].owner

    @property
    def agents(self) -> int:
        return len(self.start) - 1

    @property
    def size(self) -> int:
        return int(self.start[-1])

    @property
    def sizes(self) -> Array:
        """Per agent, how many elements it has."""
        return self.start[1:] - self.start[:-1]

    @property
    def tree(self) -> CapacityTree | None:
        """The bounds that say what a solution is, where they are nested."""
        return self.matroid.bounds_on_solutions(self.agents)

    @cached_property
    def exits(self) -> Array:
        """A mask of the free exits."""
        return mask_of(self.start[1:] - 1, self.size) if self.free_exit else np.zeros(self.size, bool)

    def layer(self, index: int) -> "Instance":
        return self if self.layers == (self.layers[index],) else evolve(self, layers=(self.layers[index],))

    def scored(self, score: Array) -> "Instance":
        """The instance whose popular solutions are those of highest total score."""
        return evolve(self, layers=(Margins.of_scores(self.start, score),))

    def restricted(self, elements: Array) -> "Instance":
        """The instance on these elements alone, given in rising order."""
        start = offsets(np.bincount(self.owner[elements], minlength=self.agents))
        layers = tuple(layer.select(np.arange(self.agents), start, elements) for layer in self.layers)
        matroid = self.matroid.select(elements).standing_for(self._oracle_on(elements))
        return Instance(matroid, layers, self.free_exit and self.exits[elements].sum() == self.agents)

    def _oracle_on(self, elements: Array) -> Audited | None:
        return self.matroid.oracle and self.matroid.oracle.select(elements)

    def part_of(self) -> Array:
        """Per agent, a label. Different labels share no circuit, so under one layer their margins add up."""
        label = dense_ranks(self.matroid.parts())
        return components(self.owner, self.agents + label, self.agents + self.size)[: self.agents]

    def parts(self) -> list[Array]:
        """The agents of each label."""
        return grouped(np.arange(self.agents), self.part_of())

    def exchange_of(self, solution: Array, other: Array) -> Array:
        """Per agent, a label. The agents of any labels can switch to the `other` solution while the rest stay."""
        return self.restricted(np.union1d(solution, other)).part_of()

    def part(self, agents: Array) -> tuple["Instance", Array]:
        """The instance of some whole parts, whose agents are given in rising order; and its elements' old numbers."""
        start, elements = selected_segments(self.start, agents)
        layers = tuple(layer.select(agents, start, elements) for layer in self.layers)
        return Instance(self.matroid.part(agents, elements), layers, self.free_exit), elements

    def shuffled(self, rng: np.random.Generator) -> tuple["Instance", Array]:
        """The instance with agents and tied elements in random order, and its elements' old numbers."""
        agents = rng.permutation(self.agents)
        ranks = [layer.ranks[:, 0] for layer in self.layers if layer.in_order and layer.ranks.shape[1]]
        elements = np.lexsort((rng.random(self.size), *ranks[:1], self.exits, np.argsort(agents)[self.owner]))
        start = offsets(np.diff(self.start)[agents])
        layers = tuple(layer.select(agents, start, elements) for layer in self.layers)
        matroid = self.matroid.shuffled(agents, elements, rng).standing_for(self._oracle_on(elements))
        return Instance(matroid, layers, self.free_exit), elements


@frozen(eq=False)
class Crowd:
    """Agents who between them can be given only `elements`, of which fewer fit than they are."""

    agents: Array
    elements: Array
    places: int


@frozen(eq=False)
class Outcome:
    """An engine's answer: a solution with each layer's levels, or no solution.

    `levels` and `crowd` are functions because a large answer is often used without them.
    `least` says that no certificate with the same top level has a lower level anywhere.
    Without a solution, `proof` says how that was shown, and `layer` in which layer if in one.
    """

    solution: Array | None
    levels: Callable[[], tuple[Array, ...]] = tuple
    crowd: Callable[[], Crowd | None] | None = None
    least: bool = False
    proof: Literal["levels", "layers", "search"] = "levels"
    layer: int | None = None
    #: Where each layer has a solution but they share none: the layers' own outcomes.
    by_layer: tuple["Outcome", ...] = ()
    #: Without a solution: per element, the level at which the engine stopped, counted as the level algorithm counts.
    #: A compact refutation is built from these. If they are absent, or prove nothing, the rounds are played again.
    reached: Callable[[], Array] | None = None
