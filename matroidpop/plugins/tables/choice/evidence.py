"""What a reading's headings and cells suggest, for the rules and for comparing readings."""

from .. import words
from ..candidates import lists, long, numbered, pools
from ..candidates.facts import Facts
from ..candidates.plan import Plan


def are_numbered(plan: Plan) -> bool:
    """Most headings say "Choice 2" or the like. The others are misspelt or missing."""
    headed = [column for column in plan.columns if column.heading]
    return 2 * sum(column.choice_number is not None for column in headed) >= len(headed) > 0


def are_counting(plan: Plan, facts: Facts) -> bool:
    """The headings are 1, 2, 3, which could number choices or name options."""
    question = facts.question(plan.columns)
    if question and (words.RANK.search(question.text) or words.SCORE.search(question.text)) and are_numbers(plan):
        return False
    headings = [question.parts[column] if question else column.heading for column in plan.columns]
    return headings == [str(number) for number in range(1, len(headings) + 1)]


def is_borne_out(plan: Plan) -> bool:
    """Whether the cells alone show choices: a list or numbered columns, whose names recur but never within a row."""
    if plan.layout != "choices" or len(plan.rows) < 3 or are_numbers(plan):
        return False
    if plan.lists:
        is_shaped = len(plan.columns) == 1 and lists.are_lists(plan.lists, lists.texts_of(plan.columns))
    else:
        is_numbered = numbered.numbers_of(plan.columns) == list(range(1, len(plan.columns) + 1))
        is_shaped = is_numbered and len(plan.columns) > 1 and len(pools.pools(plan.columns)) < len(plan.columns)
    return is_shaped and 10 * pools.rows_that_repeat(plan.rows.values()) <= len(plan.rows)


def obeys_options(plan: Plan, facts: Facts) -> bool:
    return not values_are_given(facts) or any(map(facts.holds_values, plan.value_columns))


def is_called_preferences(plan: Plan, facts: Facts) -> bool:
    """Do the headings say that these are the preferences?"""
    if plan.layout == "long":
        option, *value = plan.columns
        is_valued = any(column.is_called(words.RANK, words.SCORE, words.VALUE, words.CHOICE) for column in value)
        return is_valued or (option.says(words.OPTION) and long.has_many_repeats(facts))
    question = facts.question(plan.columns)
    if question:
        return words.asks_for_preferences(question.text) or (plan.layout == "choices" and _are_plain_choices(plan))
    return plan.layout == "choices" and (_are_plain_choices(plan) or are_counting(plan, facts))


def _are_plain_choices(plan: Plan) -> bool:
    def is_plain(wording: str) -> bool:
        is_numbered = words.ordinal(wording) is not None and len(plan.columns) > 1
        is_bare = not words.stem(wording) or bool(words.OPTION.fullmatch(words.stem(wording)))
        return words.asks_for_preferences(wording) or (is_numbered and is_bare)

    headed = [column.wording for column in plan.columns[:50] if column.heading]
    return 2 * sum(map(is_plain, headed)) >= len(headed) > 0


def are_unlike_questions(plan: Plan, facts: Facts) -> bool:
    """Nothing but their cells could show that these columns belong together."""
    if len({words.stem(column.wording) for column in plan.columns if column.heading}) <= 1:
        return False
    are_worded = {column.says(words.CHOICE) for column in plan.columns if column.heading}
    return facts.is_form or len(are_worded) > 1


def values_are_given(facts: Facts) -> bool:
    return bool(facts.reading.better or facts.scale)


def are_numbers(plan: Plan) -> bool:
    filled = [column for column in plan.columns if column.sample]
    return 2 * sum(column.kind == "number" for column in filled) > len(filled)


def are_known(plan: Plan, facts: Facts) -> bool:
    return len(facts.known) > len(plan.columns) and facts.known >= plan.names
