"""The command `why-not`, which answers an appeal in plain sentences."""

import json
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from .. import api
from ..base.errors import counted
from ..base.plain import Assignment, plain
from ..loading.names import Lookup
from ..model.appeal import Appeal
from ..model.problem import FORMAT, Problem
from ..reports.views import ordinal, ranks
from . import outputs
from .commands import load_problem, read_part
from .console import printable, show
from .delivery import YES

MOVES_SHOWN = 8


def why_not(arguments: Namespace) -> int:
    """Say why an agent did not get each option that it prefers."""
    problem = load_problem(arguments, suffixes=(".json",))
    agent = Lookup(problem.preferences.agents, "agent").find(arguments.agent, "--agent")
    given = read_part(arguments, "solution", problem)
    appeals = api.why_not(problem, given, agent, time_limit=arguments.time_limit)
    assignment = dict.fromkeys(problem.preferences.agents) | given
    fields = plain({"format": FORMAT, "agent": agent, "option": assignment[agent]})
    fields["rows"] = [appeal.to_dict() for appeal in appeals]
    outputs.write_json(fields, arguments.output)
    if arguments.json:
        show(json.dumps(fields))
    else:
        margin = api.verify(problem, assignment, time_limit=arguments.time_limit).margin
        show(printable(_sentences(problem, assignment, agent, appeals, margin)))
    return YES


def _sentences(
    problem: Problem, assignment: Assignment, agent: Any, appeals: list[Appeal], margin: int
) -> Iterator[str]:
    held = assignment[agent]
    yield f"{agent} is left out." if held is None else f"{agent} has {_with_rank(problem, agent, held)}."
    if not appeals:
        yield f"There is no option that {agent} prefers."
    elif margin:
        yield f"This allocation is not popular: the strongest other one beats it by {counted(margin, 'vote')}."
    for appeal in appeals:
        yield ""
        yield f"Why not {_with_rank(problem, agent, appeal.option)}?"
        yield from (f"  {line}" for line in _answer(appeal, assignment, agent, margin))


def _with_rank(problem: Problem, agent: Any, option: Any) -> str:
    prefs = problem.preferences
    element = prefs.element(agent, option, "--agent")
    rank = 0 if element is None or prefs.profiles > 1 else int(ranks(prefs)[element, 0])
    return f"{option} ({ordinal(rank)} choice)" if rank > 0 else str(option)


def _answer(appeal: Appeal, assignment: Assignment, agent: Any, margin: int) -> Iterator[str]:
    if appeal.rival is None or appeal.vote is None:
        yield f"No allocation that meets the rules gives it to {agent}."
        return
    others = _in_order_of_the_chain(appeal, assignment, agent)
    if others:
        yield f"The best way to give it to {agent} changes {counted(len(others), 'other place')}:"
    else:
        yield "Nobody would have to give way."
    for other in others[:MOVES_SHOWN]:
        yield f"  {_move(other, assignment[other], appeal.rival[other], appeal.votes[other])}"
    if len(others) > MOVES_SHOWN:
        yield f"  ... and {len(others) - MOVES_SHOWN:,} more; --json lists them all"
    yield _vote(appeal, appeal.vote)
    if not appeal.popular:
        yield f"No popular allocation gives it to {agent}" + ("." if margin else ", so the lot did not decide this.")
    elif margin:
        yield f"A popular allocation gives it to {agent}."
    else:
        yield f"Another popular allocation gives it to {agent}, so the lot decided, or a choice such as --largest did."


def _in_order_of_the_chain(appeal: Appeal, assignment: Assignment, agent: Any) -> list[Any]:
    """The others who move. First come those who leave the agent's new option, then those who leave theirs."""
    assert appeal.rival is not None
    leaving = defaultdict(list)
    for mover in appeal.votes:
        if mover != agent:
            leaving[assignment[mover]].append(mover)
    chain = [agent]
    for mover in chain:
        if appeal.rival[mover] is not None:
            chain += leaving.pop(appeal.rival[mover], [])
    return chain[1:] + [mover for movers in leaving.values() for mover in movers]


def _move(agent: Any, before: Any, after: Any, vote: int) -> str:
    if after is None:
        return f"{agent} would give up {before}, and be left out."
    if before is None:
        return f"{agent} would get {after}, in place of nothing."
    if vote < 0:
        return f"{agent} would give up {before} for {after}, which is worse for them."
    return f"{agent} would move from {before} to {after}, which is {'better' if vote else 'no worse'} for them."


def _vote(appeal: Appeal, net: int) -> str:
    in_favour = sum(vote for vote in appeal.votes.values() if vote > 0)
    outcome = "a tie" if not net else f"it would {'win' if net > 0 else 'lose'} by {abs(net):,}"
    where = "" if appeal.layer is None else f" in profile {appeal.layer + 1}"
    return f"The vote on that change{where} would be {in_favour:,} for and {in_favour - net:,} against: {outcome}."
