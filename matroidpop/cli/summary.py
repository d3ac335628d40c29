"""The short account that the command line gives a person."""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from typing import Any

from .. import api, registry
from ..base import shell
from ..base.errors import InputError, counted, listing, one_line
from ..base.shell import command_line, file_argument
from ..hookspecs import Setting
from ..loading.sources import READING_OPTIONS
from ..model.lottery import Lottery
from ..model.problem import Problem
from ..model.result import Result, Verdict
from ..reports import views
from ..solving.capabilities import refusal
from ..solving.conditions import model_of
from .console import printable
from .keys import given_texts

ROWS_SHOWN = 60
ROWS_WHEN_LONG = 20
INSTEAD = {
    "closest": "the solution that loses by least",
    "expand": "the fewest places to add",
    "lottery": "a lottery that nothing beats",
    "most-probable": "the solution that is likeliest to be popular",
}


def of_answer(answer: Result | Lottery, arguments: Namespace, checked: str | None) -> str:
    lines = [views.headline(answer)]
    lines += filter(None, [answer.problem.remark])
    utility = answer.problem.highest_utility
    if utility is not None:
        lines.append(f"Only the solutions of the highest total utility count. That total is {utility:,}.")
    if answer.status == "found":
        lines += _found(answer, arguments, checked)
        return printable(lines)
    ways_on = _what_next(answer, arguments) if answer.status == "none" else []
    lines += [*ways_on, "", "Why:"] if ways_on else []
    if answer.reason:
        lines.append(answer.reason.text)
    if checked and isinstance(answer, Result):
        steps = answer.proof_in_words()
        lines += [checked, *(["", *steps] if steps else [])]
        if answer.status == "none" and getattr(arguments, "explain", False):
            lines += _defeats(answer)
    if answer.status == "unknown" and getattr(arguments, "uniform", False):
        lines += _without_uniform(arguments)
    return printable(lines)


def _without_uniform(arguments: Namespace) -> list[str]:
    options = command_line([*_pairs(arguments, "--require"), *shell.options({"seed": arguments.seed})])
    return [
        "",
        "--uniform must count all popular solutions, and there can be too many for that. --seed alone breaks ties by",
        "lot too, so that the order of the rows favours nobody. It does not make every solution equally likely:",
        f"  matroidpop solve {_same_problem(arguments)} {options}",
    ]


def _what_next(answer: Result | Lottery, arguments: Namespace) -> list[str]:
    lines = []
    required = getattr(arguments, "require", [])
    pairs = _pairs(arguments, "--require")
    if required and "fixed" in registry.current().get(Setting, answer.problem.setting).keys:
        lines += ["", "--require does not bind rivals, so a rival may win by moving that agent."]
        if all(not pair.endswith("=") for pair in required):
            fixing = command_line(_pairs(arguments, "--fix"))
            lines += ["To place it beforehand, use --fix:", f"  matroidpop solve {_same_problem(arguments)} {fixing}"]
    is_hopeless = answer.reason is not None and answer.reason.kind == "constraints"
    problem = answer.problem
    could_help = {
        "closest": True,
        "lottery": not pairs,
        "expand": not pairs,
        "most-probable": not pairs and model_of(problem).draws_rankings,
    }
    calls = [call for call in INSTEAD if could_help[call] and not refusal(call.replace("-", "_"), problem)]
    if calls and not is_hopeless:
        lines += ["", f"For {', or '.join(INSTEAD[call] for call in calls)}:"]
        for call in calls:
            kept = shell.options({"previous": getattr(arguments, "previous", None)}) if call == "closest" else []
            lines.append(f"  matroidpop {call} {_same_problem(arguments)} {command_line([*pairs, *kept])}".rstrip())
    return lines


def _pairs(arguments: Namespace, flag_for_required: str) -> list[str]:
    flags = {"require": flag_for_required, "forbid": "--forbid"}
    return [
        word for key, flag in flags.items() for pair in getattr(arguments, key, []) for word in shell.option(flag, pair)
    ]


