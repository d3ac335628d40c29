"""Readings in which a row is an agent, an option and perhaps a value."""

from collections.abc import Iterator

from .. import words
from ..header import roles
from ..header.column import Column
from . import pools
from .agents import count_repeats
from .facts import Facts, is_value_heading
from .plan import Plan

MOST_COLUMNS = 20  # that are all tried; of further ones, only those with telling headings or with text are


def plans(facts: Facts) -> Iterator[Plan]:
    columns = _telling_columns(facts) if facts.long_agent else []
    if not columns:
        return
    if not facts.table.header:
        values = [column for column in columns[1:] if could_be_value(facts, column)]
        if values or _could_be_tied(facts):
            yield plan(facts, columns[0], *values[:1], spare=columns)
        return
    values = _values(facts, columns)
    for option in _options(facts, [column for column in columns if column not in values or len(values) > 1]):
        yield from (plan(facts, option, value, spare=columns) for value in values if value is not option)
        if not values and _could_be_tied(facts):
            yield plan(facts, option)


def _telling_columns(facts: Facts) -> list[Column]:
    """The columns that could hold the options or their values."""
    taken = {*facts.long_agent, facts.profile, *facts.records}
    columns = [column for column in facts.table.filled if column not in taken and column.choice_number is None]
    columns = [column for column in columns if not _is_part_of_heading(facts, column)]
    if len(columns) > MOST_COLUMNS:
        columns = _of_a_wide_table(columns) if _could_be_tied(facts) else []
    if has_many_repeats(facts):
        return [column for column in columns if _varies(facts, column) or is_value_heading(column)]
    return [column for column in columns if column not in facts.people]


def _of_a_wide_table(columns: list[Column]) -> list[Column]:
    later = [c for c in columns[MOST_COLUMNS:] if c.says(words.OPTION) or is_value_heading(c) or c.kind == "text"]
    return columns[:MOST_COLUMNS] + later[:MOST_COLUMNS]


def plan(facts: Facts, option: Column, value: Column | None = None, *, spare: list[Column] | None = None) -> Plan:
    agent = facts.long_agent
    profile = facts.profile
    others = [column for column in spare or () if column not in (option, value)]
    if profile is None and len(others) == 1 and 3 * facts.repeats((*agent, option)) >= len(facts.table) > 0:
        profile = others[0]  # most pairs come again, and only this column can tell them apart
    return Plan("long", agent, (option, value) if value else (option,), profile)


def has_many_repeats(facts: Facts) -> bool:
    return 4 * facts.repeats(facts.long_agent, facts.profile) >= len(facts.table) > 0


def _could_be_tied(facts: Facts) -> bool:
    return facts.reading.layout == "long" or (has_many_repeats(facts) and not facts.reading.keep_last)


def could_be_value(facts: Facts, column: Column) -> bool:
    is_graded = pools.are_grades(column.counts) and (column.says(words.CHOICE) or has_many_repeats(facts))
    return facts.holds_values(column) or is_graded or column.is_called(words.RANK, words.SCORE, words.VALUE)


def _is_part_of_heading(facts: Facts, column: Column) -> bool:
    return column in facts.question_of and facts.question_of[column].parts[column] != column.heading


def _varies(facts: Facts, column: Column) -> bool:
    """Whether the column varies within an agent's rows, and so is no fact about the agent."""
    agent = facts.long_agent
    return count_repeats(facts.table, (*agent, column)) < facts.repeats(agent) or column.says(words.OPTION)


def _values(facts: Facts, columns: list[Column]) -> list[Column]:
    possible = [column for column in columns if could_be_value(facts, column)]
    called_so = [column for column in possible if is_value_heading(column) or column.says(words.CHOICE)]
    plainly = [column for column in called_so if column.is_called(words.RANK, words.SCORE, words.VALUE)]
    if len(plainly) == 1 and all(column.says(words.OPTION) or column in plainly for column in called_so):
        return plainly
    if called_so and len(called_so) < len(columns):
        return called_so
    others = [c for c in possible if not c.says(words.OPTION) and c not in facts.people and c is not columns[0]]
    return [column for column in others if not roles.is_about_agent(column)] or (
        others if has_many_repeats(facts) else []
    )


def _options(facts: Facts, columns: list[Column]) -> list[Column]:
    """The columns that could name the options. Of those that say the same, such as a number and a title, one stays."""
    columns = [column for column in columns if not is_value_heading(column) and not column.says(words.NOT_A_WISH)]
    plain = [column for column in columns if not roles.is_other_question(column) and not _counts_rows(facts, column)]
    found = (
        [column for column in plain if facts.knows_any(column.counts) and not _is_small_number(column, plain)]
        or [column for column in columns if column.says(words.OPTION)]
        or [column for column in plain if column.kind == "text"]
        or plain[:1]
        or [column for column in columns if column.kind == "text"]
    )
    kept: list[Column] = []
    for column in sorted(found, key=lambda column: not column.says(words.OPTION)):
        if not any(_determines(facts, other, column) for other in kept):
            kept.append(column)
    return kept


def _counts_rows(facts: Facts, column: Column) -> bool:
    return (column.is_called(words.BARE_ID) or not column.heading) and not column.repeats


def _is_small_number(column: Column, others: list[Column]) -> bool:
    """Such numbers match numbered options by chance."""
    return column.kind == "number" and not column.says(words.OPTION) and column is not others[0]


def _determines(facts: Facts, first: Column, second: Column) -> bool:
    return facts.repeats((first, second)) >= facts.repeats((first,))
