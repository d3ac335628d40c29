"""The largest or cheapest of the popular solutions."""

from ...base.arrays import Array
from ...base.errors import OutOfReach, warn
from ...base.run import Run, Stopped
from ...core.instance import Instance, Outcome
from ..rivals import contest
from .slackness import Objective, OptimalFace, describes_all


def choose(
    instance: Instance, allowed: Array | None, found: Outcome, objective: Objective, run: Run
) -> tuple[Outcome, bool]:
    """Improve on a popular solution. Returns the best one met, and whether it is proved best."""
    assert found.solution is not None
    if not objective.cost[found.solution].any():
        return found, True
    best = found
    try:
        face = OptimalFace(instance, allowed, found.levels(), [found.solution] * len(instance.layers))
        solution = face.best(face.admissible(), run, objective)
        assert solution is not None
        best = Outcome(solution, found.levels)
        if describes_all(instance, found):
            return best, True

        tight = face.tight()
        hope = face.best(tight, run, objective)
        assert hope is not None
        if objective.of(hope) == objective.of(solution):
            return best, True
        checked = contest(instance, hope, run)
        if checked.margin == 0:
            return checked.outcome(), True

        from .integer_program import ExactSearch

        search = ExactSearch(instance, tight, run)
        search.fix_total(face.height, face.least_height)
        search.minimise(objective.cost, objective.of(hope), objective.of(solution) - 1)
        proved = search.solve()
        return (best if search.best is None else search.best.outcome()), proved
    except (Stopped, KeyboardInterrupt):
        return best, False
    except OutOfReach as error:
        warn(f"{error}. The answer is not proved best")
        return best, False
