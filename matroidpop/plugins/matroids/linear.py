"""The linear matroid over a finite field or the rationals, in exact arithmetic."""

from collections.abc import Mapping
from functools import cache, cached_property
from itertools import compress, count
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError, integer, mapping, quote, sequence
from ...base.frames import is_frame
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid
from .coordinates import LARGEST_SMALL_FIELD, ModularCoordinates, RationalCoordinates
from .echelon import BitRows, SparseRows
from .fields import PrimePower, prime_power
from .matrices import columns, frame_columns, is_matrix, order_of

# Between these lengths, an inverse of the whole space pays.
SHORTEST_DENSE = 12
LONGEST_DENSE = 5000
LARGEST_FIELD = 2**64


class Linear(Matroid):
    """Vectors that are linearly independent, in exact arithmetic.

    Parameters
    ----------
    field : int
        A prime, a prime power below 2^16, or 0 for the rationals. Sage's `GF(q)` and `QQ` will do. For a power of `p`,
        an entry's digits in base `p` are the coefficients of a polynomial, modulo the Conway polynomial. So the
        elements of GF(4) are 0, 1, 2 for x and 3 for x + 1. A minus sign negates an element.
    vectors : mapping or matrix
        Maps each element to its integers. Or a numpy, scipy or Sage matrix, whose elements are its column numbers;
        or a DataFrame, whose elements are its columns' names.
        A matrix may hold Fractions, and floats that are whole.

    Raises
    ------
    InputError
        If there is no such field or it is not the matrix's own, the lengths differ, or an entry is not exact.

    Examples
    --------
    >>> import numpy as np
    >>> triangle = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1]])
    >>> Linear(2, triangle).rank(), Linear(0, triangle).rank()
    (2, 3)
    >>> Linear(3, {"a": [1, 2], "b": [2, 1]}).is_independent("ab")
    False
    """

    trusted = True
    _extension: PrimePower | None = None

    def __init__(self, field: int, vectors: Mapping[Any, Any] | Array) -> None:
        self._field = integer(order_of(field), "matroid.field", 0, LARGEST_FIELD)
        self._extension = prime_power(self._field)
        if self._field and not self._extension and not _is_prime(self._field):
            raise InputError(
                f"matroid.field: expected a prime, a prime power below 65,536, or 0 for the rationals, got {field}"
            )
        if isinstance(vectors, list | tuple):
            raise InputError(
                "matroid.vectors: expected a mapping from elements to vectors, or a numpy matrix with a column each; "
                "a list could hold either rows or columns"
            )
        if is_frame(vectors):
            vectors = frame_columns(vectors, self._field)
        vectors = columns(vectors, self._field) if is_matrix(vectors) else mapping(vectors, "matroid.vectors")
        super().__init__(list(vectors))
        self._vectors: dict[Any, Any] = {}
        self._length = 0
        for element, value in vectors.items():
            place = f"matroid.vectors[{quote(element)}]"
            entries = sequence(value, place)
            if set(map(type, entries)) != {int}:
                entries = [integer(entry, place) for entry in entries]
            if self._vectors and len(entries) != self._length:
                raise InputError(f"{place}: has {len(entries)} entries, but the vectors before it have {self._length}")
            if self._extension and max(map(abs, entries), default=0) >= self._field:
                last = self._field - 1
                raise InputError(f"{place}: the elements of GF({self._field}) are 0 to {last}, got {quote(entries)}")
            self._length = len(entries)
            self._vectors[element] = self._pack(entries)

    def _pack(self, entries: list[int]) -> Any:
        if self._field == 2:
            return int(b"0" + bytes([48 + entry % 2 for entry in entries]), 2)
        vector = dict(zip(compress(count(), entries), filter(None, entries)))
        if self._extension or not self._field:
            return vector
        return {column: entry % self._field for column, entry in vector.items() if entry % self._field}

    def _unpack(self, vector: Any) -> list[int]:
        if self._field == 2:
            return [vector >> shift & 1 for shift in reversed(range(self._length))]
        return [vector.get(column, 0) for column in range(self._length)]

    def _description(self) -> dict[str, Any]:
        vectors = {element: self._unpack(vector) for element, vector in self._vectors.items()}
        return {"type": "linear", "field": self._field, "vectors": vectors}

    def independent_set(self) -> IndependentSet:
        if self._field == 2:
            return BitRows(self._vectors, self._length)
        if self._extension:
            return SparseRows(self._as_field_elements, 0, one=self._extension.element(1))
        if not self._fills_in or self._field > LARGEST_SMALL_FIELD:
            return SparseRows(self._vectors, self._field)
        if self._field:
            return ModularCoordinates(self._as_arrays, self._length, self._field)
        return RationalCoordinates(self._as_flint_rows, self._length)

    @cached_property
    def _fills_in(self) -> bool:
        """Would sparse rows become dense? With two entries per vector, as a graph has, they do not."""
        entries = sum(map(len, self._vectors.values()))
        is_square = SHORTEST_DENSE <= self._length <= min(LONGEST_DENSE, 2 * len(self._vectors))
        return is_square and entries > (1 if self._field else 2) * len(self._vectors)

    @cached_property
    def _as_arrays(self) -> dict[Any, tuple[Array, Array]]:
        return {
            e: (np.fromiter(vector, np.int64), np.fromiter(vector.values(), np.int64))
            for e, vector in self._vectors.items()
        }

    @cached_property
    def _as_flint_rows(self) -> dict[Any, Any]:
        from flint import fmpz_mat

        return {element: fmpz_mat([self._unpack(vector)]) for element, vector in self._vectors.items()}

    @cached_property
    def _as_field_elements(self) -> dict[Any, dict[int, Any]]:
        assert self._extension is not None
        element_of = cache(self._extension.element)
        return {
            element: {column: element_of(entry) for column, entry in vector.items()}
            for element, vector in self._vectors.items()
        }

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's objects cannot be pickled."""
        return {key: value for key, value in vars(self).items() if key not in ("_as_flint_rows", "_as_field_elements")}


def _is_prime(number: int) -> bool:
    """Miller-Rabin with the first twelve primes as bases, which is exact up to 2**64."""
    bases = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
    if number <= bases[-1]:
        return number in bases
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    odd = (number - 1) >> twos
    return all(
        pow(base, odd, number) == 1 or any(pow(base, odd << shift, number) == number - 1 for shift in range(twos))
        for base in bases
    )