def _defeats(answer: Result) -> list[str]:
    try:
        found = api.defeats(answer.problem, *(answer.constraints.get(key, ()) for key in ("require", "forbid")))
    except (InputError, TimeoutError) as error:
        return ["", f"No table of solutions: {error}."]

    def options(assignment: Mapping[Any, Any] | None) -> str:
        return " ".join("-" if option is None else str(option) for option in (assignment or {}).values())

    def how(verdict: Verdict) -> str:
        where = "" if verdict.layer is None else f" in profile {verdict.layer + 1}"
        if verdict.blocking_pair:
            return f"blocked by {' and '.join(map(str, verdict.blocking_pair))}{where}"
        return (f"by {verdict.margin:,}" if verdict.margin else "a larger one ties") + where

    rows = [[options(solution), options(verdict.rival), how(verdict)] for solution, verdict in found]
    title = f"Every solution, as the options of {listing(answer.problem.preferences.agents, 30)} (- is left out):"
    return ["", title, *aligned([["solution", "loses to", ""], *rows])]


def _found(answer: Result | Lottery, arguments: Namespace, checked: str | None) -> list[str]:
    return [
        *views.meaning_of_margin(answer),
        *([answer.reason.text] if answer.reason else []),
        *_guarantees(answer, arguments),
        *([checked] if checked else []),
        *_places_to_add(answer),
        *_moved(answer),
        *_ranks_received(answer),
        *_left_out(answer, arguments),
        *_minimums(answer),
        *_first_rows(answer),
    ]


def _guarantees(answer: Result | Lottery, arguments: Namespace) -> Iterator[str]:
    if isinstance(answer, Result) and answer.probability is not None and answer.margin:
        yield f"At worst it loses by {counted(answer.margin, 'vote')}, and that margin's certificate is checked."
    elif isinstance(answer, Result):
        yield "The certificate is checked."
    if isinstance(answer, Result) and answer.cost is not None:
        yield f"Its total cost is {answer.cost:,}."
    if getattr(arguments, "uniform", False):
        yield f"The seed {arguments.seed} drew it, and every {answer.problem.goal} solution was equally likely."
    yield from (f"The {value}." for name, value in views.facts(answer) if name == "draw")


def _places_to_add(answer: Result | Lottery) -> Iterator[str]:
    rows = list(views.enlarged(answer))
    if rows:
        yield ""
        yield from aligned([list(map(str, row)) for row in rows[: ROWS_SHOWN + 1]])
    if len(rows) > ROWS_SHOWN + 1:
        yield f"  ... and {len(rows) - 1 - ROWS_SHOWN:,} more; -o FILE.xlsx lists them all"


def _moved(answer: Result | Lottery) -> Iterator[str]:
    yield from views.moves_in_words(answer)
    rows = [list(map(_cell, row)) for row in views.moved(answer)]
    if len(rows) > 1:
        yield from aligned(rows[: ROWS_SHOWN + 1])
    if len(rows) > ROWS_SHOWN + 1:
        yield f"  ... and {len(rows) - 1 - ROWS_SHOWN:,} more; -o FILE.xlsx lists them all"


def _ranks_received(answer: Result | Lottery) -> Iterator[str]:
    prefs = answer.problem.preferences
    scope = ", in expectation" if answer.solution is None else ""
    if prefs.profiles > 1:
        scope += ", by the first profile"
    if answer.problem.gives_lists:
        scope += ", counting each of their partners"
    yield ""
    yield f"Of {counted(len(prefs.agents), 'agent')}{scope}:"
    yield from aligned([[name, views.amount(count)] for name, count in views.rank_counts(answer)])


def _left_out(answer: Result | Lottery, arguments: Namespace) -> Iterator[str]:
    if answer.solution is None:
        return
    prefs = answer.problem.preferences
    out = prefs.owner[answer.solution][prefs.chosen(answer.solution) == len(prefs.options)]
    if len(out):
        yield "Left out: " + listing((prefs.agents[agent] for agent in out.tolist()), 15)
        if getattr(arguments, "largest", None) is False and answer.problem.sizes_may_differ:
            other = "solution of this margin" if answer.margin else "popular solution"
            yield f"Another {other} may place more: try --largest."


def _minimums(answer: Result | Lottery) -> Iterator[str]:
    bounded = [quota for quota in views.quotas(answer) if quota.minimum]
    if bounded:
        tight = [quota.name for quota in bounded if quota.load == quota.minimum]
        yield "Every minimum is met" + (f", and just met in: {listing(tight, 15)}" if tight else ".")


