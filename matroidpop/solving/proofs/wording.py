"""A small refutation in sentences, with the user's names."""

from collections import defaultdict
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import counted, listing
from ...base.run import side_run
from ...core.algorithm.levels import LevelAlgorithm
from ...core.algorithm.steps import Move, Repeat, Solved, Step
from ...core.instance import Instance
from ...core.refutation_checker import LowerBounds, Unsound, check_refutation
from ...model.preferences import Preferences
from ...model.problem import MatroidProblem

MOST_ELEMENTS = 200
MOST_ROUNDS = 60  # before the needless ones are dropped
MOST_STEPS = 20  # after that
MOST_SECONDS = 2  # A proof that takes longer to shorten is too long to follow.
NAMES_SHOWN = 12


def of_levels(problem: MatroidProblem, layer: int | None, allowed: Array | None) -> list[str] | None:
    instance = problem.instance.layer(layer or 0)
    prefs = problem.preferences
    if instance.size > MOST_ELEMENTS:
        return None
    moves = short_refutation(instance, allowed)
    if moves is None:
        return None
    bound = max(instance.margins.bound, 1)
    start = f"Levels start at 0, and being left out at {bound:,}." if instance.free_exit else "Levels start at 0."
    lines = [
        ("" if layer is None else f"Take profile {layer + 1}. ")
        + "A popular solution would give each agent's options levels, low for scarce ones, such that an agent takes an "
        f"option only if its level is above that of any better one by the agent's vote. {start}"
    ]
    steps = [move for move in moves if not isinstance(move, Solved)]
    lines += [line for number, move in enumerate(steps, 1) for line in _sentences(prefs, move, f"{number}.")]
    return [*lines, _ending(prefs, instance, allowed, moves)]


def of_layers(prefs: Preferences, left: Array, agents: Array | None) -> list[str]:
    options_of: dict[Any, list[str]] = {agent: [] for agent in prefs.agents}
    for agent, option in prefs.pairs(np.flatnonzero(left)):
        options_of[agent].append(_name(option))
    shown = list(options_of) if agents is None else [prefs.agents[agent] for agent in agents.tolist()]
    lines = ["The certificates of the single profiles leave a solution that is popular in all of them only this:"]
    lines += [f"  {agent}: {' or '.join(options_of[agent]) or 'nothing'}" for agent in shown]
    if agents is None:
        return [*lines, "No choice of these fills all the places that each profile needs filled."]
    return [*lines, "These agents cannot all be served."]


def short_refutation(instance: Instance, allowed: Array | None) -> list[Move] | None:
    """The shorter of raising all at once and following one shortage, each without the moves that it does not need."""
    found = []
    for one_at_a_time in True, False:
        log: list[Move] = []
        algorithm = LevelAlgorithm(instance, allowed, side_run(), log=log)
        algorithm.follow_one_filler(MOST_ROUNDS * one_at_a_time)
        if any(algorithm.round() for _ in range(MOST_ROUNDS)) and _holds(instance, allowed, log):
            found.append(_pruned(instance, allowed, log))
    shortest = min(found, key=lambda moves: sum(map(_length, moves)), default=None)
    return shortest if shortest is not None and len(shortest) <= MOST_STEPS else None


def _holds(instance: Instance, allowed: Array | None, moves: list[Move]) -> bool:
    try:
        check_refutation(instance, max(instance.margins.bound, 1), allowed, moves, side_run())
    except Unsound:
        return False
    return True


def _pruned(instance: Instance, allowed: Array | None, moves: list[Move]) -> list[Move]:
    """A turn that a repeat goes on with joins it. Then each move goes, last first, if the rest holds without it."""
    for index in reversed(range(len(moves))):
        if index < len(moves):
            repeat = moves[index]
            if isinstance(repeat, Repeat):
                joined = [
                    *moves[: index - len(repeat.steps)],
                    Repeat(repeat.times + 1, repeat.steps),
                    *moves[index + 1 :],
                ]
                moves = joined if _holds(instance, allowed, joined) else moves
    for index in reversed(range(len(moves))):
        shorter = moves[:index] + moves[index + 1 :]
        if _holds(instance, allowed, shorter):
            moves = shorter
    return moves


def _length(move: Move) -> int:
    if isinstance(move, Repeat):
        return sum(map(_length, move.steps))
    return 5 + len(move.raised) + len(move.held) if isinstance(move, Step) else len(move.elements)


def _sentences(prefs: Preferences, move: Step | Repeat, label: str) -> list[str]:
    if isinstance(move, Repeat):
        inner = [line for step in move.steps for line in _sentences(prefs, step, "   -")]
        return [f"{label} This happens {move.times:,} times over:", *inner]
    entries = zip(prefs.pairs(move.held), prefs.option_labels(move.spare))
    takers = [f"{agent} ({_name(held)} or {_name(spare)})" for (agent, held), spare in entries]
    who = (
        f"only {_joined(takers)} can take them, and one would be left over"
        if takers
        else "at these levels nobody can take them"
    )
    return [f"{label} These options are in surplus: {_options(prefs, move.raised)}; {who}. They rise by {move.by:,}."]


def _options(prefs: Preferences, elements: Array) -> str:
    """An option by its name if it rises for everyone, and otherwise with those for whom it does."""
    owners = defaultdict(list)
    for agent, option in prefs.pairs(elements):
        owners[option].append(str(agent))
    listed = np.bincount(prefs.option)
    whole = {option for option, takers in owners.items() if len(takers) == listed[prefs.option_index[option]]}
    return listing(
        (_name(o) if o in whole else f"{_name(o)} (for {_joined(takers)})" for o, takers in owners.items()), NAMES_SHOWN
    )


def _ending(prefs: Preferences, instance: Instance, allowed: Array | None, moves: list[Move]) -> str:
    bound = max(instance.margins.bound, 1)
    bounds = LowerBounds(instance, bound, allowed, side_run())
    for move in moves:
        if isinstance(move, Solved):
            settled = _joined([str(agent) for agent, _ in prefs.pairs(move.elements)])
            return (
                f"Now {settled} can be served at levels up to {move.level:,}, and all else is more than {bound:,} "
                "higher. The least levels of a popular solution have no such gap, so there is none."
            )
        bounds.follow(move)
    if not bounds.are_too_high():
        return "Now nothing is left at level 0, where the least levels of a popular solution start. So there is none."
    highest = int(bounds.levels.argmax())
    ((agent, option),) = prefs.pairs(np.array([highest]))
    needed = f"what {counted(instance.agents, 'agent')} could need"
    limit = "where being left out started, which no option need pass" if instance.free_exit else needed
    level = bounds.levels[highest]
    return f"Now {_name(option)} is at level {level:,} for {agent}, above {limit}. So no solution is popular."


def _name(option: Any) -> str:
    return "being left out" if option is None else str(option)


def _joined(names: list[str]) -> str:
    if not 1 < len(names) <= NAMES_SHOWN:
        return listing(names, NAMES_SHOWN)
    return f"{', '.join(names[:-1])} and {names[-1]}"
