"""The tests that a reading must pass. Each returns its objection, or None.

A *disproof* rules a reading out. A *doubt* keeps it from being taken, but it still stands in the way of
weaker ones. Naming the layout or the columns silences the tests that only question those, and
turns the gravest of them into a warning.
"""

from collections.abc import Callable

from ....base.errors import counted, listing, quote
from .. import words
from ..candidates import choices, grids, lists, long, numbered, pools, splitting
from ..candidates.facts import Facts, is_value_heading
from ..candidates.plan import Plan
from ..cells import contents
from ..header import roles
from ..header.column import Column
from .evidence import (
    are_counting,
    are_known,
    are_numbered,
    are_numbers,
    are_unlike_questions,
    is_called_preferences,
    obeys_options,
    values_are_given,
)

Rule = Callable[[Plan, Facts], str | None]

LARGEST_SCORE = 100  # whole numbers past this, under the headings 1, 2, 3, are taken for names


def agents_differ(plan: Plan, facts: Facts) -> str | None:
    """A few people answer twice. Where most names come again, rows are not agents."""
    repeats = facts.repeats(plan.agent, plan.profile)
    rows = len(facts.table)
    if plan.layout == "long" or repeats < 2:
        return None
    is_named = facts.is_named(plan.agent)
    if facts.reading.keep_last and (is_named or facts.given_agent):
        return None
    if (2 if is_named else 4) * repeats < rows:
        return None
    return f"column {plan.agent[0]} has only {counted(rows - repeats, 'different value')} in {rows:,} rows"


def agents_repeat(plan: Plan, facts: Facts) -> str | None:
    """Unless its headings vouch for it, a long table is known by agents that have several rows."""
    if plan.layout != "long" or plan.better:
        return None
    option, *value = plan.columns
    if not value and len(plan.agent[0].counts) == 1 and sum(column.filled for column in facts.open) > 1:
        return "all its rows have the same agent"
    is_option = option.says(words.OPTION) or not facts.table.header or not facts.holds_values(option)
    if long.has_many_repeats(facts) and (is_option or facts.repeats(plan.agent) > 1):
        return None
    is_worded = any(column.is_called(words.RANK, words.SCORE, words.VALUE) for column in value)
    is_all = all(column in plan.used or roles.is_other_question(column) for column in facts.open if column.filled)
    return None if value and is_option + is_worded + is_all > 1 else "hardly any agent has a second row"


def pairs_differ(plan: Plan, facts: Facts) -> str | None:
    if plan.layout != "long" or facts.reading.keep_last:
        return None
    repeats = facts.repeats((*plan.agent, plan.columns[0]), plan.profile)
    return "many rows repeat an agent and an option" if 3 * repeats > len(facts.table) and repeats > 1 else None


def rows_seldom_repeat_a_choice(plan: Plan, facts: Facts) -> str | None:
    """Under headings that number the choices, only a few words that nearly all rows repeat are no options."""
    if plan.layout != "choices":
        return None
    repeating = pools.rows_that_repeat(plan.rows.values())
    rows = len(plan.rows)
    if are_numbered(plan):
        fails = len(plan.names) <= len(plan.columns) and 3 * repeating > 2 * rows > 4
    else:
        fails = 3 * repeating > rows and (rows > 2 or are_numbers(plan)) and len(plan.columns) > 1
    return f"rows repeat the same few values ({listing(sorted(plan.names))})" if fails else None


def choices_are_not_grades(plan: Plan, facts: Facts) -> str | None:
    if plan.layout == "choices" and pools.are_grades(plan.names) and not facts.knows_any(plan.names):
        return f"{listing(sorted(plan.names))} sound like grades"
    return None


def choices_are_not_ranks(plan: Plan, facts: Facts) -> str | None:
    """Rows that are 1 to k in some order are ranks, unless the headings could be no options."""
    if plan.layout != "choices" or plan.lists or are_numbered(plan) or are_counting(plan, facts):
        return None
    return "each row counts 1, 2, 3 and so on, as ranks do" if pools.are_rankings(plan.columns) else None


