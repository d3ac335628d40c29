"""Equal chances for interchangeable agents.

Exchanging such agents turns a popular lottery into another, and a mixture of popular lotteries is popular.
"""

from contextlib import suppress

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ...model.problem import MatroidProblem
from ..reductions.equal_agents import classes_by_kind, equal_agents
from .linear_program import decompose
from .replies import Mixture, best_reply, chances_of, evened, tolerance_of
from .rotations import Rotations


def made_fair(problem: MatroidProblem, mixture: Mixture, run: Run, *, options_are_agents: bool) -> Mixture:
    """Return a mixture that is as popular as this one of Fractions, and treats interchangeable agents alike."""
    instance = problem.instance
    classes = equal_agents(problem, run)
    shared = [table for table in classes if len(table) > 1]
    if instance.tree is not None:
        return _on_a_tree(instance, instance.tree, mixture, shared, run)
    option = problem.preferences.unified(problem.preferences.option)
    if options_are_agents or _uneven(instance, mixture, classes_by_kind(instance, option[:, None], run)):
        units = [instance.owner[table[:, 0]].tolist() for table in classes]
        mixture = Rotations(instance, option, mixture, run, options_are_agents=options_are_agents).of_all(units)
    return mixture.in_turns(shared, instance.owner) if _uneven(instance, mixture, shared) else mixture


def _on_a_tree(instance: Instance, tree: CapacityTree, mixture: Mixture, classes: list[Array], run: Run) -> Mixture:
    """Average the chances within each class, and split them into solutions anew: in floats if that is close enough."""
    if not _uneven(instance, mixture, classes):
        return mixture
    with suppress(ArithmeticError):
        quick = decompose(instance, tree, evened(chances_of(instance, mixture.in_floats()), classes), run).rounded()
        if best_reply(instance, quick, run).margin <= tolerance_of(instance.margins):
            return quick
    return decompose(instance, tree, evened(chances_of(instance, mixture), classes), run)


def _uneven(instance: Instance, mixture: Mixture, classes: list[Array]) -> bool:
    """Whether the members of some class have different chances."""
    point = chances_of(instance, mixture.in_floats())
    return bool(np.abs(point - evened(point, classes)).max(initial=0) >= 1e-12)
