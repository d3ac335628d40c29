"""Readings in which a heading names an option, and the cells below say how much it is wanted."""

from collections.abc import Iterator, Sequence

from ....loading.names import likeness
from .. import words
from ..cells import contents
from ..header import roles
from ..header.column import Column
from . import pools
from .facts import Facts
from .plan import Plan

MOST_GRADES = 7
MOST_ASKED = 100  # other questions that are answered by numbers


def plans(facts: Facts) -> Iterator[Plan]:
    if not facts.table.header:
        return
    for question in facts.questions:
        yield from _of_question(facts, [column for column in question.parts if column not in facts.agent])
    plain = [column for column in facts.open if column not in facts.question_of]
    valued = _options_among(facts, plain)
    if valued:
        yield plan(facts, valued)
        odd = odd_columns(facts, valued)
        if odd:
            yield plan(facts, [column for column in valued if column not in odd])
    worded = [column for column in facts.plain if column.kind == "text" and not facts.holds_values(column)]
    yield from (plan(facts, pool) for pool in pools.pools(worded) if could_be_grades(facts, pool))


def plan(facts: Facts, columns: Sequence[Column]) -> Plan:
    return Plan("grid", facts.agent, tuple(columns), facts.profile)


def could_be_grades(facts: Facts, columns: Sequence[Column]) -> bool:
    """A few words, which rows repeat or which stand under the names of options."""
    cells_as_names = Plan("choices", (), tuple(columns))
    names = cells_as_names.names
    rows = cells_as_names.rows.values()
    if len(columns) < 2 or not 0 < len(names) <= max(MOST_GRADES, min(len(columns), 20)):
        return False
    are_options = facts.knows_any(map(likeness, option_names(facts, columns))) and not facts.knows_any(names)
    is_question = facts.question(columns) is not None and all(column.choice_number is None for column in columns)
    return are_options or is_question or pools.are_grades(names) or 3 * pools.rows_that_repeat(rows) > len(rows) > 2


def odd_columns(facts: Facts, columns: Sequence[Column]) -> list[Column]:
    """The columns that look like answers to other questions, although no heading or capacity says so."""
    if facts.scale or facts.question(columns) or pools.are_rankings(columns):
        return []
    odd = {*pools.odd_columns(columns), *(column for column in columns if roles.could_be_a_question(column))}
    odd = {column for column in odd if likeness(column.heading) not in facts.known}
    return [column for column in columns if column in odd] if len(odd) < len(columns) else []


def option_names(facts: Facts, columns: Sequence[Column]) -> list[str]:
    """The headings without their question, or cut as the capacities spell them."""
    question = facts.question(columns)
    headings = [column.heading for column in columns]
    names = [question.parts[column] for column in columns] if question else headings
    if not facts.known or facts.knows_any(map(likeness, names)) or len(columns) < 2:
        return names
    shared = next((at for at, letters in enumerate(zip(*headings)) if len(set(letters)) > 1), 0)
    cuts = [at for at in range(shared + 1) if at == 0 or not headings[0][at - 1].isalnum()]
    tails = ([heading[at:] for heading in headings] for at in cuts)
    return next((tail for tail in tails if facts.known.issuperset(map(likeness, tail))), names)


def is_graded(facts: Facts, column: Column) -> bool:
    return facts.holds_values(column) or any(contents.labelled_number(text) for text in column.sample.values())


def _is_free_text(column: Column) -> bool:
    return column.wording.endswith(" - Text") or (column.filled and column.wording.lower().startswith("other"))


def _options_among(facts: Facts, plain: list[Column]) -> list[Column]:
    """The columns of values. One that is headed like another question counts if the rows' ranks need it."""
    valued = [column for column in plain if facts.holds_values(column)]
    asked = [c for c in valued if _asks_something_else(c) and likeness(c.heading) not in facts.known]
    options = [column for column in valued if column not in asked[:MOST_ASKED]]
    if asked and not pools.are_rankings(options):
        completing = (extra for extra in (asked, *([c] for c in asked[:20])) if pools.are_rankings(options + extra))
        options += next(completing, [])
    if not _could_be_a_grid(facts, options):
        return []
    chosen = set(options)
    seen = {name for column in options for name in column.counts}
    return [column for column in plain if column in chosen or _is_unwanted_option(column, seen, facts)]


def _asks_something_else(column: Column) -> bool:
    """Over values, a word such as "time" in the heading means nothing."""
    asks = column.wording.endswith("?") and (column.says(words.QUESTION) or column.says(words.REASON))
    asks |= column.says(words.NOT_A_WISH) and column.says(words.OPTION)
    return asks or roles.is_about_agent(column) or column.is_called(words.REASON)


def _is_unwanted_option(column: Column, seen: set[str], facts: Facts) -> bool:
    """Nobody gave it a value, or only those that are off the scale."""
    if (
        roles.is_other_question(column)
        or column.says(words.REMARK)
        or not column.heading
        or column.choice_number is not None
    ):
        return False
    return not column.sample or (bool(facts.scale) and column.kind == "text" and seen.issuperset(column.counts))


def _of_question(facts: Facts, columns: list[Column]) -> Iterator[Plan]:
    """The grid that the columns of one question form, if they do."""
    valued = [column for column in columns if is_graded(facts, column)]
    if valued and (facts.scale or 2 * len(valued) >= sum(column.filled for column in columns)):
        yield plan(facts, [column for column in columns if not _is_free_text(column) or is_graded(facts, column)])
    elif could_be_grades(facts, columns):
        yield plan(facts, columns)


def _could_be_a_grid(facts: Facts, options: list[Column]) -> bool:
    """One column is a grid only if it holds numbers or a given scale, and all others are about the agent."""
    if len(options) != 1:
        return bool(options)
    others = (column for column in facts.open if column.filled and column not in options)
    return (options[0].kind != "text" or bool(facts.scale)) and all(map(roles.is_about_agent, others))
