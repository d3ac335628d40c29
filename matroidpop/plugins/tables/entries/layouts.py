"""From the cells of each layout to entries: a row, an option, and how far down the row's list it is."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ....base.arrays import Array, offsets
from ....base.errors import listing, quote, warn
from ....loading.names import likeness
from ..candidates import choices, grids
from ..candidates.facts import Facts
from ..candidates.plan import Plan
from ..cells import contents
from ..choice.refusal import Unclear
from . import values
from .values import UNACCEPTABLE, Values

NO_OPTION = -1


class Entries(NamedTuple):
    """Options are numbers of `reading.option_names`. Lower ranks are better, and equal ones tie."""

    row: Array
    option: Array
    rank: Array

    def where(self, kept: Array) -> "Entries":
        return Entries(self.row[kept], self.option[kept], self.rank[kept])


def read_entries(plan: Plan, facts: Facts, agent: Array) -> tuple[Entries, Array, str | None]:
    """The entries, the options that the table mentions, and which way its values point."""
    if plan.layout == "choices":
        entries = _choices(plan, facts, agent)
        return entries, entries.option, None
    if not plan.value_columns:
        option = _named(plan, facts, agent, *facts.table.distinct(facts.table.codes(plan.columns[0])))
        entries = Entries(np.arange(len(option)), option, np.zeros(len(option), np.int32)).where(option != NO_OPTION)
        return entries, entries.option, None
    if not facts.scale and values.grades(plan, facts):
        raise _ask(plan, facts, "its cells hold words where numbers were expected")
    row, place, code = facts.table.cells_of(plan.value_columns)
    found = Values(plan, facts, row, place, code)
    if found.better is None:
        facts.table.raise_problems()
        raise _ask(plan, facts, "its numbers could be ranks or scores")
    if plan.layout == "grid":
        options = _headings(plan, facts)
        return Entries(row, options[place], found.ranks()), options, found.better
    option = _named(plan, facts, agent, *facts.table.distinct(facts.table.codes(plan.columns[0])))
    rank = np.full(len(option), UNACCEPTABLE, np.int32)
    rank[row] = found.ranks()
    rank[conflicts(plan, facts)] = UNACCEPTABLE
    entries = Entries(np.arange(len(option)), option, rank).where(option != NO_OPTION)
    return entries, entries.option, found.better


def conflicts(plan: Plan, facts: Facts) -> Array:
    """A mask of the rows of a long table that mark a conflict of interest."""
    marked = np.zeros(len(facts.table), bool)
    for column in plan.conflict_columns(facts.table):
        texts, index = facts.table.distinct(facts.table.codes(column))
        harmless = contents.NO_CHOICE | {"no", "n", "false", "none", "nonconflict", "unconflicted"}
        marked |= np.array([likeness(text) not in harmless for text in texts], bool)[index]
    return marked


def _ask(plan: Plan, facts: Facts, cause: str) -> Exception:
    could_be_choices = plan.layout == "grid" and not facts.reading.layout and len(plan.names) > 1
    others = [choices.plan(facts, plan.columns)] if could_be_choices else []
    return Unclear(facts, dict.fromkeys([plan, *others]), cause)


def _choices(plan: Plan, facts: Facts, agent: Array) -> Entries:
    row, place, code = facts.table.cells_of(plan.columns)
    texts, index = facts.table.distinct(code)
    rank = place
    if plan.lists:
        ties = [plan.lists.ties(text.strip()) for text in texts]
        start = offsets([sum(map(len, ranking)) for ranking in ties])
        within = np.array([at for ranking in ties for at, tie in enumerate(ranking) for _ in tie], np.int64)
        numbers: dict[str, int] = {}
        items = [numbers.setdefault(item, len(numbers)) for ranking in ties for tie in ranking for item in tie]
        sizes = np.diff(start)[index]
        item = np.arange(sizes.sum()) + np.repeat(start[index] - offsets(sizes)[:-1], sizes)
        row = np.repeat(row, sizes)
        rank = np.repeat(place, sizes) * (within.max(initial=0) + 1) + within[item]
        texts = list(numbers)
        index = np.array(items, np.int32)[item]
    option = _named(plan, facts, agent, texts, index, partial(_zero_is_an_option, plan, facts, row))
    return Entries(row, option, rank).where(option != NO_OPTION)


def _zero_is_an_option(plan: Plan, facts: Facts, row: Array, is_zero: Array) -> bool:
    """Among options that are numbered, a 0 is one of them unless it pads rows: at their ends, or several times."""
    if facts.known or not all(name.isdecimal() for name in plan.names):
        return False
    zeros = np.bincount(row[is_zero])
    lengths = np.bincount(row)
    is_followed = is_zero[:-1] & (row[:-1] == row[1:])
    is_padded_otherwise = lengths[lengths > 0].min() < lengths.max() and (lengths[row[is_zero]] > 1).any()
    is_no_padding = 10 * (zeros > 1).sum() <= (zeros > 0).sum() and (
        4 * is_followed.sum() >= zeros.sum() or is_padded_otherwise
    )
    is_option = is_no_padding and ("1" in plan.names or is_followed.sum() > 2)
    if is_option:
        warn(f"{facts.table.place}: 0 is read as an option; if it means 'no choice', give --capacities without it")
    return bool(is_option)


def _named(
    plan: Plan,
    facts: Facts,
    agent: Array,
    texts: list[str],
    index: Array,
    zero_is_an_option: Callable[[Array], bool] = lambda is_zero: False,
) -> Array:
    """Each cell's option, or `NO_OPTION` for the ways to say that there is none."""
    reading = facts.reading
    spellings = facts.reading.option_names
    numbers = spellings.numbers(texts)
    real = facts.known | {likeness(reading.root or "")}
    zero = spellings.number("0")
    if plan.layout == "long" and plan.columns[0].kind == "number" and not facts.known:
        real |= {"0"}  # a row of its own is no padding
    elif zero is not None and (numbers == zero).any():
        is_partner = "0" in (reading.first_side or ())
        real |= {"0"} if is_partner or zero_is_an_option((numbers == zero)[index]) else set()
    found = {}
    for key in sorted(contents.NO_CHOICE | contents.NO_CHOICE_IN_WORDS | plan.placeholders):
        number = spellings.number(key)
        is_agent = reading.options_are_agents and number is not None and (agent == number).any()
        if number is not None and (not key or not (key in real or is_agent)):
            nothing = numbers == number
            if nothing.any():
                numbers[nothing] = NO_OPTION
                found[key] = spellings.names[number]
    _warn_of_doubtful_blanks(found, plan, facts)
    return numbers[index]


def _headings(plan: Plan, facts: Facts) -> Array:
    spellings = facts.reading.option_names
    options = spellings.numbers(grids.option_names(facts, plan.columns))
    first: dict[int, int] = {}
    for column, option in zip(plan.columns, options.tolist()):
        name = spellings.names[option]
        if not name:
            raise facts.table.error(
                f"column {column.index + 1} has values but no heading; --header-rows says how many rows head it"
            )
        earlier = first.setdefault(option, column.index)
        if earlier != column.index:
            raise facts.table.error(f"column {column.index + 1} is headed {quote(name)}, like column {earlier + 1}")
    return options


def _warn_of_doubtful_blanks(found: dict[str, str], plan: Plan, facts: Facts) -> None:
    """`found` has the spelling of each word that was read as no choice."""
    in_doubt = [found[key] for key in found if key in contents.NO_CHOICE_IN_WORDS | plan.placeholders]
    in_doubt += ["0"] if "0" in found and all(name.isdecimal() for name in plan.names) else []
    if in_doubt and (not facts.known or not plan.placeholders.isdisjoint(found)):
        warn(
            f"{facts.table.place}: {listing(in_doubt)} is read as 'no choice'; if it is an option, list it in "
            "--capacities"
        )