def numbers_could_be_names(plan: Plan, facts: Facts) -> str | None:
    if plan.layout != "choices" or plan.lists or not are_numbers(plan):
        return None
    if not all(contents.is_whole(value) for column in plan.columns for value in column.numbers.values()):
        return None if are_numbered(plan) else "its numbers have fractions"
    is_worded = are_numbered(plan) or (len(plan.columns) == 1 and not is_value_heading(plan.columns[0]))
    is_possible = is_worded or are_counting(plan, facts) or not facts.table.header or are_known(plan, facts)
    return None if is_possible else "nothing says that its numbers name options"


def headings_name_options(plan: Plan, facts: Facts) -> str | None:
    if plan.layout != "grid":
        return None
    if all(column.is_called(words.OPTION, words.RANK, words.SCORE, words.VALUE) for column in plan.columns):
        return "its headings are no names of options"
    if are_numbered(plan) and not values_are_given(facts):
        return headings_are_no_choices(plan, facts)
    as_choices = Plan("choices", plan.agent, plan.columns)
    if are_counting(plan, facts) and not values_are_given(facts) and _are_surely_names(as_choices, facts):
        return "its numbers are too large for ranks, or are the options that the capacities list"
    return None


def headings_are_no_choices(plan: Plan, facts: Facts) -> str | None:
    return "its headings number choices" if plan.layout == "grid" and are_numbered(plan) else None


def numbers_are_surely_names(plan: Plan, facts: Facts) -> str | None:
    if plan.layout != "choices" or plan.lists or not are_numbers(plan) or len(plan.columns) < 2:
        return None
    could_be_ranks = all(column.says(words.RANK) and not column.says(words.CHOICE) for column in plan.columns)
    is_sure = are_numbered(plan) and not (could_be_ranks and pools.are_rankings(plan.columns))
    is_sure |= are_known(plan, facts) or (are_counting(plan, facts) and _are_surely_names(plan, facts))
    return None if is_sure else "its numbers could also be ranks or scores"


def given_options_apply(plan: Plan, facts: Facts) -> str | None:
    """`--better` and `--scale` say that cells hold values."""
    if obeys_options(plan, facts) or not plan.names:
        return None
    if plan.value_columns:
        return f"no cell is on the scale {listing(facts.reading.scale or ())}" if facts.scale else None
    is_plain = is_called_preferences(plan, facts) and not are_numbers(plan) and not plan.names & facts.scale.keys()
    is_for_others = len(facts.reading.sources) > 1 and not are_numbers(plan)
    if facts.reading.layout or is_plain or is_for_others:
        return None  # and the user is warned that the option had no effect
    return f"{'--scale' if facts.scale else '--better'} says that cells hold values; leave it out for this reading"


def ties_are_meant(plan: Plan, facts: Facts) -> str | None:
    return "it has no ranks or scores" if plan.layout == "long" and len(plan.columns) == 1 else None


def odd_choices(plan: Plan, facts: Facts) -> list[Column]:
    """The columns of a reading with a choice per column that do not seem to hold choices."""
    if plan.layout != "choices" or len(plan.columns) < 2 or facts.known >= plan.names:
        return []
    lone = [pool[0] for pool in pools.pools(plan.columns) if len(pool) == 1 and pool[0].names]
    lone = [column for column in lone if not facts.knows_any(column.counts)]
    odd = {*_numbers_beside_names(plan, facts), *_before_the_agent(plan, facts, lone)}
    if 0 < len(odd) < len(plan.columns):
        return [column for column in plan.columns if column in odd]
    if are_numbered(plan):
        return []
    if plan.lists:
        return _beside_lists(plan, facts)
    if is_called_preferences(plan, facts) and all(words.ordinal(column.wording) for column in plan.columns):
        return []
    apart = pools.strangers(plan.columns)
    if not facts.question(plan.columns) and are_unlike_questions(plan, facts):
        apart = apart or lone
    elif not facts.question(plan.columns) and _have_unlike_headings(plan):
        apart = apart or [column for column in lone if len(column.names) > 2]
    if not facts.table.header:  # a short column of rare choices is no stranger here
        apart = [column for column in apart if column.repeats > 1 and len(column.counts) > 1]
    return apart


