"""Which columns hold lists, and whether those are rankings or ticks."""

from collections.abc import Sequence

from attrs import evolve

from ....loading.names import likeness
from .. import words
from ..header.column import Column
from . import lists
from .facts import Facts
from .lists import Lists

# Agreements of order. Rankings would reach these by chances of one in a thousand, and one in a million.
LIKELY_TICKS = 10
SURELY_TICKS = 20
COLUMNS_COMPARED = 20


def holds_lists(facts: Facts, column: Column) -> bool:
    if column.says(words.REASON) or column.says(words.NOT_A_WISH):
        return False
    if column.kind != "text" and not facts.lists_known_options(column):
        # A cell such as 12,7 is a number, unless the question asks for several options.
        asks = words.asks_for_preferences(column.wording) and not column.says(words.SCORE)
        return asks and column not in facts.question_of and any("," in text for text in column.sample.values())
    texts = lists.texts_of([column])
    found = lists.separated(texts, facts)
    if found is None:
        return False
    is_own = not any(
        other is not column and other.counts.keys() & column.counts for other in facts.open[:COLUMNS_COMPARED]
    )
    if is_own and words.asks_for_preferences(column.wording):
        return True
    ends_each_item = found.separator in (";", ">") and all(text.endswith(found.separator) for text in texts)
    return ends_each_item or lists.are_lists(found, texts) or facts.knows_any(sum(found.names(texts[:20]), []))


def lists_in(facts: Facts, columns: Sequence[Column]) -> Lists | None:
    """How to split cells into lists.

    One column is split at any separator, and several only if they plainly hold ties.
    """
    asked = facts.reading.lists
    texts = lists.texts_of(columns)
    if len(columns) == 1:
        texts = texts if facts.table.sampled == len(facts.table) else _with_any_list(facts, columns[0], texts)
    found = None if asked == "none" and not facts.table.sheet.lists else lists.separated(texts, facts)
    if len(columns) > 1:
        is_plain = found and (asked or (columns[0].kind != "number" and lists.are_lists(found, texts)))
        return evolve(found, tied=asked != "ranked") if found and is_plain else None
    if found is None and asked != "none":
        unknown = [text for text in texts if not facts.knows_any([likeness(text)])]
        found = Lists(lists.SPACES, known=facts.known) if asked or lists.some_word_moves(unknown) else None
    return found and evolve(found, tied=asked == "tied" or (asked is None and _are_ticks(facts, columns[0], found)))


def _with_any_list(facts: Facts, column: Column, texts: list[str]) -> list[str]:
    """A list outside the sample must not pass for one name."""
    every, _ = facts.table.distinct(facts.table.codes(column))
    return (
        texts
        + [text for text in every if lists.has_separator(text) or text in facts.table.sheet.lists][: len(texts) + 1]
    )


def _are_ticks(facts: Facts, column: Column, found: Lists) -> bool:
    agreements = None if found.given else order_agreements(column, found)
    if agreements is None or column.says(words.TICKING):
        return agreements is not None
    firsts = {names[0] for names in found.names(lists.texts_of([column])) if names}
    return facts.is_form and agreements >= SURELY_TICKS and len(firsts) > 1


def order_agreements(column: Column, found: Lists) -> int | None:
    """How well the lists' order fits tick boxes; None if they are rankings."""
    says_ranked = found.separator in (">", lists.SPACES) or (column.says(words.RANK) and not column.says(words.TICKING))
    texts = lists.texts_of([column])
    if says_ranked or all(len(names) < 2 for names in found.names(texts)):
        return None
    return 0 if column.says(words.TICKING) else lists.agreements(found, list(column.sample.values()))
