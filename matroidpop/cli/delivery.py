"""Checking an answer, and then writing and printing it."""

import json
from argparse import Namespace

from attrs import evolve

from ..base.errors import PluginError
from ..base.run import Run, Stopped, as_timeout
from ..model.lottery import Lottery
from ..model.result import Reason, Result
from . import outputs, summary
from .console import show, tell
from .oversights import warn_of_forgotten_inputs

YES, NO, BAD_INPUT, UNKNOWN = range(4)
STATUS = {"found": YES, "none": NO, "infeasible": NO, "unknown": UNKNOWN}
SECONDS_FOR_CHECKING = 120
SECONDS_FOR_THE_BOUND = 2


def _time_for_checking(answer: Result, time_limit: float | None, spent: float) -> float | None:
    """The time allowed for a check.

    Where the rounds must be played again, as for a plugin's engine, a refutation may take far longer than the answer.
    """
    if time_limit is not None:
        return max(time_limit - spent, 1)
    return None if answer.exports_proof else max(SECONDS_FOR_CHECKING, 20 * spent)


def _check_refutation(answer: Result, time_limit: float | None) -> str:
    """Returns the sentence that says what was checked."""
    try:
        if answer.refutation is None:
            is_searched = answer.reason is not None and answer.reason.kind in ("search", "constraints")
            cause = "an exhaustive search" if is_searched else "this setting"
            return f"There is no refutation to check: {cause} leaves none."
        if answer.refutation.check(time_limit):
            return "The refutation is checked."
    except (TimeoutError, Stopped):
        return "The refutation is NOT checked: the time ran out. A longer --time-limit gives it more."
    raise _withheld(answer)


def _check_lower_bound(answer: Result) -> str:
    """Return the sentence that says what was checked. Unless the proof is to be stored, it gets only a moment."""
    try:
        with Run(None if answer.exports_proof else SECONDS_FOR_THE_BOUND) as run:
            proof = answer.lower_bound_proof
            if proof is None:
                return "The lower bound comes from an exact search, which leaves no proof to check."
            if proof.check(run.seconds_left):
                return "The proof of the lower bound is checked."
    except (TimeoutError, Stopped):
        return "The proof of the lower bound is NOT checked: it takes a while, and --proof waits for it."
    raise _withheld(answer)


def _withheld(answer: Result | Lottery) -> PluginError:
    return PluginError(f"the answer of the engine {answer.stats.get('engine')!r} failed its check, and is withheld")


def withhold_if_wrong(answer: Result | Lottery) -> None:
    if answer.status == "found" and not answer.check():
        raise _withheld(answer)


def deliver(answer: Result | Lottery, arguments: Namespace, spent: float = 0) -> int:
    """`spent` is how much of the time limit the answer took. Proving and explaining a "none" get the rest."""
    warn_of_forgotten_inputs(answer)
    if not isinstance(answer, Result) or STATUS[answer.status] != NO:
        withhold_if_wrong(answer)
        sentence = None
        if isinstance(answer, Result) and answer.lower_bound:
            sentence = _check_lower_bound(answer)
            if arguments.json and answer.exports_proof:
                tell(sentence)
        return _show(answer, arguments, sentence)
    seconds = _time_for_checking(answer, arguments.time_limit, spent)
    run = Run(seconds)
    with as_timeout("the proof was written"):
        with run.aside(share=0.25):
            answer = _with_reason(answer)
        with run:
            sentence = _check_refutation(answer, None if seconds is None else run.seconds_left)
        if arguments.json:
            tell(sentence)
        with run.overtime():
            return _show(answer, arguments, sentence)


def _with_reason(answer: Result) -> Result:
    """Finding the agents at fault can take longer than the answer did, and must not cost the answer."""
    try:
        return evolve(answer, why=answer.reason)
    except Stopped:
        return evolve(answer, why=Reason("levels", "There was no time left to find the agents at fault."))


def _show(answer: Result | Lottery, arguments: Namespace, sentence: str | None) -> int:
    if arguments.output and answer.status != "found" and arguments.output.suffix.lower() in (".csv", ".gm"):
        stale = "; the file that is there is from an earlier run" if arguments.output.exists() else ""
        tell(f"{arguments.output} is not written, as there is no allocation{stale}")
    else:
        outputs.write(answer, arguments.output, "answer")
    show(json.dumps(answer.to_dict()) if arguments.json else summary.of_answer(answer, arguments, sentence))
    return STATUS[answer.status]