def _beside_lists(plan: Plan, facts: Facts) -> list[Column]:
    """In a form, the questions that are never answered by a list are other questions."""
    if not facts.is_form or not _have_unlike_headings(plan):
        return []
    return [column for column in plan.columns if not any(map(lists.has_separator, column.sample.values()))]


def _have_unlike_headings(plan: Plan) -> bool:
    stems = {words.stem(column.wording) for column in plan.columns if column.heading}
    return len(stems) > 1 and None in numbered.numbers_of(plan.columns)


def _numbers_beside_names(plan: Plan, facts: Facts) -> list[Column]:
    """Where the other columns hold no number, such a column is a score or a count."""
    numbers = [column for column in plan.columns if column.kind == "number" and column.choice_number is None]
    others = [column for column in plan.columns if column.names and column not in numbers]
    are_names = others and not any(column.numbers for column in others)
    return [column for column in numbers if are_names and not facts.knows_any(column.counts)]


def _before_the_agent(plan: Plan, facts: Facts, lone: list[Column]) -> list[Column]:
    """Of the columns that share no name, those left of a given agent column. Naming that does not make them choices."""
    agent = facts.given_agent[0].index if facts.given_agent else -1
    unworded = [c for c in lone if c.index < agent and words.ordinal(c.wording) is None and not c.says(words.CHOICE)]
    return [c for c in unworded if plan.columns[-1].index > agent or (c.index == 0 and len(c.names) > 2)]


def choices_share_a_pool(plan: Plan, facts: Facts) -> str | None:
    odd = odd_choices(plan, facts)
    return f"the other columns hardly ever hold what {listing(odd)} holds" if odd else None


def no_choice_is_left_out(plan: Plan, facts: Facts) -> str | None:
    if plan.layout != "choices":
        return None
    further = choices.further_choices(facts, plan)
    if len(plan.columns) == 1 and not plan.lists and not are_numbered(plan):
        worded = (c for c in facts.open if c.says(words.CHOICE) and c.filled and not roles.is_other_question(c))
        further += [column for column in worded if column not in plan.used and column not in further[:20]]
    return f"{listing(further)} could hold further choices" if further else None


def values_are_alike(plan: Plan, facts: Facts) -> str | None:
    odd = grids.odd_columns(facts, plan.columns) if plan.layout == "grid" else []
    return f"{listing(odd)} may be no option: its numbers or its heading are unlike the rest" if odd else None


def no_option_is_left_out(plan: Plan, facts: Facts) -> str | None:
    """What passes for a question may be the shared beginning of some options' names."""
    if plan.layout != "grid" or not facts.question(plan.columns) or is_called_preferences(plan, facts):
        return None
    alike = [column for column in facts.plain if column.names and plan.names.issuperset(column.counts)]
    return f"{listing(alike)} holds the same values, and could be an option too" if alike else None


def agent_column_is_no_option(plan: Plan, facts: Facts) -> str | None:
    """Where no heading names the agents, a first column of small numbers may belong to the grid."""
    if plan.layout != "grid" or len(plan.agent) != 1 or plan.agent[0] in facts.people or facts.given_agent:
        return None
    (column,) = plan.agent
    its_numbers = list(column.numbers.values())
    others = [value for c in plan.columns for value in c.numbers.values()]
    if not (column.heading and its_numbers and others and len(its_numbers) == len(column.sample)):
        return None
    completes = pools.are_rankings((column, *plan.columns)) and not pools.are_rankings(plan.columns)
    blends_in = its_numbers != sorted(set(its_numbers)) and max(its_numbers) <= max(others)
    blends_in |= all(contents.kind(other.heading) == "number" for other in (column, *plan.columns))
    return f"column {column} could be an option, and not the agents' names" if completes or blends_in else None


