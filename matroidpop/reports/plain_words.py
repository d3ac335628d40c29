"""An answer in words that a committee can read: no tolerances, and nothing of how it was found."""

from collections.abc import Iterator

from ..base import provenance
from ..base.errors import counted
from ..model.lottery import Lottery
from ..model.problem import MatroidProblem
from ..model.result import Result
from . import views

#: Reasons of these kinds speak of certificates and searches, and not of people and places.
TECHNICAL = "levels", "layers", "search"


def title(answer: views.Answer) -> str:
    if answer.status == "found" and isinstance(answer, Lottery):
        return "Found a popular lottery" + ("." if answer.seed is None else ", and drew one allocation from it.")
    if isinstance(answer, Result) and answer.margin and answer.probability is None:
        return f"Found a solution that no other beats by more than {counted(answer.margin, 'vote')}."
    return views.headline(answer)


def guarantees(answer: views.Answer) -> Iterator[str]:
    if answer.status == "found":
        yield from _of_lottery(answer) if isinstance(answer, Lottery) else _of_solution(answer)
    else:
        yield from _of_no_solution(answer)
    yield from filter(None, [answer.problem.remark])


def _of_lottery(lottery: Lottery) -> Iterator[str]:
    yield "On average over the lottery, no other allocation would win a vote against it, apart from rounding."
    if lottery.seed is not None:
        yield f"The number {lottery.seed} drew this allocation, and anyone with the same files can repeat the draw."
        yield "The guarantee is about the chances: the allocation that was drawn may by itself lose a vote."


def _of_solution(result: Result) -> Iterator[str]:
    problem = result.problem
    if not result.margin:
        yield f"This solution is {problem.goal}. {problem.meaning}".strip()
    yield from views.meaning_of_margin(result) or ([views.headline(result)] if result.margin else [])
    if result.reason:
        yield result.reason.text
    if problem.places() is not None:
        yield "No option has more members than places."
    if any(quota.minimum for quota in views.quotas(result)):
        yield "Every minimum is met."
    seed = provenance.current().seed
    if seed is not None and isinstance(problem, MatroidProblem) and result.probability is None:
        yield f"Ties were broken by lot, with the seed {seed}. The order of the rows favoured nobody."


def _of_no_solution(answer: views.Answer) -> Iterator[str]:
    yield from filter(None, [answer.problem.meaning])
    reason = answer.reason
    if reason and reason.kind in TECHNICAL:
        yield "Whichever solution is proposed, some other one would win a vote against it."
    elif reason:
        yield reason.text.replace("In the last round, ", "")
    if answer.status == "none" and answer.problem.goal == "popular":
        yield "That is usual with real ballots. One way on is the closest solution, which loses by the fewest votes."
