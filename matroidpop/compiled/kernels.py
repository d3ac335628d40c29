"""Loops over flat arrays that run as plain Python while that is cheap, and compiled after.

A kernel is compiled by numba when its input is large, or when the process has spent as long
interpreting kernels as compiling or loading them takes. So a small problem never waits for the compiler.

Kernels allocate nothing: callers pass every array. That lets us compile without numba's
reference counting, whose atomic updates would dominate loops that pass tuples of arrays.

A kernel is compiled once for each set of argument types, and `cli/signatures.txt` lists those.
The same goes for a subroutine, where `+ 0` widens an int32 and so spares a second copy.
"""

import math
import threading
from collections.abc import Callable
from contextlib import nullcontext
from functools import cached_property, partial, update_wrapper
from importlib import import_module
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeVar

from ..base.garbage import without_garbage_collection
from ..base.run import Run, check_clock, in_thread, seconds_for_compiling, wait_for_compiler

if TYPE_CHECKING:
    from concurrent.futures import Future

    from .cache import HealingCache

F = TypeVar("F", bound=Callable[..., Any])

LARGE_INPUT = 40_000
WORTH_A_FURTHER_KERNEL = 10_000  # once numba is loaded, a cached kernel costs little more
BEFORE_LOADING, BEFORE_COMPILING = 0.5, 6.0  # seconds of interpreting; each is about what it then costs
TIME_TO_COMPILE = 10  # seconds; with fewer left, only a large input is worth the wait

_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
_lock = threading.Lock()
_unregistered: list[tuple[Callable[..., Any], bool]] = []
_unfinished: dict[tuple["Kernel", Any], "Future[Any]"] = {}  # by kernel and signature


def is_compiling() -> bool:
    """Whether the compiler is still at work in a thread, for a call whose time ran out."""
    return not all(job.done() for job in list(_unfinished.values()))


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
        update_wrapper(self, function)

    def compiles(self, size: int) -> bool:
        spent = Kernel.interpreted_seconds
        is_worth_loading = spent > BEFORE_LOADING or (Run.compiling_seconds > 0 and size >= WORTH_A_FURTHER_KERNEL)
        self._in_use = (
            self._in_use
            or size >= LARGE_INPUT
            or (is_worth_loading and self._is_cached)
            or (spent > BEFORE_COMPILING and seconds_for_compiling() > TIME_TO_COMPILE)
        )
        return self._in_use

    def __call__(self, *arguments: Any, size: int) -> Any:
        check_clock()
        if self.compiles(size):
            return self._compiled(*arguments)
        began = perf_counter()
        result = self._function(*arguments)
        Kernel.interpreted_seconds += perf_counter() - began
        return result

    @property
    def cache(self) -> "HealingCache | None":
        """None where numba's compiler is switched off."""
        return getattr(self._compiled, "_cache", None)

    def signature_of(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(map(self._compiled.typeof_pyval, arguments))

    def cached_signatures(self) -> list[tuple[Any, ...]]:
        return self.cache.signatures(self._compiled.targetctx) if self.cache else []

    def compile_for(self, arguments: tuple[Any, ...]) -> None:
        self._compiled.compile(self.signature_of(arguments))

    def _code_for(self, signature: Any, load_or_compile: Callable[[Any], Any]) -> Any:
        """numba calls this for new argument types. Under a time limit, the compiler gets a thread of its own."""

        def compiled() -> Any:
            with without_garbage_collection(), nullcontext() if is_cached else self._compiled._cache.locked():
                return load_or_compile(signature)

        began = perf_counter()
        is_cached = signature in self.cached_signatures()
        if (is_cached and not is_compiling()) or seconds_for_compiling() == math.inf:
            code = compiled()
            Run.compiling_seconds += perf_counter() - began
            return code
        if (self, signature) not in _unfinished:
            _unfinished[self, signature] = in_thread(compiled, daemon=False)  # LLVM may crash if Python ends under it.
        wait_for_compiler(job := _unfinished[self, signature])
        _unfinished.pop((self, signature), None)
        return job.result()

    @cached_property
    def _is_cached(self) -> bool:
        return bool(self.cached_signatures())

    @cached_property
    @without_garbage_collection()
    def _compiled(self) -> Any:
        began = perf_counter()
        import numba
        from numba.extending import register_jitable

        from .cache import HealingCache

        if numba.config.DISABLE_JIT:
            return self._function
        with _lock:
            import_module(f"{__package__}.intrinsics")
            while _unregistered:
                function, inlined = _unregistered.pop()
                register_jitable(**_OPTIONS, no_cpython_wrapper=True, forceinline=inlined)(function)
        compiled = numba.njit(**_OPTIONS, nogil=True)(self._function)
        compiled._cache = HealingCache(self._function)
        compiled.compile = partial(self._code_for, load_or_compile=compiled.compile)
        Run.compiling_seconds += perf_counter() - began
        return compiled