def agents_come_first(plan: Plan, facts: Facts) -> str | None:
    """In a long table whose headings say nothing, only the order of the columns tells agents from options."""
    if plan.layout != "long" or facts.given_agent or plan.better or not plan.agent or facts.is_named(plan.agent):
        return None
    option = plan.columns[0]
    is_unsaid = not option.says(words.OPTION) and not facts.knows_any(option.counts)
    return f"column {option} could name the agents" if is_unsaid and option is facts.table.filled[0] else None


def lists_are_clear(plan: Plan, facts: Facts) -> str | None:
    if not plan.lists or facts.reading.lists:
        return None
    if len(plan.columns) > 1:
        return "some cells hold lists, which could be ties or rankings"
    (column,) = plan.columns
    texts = lists.texts_of(plan.columns)
    if plan.lists.given:
        return None
    if plan.lists.enclosed and all(text.startswith("{") for text in texts):
        return "lists in braces could be sets, whose members are all tied"
    if plan.lists.separator == lists.SPACES and not (lists.are_lists(plan.lists, texts) or lists.are_codes(texts)):
        return "its spaces could separate options, or be part of their names"
    if plan.lists.separator == "," and plan.lists.enclosed is None and not plan.lists.wraps_items:
        pair = lists.inseparable(plan.lists, texts)
        if pair:
            return f"{quote(', '.join(pair))} could be one option; if so, list the options in --capacities"
    agreements = splitting.order_agreements(column, plan.lists) if facts.is_form and not plan.lists.tied else None
    is_in_order_of_clicks = all(text.endswith(";") for text in texts)  # as Microsoft Forms writes them
    if agreements is not None and not is_in_order_of_clicks and (agreements > 1 or len(plan.rows) > 7):
        return "its lists never differ in order, as with tick boxes, whose ticks are all tied"
    return None


def _are_surely_names(plan: Plan, facts: Facts) -> bool:
    largest = max((value for column in plan.columns for value in column.numbers.values()), default=0)
    is_possible = numbers_could_be_names(plan, facts) is None and rows_seldom_repeat_a_choice(plan, facts) is None
    return are_numbers(plan) and is_possible and (largest > LARGEST_SCORE or are_known(plan, facts))


def disproof(plan: Plan, facts: Facts) -> str | None:
    of_layout: list[Rule] = [
        agents_repeat,
        pairs_differ,
        rows_seldom_repeat_a_choice,
        choices_are_not_grades,
        choices_are_not_ranks,
        numbers_could_be_names,
        headings_name_options,
    ]
    return _first([agents_differ, *([] if facts.reading.layout else of_layout)], plan, facts)


def doubt(plan: Plan, facts: Facts) -> str | None:
    of_layout: list[Rule] = [headings_are_no_choices, numbers_are_surely_names, ties_are_meant]
    of_columns: list[Rule] = [choices_share_a_pool, no_choice_is_left_out, values_are_alike, no_option_is_left_out]
    rules: list[Rule] = [given_options_apply, lists_are_clear]
    rules += [] if facts.reading.layout else of_layout
    rules += [] if facts.given else [*of_columns, agent_column_is_no_option, agents_come_first]
    return _first(rules, plan, facts)


def overruled(plan: Plan, facts: Facts) -> str | None:
    """An objection that the user's options have silenced, and that is more than the doubt which they settle."""
    rules: list[Rule] = (
        [rows_seldom_repeat_a_choice, choices_are_not_grades, pairs_differ] if facts.reading.layout else []
    )
    return _first(rules + ([choices_share_a_pool, values_are_alike] if facts.given else []), plan, facts)


def _first(rules: list[Rule], plan: Plan, facts: Facts) -> str | None:
    return next((objection for rule in rules if (objection := rule(plan, facts))), None)
