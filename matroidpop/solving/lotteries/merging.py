"""A popular lottery where many agents are alike. Some popular lottery treats them alike, so one can speak for all."""

import numpy as np

from ...base.arrays import Array, selected_segments
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ..reductions.equal_agents import EqualAgents, classes_by_kind, equal_agents, lowest_bound
from ..task import Task
from .double_oracle import play_in_floats
from .linear_program import decompose, popular_point
from .replies import Mixture


def merged_mixture(task: Task, tolerance: float, run: Run) -> Mixture | None:
    """Return a mixture in the problem's own numbering, whose margin the caller must check; or None if few are alike."""
    instance = task.instance
    step = EqualAgents.among(instance, _classes(task, run))
    if step is None:
        return None
    shared = [table for table in step.classes if len(table) > 1]
    tree = instance.tree
    if tree is None:
        found = play_in_floats(instance, tolerance, run, shared)
    else:
        found = decompose(instance, tree, _merged_point(instance, tree, step.classes, run), run)
    run.reductions[step.name] = None
    outward = Mixture(found.probabilities, list(map(task.chain.solution, found.solutions)))
    return outward.in_turns(list(map(task.chain.renumbered, shared)), task.problem.instance.owner)


def _classes(task: Task, run: Run) -> list[Array]:
    """The classes of equal agents in the task's instance."""
    instance = task.instance
    if instance.tree is not None:
        return classes_by_kind(instance, lowest_bound(instance.tree)[:, None], run)
    new_number = np.empty(task.problem.instance.size, np.int64)  # Only trees lose elements on the way in.
    new_number[task.chain.renumbered(np.arange(instance.size))] = np.arange(instance.size)
    return [new_number[table] for table in equal_agents(task.problem, run)]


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
