"""Noticing that a table has a column per agent, where a row per agent is expected."""

from .. import words
from ..candidates import pools
from ..candidates.facts import Facts
from ..candidates.plan import Plan
from ..header.column import Column


def could_be_transposed(facts: Facts) -> bool:
    """Whether it is worth offering: hardly any column repeats a name, as no agent would, but the rows do."""
    if not _is_open(facts):
        return False
    others = facts.table.filled[1:]
    rows = Plan("choices", (), tuple(others)).rows.values()
    return seems_transposed(facts) or (_never_repeat(others) and 3 * pools.rows_that_repeat(rows) > len(rows))


def seems_transposed(facts: Facts) -> bool:
    """Whether the first column, which would name the agents, holds options or the numbers of choices."""
    if not _is_open(facts) or facts.reading.layout or facts.people:
        return False
    first, *others = facts.table.filled
    if first.kind != "text" or first.repeats or any(column.choice_number for column in facts.table.filled):
        return False
    if all(words.choice_number(text[:100]) for text in first.sample.values()):
        return True
    if facts.known.issuperset(first.counts) and not any(map(facts.is_option, others)):
        return all(column.kind != "text" and not facts.knows_any(column.counts) for column in others) or _never_repeat(
            others
        )
    names = {name for column in others for name in column.counts}
    return _never_repeat(others) and pools.share_in(first, names) >= 0.5


def _is_open(facts: Facts) -> bool:
    reading = facts.reading
    is_pinned = reading.transpose or facts.given or facts.given_agent is not None or reading.scale
    is_other_setting = reading.options_are_agents or reading.first_side is not None
    is_large_enough = bool(facts.table.header) and len(facts.table) > 1 and len(facts.table.filled) > 2
    return is_large_enough and not is_pinned and not is_other_setting


def _never_repeat(columns: list[Column]) -> bool:
    return 10 * sum(column.repeats > 0 for column in columns) <= len(columns)