def _first_rows(answer: Result | Lottery) -> Iterator[str]:
    count = len(views.shares(answer)[0])
    shown = count if count <= ROWS_SHOWN else ROWS_WHEN_LONG
    header, *rows = views.table(answer, shown)
    cells = [
        [agent, "(left out)" if option is None else option, *map(views.number_cell, rest)]
        for agent, option, *rest in rows
    ]
    if cells:
        yield ""
        yield from aligned([header, *cells])
    if shown < count:
        yield f"  ... and {count - shown:,} more rows; -o FILE.csv writes them all"


def _verdict_line(verdict: Verdict, goal: str) -> str:
    if verdict.holds:
        return f"The solution is {goal}: its margin is {verdict.margin:,}."
    fails = f"Not {goal}" + ("" if verdict.layer is None else f" in profile {verdict.layer + 1}")
    if verdict.utility != verdict.highest_utility:
        return f"{fails}: its total utility is {verdict.utility:,}, and this one's is {verdict.highest_utility:,}."
    if verdict.blocking_pair:
        return f"{fails}: {' and '.join(map(str, verdict.blocking_pair))} would rather have each other."
    if verdict.margin:
        return f"{fails}: its margin is {verdict.margin:,}, the net vote that this rival wins."
    if goal == "maximum":
        return f"{fails}: this rival is larger."
    return f"{fails}: its margin is 0, but this larger rival ties with it."


def of_verdict(verdict: Verdict, problem: Problem, assignment: Mapping[Any, Any], factor: str | None = None) -> str:
    lines = [_verdict_line(verdict, problem.goal)]
    if factor:
        lines.append(factor)
    if verdict.rival and not verdict.holds and not verdict.blocking_pair:
        lines += _moves(assignment, verdict.rival)
    if verdict.rankings:
        has_sides = isinstance(next(iter(verdict.rankings.values())), dict)
        sides = verdict.rankings.values() if has_sides else [verdict.rankings]
        rankings = [[str(agent), ranking_text(ranking)] for side in sides for agent, ranking in side.items()]
        lines += ["That is under these rankings:", *aligned(rankings[:ROWS_WHEN_LONG])]
    return printable(lines)


def _moves(assignment: Mapping[Any, Any], rival: Mapping[Any, Any]) -> Iterator[str]:
    moves = [(agent, assignment.get(agent), new) for agent, new in rival.items() if new != assignment.get(agent)]
    rows = [list(map(_cell, move)) for move in moves[:ROWS_WHEN_LONG]]
    yield from aligned([["agent", "has", "in the rival"], *rows])
    if len(moves) > len(rows):
        yield f"  ... and {len(moves) - len(rows):,} more; --json lists them all"


def _cell(names: Any) -> str:
    """A name, a list of partners or None, as a table shows it."""
    if not isinstance(names, list):
        names = [] if names is None else [names]
    return listing(names, 20) or "(left out)"


def of_listed(number: int, assignment: Mapping[Any, Any]) -> str:
    return one_line(
        f"{number}: " + ", ".join(f"{agent}={'' if option is None else option}" for agent, option in assignment.items())
    )


def ranking_text(ranking: list[Any]) -> str:
    return " > ".join(" = ".join(map(str, tie)) if isinstance(tie, list) else str(tie) for tie in ranking)


def aligned(rows: list[list[str]]) -> list[str]:
    rows = [list(map(one_line, row)) for row in rows]
    widths = [min(40, max(map(len, column))) for column in zip(*rows)]
    return ["  " + "  ".join(text.ljust(width) for text, width in zip(row, widths)).rstrip() for row in rows]


def _same_problem(arguments: Namespace) -> str:
    words = list(map(file_argument, arguments.files))
    given = {name: getattr(arguments, name) for name in ("setting", "model", *READING_OPTIONS)}
    per_file = dict(given.pop("per_file") or {})
    for part in {"costs", "previous"}.intersection(vars(arguments)):  # The suggested command may lack that table.
        if getattr(arguments, part) not in arguments.files:
            per_file.pop(getattr(arguments, part), None)
    words += shell.options(given)
    repeated = {name: text if isinstance(text, list) else [text] for name, text in given_texts(arguments).items()}
    repeated |= {"set": arguments.set, "plugin": arguments.first_plugin + arguments.plugin}
    words += [word for name, values in repeated.items() for value in values for word in shell.options({name: value})]
    words += [word for file, options in per_file.items() for word in shell.options({"for": file, **options})]
    return command_line(words)
