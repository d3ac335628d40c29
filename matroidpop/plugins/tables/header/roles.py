"""What a column is, judged by itself: a form's own record, a name, or a fact about the agent."""

from ....loading.names import likeness
from .. import words
from .column import Column


def is_record(column: Column, *, has_times: bool) -> bool:
    """Times, addresses, remarks and a survey tool's own fields, which never hold preferences."""
    if column.kind in ("moment", "email") and not any(map(words.CHOICE.search, column.headings)):
        return column.choice_number is None
    if column.is_called(words.EMAIL) or (column.is_called(words.REMARK) and (has_times or column.kind != "number")):
        return True
    if any(map(words.SURVEY_FIELD.fullmatch, column.headings)):
        return has_times
    return column.index > 2 and _holds_unix_times(column)


def _holds_unix_times(column: Column) -> bool:
    """Seconds since 1970, as edge lists carry them after the score."""
    return bool(column.sample) and all(len(text) == 10 and text.isdecimal() for text in column.sample.values())


def is_about_agent(column: Column) -> bool:
    """A school year, a shirt size and the like."""
    return column.is_called(words.ABOUT_AGENT)


def is_other_question(column: Column) -> bool:
    """Whether the heading asks something. It is then no option's name, and one such column is no list of choices."""
    if is_about_agent(column) or (column.says(words.QUESTION) and column.wording.endswith("?")):
        return True
    is_worded = any(map(column.says, (words.QUESTION, words.REASON))) or column.wording.endswith("?")
    return (
        column.kind == "text"
        and 2 * len(column.numbers) < len(column.sample)
        and (is_worded or column.says(words.REMARK))
    )


def could_be_a_question(column: Column) -> bool:
    """Such as "Know Your Rights", which could as well be an option."""
    return column.says(words.QUESTION) or column.wording.endswith("?")


def names_agents(column: Column) -> bool:
    """Whether the heading speaks of the one who answers. "Project name" and "Open Source" do not."""
    if column.is_called(words.PERSON, words.GIVEN_NAME, words.SURNAME):
        return True
    if not column.says(words.AGENT) or is_about_agent(column) or column.choice_number is not None:
        return False
    if column.index == 0 and not any(map(column.says, (words.CHOICE, words.OTHER_PEOPLE))):
        return not column.says(words.OPTION) or not column.says(words.NAME)
    about_others = any(map(column.says, (words.OPTION, words.CHOICE, words.RANK, words.OTHER_PEOPLE, words.GROUP)))
    return not about_others and (_are_words(column) and 2 * column.repeats <= len(column.names) or is_id(column))


def could_be_id(column: Column) -> bool:
    """Enough to tell namesakes apart, where the cells agree."""
    is_of_others = any(map(column.says, (words.OPTION, words.OTHER_PEOPLE, words.GROUP))) or is_about_agent(column)
    return is_id(column) or (column.says(words.ID) and not is_of_others)


def is_row_label(column: Column) -> bool:
    """A first column under no heading whose cells all differ, as pandas writes its index."""
    return column.index == 0 and not column.heading and column.repeats == 0 and column.filled


def is_id(column: Column) -> bool:
    """A number, a login or an address that is meant to be one person's alone."""
    if any(map(column.says, (words.OPTION, words.OTHER_PEOPLE, words.GROUP))) and column.index > 0:
        return False
    if column.kind == "email" or column.is_called(words.USERNAME, words.BARE_ID):
        return True
    if column.index == 0 and column.is_called(words.PERSON) and column.kind == "number":
        return True
    if not column.says(words.ID) or is_about_agent(column) or column.says(words.OPTION):
        return False
    return column.is_called(words.PERSON) or _are_words(column) or min(column.numbers.values(), default=0) > 100


def _are_words(column: Column) -> bool:
    return column.kind == "text" and not column.numbers and likeness(column.heading) not in column.counts
