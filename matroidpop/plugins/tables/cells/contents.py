"""What one cell looks like."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Any

from .. import words

#: As `likeness` spells them.
NO_CHOICE = frozenset(["", "0", "-", "--", "\u2013", "\u2014", "n/a", "na", "#n/a", "n.a."])
NO_CHOICE_IN_WORDS = frozenset(["none", "nochoice", "nopreference", "noanswer", "(blank)", "keine", "aucun"])
_GRADES = (
    "yes no maybe y n true false ja nein vielleicht oui non high medium low good fair ok okay bad poor best worst "
    "agree disagree neutral love like dislike conflict eager willing"
)
GRADES = frozenset(_GRADES.split())
TICKS = frozenset(["x", "\u2713", "\u2714", "\u2611", "checked"])

NO_STORED_VALUE = "#FORMULA!"  # stands in for a formula that was never calculated
#: What spreadsheets write for an error into a text file, whose cells have no types.
_ERROR = re.compile(
    r"#(?:REF|DIV/0|VALUE|NUM|NULL|SPILL|CALC|ERROR|FORMULA|FIELD|BLOCKED|BUSY|CONNECT|UNKNOWN|PYTHON|BEZUG|WERT|ZAHL"
    r"|VALEUR)!|#(?:NAME|NOM)\?|#GETTING_DATA|(?:Err|Fehler) ?: ?5\d\d"
)

_WHOLE_ERROR = re.compile(rf"\0({_ERROR.pattern})(?=\0)")
_NUMBER = re.compile(r"[+-]?(?:\d{1,40}(?:[.,]\d{0,40})?|[.,]\d{1,40})(?:[eE][+-]?\d{1,3})?", re.ASCII)
_MOMENT = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{2,4}(?:[ T,]+\d{1,2}[:.]\d\d.{0,30})?|\d{4}/\d\d?/\d .*|.{0,25}\d{4},? "
    r"\d{1,2}:\d\d.{0,20}|\d\d?:\d\d:\d\d"
)
_DIGITS = re.compile(r"\d+")
_CLOCK = re.compile(r"\d:\d\d")
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
_PLACING = re.compile(
    r"(?:(?:rank|choice|preference|priority) ?#?)?(?:\d+(?:st|nd|rd|th|\.)?|\w+)"
    r"(?: (?:choice|preference|wahl|wunsch))?",
    re.IGNORECASE,
)
_LABELLED = re.compile(r"(\d{1,3}) ?[-\u2013(=:] ?[^\W\d]")
LONGEST_JUDGED = 200  # a longer cell is text


def as_text(value: Any) -> str:
    """A typed cell as a spreadsheet shows it."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else format(value, ".15g")
    return str(value)


def is_blank(cell: str) -> bool:
    """Blank, or one of the ways to write "no choice" other than 0."""
    return len(cell) < 5 and cell != "0" and cell.lower() in NO_CHOICE


@lru_cache(maxsize=2**16)
def number(cell: str) -> Decimal | None:
    """Exact, so that scores tie only if they are equal."""
    if not cell.isascii():  # full-width digits, a true minus, or no-break spaces between thousands
        cell = re.sub(r"(?<=\d) (?=\d{3}\b)", "", unicodedata.normalize("NFKC", cell)).replace("\u2212", "-")
    return Decimal(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def is_whole(value: Decimal) -> bool:
    return value == value.to_integral_value()


@lru_cache(maxsize=2**14)
def placing(cell: str) -> int | None:
    """The rank in a cell such as "2nd" or "Choice 2", as a form's grid question gives it."""
    if len(cell) > LONGEST_JUDGED or not _PLACING.fullmatch(cell):
        return None
    worded = words.CHOICE.search(cell) or words.RANK.search(cell) or words.is_ordinal_word(cell)
    return words.ordinal(cell) if worded or re.fullmatch(r"\d+(?:st|nd|rd|th)", cell) else None


def labelled_number(cell: str) -> Decimal | None:
    """The 1 in "1 - most wanted"."""
    match = _LABELLED.match(cell)
    return Decimal(match[1]) if match else None


@lru_cache(maxsize=2**14)
def kind(cell: str) -> str:
    """The kind of a cell's text: "number", "moment", "email" or "text"."""
    if len(cell) > LONGEST_JUDGED:
        return "text"
    if number(cell) is not None:
        return "number"
    return "moment" if _MOMENT.fullmatch(cell) else "email" if _EMAIL.fullmatch(cell) else "text"


def has_date(cell: str) -> bool:
    """Whether the cell's numbers are those of one date: a year and a day, or a time of day and two more."""
    numbers = _DIGITS.findall(cell[:LONGEST_JUDGED])
    years = sum(len(digits) == 4 and 1300 < int(digits) < 2700 for digits in numbers)
    if years > 1 or len(numbers) > 9 or ";" in cell:
        return False
    return (years == 1 and any(len(digits) < 3 for digits in numbers)) or (
        len(numbers) > 2 and bool(_CLOCK.search(cell))
    )


def common_kind(cells: Iterable[str]) -> str:
    """The kind of most of the cells, so that one typing error does not change it; "empty" if there are none."""
    kinds = Counter(map(kind, cells))
    most, count = kinds.most_common(1)[0] if kinds else ("empty", 0)
    return most if 3 * count >= 2 * kinds.total() else "text"


def looks_like_error(cell: str) -> bool:
    return _ERROR.fullmatch(cell) is not None


def errors_among(texts: Iterable[str]) -> frozenset[str]:
    """The texts that look like errors. One search of them all is far faster than a test of each."""
    return frozenset(_WHOLE_ERROR.findall("\0".join(["", *texts, ""])))


def says_something(cell: str) -> bool:
    return not is_blank(cell) and not looks_like_error(cell)


def address(row: int, column: int) -> str:
    """As a spreadsheet has it, for a row from 1 and a column from 0.

    >>> address(3, 0), address(10, 27)
    ('A3', 'AB10')
    """
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return f"{letters}{row}"
