"""Readings in which cells name options: in a column per choice, or as a list."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from .. import words
from ..cells import contents
from ..header import roles
from ..header.column import Column
from . import pools
from .facts import Facts, is_value_heading
from .numbered import in_order, numbered_alike, numbered_choices, with_overflow
from .plan import Plan
from .splitting import holds_lists, lists_in

MOST_SINGLE = 20  # columns that are each tried as the only choice


def plans(facts: Facts) -> Iterator[Plan]:
    """The readings with a choice per column.

    Each kind takes its columns from those that the kinds before it have left.
    """
    left = list(facts.open)
    for family in numbered_choices(facts) or numbered_alike(facts):
        family = with_overflow(facts, family)
        found = plan(facts, family)
        yield found
        further = further_choices(facts, found)
        if further:
            yield plan(facts, family + further)
        left = _without(left, family + further)
    left = [column for column in left if column.filled]
    none_is_numbered = len(left) == sum(column.filled for column in facts.open)

    listed = [column for column in left if holds_lists(facts, column)]
    yield from (plan(facts, [column]) for column in listed if not roles.is_about_agent(column))
    left = _without(left, listed)

    pooled = list(_pools(facts, left, may_be_all=none_is_numbered))
    yield from (plan(facts, in_order(pool)) for pool in pooled)
    unpooled = _without(left, [column for pool in pooled for column in pool])

    single = (column for column in unpooled if _stands_alone(facts, column, left))
    yield from (plan(facts, [column]) for column in islice(single, MOST_SINGLE))
    numeric = [column for column in unpooled if column.kind == "number" and not roles.is_other_question(column)]
    yield from (plan(facts, in_order(question)) for question in _by_question(facts, numeric) if len(question) > 1)


def plan(facts: Facts, columns: Sequence[Column]) -> Plan:
    return Plan("choices", facts.agent, tuple(columns), facts.profile, lists_in(facts, columns))


def further_choices(facts: Facts, chosen: Plan) -> list[Column]:
    """Other columns that name the same options, and never one that their row has already."""
    if facts.given or not chosen.names:
        return []
    pool = chosen.names | facts.known
    found = []
    for column in facts.open:
        if column in chosen.used or column.kind != "text" or _is_no_wish(facts, column):
            continue
        single = plan(facts, [column])
        named = [(row, name) for row, names in single.rows.items() for name in names]
        is_new = 10 * sum(name in chosen.rows.get(row, ()) for row, name in named) <= len(named)
        if named and is_new and 2 * sum(name in pool for _, name in named) >= len(named):
            found.append(column)
    return found


def _without(columns: list[Column], others: list[Column]) -> list[Column]:
    unwanted = set(others)
    return [column for column in columns if column not in unwanted]


def _is_no_wish(facts: Facts, column: Column) -> bool:
    return column.says(words.NOT_A_WISH) or roles.is_about_agent(column) or column in facts.ticked


def _pools(facts: Facts, columns: list[Column], *, may_be_all: bool) -> Iterator[list[Column]]:
    """Columns of text that share names. If `may_be_all`, they may be all the choices although they share few."""
    columns = [column for column in columns if _could_hold_choices(facts, column)]
    found = list(filter(_is_mostly_text, pools.pools(columns)))
    shared = [pool for pool in found if len(pool) > 1 and not _are_answers(pool)]
    plain = [pool for pool in found if not any(_is_spoken_for(facts, column) for column in pool)]
    whole = sorted((column for pool in plain for column in pool), key=lambda column: column.index)
    if not facts.table.header:
        whole = columns if 2 * len(whole) >= len(columns) else []
    is_clear = any(map(_is_called_choices, shared))
    if not may_be_all or is_clear or len(whole) < 2 or whole in shared:
        yield from shared
    elif facts.table.header and not _could_be_one_pool(facts, whole, len(shared)):
        yield from (*shared, whole)
    else:
        yield from (whole, *(pool for pool in shared if pool not in plain))


def _is_value(facts: Facts, column: Column) -> bool:
    is_labelled = column in facts.question_of and any(map(contents.labelled_number, column.sample.values()))
    return (column.kind == "number" and is_value_heading(column)) or (is_labelled and bool(column.numbers))


def _could_be_one_pool(facts: Facts, columns: list[Column], parts: int) -> bool:
    """Whether columns could share no name by chance, as in a small table or among many options."""
    return not pools.strangers(columns) and (parts < 2 or _is_sparse(columns)) and not facts.is_form


def _are_answers(pool: list[Column]) -> bool:
    """Several questions, each answered with yes or no or by the same remark."""
    return all(map(roles.is_other_question, pool)) and not any(column.says(words.OPTION) for column in pool)


def _is_spoken_for(facts: Facts, column: Column) -> bool:
    is_unknown = facts.known and not facts.knows_any(column.counts) and facts.names_known_options
    is_consent = pools.are_grades(column.counts) and facts.is_form
    return roles.is_other_question(column) or column in facts.question_of or bool(is_unknown) or is_consent


def _is_sparse(columns: list[Column]) -> bool:
    return 2 * len({name for column in columns for name in column.counts}) > sum(len(c.names) for c in columns)


def _by_question(facts: Facts, columns: list[Column]) -> list[list[Column]]:
    groups = defaultdict(list)
    for column in columns:
        groups[facts.question_of.get(column)].append(column)
    return list(groups.values())


def _stands_alone(facts: Facts, column: Column, left: list[Column]) -> bool:
    """Could this one column be all that agents chose?"""
    if column in facts.question_of or roles.is_about_agent(column) or column.says(words.NOT_A_WISH):
        return False
    if column.kind == "number" or facts.holds_values(column):
        return column.is_called(words.OPTION) or _is_the_one_choice(column, left)
    is_worded = any(map(column.says, (words.CHOICE, words.OPTION, words.RANK))) and not column.says(words.REASON)
    return is_worded or facts.knows_any(column.counts) or _is_the_only_answer(facts, column)


def _is_the_one_choice(column: Column, left: list[Column]) -> bool:
    if not column.says(words.CHOICE) or not words.asks_for_preferences(column.wording):
        return False
    return not any(other is not column and other.says(words.CHOICE) for other in left)


def _is_the_only_answer(facts: Facts, column: Column) -> bool:
    """All else that is filled in answers other questions."""
    answers = (other for other in facts.open if other.filled and not roles.is_other_question(other))
    return list(islice(answers, 2)) == [column]


def _could_hold_choices(facts: Facts, column: Column) -> bool:
    if _is_no_wish(facts, column) or column.holds_placings:
        return False
    return not column.says(words.REASON) and not _is_value(facts, column)


def _is_mostly_text(pool: list[Column]) -> bool:
    return 2 * sum(column.kind == "text" for column in pool) >= len(pool)


def _is_called_choices(pool: list[Column]) -> bool:
    return all(column.says(words.CHOICE) for column in pool) and len(pool[0].names) > 2
