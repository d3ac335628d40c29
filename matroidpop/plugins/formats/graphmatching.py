"""The format of GraphMatching, a C++ program for popular matchings: its markets in, and its lines of pairs out."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array, first_true, mask_of, offsets
from ...base.errors import InputError, quote
from ...loading import Reading
from ...loading.from_columns import Rankings
from ...model.problem import Problem
from ...model.result import pairs_of
from ...reports import views
from ..tables import read_solution
from ..tables.escaping import as_cells
from .tokens import CLOSE, COLON, COMMA, NAME, OPEN, SEMICOLON, Tokens

SECTIONS = ("@PartitionA", "@PartitionB", "@PreferenceListsA", "@PreferenceListsB")
HEAD = NAME + 1  # the name before a colon
#: What may follow each kind of token, and the words for that.
IN_A_LIST = {
    SEMICOLON: ((HEAD,), "a name and ':'"),
    HEAD: ((COLON,), "':'"),
    COLON: ((NAME, OPEN, SEMICOLON), "a name, '(' or ';'"),
    COMMA: ((NAME, OPEN, CLOSE, SEMICOLON), "a name, '(' or ';'"),
    OPEN: ((NAME,), "a name"),
    NAME: ((COMMA, CLOSE, SEMICOLON), "',' or ';'"),
    CLOSE: ((COMMA, SEMICOLON), "',' or ';'"),
}
IN_A_PARTITION = IN_A_LIST | {
    COLON: ((NAME, SEMICOLON), "a name or ';'"),
    COMMA: ((NAME, SEMICOLON), "a name or ';'"),
    NAME: ((COMMA, OPEN, CLOSE, SEMICOLON), "',' or ';'"),
    SEMICOLON: ((), "@End"),
}


class _Partition(NamedTuple):
    names: list[str]
    number: Array  # per name of the file, its number on this side, or -1
    minimums: dict[str, int]
    capacities: dict[str, int]


def read_market(text: str, path: Path) -> dict[str, Any]:
    tokens = Tokens(text, path)
    sections = _sections(tokens)
    left, right = (_partition(tokens, sections[name]) for name in SECTIONS[:2])
    document = {
        "setting": "two-sided",
        "left": _lists(tokens, sections[SECTIONS[2]], left, right, "AB"),
        "right": _lists(tokens, sections[SECTIONS[3]], right, left, "BA"),
    }
    bounds = {"capacities": right.capacities, "minimums": right.minimums, "left_minimums": left.minimums}
    if set(left.capacities.values()) - {1}:
        bounds["left_capacities"] = left.capacities
    return document | {key: value for key, value in bounds.items() if value}


def write_pairs(answer: views.Answer, path: Path) -> None:
    """A line per pair: the agent, its partner and that partner's rank."""
    columns = views.columns(answer)
    if "probability" in columns:
        raise InputError("a lottery's chances cannot be written as pairs; add --draw SEED")
    rows = [row for row in zip(columns["agent"], columns["option"], columns["rank"]) if row[1] is not None]
    names = {name for row in rows for name in row[:2]}
    unfit = sorted(name for name in names if ";" in name or "\t" in name)
    if unfit:
        raise InputError(f"a .gm file cannot hold the name {quote(unfit[0])}, as ; and tabs split lines; write .csv")
    agents, partners = (as_cells([row[index] for row in rows]) for index in range(2))
    lines = (f"{agent},{partner},{row[2] or ''}\n" for agent, partner, row in zip(agents, partners, rows))
    path.write_bytes("".join(lines).encode("utf-8", "backslashreplace"))
    if not all(map(str.isalnum, names)) and not _reads_back(path, answer.problem, {row[:2] for row in rows}):
        raise InputError("a .gm file has no header, and with these names would be read back wrongly; write .csv")


def _reads_back(path: Path, problem: Problem, pairs: set[tuple[str, str]]) -> bool:
    try:
        read = read_solution(path, Reading(problem=problem))
    except InputError:
        return False
    return {(str(agent), str(partner)) for agent, partner in pairs_of(read)} == pairs


def _sections(tokens: Tokens) -> dict[str, Array]:
    """The tokens between each heading and its @End."""
    is_directive = np.array([*(name.startswith("@") for name in tokens.names), False])[tokens.code]
    marks = [*np.flatnonzero(is_directive).tolist(), len(tokens.kind)]
    sections = {}
    at = 0
    for heading, end in zip(marks[::2], marks[1::2]):
        if heading != at or tokens.text(heading) not in SECTIONS:
            break
        name = tokens.text(heading)
        if name in sections:
            raise tokens.error(heading, f"{name} comes twice")
        if end == len(tokens.kind) or tokens.text(end) != "@End":
            raise tokens.error(end, f"expected @End to close {name}, got {tokens.shown(end)}")
        sections[name] = np.arange(heading + 1, end)
        at = end + 1
    if at < len(tokens.kind) or len(sections) < len(SECTIONS):
        missing = " or ".join(name for name in SECTIONS if name not in sections) or "nothing more"
        raise tokens.error(at, f"expected {missing}, got {tokens.shown(at)}")
    return sections


