"""The columns of a numpy, scipy or Sage matrix, as exact integers."""

import math
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from ...base.errors import InputError, as_fraction, labels, quote
from ...base.frames import columns_of
from .fields import prime_power

PLACE = "matroid.vectors"
LARGEST_EXACT_FLOAT = 2**53


def is_matrix(value: Any) -> bool:
    """A list of lists is none, since it could as well be a list of the vectors."""
    return isinstance(value, np.ndarray) or hasattr(value, "toarray") or hasattr(value, "base_ring")


def order_of(field: Any) -> Any:
    """Sage's `GF(q)` and `QQ` as their numbers."""
    if not hasattr(field, "is_prime_field"):
        return field
    if field.is_prime_field():
        return int(field.characteristic())
    return int(field.order()) if field.is_field() and field.is_finite() else field


def columns(matrix: Any, field: int) -> dict[int, list[int]]:
    listed = _sage_columns(matrix, field) if hasattr(matrix, "base_ring") else _columns(matrix)
    return {number: _in_integers(column, number, field) for number, column in enumerate(listed)}


def frame_columns(frame: Any, field: int) -> dict[Any, list[int]]:
    named = columns_of(frame)
    labels([name for name, _ in named], PLACE)
    return {name: _in_integers(column, name, field) for name, column in named}


def _in_integers(column: list[Any], name: Any, field: int) -> list[int]:
    """Over the rationals, a column is scaled to clear its denominators, which keeps the matroid."""
    if set(map(type, column)) == {int}:
        return column
    fractions = [_exact(entry, f"{PLACE}[{row}, {quote(name)}]", field) for row, entry in enumerate(column)]
    scale = math.lcm(*(entry.denominator for entry in fractions))
    return [int(entry * scale) for entry in fractions]


def _columns(matrix: Any) -> list[list[Any]]:
    array = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    if array.ndim != 2:
        raise InputError(f"{PLACE}: a matrix has 2 dimensions, not {array.ndim}")
    return array.T.tolist()


def _sage_columns(matrix: Any, field: int) -> list[list[Any]]:
    ring = matrix.base_ring()
    if not hasattr(matrix, "ncols"):
        raise InputError(f"{PLACE}: expected a matrix, got {quote(matrix)}")
    characteristic = int(ring.characteristic())
    if not characteristic:
        return [list(column) for column in matrix.columns()]
    extension = prime_power(field)
    if ring.order() != field or (extension and not ring.is_field()):
        raise InputError(
            f"{PLACE}: the matrix is over the {ring}, but the field is {f'GF({field})' if field else 'the rationals'}"
        )
    if not extension:
        return [list(map(int, column)) for column in matrix.columns()]
    if list(map(int, ring.modulus())) != extension.modulus:
        raise InputError(f"{PLACE}: its field is not built on the Conway polynomial; pass Sage's Matroid of it")
    return [[int(entry.to_integer()) for entry in column] for column in matrix.columns()]


def _exact(entry: Any, place: str, field: int) -> Fraction:
    ratio = as_fraction(entry)
    if ratio is not None:
        if ratio.denominator > 1 and field and (ratio.denominator % field == 0 or prime_power(field)):
            raise InputError(f"{place}: {entry} has no value in GF({field})")
        return ratio
    if isinstance(entry, Real) and abs(float(entry)) < LARGEST_EXACT_FLOAT and int(float(entry)) == entry:
        return Fraction(int(float(entry)))
    raise InputError(f"{place}: expected a whole number or a Fraction, got {quote(entry)}; rounding would change ranks")
