"""Popular assignments: house allocation among the allocations that place the most agents."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from ..core.instance import Instance
from ..hookspecs import Document, Setting, hookimpl
from .house_allocation.engine import most_placed
from .house_allocation.setting import KEYS, HouseProblem, house_allocation
from .matroids.laminar import TreeMatroid


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting("assignment", assignment, KEYS, takes_any_mapping=True)


def assignment(document: Document) -> HouseProblem:
    """Being left out becomes a house with just enough places for those who cannot be placed."""
    problem = house_allocation(document)
    instance, capacity = problem.instance, np.copy(problem.tree.capacity)
    capacity[len(problem.preferences.options)] = instance.agents - most_placed(instance, ~instance.exits)
    tree = evolve(problem.tree, capacity=capacity)
    return evolve(problem, tree=tree, instance=Instance(TreeMatroid(tree), instance.layers))
