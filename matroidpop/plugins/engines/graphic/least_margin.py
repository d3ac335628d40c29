"""A branching of least margin, in polynomial time, where all agents have one ranking and the same weight.

The method and its proof are those of Kavitha, Király, Matuschke, Schlotter and Schmidt-Kraepelin (arXiv:1912.01854),
put in levels: their maximal sets are what the arcs of level 0 connect, once those are spanned by admissible ones.
Then as many agents as can hold an admissible arc, and each of the others is left out at the cost of one vote.
"""

import numpy as np
from attrs import evolve

from ....base.arrays import Array
from ....base.run import Run
from ....core.algorithm.admissible import admissible
from ....core.algorithm.levels import first_levels
from ....core.forms.arc_matroid import ArcMatroid
from ....core.instance import Instance
from .matcher import GraphMatcher


def least_margin_branching(instance: Instance, run: Run) -> Array | None:
    margins = instance.margins
    is_branching = isinstance(instance.matroid, ArcMatroid) and instance.free_exit
    if not is_branching or not margins.has_one_ranking or np.ptp(margins.weight):
        return None
    margins = evolve(margins, weight=np.ones_like(margins.weight))
    levels = first_levels(instance, 1)
    matcher = GraphMatcher(instance, levels)
    while True:
        run.check()
        matcher.match(levels, admissible(margins, levels) & (levels == 0), run)
        raised = matcher.unspanned(levels, run) & (levels == 0)
        if not raised.any():
            break
        levels += raised
    matcher.match(levels, admissible(margins, levels) & (levels >= 0), run)
    return np.where(matcher.held >= 0, matcher.held, instance.start[1:] - 1)
