"""Which columns say who the agent is."""

from collections.abc import Sequence

import numpy as np

from ....base.arrays import Array
from ....base.errors import quote
from ....loading.names import Spellings
from .. import words
from ..cells import contents
from ..header import roles
from ..header.column import Column
from ..header.table import Table

#: One column, or a first name and a surname. With none, agents are numbered by row.
Agent = tuple[Column, ...]

NAMES_WITHIN = 30  # columns, if no heading says where they are


def named_by_user(table: Table, name: str) -> Agent:
    """The agent columns that the user named: one column, two joined by +, or 0 for none."""
    if table.find(name) is None and str(name) == "0":
        return ()
    if table.find(name) is None:
        both = str(name).split("+")
        if len(both) == 2:
            return tuple(table.one_named(one, "--agent-column") for one in both)
    return (table.one_named(name, "--agent-column"),)


def likely_agents(table: Table, columns: Sequence[Column], plain: Sequence[Column]) -> list[Agent]:
    """The likeliest first. `plain` are those of `columns` that are no form's record and no part of a question."""
    filled = [column for column in columns if column.filled]
    plain = [column for column in plain if column.filled]
    is_form = len(plain) < len(filled)
    emails = [column for column in filled if column.kind == "email"]
    found = _headed_agents(plain, is_form=is_form)
    if not (found or emails or is_form):  # A column of names that is empty is an error, and no reason to look on.
        found = [column for column in columns if column.is_called(words.PERSON)]
    if not found:
        found = _unheaded_agents(table, plain, emails, is_form=is_form)
    joined = _full_name(filled)
    agents = [joined if column in joined else (column,) for column in (*found, *emails)]
    return list(dict.fromkeys(agents)) or [()]


def _headed_agents(plain: Sequence[Column], *, is_form: bool) -> list[Column]:
    named = [column for column in plain if roles.names_agents(column) and not column.is_called(words.BARE_ID)]
    named.sort(key=lambda column: (not column.says(words.AGENT), -len(column.counts) if is_form else 0))
    ids = [column for column in plain if roles.is_id(column)]
    leading = [column for column in plain[:1] if column in ids and column.says(words.ID_WORD) and not is_form]
    return [*leading, *named, *ids]


def _full_name(columns: Sequence[Column]) -> Agent:
    given, family = ([c for c in columns if c.is_called(name)] for name in (words.GIVEN_NAME, words.SURNAME))
    if given and not family:  # beside a first name, "Name" is the surname
        family = [column for column in columns if column.heading.lower() == "name" and _never_holds(column, given[0])]
    return (given[0], family[0]) if given and family else ()


def _never_holds(full: Column, part: Column) -> bool:
    return full.repeats > 0 and not any(name in full.names.get(row, "") for row, name in part.names.items())


def _unheaded_agents(table: Table, plain: Sequence[Column], emails: list[Column], *, is_form: bool) -> list[Column]:
    """No heading tells. Names come first in a table that is not a form's, and else they all differ."""
    fitting = [column for column in plain[:NAMES_WITHIN] if all(map(contents.is_whole, column.numbers.values()))]
    unique = [column for column in fitting if _could_be_names(column, table)]
    first = [column for column in plain[:1] if column in fitting and not column.says(words.CHOICE)]
    if is_form and not (first and first[0].index == 0):
        apart = [column for column in unique if _shares_no_name(column, plain) and _has_letters(column)]
        return [column for column in apart if not (emails and column.says(words.OPTION))]
    if first and first[0].repeats:
        return [column for column in unique if _shares_no_name(column, plain)][:1] + first if table.header else first
    return first


def _could_be_names(column: Column, table: Table) -> bool:
    is_full = len(column.names) == table.sampled
    is_plain = not roles.is_other_question(column) and not column.says(words.CHOICE) and not column.says(words.RANK)
    is_list = any(mark in text for text in column.sample.values() for mark in ";|>")
    items = [item for text in column.sample.values() for item in text.split(", ")]
    is_list |= len(items) > 2 * len(column.sample) and len(set(items)) < len(items)
    return column.kind == "text" and is_full and is_plain and not is_list and not column.repeats


def _has_letters(column: Column) -> bool:
    return any(letter.isalpha() for text in column.sample.values() for letter in text)


def _shares_no_name(column: Column, others: Sequence[Column]) -> bool:
    return all(other is column or other.counts.keys().isdisjoint(column.counts) for other in others)


def are_halves(pair: Agent, others: Sequence[Column], table: Table) -> bool:
    """Whether two columns are like a first name and a surname, which together tell all rows apart."""
    for column in pair:
        is_varied = 2 * len(column.counts) > min(table.sampled, 30) and len(column.names) == table.sampled
        is_worded = any(map(column.says, (words.CHOICE, words.OPTION, words.RANK))) or roles.is_other_question(column)
        if (
            column.kind != "text"
            or column.is_dated
            or is_worded
            or not is_varied
            or not _shares_no_name(column, others)
        ):
            return False
    return not count_repeats(table, pair)


def count_repeats(table: Table, columns: Sequence[Column]) -> int:
    """How many rows read, in these columns, like an earlier row."""
    key = np.zeros(len(table), np.int64)
    for column in columns:
        key = key * len(table.texts) % 2**62 + table.codes(column)
    return int((np.diff(np.sort(key[key > 0])) == 0).sum())


def read_names(table: Table, agent: Agent, spellings: Spellings) -> Array:
    """Per row, the number of its agent's name among the spellings."""
    if len(agent) == 1:
        texts, index = table.distinct(table.codes(agent[0]))
        return spellings.numbers(texts)[index]
    if not agent:
        return spellings.numbers(list(map(str, range(1, len(table) + 1))))
    return spellings.numbers(list(map(" ".join, zip(*map(table.read_column, agent)))))


def namesakes(table: Table, agent: Agent, ids: Column) -> str | None:
    """Words for two rows with one name that `ids` tells apart. It is no id if it gives two names the same."""
    names = Spellings()
    numbers = Spellings()
    name = read_names(table, agent, names)
    number = read_names(table, (ids,), numbers)
    rows = np.flatnonzero((name != names.number("")) & (number != numbers.number("")))
    rows = rows[np.unique(name[rows].astype(np.int64) << 32 | number[rows], return_index=True)[1]]
    twice = np.flatnonzero(np.diff(name[rows]) == 0)
    if not len(twice) or 4 * len(np.unique(number[rows])) < 3 * len(rows):
        return None
    first, second = sorted(rows[twice[0] : twice[0] + 2])
    return (
        f"{quote(names.names[name[first]])} is in rows {table.numbers[first]} and {table.numbers[second]}, "
        f"which column {ids} tells apart"
    )
