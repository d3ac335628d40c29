"""Telling titles, headings and data apart. A row is its stripped cells, by column."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice

from ....loading.names import likeness, tidy
from .. import words
from ..cells import contents
from ..cells.brackets import is_bracketed
from .column import Column

Row = dict[int, str]

COLUMNS_COMPARED = 500
MOST_TITLES = 20
MOST_HEADER_ROWS = 3
_OF_PEOPLE = (words.PERSON, words.GIVEN_NAME, words.SURNAME, words.EMAIL)
HEADING_WORDS = (words.OPTION, words.RANK, words.SCORE, words.VALUE, words.GROUP, words.PROFILE, *_OF_PEOPLE)
_SEPARATORS = re.compile(r"[;,|>\n]")


def count_titles(rows: list[Row]) -> int:
    """Leading rows of one cell, or of a label and its value above a wider table, whose cells are not data."""
    for count, row in enumerate(rows[:MOST_TITLES]):
        texts = list(row.values())
        body = rows[count + 1 :]
        widest = max(map(len, body), default=0)
        labelled = len(row) == 2 < widest and (texts[0].endswith(":") or contents.kind(texts[1]) == "moment")
        if not (len(row) == 1 or labelled) or widest < 2 or _recurs(texts[1:], body):
            return count
    return 0


def is_header(rows: list[Row]) -> bool:
    """Is the first row no data? `is_plainly_header` says whether there is evidence for that."""
    first = rows[0]
    body = rows[1:]
    if _cannot_be_data(first, body):
        return True
    return not _recurs(_after_first(first), body) and all(contents.kind(text) == "text" for text in first.values())


def is_plainly_header(rows: list[Row]) -> bool:
    texts = list(islice(rows[0].values(), COLUMNS_COMPARED))
    stems = Counter(words.stem(text) for text in texts if words.ordinal(text) is not None)
    worded = any(words.CHOICE.search(text) or words.RANK.search(text) or words.AGENT.search(text) for text in texts)
    return worded or max(stems.values(), default=0) > 1 or _cannot_be_data(rows[0], rows[1:])


def is_subheader(above: Row, rows: list[Row]) -> bool:
    """Survey tools put the questions' wording, their options or their own codes under the header."""
    first = rows[0] if rows else {}
    body = rows[1:]
    if any(map(words.SURVEY_FILLER.fullmatch, first.values())) or (body and _holds_import_ids(body[0])):
        return True
    return bool(body) and _heads_the_body(first, above, body)


def _heads_the_body(first: Row, above: Row, body: list[Row]) -> bool:
    used = sorted({column for row in body for column in row})
    cells = {c: text for c in used if (text := first.get(c)) and not words.PLACEHOLDER.fullmatch(text)}
    texts = list(cells.values())
    spans = any(column not in above for column in cells)
    lacks_first_cell = used[0] not in cells and len(texts) > 1
    if spans and (lacks_first_cell or first.get(used[0]) == above.get(used[0], "")):
        return True  # It heads the columns that one question spans.
    are_parts = spans or all(contents.kind(text) == "text" for text in texts)
    if _count_misfits(first, body, ("moment",)) and (are_parts or not _recurs(texts, body)):
        return True
    if not texts or _recurs([first[column] for column in used[1:] if column in first], body):
        return False
    if lacks_first_cell:
        return not any(contents.kind(text) in ("moment", "email") for text in texts)
    return _sound_like_headings(texts, first, body)


def _sound_like_headings(texts: list[str], first: Row, body: list[Row]) -> bool:
    if any(contents.kind(text) != "text" for text in texts):
        return False
    if len(texts) > 1 and all(map(is_heading_word, texts)):
        return True
    asking = sum(bool(words.CHOICE.search(text) or text.endswith("?")) for text in texts)
    signs = asking + _count_misfits(first, body)
    return signs > 1 or (signs > 0 and bool(words.AGENT.search(texts[0])) and words.ordinal(texts[0]) is None)


def heads_agents(text: str) -> bool:
    return is_heading_word(text) or bool(
        words.NAME.search(text) or words.ID_WORD.search(text) and words.AGENT.search(text)
    )


def lacks_first_heading(header: Row, columns: Sequence[Column], rows: int) -> bool:
    """Whether a header that is one cell short has left out the agents' column, as R does, and not the last one."""
    if (
        list(header) != list(range(len(columns) - 1))
        or len(columns) < 3
        or columns[0].repeats
        or not columns[-1].filled
    ):
        return False
    first, second, *rest = columns
    if first.choice_number is not None:
        return not any(first.counts.keys() & column.counts for column in (second, *rest))
    if heads_agents(first.heading):
        counts_rows = list(first.sample.values())[:20] == list(map(str, range(1, min(rows, 20) + 1)))
        is_apart = not second.repeats and not any(second.counts.keys() & column.counts for column in rest)
        return counts_rows and is_apart and second.kind == "text" and second.choice_number == 1 and rows > 2
    holds_values = all(c.kind in ("number", "empty") or contents.GRADES.issuperset(c.counts) for c in (second, *rest))
    return holds_values and not any(column.says(words.CHOICE) or is_heading_word(column.heading) for column in columns)


def _holds_import_ids(row: Row) -> bool:
    return any(text.startswith('{"ImportId"') for text in row.values())


def _cannot_be_data(first: Row, body: list[Row]) -> bool:
    if not body or min(first) > min(map(min, body)) or _count_misfits(first, body):
        return True
    is_short = max(first) + 1 == min(map(max, body)) == max(map(max, body))
    if is_short and contents.kind(first[min(first)]) == "number" != contents.common_kind(r.get(0, "") for r in body):
        return True  # It has numbered options, and no heading for the names.
    if _count_misfits(first, body[1:], ("moment",)):
        return True
    if is_heading_word(first[min(first)]) or any(map(_holds_import_ids, body[:2])):
        return True
    return any(map(is_heading_word, first.values())) and not _recurs(_after_first(first), body)


def is_heading_word(text: str) -> bool:
    return not any(map(str.isdigit, text)) and any(word.fullmatch(text) for word in HEADING_WORDS)


def _after_first(row: Row) -> list[str]:
    return list(row.values())[1:]


def _recurs(texts: list[str], body: list[Row]) -> bool:
    """Does one of the texts come again as data, whole or as the items of a list?"""
    likenesses = set(map(likeness, texts)) - contents.NO_CHOICE
    below = {text for row in body for text in row.values()} if likenesses else set()
    if not likenesses.isdisjoint(map(likeness, below)) or all(
        any(map(is_bracketed, cells)) for cells in (texts, below)
    ):
        return True
    for split in _SEPARATORS.split, str.split:
        lists = [items for text in texts[:20] if len(items := set(map(likeness, split(text))) - {""}) > 1]
        known = {likeness(item) for text in below for item in split(text)} if lists else set()
        if any(items <= known or (split is not str.split and 2 * len(items & known) >= len(items)) for items in lists):
            return True
    return False


def _count_misfits(row: Row, body: list[Row], kinds: tuple[str, ...] = ("number", "moment", "email")) -> int:
    """How many of the row's cells are text in a column of numbers, dates or addresses."""
    columns = defaultdict(list)
    for other in body[:200]:
        for column, text in islice(other.items(), COLUMNS_COMPARED):
            if contents.says_something(text):
                columns[column].append(text)
    return sum(
        contents.common_kind(below) in kinds and contents.kind(tidy(row[column])) == "text"
        for column, below in columns.items()
        if contents.says_something(row.get(column, ""))
    )
