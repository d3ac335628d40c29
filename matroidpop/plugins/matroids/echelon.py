"""Independent vectors in reduced row echelon form, for sparse vectors over any field and for GF(2).

Each row also records which combination of members it is, so reducing a vector to zero reads off its circuit.
"""

from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import compress
from typing import Any

from ...base.run import check_clock
from ...core.independent_set import IndependentSet


class SparseRows(IndependentSet):
    """A row maps a column number, or a member in a 1-tuple, to its non-zero coefficient."""

    def __init__(self, vectors: Mapping[Any, dict[int, Any]], field: int, one: Any = Fraction(1)) -> None:
        """`field` is a prime by which integers are reduced. If it is 0, the entries are in the field of `one`."""
        super().__init__()
        self._one = one
        self._vectors = vectors
        self._field = field
        self._rows: dict[int, dict[Any, Any]] = {}  # by pivot column

    def _subtract(self, row: dict[Any, Any], other: dict[Any, Any], key: Any) -> None:
        """Clear `key` from `row` with a multiple of `other`."""
        check_clock()
        field = self._field
        factor = row[key] * pow(other[key], -1, field) if field else self._one * row[key] / other[key]
        for column, entry in other.items():
            value = row.get(column, 0) - factor * entry
            row[column] = value % field if field else value
            if row[column] == 0:
                del row[column]

    def _reduced(self, element: Any) -> dict[Any, Any]:
        row = dict(self._vectors[element])
        for pivot in row.keys() & self._rows.keys():
            self._subtract(row, self._rows[pivot], pivot)
        return row

    def _clear(self, key: Any, using: dict[Any, Any]) -> None:
        for row in self._rows.values():
            if key in row:
                self._subtract(row, using, key)

    def circuit(self, element: Any) -> Collection[Any] | None:
        row = self._reduced(element)
        return None if int in map(type, row) else [member for (member,) in row]

    def add(self, element: Any) -> None:
        super().add(element)
        row = self._reduced(element) | {(element,): 1}
        pivot = next(key for key in row if type(key) is int)
        self._clear(pivot, row)
        self._rows[pivot] = row

    def remove(self, element: Any) -> None:
        super().remove(element)
        pivot = next(pivot for pivot, row in self._rows.items() if (element,) in row)
        self._clear((element,), self._rows.pop(pivot))


class BitRows(IndependentSet):
    """GF(2). A row is an integer: the columns in its low bits, and above them a bit per member."""

    _AS_BYTES = bytes.maketrans(b"01", b"\0\1")

    def __init__(self, vectors: Mapping[Any, int], length: int) -> None:
        super().__init__()
        self._vectors = vectors
        self._length = length
        self._columns = (1 << length) - 1
        self._rows = [0] * length  # by pivot column; 0 where there is none
        self._member: list[Any] = [None] * length  # by bit
        self._pivots = 0

    def _bits(self, number: int) -> bytes:
        return bin(number)[:1:-1].encode().translate(self._AS_BYTES)

    def _reduced(self, element: Any) -> int:
        row = self._vectors[element]
        for other in compress(self._rows, self._bits(row & self._pivots)):
            row ^= other
        return row

    def fits(self, element: Any) -> bool:
        return bool(self._reduced(element) & self._columns)

    def circuit(self, element: Any) -> Collection[Any] | None:
        row = self._reduced(element)
        return None if row & self._columns else list(compress(self._member, self._bits(row >> self._length)))

    def add(self, element: Any) -> None:
        super().add(element)
        slot = self._member.index(None)
        self._member[slot] = element
        row = self._reduced(element) | 1 << (self._length + slot)
        pivot = row & -row
        self._rows = [other ^ row if other & pivot else other for other in self._rows]
        self._rows[pivot.bit_length() - 1] = row
        self._pivots |= pivot

    def remove(self, element: Any) -> None:
        super().remove(element)
        slot = self._member.index(element)
        self._member[slot] = None
        bit = 1 << (self._length + slot)
        column, row = next((column, row) for column, row in enumerate(self._rows) if row & bit)
        self._rows = [other ^ row if other & bit else other for other in self._rows]
        self._pivots ^= 1 << column