def _check_grammar(tokens: Tokens, span: Array, kind: Array, start: int, follows: dict[int, Any]) -> Array:
    """Returns, per token, how many brackets are open after it."""
    allowed = np.zeros((HEAD + 1) ** 2, bool)
    before = np.append(np.uint8(start), kind[:-1])
    allowed[[first * (HEAD + 1) + second for first, (seconds, _) in follows.items() for second in seconds]] = True
    at = first_true(~allowed[before[: len(kind)] * (HEAD + 1) + kind])
    if at is not None:
        raise tokens.error(span[at], f"expected {follows[before[at]][1]}, got {tokens.shown(span[at])}")
    if len(span) and kind[-1] != SEMICOLON:
        raise tokens.error(span[-1], f"expected ';' after {tokens.shown(span[-1])}")
    depth = np.cumsum((kind == OPEN).view(np.int8) - (kind == CLOSE), dtype=np.int8)
    tokens.expect((depth == 0) | ((depth == 1) & (kind != SEMICOLON)), span, "the brackets do not match at {}")
    return depth


def _partition(tokens: Tokens, span: Array) -> _Partition:
    kind = tokens.kind[span]
    depth = _check_grammar(tokens, span, kind, COLON, IN_A_PARTITION)
    members = span[(kind == NAME) & (depth == 0)]
    number = np.full(len(tokens.names), -1, np.int32)
    number[tokens.code[members][::-1]] = np.arange(len(members))[::-1]
    tokens.expect(number[tokens.code[members]] == np.arange(len(members)), members, "{} is in the partition twice")
    partition = _Partition(list(map(tokens.names.__getitem__, tokens.code[members].tolist())), number, {}, {})
    for opening, closing in zip(span[kind == OPEN].tolist(), span[kind == CLOSE].tolist()):
        name = tokens.text(opening - 1)
        bounds = list(map(tokens.text, range(opening + 1, closing, 2)))
        if len(bounds) > 2 or not all(text.isascii() and text.isdecimal() and len(text) < 19 for text in bounds):
            raise tokens.error(
                opening, f"expected (maximum) or (minimum, maximum) after {quote(name)}, in whole numbers"
            )
        least, partition.capacities[name] = [0, *map(int, bounds)][-2:]
        if least:
            partition.minimums[name] = least
    return partition


def _lists(tokens: Tokens, span: Array, ours: _Partition, theirs: _Partition, sides: str) -> Rankings:
    kind = tokens.kind[span]
    kind[:-1][(kind[:-1] == NAME) & (kind[1:] == COLON)] = HEAD
    depth = _check_grammar(tokens, span, kind, SEMICOLON, IN_A_LIST)
    heads = np.flatnonzero(kind == HEAD)
    entries = np.flatnonzero(kind == NAME)
    agent = ours.number[tokens.code[span[heads]]]
    option = theirs.number[tokens.code[span[entries]]]
    tokens.expect(agent >= 0, span[heads], f"{{}} is not in @Partition{sides[0]}")
    tokens.expect(option >= 0, span[entries], f"{{}} is not in @Partition{sides[1]}")
    _expect_distinct(tokens, agent, span[heads], "{} has a second list")
    first = np.searchsorted(entries, heads)
    sizes = np.diff(first, append=len(entries))
    owner = np.repeat(agent, sizes)
    _expect_distinct(tokens, owner.astype(np.int64) << 32 | option, span[entries], "{} is in the list twice")
    classes = np.cumsum((depth[entries] == 0) | (kind[entries - 1] == OPEN), dtype=np.int32)
    rank = classes - classes[np.repeat(first, sizes)]
    order = slice(None) if (np.diff(agent) > 0).all() else np.argsort(owner, kind="stable")
    start = offsets(np.bincount(agent, sizes, len(ours.names)).astype(np.int64))
    return Rankings(ours.names, theirs.names, start, option[order], rank[order])


def _expect_distinct(tokens: Tokens, keys: Array, span: Array, cause: str) -> None:
    if not np.diff(np.sort(keys)).all():
        is_first = mask_of(np.unique(keys, return_index=True)[1], len(keys))
        tokens.expect(is_first, span, cause)
