"""Readings in which cells name options: in a column per choice, or as a list."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import islice

from attrs import evolve

from .....loading.names import likeness
from .. import cells, lists, pools, roles, words
from ..column import Column
from ..facts import Facts, is_value_heading
from ..lists import Lists
from ..plan import Plan

MOST_FAMILIES = 20  # that are compared with each other
SURELY_TICKS = 20  # agreements of order; rankings would agree so often by a chance of one in a million


def plans(facts: Facts) -> Iterator[Plan]:
    left = list(facts.open)
    for family in _numbered_choices(facts) or _numbered_alike(facts):
        family = _with_overflow(facts, family)
        yield (found := plan(facts, family))
        if further := further_choices(facts, found):
            yield plan(facts, family + further)
        left = _without(left, family + further)
    filled = [column for column in left if column.filled]
    listed = [column for column in filled if _holds_lists(facts, column)]
    yield from (plan(facts, [column]) for column in listed if not roles.is_about_agent(column))
    left = _without(filled, listed)
    pooled = list(_pools(facts, left, is_all=len(filled) == sum(column.filled for column in facts.open)))
    yield from (plan(facts, _in_order(pool)) for pool in pooled)
    taken = {column for pool in pooled for column in pool}
    alone = (column for column in left if column not in taken and _stands_alone(facts, column, left))
    yield from (plan(facts, [column]) for column in islice(alone, MOST_FAMILIES))
    numeric = [column for column in left if column.kind == "number" and not roles.is_other_question(column)]
    for own in _by_question(facts, [column for column in numeric if column not in taken]):
        if len(own) > 1:
            yield plan(facts, _in_order(own))


def plan(facts: Facts, columns: Sequence[Column]) -> Plan:
    return Plan("choices", facts.agent, tuple(columns), facts.profile, _lists(facts, columns))


def further_choices(facts: Facts, chosen: Plan) -> list[Column]:
    """Other columns that name the same options, and never one that their row has already."""
    if facts.given or not chosen.names:
        return []
    pool, found = chosen.names | facts.known, []
    for column in facts.open:
        if column in chosen.used or column.kind != "text" or _is_no_wish(facts, column):
            continue
        own = plan(facts, [column])
        named = [(row, name) for row, names in own.rows.items() for name in names]
        is_new = 10 * sum(name in chosen.rows.get(row, ()) for row, name in named) <= len(named)
        if named and is_new and 2 * sum(name in pool for _, name in named) >= len(named):
            found.append(column)
    return found


def _without(columns: list[Column], others: list[Column]) -> list[Column]:
    unwanted = set(others)
    return [column for column in columns if column not in unwanted]


def _is_no_wish(facts: Facts, column: Column) -> bool:
    return column.says(words.NOT_A_WISH) or roles.is_about_agent(column) or column in facts.ticked


def _numbered_choices(facts: Facts) -> list[list[Column]]:
    """Headings that number the choices. Two wordings are one list if their numbers fit together."""
    by_stem: dict[str, dict[int, Column]] = defaultdict(dict)
    for column in facts.open:
        if (number := column.choice_number) is not None:
            stem = words.stem(column.wording)
            while number in by_stem[stem]:
                stem += "'"
            by_stem[stem][number] = column
    families: list[dict[int, Column]] = []
    for own in sorted(by_stem.values(), key=len, reverse=True):
        joined = next((family for family in families[:MOST_FAMILIES] if _fit_together(family, own)), None)
        if joined is None:
            families.append(own)
        else:
            joined |= own
    for family in families[:MOST_FAMILIES]:
        family |= _misspelt(facts, family)
    return [[family[number] for number in sorted(family)] for family in families]


def _fit_together(family: dict[int, Column], others: dict[int, Column]) -> bool:
    is_apart = set(others.values()) & set(pools.strangers([*family.values(), *others.values()]))
    is_alike = len({words.asks_for_preferences(c.wording) for c in (*family.values(), *others.values())}) == 1
    return family.keys().isdisjoint(others) and (is_alike or not is_apart)


def _misspelt(facts: Facts, family: dict[int, Column]) -> dict[int, Column]:
    """Headings such as "chioce 3", which fill a gap in the numbers or continue them."""
    stem = words.stem(next(iter(family.values())).wording)[:100]
    found: dict[int, Column] = {}
    for column in (column for column in facts.open if column.choice_number is None and not column.says(words.REASON)):
        number = words.ordinal(column.wording)
        if number is None or number in family or number > len(family) + len(found) + 2:
            continue
        own = words.stem(column.wording)[:100]
        if own and (sorted(own) == sorted(stem) or SequenceMatcher(None, stem, own).ratio() >= 0.8):
            found[number] = column
    return found


def _numbered_alike(facts: Facts) -> list[list[Column]]:
    """Headings such as c1, c2, c3, over text that could be one pool."""
    by_stem = defaultdict(list)
    for column in facts.open:
        if column.kind in ("text", "empty") and not roles.is_about_agent(column) and not column.says(words.REASON):
            by_stem[words.stem(column.wording)].append(column)
    found = []
    for stem, own in by_stem.items():
        numbers = {words.ordinal(column.wording) for column in own} if len(own) > 1 else {None}
        is_numbered = None not in numbers and len(numbers) == len(own) and any(column.filled for column in own)
        are_options = words.OPTION.fullmatch(stem) or (not stem and all(column.heading for column in own))
        if is_numbered and not any(map(facts.holds_values, own)) and (are_options or not pools.strangers(own)):
            found.append(_in_order(own))
    return found


def _with_overflow(facts: Facts, family: list[Column]) -> list[Column]:
    """Rows may run on into columns that have no heading."""
    columns, at = facts.table.columns, max(column.index for column in family) + 1
    end = next((column.index for column in columns[at:] if column.heading), len(columns))
    return family + [column for column in columns[at:end] if column.filled and column not in facts.records]


def _in_order(columns: list[Column]) -> list[Column]:
    """By the numbers in their headings, if each has its own."""
    numbers = {words.ordinal(column.wording): column for column in columns}
    if None in numbers or len(numbers) < len(columns):
        return columns
    return [numbers[number] for number in sorted(number for number in numbers if number is not None)]


def _pools(facts: Facts, columns: list[Column], is_all: bool) -> Iterator[list[Column]]:
    """Columns of text that share names. If `is_all`, they may be all the choices although they share few."""
    columns = [column for column in columns if not _is_no_wish(facts, column) and not column.holds_placings]
    columns = [column for column in columns if not column.says(words.REASON) and not _is_value(facts, column)]
    found = [pool for pool in pools.pools(columns) if 2 * sum(c.kind == "text" for c in pool) >= len(pool)]
    shared = [pool for pool in found if len(pool) > 1 and not _are_answers(pool)]
    plain = [pool for pool in found if not any(_is_spoken_for(facts, column) for column in pool)]
    whole = sorted((column for pool in plain for column in pool), key=lambda column: column.index)
    if not facts.table.header:
        whole = columns if 2 * len(whole) >= len(columns) else []
    is_clear = any(all(column.says(words.CHOICE) for column in pool) and len(pool[0].names) > 2 for pool in shared)
    if not is_all or is_clear or len(whole) < 2 or whole in shared:
        yield from shared
    elif facts.table.header and not _could_be_one_pool(facts, whole, len(shared)):
        yield from (*shared, whole)
    else:
        yield from (whole, *(pool for pool in shared if pool not in plain))


def _is_value(facts: Facts, column: Column) -> bool:
    is_labelled = column in facts.question_of and any(map(cells.labelled_number, column.sample.values()))
    return (column.kind == "number" and is_value_heading(column)) or (is_labelled and bool(column.numbers))


def _could_be_one_pool(facts: Facts, columns: list[Column], parts: int) -> bool:
    """In a small table, or among many options, columns share no name by chance."""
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
        is_one = column.says(words.CHOICE) and sum(other.says(words.CHOICE) for other in left[:MOST_FAMILIES]) == 1
        is_wanted = is_one and words.asks_for_preferences(column.wording)
        return is_wanted or column.is_called(words.OPTION)
    is_worded = any(map(column.says, (words.CHOICE, words.OPTION, words.RANK))) and not column.says(words.REASON)
    is_last = all(other is column or roles.is_other_question(other) for other in left[:MOST_FAMILIES])
    is_only = (
        is_last
        and len(left) <= MOST_FAMILIES
        and len(left) == sum(other.filled for other in facts.open)
        and not roles.is_other_question(column)
    )
    return is_worded or facts.knows_any(column.counts) or is_only


def _holds_lists(facts: Facts, column: Column) -> bool:
    if column.says(words.REASON) or column.says(words.NOT_A_WISH):
        return False
    if column.kind != "text":  # 12,7 is a number unless the question asks for several options
        asks = words.asks_for_preferences(column.wording) and not column.says(words.SCORE)
        return asks and column not in facts.question_of and any("," in text for text in column.sample.values())
    texts = lists.texts_of([column])
    found = lists.separated(texts, facts.known)
    if found is None:
        return False
    is_own = not any(
        other is not column and other.counts.keys() & column.counts for other in facts.open[:MOST_FAMILIES]
    )
    if is_own and words.asks_for_preferences(column.wording):
        return True
    ends_each_item = found.separator in (";", ">") and all(text.endswith(found.separator) for text in texts)
    return ends_each_item or lists.are_lists(found, texts) or facts.knows_any(sum(found.names(texts[:20]), []))


def _lists(facts: Facts, columns: Sequence[Column]) -> Lists | None:
    """One column is split at any separator. Several are only if their cells are plainly lists, which are then ties."""
    asked, texts = facts.reading.lists, lists.texts_of(columns)
    if len(columns) == 1:
        texts = texts if facts.table.sampled == len(facts.table) else _with_any_list(facts, columns[0], texts)
    found = None if asked == "none" else lists.separated(texts, facts.known)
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
    return texts + [text for text in every if lists.has_separator(text)][: len(texts) + 1]


def _are_ticks(facts: Facts, column: Column, found: Lists) -> bool:
    agreements = order_agreements(column, found)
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
