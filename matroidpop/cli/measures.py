"""The commands that say how good a solution is. Each returns its exit status."""

import json
import math
from argparse import Namespace
from typing import Any

from .. import api
from ..base.errors import InputError, counted
from ..base.plain import plain
from ..model.comparison import factor_fields, factor_text
from ..model.problem import FORMAT
from ..model.request import Request
from ..reports import comparisons, views
from ..solving.capabilities import dispatch
from ..solving.measures.compare import OTHER_METHODS
from . import outputs, summary
from .commands import load_problem, read_part
from .console import printable, show, tell
from .delivery import NO, STATUS, YES, deliver, withhold_if_wrong

METHODS = "ours", *OTHER_METHODS


def probability(arguments: Namespace) -> int:
    """Give the chance that a solution is popular, when agents draw their rankings independently."""
    problem = load_problem(arguments, suffixes=(".json",))
    options = {key: getattr(arguments, key) for key in ("samples", "seed", "time_limit")}
    chance = api.probability(problem, read_part(arguments, "solution", problem), **options)
    return _report(chance.to_dict(), f"The probability that the solution is popular is {chance}.", arguments)


def most_probable(arguments: Namespace) -> int:
    """Find the solution that is popular with the highest probability."""
    return deliver(api.most_probable(load_problem(arguments), arguments.time_limit, seed=arguments.seed), arguments)


def radius(arguments: Namespace) -> int:
    """Give the most swaps under which a solution, or some solution, stays popular."""
    problem = load_problem(arguments, suffixes=(".json",))
    given = None if arguments.solution is None else read_part(arguments, "solution", problem)
    swaps, solution = dispatch("radius", Request(problem, time_limit=arguments.time_limit), given)
    fields = {"radius": "inf" if swaps == math.inf else swaps}
    fields |= {"assignment": plain(None if solution is None else problem.assignment(solution))}
    who = "Some solution" if given is None else "The solution"
    if swaps is None:
        text = f"There is no radius: {'no solution is' if given is None else 'the solution is not'} popular as it is."
    elif swaps == math.inf:
        text = f"The radius is infinite. {who} stays popular after any swaps."
    else:
        more = "none does after more" if given is None else "not after more"
        text = (
            f"The radius is {swaps:,}. {who} stays popular after {counted(int(swaps), 'swap')} per ranking, and {more}."
        )
    _report(fields, text, arguments)
    return NO if swaps is None else YES


def factor(arguments: Namespace) -> int:
    """Give the largest ratio of the votes for a rival to those against it."""
    problem = load_problem(arguments, suffixes=(".json",))
    ratio = api.factor(problem, read_part(arguments, "solution", problem), time_limit=arguments.time_limit)
    return _report(factor_fields(ratio), f"The unpopularity factor is {factor_text(ratio)}.", arguments)


def compare(arguments: Namespace) -> int:
    """Set our answer beside a random serial dictatorship, a rank-maximal solution and the least rank sum."""
    if arguments.method and not arguments.output:
        raise InputError("--method: says whose allocation -o FILE gets, and there is no -o")
    problem = load_problem(arguments, part="answer" if arguments.method else "comparison")
    comparison = api.compare(problem, arguments.time_limit, seed=arguments.seed)
    for row in comparison:
        withhold_if_wrong(row.result)
    if arguments.output and not comparison and arguments.output.suffix.lower() != ".json":
        tell(f"{arguments.output} is not written, as there is no allocation")
    elif arguments.output:
        if arguments.method and comparison:
            outputs.write(comparison[arguments.method].result, arguments.output, "answer")
        else:
            outputs.write(comparison, arguments.output, "comparison")
    if arguments.json:
        show(json.dumps(comparison.to_dict()))
    elif comparison:
        measures, votes = (
            summary.aligned(rows(comparison)) for rows in (comparisons.as_text, comparisons.head_to_head)
        )
        lines = [views.headline(comparison[0].result), "", *measures, "", comparisons.HEAD_TO_HEAD, *votes]
        show(printable([*lines, "", *comparisons.notes(comparison)]))
    else:
        show(printable([f"{comparison.status.capitalize()}: {comparison.reason}"]))
    return STATUS[comparison.status]


def _report(fields: dict[str, Any], sentence: str, arguments: Namespace) -> int:
    fields = {"format": FORMAT} | fields
    outputs.write_json(fields, arguments.output)
    show(json.dumps(fields) if arguments.json else sentence)
    return YES
