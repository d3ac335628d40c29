"""The names and marks of a file in GraphMatching's format, as arrays, so that millions of them need no Python loop."""

import re
from pathlib import Path

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError, quote
from ...compiled.kernels import Kernel, inline

MARKS = ",:;()"
COMMA, COLON, SEMICOLON, OPEN, CLOSE, NAME, SPACE = range(7)
SPELT_BY_KEY = 7  # bytes; the key of a longer name is a hash
_KINDS = bytes(MARKS.index(c) if c in MARKS else SPACE if c <= " " else NAME for c in map(chr, range(256)))


#: In GraphMatching's parser, @ is a token by itself. It may touch what comes before, and stand apart from its word.
_DIRECTIVE = re.compile(r"@(\s*+)((?:Partition|PreferenceLists)[AB]|End)(?![^\s@,:;()])")


class Tokens:
    """Token `i` is of `kind[i]`. If it is a name, that is `names[code[i]]`; a mark has the code -1."""

    def __init__(self, text: str, path: Path) -> None:
        text = re.sub(r"\r(?!\n)", "\n", text) if "\r" in text else text
        text = re.sub("#.*", "", text) if "#" in text else text
        self._path = path
        self._data = _DIRECTIVE.sub(r" \1@\2", text).encode() + b"\n"
        kinds = np.frombuffer(self._data.translate(_KINDS), np.uint8)
        in_name = kinds == NAME
        opens = in_name > np.append(False, in_name[:-1])
        self._at = np.flatnonzero(opens | (kinds < NAME))
        self.kind = kinds[self._at]
        count = int(np.count_nonzero(opens))
        self.code = np.empty(len(self.kind), np.int32)
        spans = np.empty((count, 2), np.int32)
        letters = np.frombuffer(self._data, np.uint8)
        slots = 2 << min(count.bit_length(), 14)
        count = -1
        while count < 0:  # a table for all the tokens would miss the processor's cache
            slots = 8 * slots
            table = np.zeros((slots, 2), np.int64)
            count = _number_names(letters, in_name, self._at, table, spans, self.code, size=len(self.kind))
        self.names = [self._data[start:end].decode() for start, end in zip(*spans[:count].T.tolist())]

    def text(self, token: int) -> str:
        return self.names[self.code[token]] if self.kind[token] == NAME else MARKS[self.kind[token]]

    def shown(self, token: int) -> str:
        return quote(self.text(token)) if token < len(self.kind) else "the end of the file"

    def error(self, token: int, cause: str) -> InputError:
        line = self._data.count(b"\n", 0, self._at[min(token, len(self._at) - 1)]) + 1
        return InputError(f"{self._path}, line {line}: {cause}")

    def expect(self, is_right: Array, tokens: Array, cause: str) -> None:
        """`cause` has {} for the first of the `tokens` that is not right."""
        if not is_right.all():
            token = int(tokens[is_right.argmin()])
            raise self.error(token, cause.replace("{}", self.shown(token)))


@Kernel
def _number_names(letters: Array, in_name: Array, at: Array, table: Array, spans: Array, code: Array) -> int:
    """By a hash table of keys and codes. `spans` gets where each name first stands.

    Returns how many names there are, or -1 if the table is too small.
    """
    count = 0
    for token in range(len(at)):
        start = at[token]
        end = at[token]
        key = 0
        while in_name[end]:
            if end - start < SPELT_BY_KEY:
                key = key << 8 | int(letters[end])
            else:
                key = (key % 9007199254740881 * 257 + int(letters[end])) | 1 << 62
            end += 1
        slot = (key % 2147483647 * 2654435761 >> 16) & (len(table) - 1)
        code[token] = -1
        while key and code[token] < 0:
            if table[slot, 0] == 0:
                if 2 * count > len(table):
                    return -1
                table[slot, 0] = key
                table[slot, 1] = count
                spans[count, 0] = start
                spans[count, 1] = end
                count += 1
            if table[slot, 0] == key and (
                end - start <= SPELT_BY_KEY or _is_same(letters, spans[table[slot, 1]], start, end)
            ):
                code[token] = table[slot, 1]
            slot = (slot + 1) & (len(table) - 1)
    return count


@inline
def _is_same(letters: Array, span: Array, start: int, end: int) -> bool:
    """Whether the letters from `start` to `end` equal those in `span`."""
    same = 0
    while same < end - start == span[1] - span[0] and letters[span[0] + same] == letters[start + same]:
        same += 1
    return same == end - start
