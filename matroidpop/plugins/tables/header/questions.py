"""Columns that answer one question of a form, each for one of its parts."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attrs import frozen

from .. import words
from .column import Column
from .detection import Row

SHORTEST_QUESTION = 12  # characters before a dash; "Lab - Monday" is one name


@frozen(eq=False)
class Question:
    text: str
    parts: dict[Column, str]


def find_questions(columns: Sequence[Column], header: list[Row], *, is_form: bool) -> list[Question]:
    """A shared beginning is a question if it reads like one, or the table is a form's, or nothing else is asked."""
    found: list[Question] = []
    taken: set[Column] = set()
    filled = sum(column.filled for column in columns)
    in_headings = sorted(_in_headings(columns), key=lambda question: -len(question.parts))
    for question in *in_headings, *_spanning(columns, header):
        is_question = is_form or filled <= len(question.parts) or _asks(question.text)
        if len(question.parts) > 1 and is_question and taken.isdisjoint(question.parts):
            found.append(question)
            taken.update(question.parts)
    return found


def _asks(text: str) -> bool:
    patterns = words.CHOICE, words.RANK, words.SCORE, words.WANTING, words.QUESTION, words.OTHER_PEOPLE
    return "?" in text or any(pattern.search(text) for pattern in patterns)


def _in_headings(columns: Sequence[Column]) -> Iterator[Question]:
    groups: dict[tuple[str, str], dict[Column, str]] = defaultdict(dict)
    for column in columns:
        code = re.fullmatch(r"(Q[\w.#]*?)_\d+(?:_TEXT)?", column.headings[0]) if len(column.headings) > 1 else None
        for text, part in _splits(column.wording, is_coded=bool(code)):
            groups[code[1] if code else "", text][column] = part
    for (_, text), asked in groups.items():
        yield _without_instructions(Question(text, asked))


def _splits(heading: str, *, is_coded: bool) -> Iterator[tuple[str, str]]:
    """Forms write "Question [part]" or "Question - part", and a part may have brackets or dashes of its own."""
    if heading.endswith("]"):
        match = re.search(r"\[((?:[^\[\]]|\[[^\[\]]*\])+)\]$", heading)
        if match:
            yield heading[: match.start()], match[1]
    for dash in re.finditer(" - ", heading):
        if dash.start() >= SHORTEST_QUESTION or is_coded or _asks(heading[: dash.start()]):
            yield heading[: dash.start()], heading[dash.end() :]
            break
    question, colon, part = heading.partition(": ")
    if colon and _asks(question):
        yield question, part


def _without_instructions(question: Question) -> Question:
    """A question may have dashes of its own, as in "Rank these - best first - Chess"."""
    while len(heads := {part.partition(" - ")[:2] for part in question.parts.values()}) == 1:
        ((head, dash),) = heads
        if not (dash and (_asks(head) or words.INSTRUCTION.search(head))):
            break
        parts = {column: part.partition(" - ")[2] for column, part in question.parts.items()}
        question = Question(f"{question.text} - {head}", parts)
    return question


def _spanning(columns: Sequence[Column], header: list[Row]) -> Iterator[Question]:
    """The question stands once in an upper row, or in each of its columns, and the parts in the row below."""
    for upper, lower in zip(header, header[1:]):
        open_columns = {column.index: column for column in columns}
        text = ""
        parts: dict[Column, str] = {}
        for index in range(max(lower) + 1):
            if upper.get(index, text) != text:
                yield Question(text, parts)
                text = upper[index]
                parts = {}
            if text and index in open_columns and open_columns[index].heading == lower.get(index):
                parts[open_columns[index]] = lower[index]
        yield Question(text, parts)
