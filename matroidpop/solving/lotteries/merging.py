"""A popular lottery where many agents are alike. Some popular lottery treats them alike, so one can speak for all."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ...base.arrays import Array, selected_segments
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ...model.turns import Turns
from ..task import Task
from .double_oracle import play_in_floats
from .fairness import lowest_bound
from .linear_program import decompose, popular_point
from .replies import FLOAT_STEPS, Mixture

WORTH_MERGING = 4  # agents per class, on average. Taking turns makes more outcomes, so it must save much.


def merged_mixture(task: Task, tolerance: float, run: Run) -> Mixture | None:
    """Return a mixture in the problem's own numbering, whose margin the caller must check; or None if few are alike."""
    instance, tree = task.instance, task.instance.tree
    classes = _with_equal_lists(instance, task.option if tree is None else lowest_bound(tree), run)
    if tree is None and WORTH_MERGING * len(classes) <= instance.agents:
        classes = [own for table in classes for own in ([table] if _are_parallel(instance, table) else table[:, None])]
    if WORTH_MERGING * len(classes) > instance.agents:
        return None
    shared = [table for table in classes if len(table) > 1]
    if tree is None:
        found = play_in_floats(instance, tolerance, run, shared)
    else:
        found = decompose(instance, tree, _merged_point(instance, tree, classes, run), run)
    chances, solutions = found.rounded().likeliest_first()
    steps = np.array([int(chance * FLOAT_STEPS) for chance in chances])
    tables = [task.renumbered(table) for table in shared]
    turns = Turns(steps, list(map(task.solution, solutions)), tables, task.problem.instance.owner)
    return Mixture(np.array([Fraction(count, FLOAT_STEPS) for count in turns.steps.tolist()]), turns)


def _with_equal_lists(instance: Instance, kind: Array, run: Run) -> list[Array]:
    """For each class of agents who rank the same kinds of elements alike, a table with a row of elements per agent.

    This compares the rankings as they are stored, in linear time. `fairness.py` compares votes, which is quadratic.
    """
    margins, classes = instance.margins, defaultdict(list)
    order = np.lexsort((kind, instance.owner))
    features = np.column_stack([kind, margins.ranks, margins.weight[instance.owner], instance.exits])[order]
    for agent, (first, end) in enumerate(pairwise(instance.start.tolist())):
        run.check()
        table = margins.tables.get(agent)
        votes = None if table is None else table[np.ix_(*[order[first:end] - first] * 2)].tobytes()
        classes[features[first:end].tobytes(), votes].append(first)
    sizes = instance.sizes[instance.owner]
    return [order[np.add.outer(firsts, np.arange(sizes[firsts[0]]))] for firsts in classes.values()]


def _are_parallel(instance: Instance, table: Array) -> bool:
    """Whether in each column the elements are all free exits, all loops, or all parallel to each other."""
    matroid, is_loop = instance.matroid, instance.matroid.loops()[table]
    columns = (column for column in table.T if not instance.exits[column].all())
    return bool((is_loop == is_loop[0]).all()) and all(len(matroid.greedy_array(own, 2)) < 2 for own in columns)


def _merged_point(instance: Instance, tree: CapacityTree, classes: list[Array], run: Run) -> Array:
    """Solve the LP for the first member of each class, and share a class's places out so that few members split one.

    The places are laid end to end, and each member takes a stretch of length 1.
    """
    firsts = instance.owner[[table[0, 0] for table in classes]]  # They rise, as classes come by their first members.
    start, elements = selected_segments(instance.start, firsts)
    margins = instance.margins.select(firsts, start, elements)
    point = np.zeros(instance.size)
    point[elements] = popular_point(margins, tree.select(elements), run, np.array(list(map(len, classes))))
    for table in classes:
        chances = point[table[0]].clip(0)
        ends = np.append(0, chances.cumsum()) * (len(table) / chances.sum())
        point[table] = np.diff((ends - np.arange(len(table))[:, None]).clip(0, 1))
    return point
