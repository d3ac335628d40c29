"""Finite fields whose order is a power of a prime. Their arithmetic is python-flint's."""

from functools import cache
from typing import Any, NamedTuple

LARGEST_ORDER = 2**16 - 1


class PrimePower(NamedTuple):
    """A number's digits in base `prime` are a polynomial's coefficients, modulo the Conway polynomial."""

    prime: int
    degree: int

    @property
    def modulus(self) -> list[int]:
        """The Conway polynomial's coefficients, from the constant one up."""
        return [int(coefficient) for coefficient in _context(*self).modulus().coeffs()]

    def element(self, number: int) -> Any:
        """A negative number stands for the negative of an element."""
        digits = [abs(number) // self.prime**place % self.prime for place in range(self.degree)]
        element = _context(*self)(digits)
        return -element if number < 0 else element


def prime_power(order: int) -> PrimePower | None:
    """The field of this order, if that is a square or a higher power of a prime, and within the limit."""
    if not 4 <= order <= LARGEST_ORDER:
        return None
    prime = next(divisor for divisor in range(2, order + 1) if order % divisor == 0)
    return next((PrimePower(prime, degree) for degree in range(2, 16) if prime**degree == order), None)


@cache
def _context(prime: int, degree: int) -> Any:
    """FLINT takes the Conway polynomial where it knows one, and it knows those of all these fields."""
    from flint import fq_default_ctx

    return fq_default_ctx(prime, degree)
