"""Loops over flat arrays that run as plain Python while that is cheap, and compiled after.

A kernel is compiled by numba when its input is large, or when the process has spent a
second interpreting kernels. So a small problem never waits for the compiler.

Kernels allocate nothing: callers pass every array. That lets us compile without numba's
reference counting, whose atomic updates would dominate loops that pass tuples of arrays.
"""

import threading
from collections.abc import Callable
from functools import update_wrapper
from importlib import import_module
from time import perf_counter
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

LARGE_INPUT = 40_000
PATIENCE_SECONDS = 1.0

_lock = threading.Lock()
_unregistered: list[tuple[Callable[..., Any], bool]] = []


def subroutine(function: F) -> F:
    """Mark a function that kernels may call."""
    _unregistered.append((function, False))
    return function


def inline(function: F) -> F:
    """Mark a small function that kernels may call in their inner loops."""
    _unregistered.append((function, True))
    return function


def prefetch(array: Any, row: int) -> None:
    """When compiled, start loading a row that a loop will soon need."""


def count_bits(number: int) -> int:
    return int(number).bit_count()


class Kernel:
    """Decorates a kernel. Call it as `kernel(*arguments, size=elements touched)`."""

    interpreted_seconds = 0.0

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._compiled: Callable[..., Any] | None = None
        update_wrapper(self, function)

    def compiles(self, size: int) -> bool:
        return bool(self._compiled) or size >= LARGE_INPUT or Kernel.interpreted_seconds > PATIENCE_SECONDS

    def __call__(self, *arguments: Any, size: int) -> Any:
        if self.compiles(size):
            return (self._compiled or self._compile())(*arguments)
        began = perf_counter()
        result = self._function(*arguments)
        Kernel.interpreted_seconds += perf_counter() - began
        return result

    def _compile(self) -> Callable[..., Any]:
        import numba
        from numba.extending import register_jitable

        with _lock:
            import_module(f"{__package__}.intrinsics")
            while _unregistered:
                function, inlined = _unregistered.pop()
                register_jitable(_nrt=False, forceinline=inlined)(function)
            try:
                compiled = numba.njit(_nrt=False, nogil=True, cache=True)(self._function)
            except RuntimeError:  # neither the package folder nor the user's cache is writable
                compiled = numba.njit(_nrt=False, nogil=True)(self._function)
        self._compiled = compiled
        return compiled
