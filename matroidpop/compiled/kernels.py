"""Loops over flat arrays that run as plain Python while that is cheap, and compiled after.

A kernel is compiled by numba when its input is large, or when the process has spent as long
interpreting kernels as compiling or loading them takes. So a small problem never waits for the compiler.

Kernels allocate nothing: callers pass every array. That lets us compile without numba's
reference counting, whose atomic updates would dominate loops that pass tuples of arrays.

A subroutine is compiled once for each set of argument types. `+ 0` widens an int32, which spares a second copy.
"""

import threading
from collections.abc import Callable
from functools import cached_property, update_wrapper
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar

from ..base.garbage import without_garbage_collection
from ..base.run import Run, check_clock

F = TypeVar("F", bound=Callable[..., Any])

LARGE_INPUT = 40_000
WORTH_A_FURTHER_KERNEL = 10_000  # once numba is loaded, a cached kernel costs little more
BEFORE_LOADING, BEFORE_COMPILING = 0.5, 6.0  # seconds of interpreting; each is about what it then costs

_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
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
    """Start loading a row that a loop will soon need. This does nothing unless it is compiled."""


def count_bits(number: int) -> int:
    return int(number).bit_count()


class Kernel:
    """Decorates a kernel. Call it as `kernel(*arguments, size=elements touched)`."""

    interpreted_seconds = 0.0

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._in_use = function, False
        self._loaded: set[tuple[type, ...]] = set()  # by the arguments' classes, as a None changes the code
        update_wrapper(self, function)

    def compiles(self, size: int) -> bool:
        spent = Kernel.interpreted_seconds
        is_worth_loading = spent > BEFORE_LOADING or (Run.compiling_seconds > 0 and size >= WORTH_A_FURTHER_KERNEL)
        worth_it = size >= LARGE_INPUT or spent > BEFORE_COMPILING or (is_worth_loading and self._is_cached)
        self._in_use |= worth_it
        return self._in_use

    def __call__(self, *arguments: Any, size: int) -> Any:
        check_clock()
        if self.compiles(size):
            if (kinds := tuple(map(type, arguments))) not in self._loaded:
                self._load(arguments)
                self._loaded.add(kinds)
            return self._compiled(*arguments)
        began = perf_counter()
        result = self._function(*arguments)
        Kernel.interpreted_seconds += perf_counter() - began
        return result

    @without_garbage_collection()
    def _load(self, arguments: tuple[Any, ...]) -> None:
        began = perf_counter()
        if self._compiled is not self._function:
            self._compiled.compile(tuple(map(self._compiled.typeof_pyval, arguments)))
        Run.compiling_seconds += perf_counter() - began

    @cached_property
    def _is_cached(self) -> bool:
        folder = getattr(getattr(self._compiled, "stats", None), "cache_path", None)
        module = self._function.__module__.rpartition(".")[2]
        return folder is not None and any(Path(folder).glob(f"{module}.{self._function.__name__}-*.nbi"))

    @cached_property
    def _compiled(self) -> Any:
        import numba
        from numba.extending import register_jitable

        from .cache import HealingCache, announce_compiling

        if numba.config.DISABLE_JIT:
            return self._function
        with _lock:
            import_module(f"{__package__}.intrinsics")
            while _unregistered:
                function, inlined = _unregistered.pop()
                register_jitable(**_OPTIONS, no_cpython_wrapper=True, forceinline=inlined)(function)
        compiled = numba.njit(**_OPTIONS, nogil=True)(self._function)
        try:
            compiled._cache = HealingCache(self._function)
        except (RuntimeError, OSError):  # neither the package folder nor the user's cache is writable
            announce_compiling("in every run, as no folder for its cache is writable; set NUMBA_CACHE_DIR")
        return compiled
