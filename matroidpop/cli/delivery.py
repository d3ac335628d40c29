"""Checking an answer, and then writing and printing it."""

import json
from argparse import Namespace

from ..base.errors import PluginError
from ..core.lottery import Lottery
from ..core.result import Result
from ..loading import files
from . import summary
from .console import show, tell

YES, NO, BAD_INPUT, UNKNOWN = range(4)
STATUS = {"found": YES, "none": NO, "infeasible": NO, "unknown": UNKNOWN}
SECONDS_FOR_CHECKING = 120


def _time_for_checking(answer: Result, time_limit: float | None, spent: float) -> float | None:
    """With thousands of distinct weights a refutation takes far longer than the answer, so its time is bounded."""
    if time_limit is not None:
        return max(time_limit - spent, 1)
    return None if answer.exports_proof else max(SECONDS_FOR_CHECKING, 20 * spent)


def _check_refutation(answer: Result, time_limit: float | None) -> str:
    """Returns the sentence that says what was checked."""
    if answer.refutation is None:
        searched = answer.reason is not None and answer.reason.kind in ("search", "constraints")
        return f"There is no refutation to check: {'an exhaustive search' if searched else 'this setting'} leaves none."
    try:
        if answer.refutation.check(time_limit):
            return "The refutation is checked."
    except TimeoutError:
        return "The refutation is NOT checked: the time ran out. A longer --time-limit gives it more."
    raise _withheld(answer)


def _withheld(answer: Result | Lottery) -> PluginError:
    return PluginError(f"the answer of the engine {answer.stats.get('engine')!r} failed its check, and is withheld")


def withhold_if_wrong(answer: Result | Lottery) -> None:
    if answer.status == "found" and not answer.check():
        raise _withheld(answer)


def deliver(answer: Result | Lottery, arguments: Namespace, spent: float = 0) -> int:
    sentence = None
    if isinstance(answer, Result) and STATUS[answer.status] == NO:
        sentence = _check_refutation(answer, _time_for_checking(answer, arguments.time_limit, spent))
        if arguments.json:
            tell(sentence)
    withhold_if_wrong(answer)
    if arguments.output and answer.status != "found" and arguments.output.suffix.lower() in (".csv", ".gm"):
        stale = "; the file that is there is from an earlier run" if arguments.output.exists() else ""
        tell(f"{arguments.output} is not written, as there is no allocation{stale}")
    elif arguments.output:
        files.write(answer, arguments.output, "answer")
        tell(f"wrote {arguments.output}")
    show(json.dumps(answer.to_dict()) if arguments.json else summary.of_answer(answer, arguments, sentence))
    return STATUS[answer.status]
