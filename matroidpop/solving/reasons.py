"""Why there is no answer, in the user's names."""

from ..base.errors import counted, listing
from ..base.run import Run, side_run
from ..core.instance import Outcome
from ..model.result import Reason
from .engines import any_solution, pick_engine
from .finding import find
from .task import Task

STOPPED = Reason("stopped", "The search was stopped before it had an answer. Nothing is proved either way.")

CONSTRAINED = Reason("constraints", "No solution at all has the required pairs and avoids the forbidden ones.")
CHOICE_NOT_PROVED = Reason(
    "choice", "Another solution with the same margin may be larger or cheaper, or move fewer: that is not ruled out."
)
PROOFS = {
    "levels": (
        "The levels that a certificate would need rose past their bound, so every solution has a rival that beats it."
    ),
    "layers": (
        "Each layer has a popular solution of its own, but what the layers' certificates demand cannot all be "
        "met at once."
    ),
    "search": (
        "Each layer has a popular solution of its own. An exhaustive search proved that none is popular in all of them."
    ),
}


def infeasibility(task: Task, run: Run) -> Reason | None:
    """Why the problem has no solution at all, if it has none."""
    obstacle = task.problem.obstacle()
    if obstacle:
        return Reason("infeasible", obstacle)
    return dependence(task, run)


def dependence(task: Task, run: Run) -> Reason | None:
    """The same, where the setting has seen no obstacle."""
    if task.problem.surely_feasible or any_solution(task.instance, run) is not None:
        return None
    text, options = task.problem.shortage()
    return Reason("infeasible", text, options=options)


def why_none(task: Task, outcome: Outcome) -> Reason:
    if outcome.crowd is None and outcome.proof == "levels":  # an engine that keeps no record of its last round
        outcome = find(task.instance, task.allowed, pick_engine(task.instance, None), side_run())
    outcome = task.chain.outcome(outcome)
    prefs = task.problem.preferences
    opening = "" if outcome.layer is None else f"Profile {outcome.layer + 1} alone has no popular solution. "
    closing = "" if task.allowed is None else " This is with the required and forbidden pairs."
    crowd = outcome.crowd() if outcome.crowd else None
    if crowd is None:
        return Reason(outcome.proof, opening + PROOFS[outcome.proof] + closing, layer=outcome.layer)

    agents = tuple(prefs.agents[agent] for agent in crowd.agents.tolist())
    options = tuple(dict.fromkeys(prefs.option_labels(crowd.elements)))
    who = f"{counted(len(agents), 'agent')} ({listing(agents, 12)})"
    names = listing(("being left out" if option is None else option for option in options), 12)
    names = f"{counted(len(options), 'option')} ({names})"
    if not options:
        text = f"Whatever agent {agents[0]} is given, some other solution wins a vote."
    elif task.instance.matroid.capacity_tree() is not None:
        text = (
            f"{who} can only be given {names}: anything else would let another solution win a vote. "
            f"That leaves {counted(crowd.places, 'place')} for them, which is too few."
        )
    else:
        text = (
            f"In the last round, {who} could only be given {names}: anything else would let another solution "
            f"win a vote. At most {crowd.places:,} of them can be served together."
        )
    return Reason("crowded", opening + text + closing, agents, options, crowd.places, outcome.layer)
