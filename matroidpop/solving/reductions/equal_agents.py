"""Classes of agents that an instance cannot tell apart.

A class is a table with a row of elements per member, in which those of one column can stand for each other.
"""

from itertools import pairwise
from typing import Self

import numpy as np
from attrs import field, frozen

from ...base.arrays import FAR, Array, first_equal_segments, grouped, offsets, selected_segments
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ...model.problem import MatroidProblem
from ...model.utilities import BestOnly
from .reduction import Reduction

WORTH_MERGING = 4  # agents per class, on average. Taking turns makes more outcomes, so it must save much.


@frozen(eq=False)
class EqualAgents(Reduction):
    """Some popular lottery treats equal agents alike, so one of them can speak for its class.

    The instance stays as it is, because a class needs places for all its members. They take turns on the way back.
    """

    name = "equal-agents"

    classes: list[Array] = field(kw_only=True)

    @classmethod
    def among(cls, instance: Instance, classes: list[Array]) -> Self | None:
        """Return the step, or None if too few agents are alike."""
        return None if WORTH_MERGING * len(classes) > instance.agents else cls(instance, instance, classes=classes)


def equal_agents(problem: MatroidProblem, run: Run) -> list[Array]:
    """Every agent's class, in the order of their first members. The members of one have the same options."""
    instance = problem.instance
    option = problem.preferences.unified(problem.preferences.option)
    tree = instance.tree
    if tree is not None:
        return classes_by_kind(instance, np.column_stack([option, lowest_bound(tree)]), run)
    kinds = [option]
    if isinstance(problem, BestOnly):  # The level matroid hides a likeness that the whole problem shows.
        problem = problem.whole
        kinds.append(np.asarray(problem.element_utilities))
    classes = classes_by_kind(instance, np.column_stack(kinds), run)
    if problem.matroid_on_options is not None:
        return classes
    return [own for table in classes for own in ([table] if _are_parallel(problem.instance, table) else table[:, None])]


def classes_by_kind(instance: Instance, kind: Array, run: Run) -> list[Array]:
    """The classes of agents who have elements of the same kinds, and vote alike on them. A kind is a row of numbers."""
    if not instance.agents:
        return []
    margins = instance.margins
    owner = instance.owner
    start = instance.start
    order = np.lexsort((*kind.T, owner))
    over_first = margins.vote(order, order[start[owner]])
    similar = first_equal_segments(np.column_stack([kind[order], instance.exits[order], over_first]), start)
    as_stored = similar[owner], margins.ranks[order], margins.weight[owner], margins.flat_tables[0][owner]
    first = first_equal_segments(np.column_stack(as_stored), start)

    # Comparing all votes takes time quadratic in a list's length, so it is done only where those two tests disagree.
    doubtful = np.unique(first[np.isin(similar, similar[first != similar])])
    merged = np.arange(instance.agents)
    for group in grouped(doubtful, similar):
        first_with: dict[bytes, int] = {}
        for agent in group.tolist():
            run.check()
            votes = votes_among(instance, order[start[agent] : start[agent + 1]])
            merged[agent] = first_with.setdefault(votes, agent)
    first = merged[first]

    elements = order[selected_segments(start, np.argsort(first, kind="stable"))[1]]
    firsts, members = np.unique(first, return_counts=True)
    ends = offsets(members * instance.sizes[firsts]).tolist()
    return [elements[begin:end].reshape(count, -1) for (begin, end), count in zip(pairwise(ends), members.tolist())]


def votes_among(instance: Instance, elements: Array) -> bytes:
    """The table of votes between these elements of one agent."""
    return instance.margins.vote(elements.repeat(len(elements)), np.tile(elements, len(elements))).tobytes()


def lowest_bound(tree: CapacityTree) -> Array:
    """Per element, the first node above it whose bounds do not follow from others, or -1 if it has no room at all.

    Elements with the same can stand for each other.
    """
    least = tree.least_loads
    parent = tree.parent
    nodes = len(parent)
    owed_to_children = np.bincount(parent[:-1], least[:-1], nodes).astype(np.int64)
    room = np.full(nodes, FAR)
    limits = np.zeros(nodes, bool)
    for generation in reversed(tree.generations):
        from_above = room[parent[generation]] - owed_to_children[parent[generation]] + least[generation]
        room[generation] = np.minimum(from_above, tree.capacity[generation])
        limits[generation] = tree.capacity[generation] < from_above
    supply = np.bincount(tree.node, minlength=nodes)
    for generation in tree.generations:
        limits[generation] &= tree.capacity[generation] < supply[generation]
        passed_on = np.where(limits[generation], tree.capacity[generation], supply[generation])
        np.add.at(supply, parent[generation], passed_on)
    lowest = np.arange(nodes)
    for generation in reversed(tree.generations):
        binds = limits[generation] | (least[generation] > owed_to_children[generation])
        lowest[generation] = np.where(binds, generation, lowest[parent[generation]])
    return np.where(room > 0, lowest, -1)[tree.node]


def _are_parallel(instance: Instance, table: Array) -> bool:
    """Whether in each column the elements are all free exits, all loops, or all parallel to each other."""
    if len(table) == 1:
        return True
    is_loop = instance.matroid.loops()[table]
    if (is_loop != is_loop[0]).any():
        return False
    columns = (column for column in table.T if not instance.exits[column].all())
    return all(len(instance.matroid.greedy_array(column, 2)) < 2 for column in columns)
