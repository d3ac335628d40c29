"""Tools whose exports are known by their headings, and whose numbers point a way that no heading tells."""

from collections.abc import Iterator

from .. import words
from .facts import Facts
from .plan import Plan

_MOODLE_TEXT = " - Text"


def plans(facts: Facts) -> Iterator[Plan]:
    yield from _moodle(facts)
    yield from _hotcrp(facts)


def _moodle(facts: Facts) -> Iterator[Plan]:
    """The activity Fair Allocation has three columns per option: its rating, that in words, and who got it."""
    columns = facts.table.columns
    ratings = tuple(
        rating
        for rating, text, allocation in zip(columns, columns[1:], columns[2:])
        if rating.heading
        and text.heading == rating.heading + _MOODLE_TEXT
        and allocation.heading.startswith(rating.heading + " - ")
    )
    if ratings and all(column.kind in ("number", "empty") for column in ratings):
        logins = [(column,) for column in facts.table.filled if column.is_called(words.USERNAME)]
        agent = logins[0] if logins and facts.given_agent is None else facts.agent
        yield Plan("grid", agent, ratings, facts.profile, better="higher")


def _hotcrp(facts: Facts) -> Iterator[Plan]:
    """HotCRP's review preferences have a row per paper and reviewer."""
    headed = {column.heading.lower(): column for column in facts.table.columns}
    if not {"paper", "preference", "email"} <= headed.keys() or headed["preference"].kind == "text":
        return
    agent = facts.long_agent
    if facts.given_agent is None:
        names = [
            pair for pair in (("first", "last"), ("given_name", "family_name"), ("name",)) if headed.keys() >= {*pair}
        ]
        agent = tuple(headed[name] for name in names[0]) if names else ()
        is_complete = agent and len({row for column in agent for row in column.sample}) == facts.table.sampled
        agent = facts.tell_apart(agent, is_long=True) if is_complete else (headed["email"],)
    paper = headed["paper"]
    if "title" in headed and facts.knows_any(headed["title"].counts) and not facts.knows_any(paper.counts):
        paper = headed["title"]
    yield Plan("long", agent, (paper, headed["preference"]), facts.profile, better="higher")
