"""Independent vectors as part of a basis of the whole space, of which we keep the inverse.

The basis starts as the unit vectors. A vector fits if it has a coordinate at a *slot* that no member has, and otherwise
its coordinates give its circuit. A member that leaves stays in the basis until another takes its slot.
"""

from abc import abstractmethod
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.run import check_clock
from ...core.independent_set import IndependentSet

LARGEST_SMALL_FIELD = 2**20  # a sum of products then fits 64 bits


class _Coordinates(IndependentSet):
    def __init__(self, length: int) -> None:
        super().__init__()
        self._member = np.empty(length, object)
        self._is_vacant = np.ones(length, bool)
        self._slot: dict[Any, int] = {}
        self._last: tuple[Any, Any, Array] | None = None  # `add` mostly follows a question about the same element

    @abstractmethod
    def _coordinates(self, element: Any) -> tuple[Any, Array]:
        """Up to a common factor; and the slots at which they are not 0."""

    @abstractmethod
    def _pivot(self, slot: int, coordinates: Any) -> None:
        """Put the vector with these coordinates into the basis."""

    def _support(self, element: Any) -> Array:
        if self._last is None or self._last[0] != element:
            check_clock()
            self._last = element, *self._coordinates(element)
        return self._last[2]

    def fits(self, element: Any) -> bool:
        return bool(np.count_nonzero(self._is_vacant[self._support(element)]))

    def circuit(self, element: Any) -> Collection[Any] | None:
        return None if self.fits(element) else self._member[self._support(element)].tolist()

    def add(self, element: Any) -> None:
        super().add(element)
        support = self._support(element)
        self._slot[element] = slot = int(support[self._is_vacant[support].argmax()])
        self._member[slot] = element
        self._is_vacant[slot] = False
        assert self._last is not None
        self._pivot(slot, self._last[1])
        self._last = None

    def remove(self, element: Any) -> None:
        super().remove(element)
        self._is_vacant[self._slot.pop(element)] = True


class ModularCoordinates(_Coordinates):
    """Over a small prime field. A vector is given as its columns and its entries there."""

    def __init__(self, vectors: Mapping[Any, tuple[Array, Array]], length: int, field: int) -> None:
        super().__init__(length)
        self._vectors = vectors
        self._field = field
        #: Row `i` has the coordinates of unit vector `i`. A narrow type makes the updates several times faster.
        self._units = np.eye(length, dtype=np.min_scalar_type(field * field))

    def _coordinates(self, element: Any) -> tuple[Array, Array]:
        columns, entries = self._vectors[element]
        coordinates = entries @ self._units[columns] % self._field
        return coordinates, coordinates.nonzero()[0]

    def _pivot(self, slot: int, coordinates: Array) -> None:
        field = self._field
        units = self._units
        change = -coordinates
        change[slot] += 1
        change = (change * pow(int(coordinates[slot]), -1, field) % field).astype(units.dtype)
        rows = units[:, slot].nonzero()[0]
        block = units[rows]
        block += block[:, slot, None] * change
        block -= block // field * field  # numpy divides by a constant far faster than it takes remainders
        units[rows] = block


class RationalCoordinates(_Coordinates):
    """The inverse is kept times the determinant, in FLINT's integers, so that every division is exact (Bareiss)."""

    def __init__(self, vectors: Mapping[Any, Any], length: int) -> None:
        from flint import fmpz, fmpz_mat

        super().__init__(length)
        self._vectors = vectors
        self._matrix = fmpz_mat
        self._length = length
        self._units = fmpz_mat(length, length)
        self._determinant = fmpz(1)
        for slot in range(length):
            self._units[slot, slot] = 1

    def _coordinates(self, element: Any) -> tuple[Any, Array]:
        coordinates = self._vectors[element] * self._units
        return coordinates, np.array(list(map(bool, coordinates.entries()))).nonzero()[0]

    def _pivot(self, slot: int, coordinates: Any) -> None:
        column = self._matrix(self._length, 1, [self._units[row, slot] for row in range(self._length)])
        determinant = coordinates[0, slot]
        coordinates[0, slot] -= self._determinant
        self._units = (self._units * determinant - column * coordinates) / self._determinant
        self._determinant = determinant
