"""Loops over flat arrays that run as plain Python while that is cheap, and compiled after.

A kernel is compiled by numba when its input is large, or when the process has spent as long interpreting kernels
as compiling or loading them takes, and some of that time was in this kernel.
So a small problem never waits for the compiler.

Kernels allocate nothing: callers pass every array. That lets us compile without numba's
reference counting, whose atomic updates would dominate loops that pass tuples of arrays.

A kernel is compiled once for each set of argument types, and `cli/signatures.txt` lists those.
The same goes for a subroutine, where `+ 0` widens an int32 and so spares a second copy.
"""

import math
from collections.abc import Callable
from contextlib import nullcontext
from functools import cached_property, partial, update_wrapper
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeVar

from ..base.garbage import without_garbage_collection
from ..base.run import Run, Stopped, check_clock, in_thread, seconds_for_compiling, wait_for_compiler
from . import compiler

if TYPE_CHECKING:
    from .cache import HealingCache

F = TypeVar("F", bound=Callable[..., Any])

LARGE_INPUT = 40_000
WORTH_A_FURTHER_KERNEL = 10_000  # once numba is loaded, a cached kernel costs little more
# These are seconds of interpreting. Each is about what loading or compiling then costs.
BEFORE_LOADING = 0.5
BEFORE_COMPILING = 6.0
OWN_PART = 1.5  # A kernel that has taken less stays as it is, since a large one takes ten seconds to compile.
BEFORE_COMPILING_ALL = 30.0
TIME_TO_COMPILE = 10  # seconds; with fewer left, only a large input is worth the wait


def is_compiling() -> bool:
    """Whether the compiler is still at work in a thread, for a call whose time ran out."""
    return not all(job.done() for job in list(compiler.unfinished.values()))


def subroutine(function: F) -> F:
    """Mark a function that kernels may call."""
    compiler.unregistered.append((function, False))
    return function


def inline(function: F) -> F:
    """Mark a small function that kernels may call in their inner loops."""
    compiler.unregistered.append((function, True))
    return function


def prefetch(array: Any, row: int) -> None:
    """Start loading a row that a loop will soon need. This does nothing unless it is compiled."""


def count_bits(number: int) -> int:
    return int(number).bit_count()


class Kernel:
    """Decorates a kernel. Call it as `kernel(*arguments, size=elements touched)`."""

    interpreted_seconds = 0.0

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._own_seconds = 0.0
        self._in_use = False
        self._cannot_compile = False
        update_wrapper(self, function)

    def compiles(self, size: int) -> bool:
        """Whether a call of this size runs compiled code."""
        if not self._in_use and not compiler.has_failed:
            self._in_use = self._is_worth_compiling(size) and self._compiled is not None
        return self._in_use and not self._cannot_compile

    def _is_worth_compiling(self, size: int) -> bool:
        spent = Kernel.interpreted_seconds
        patience = BEFORE_COMPILING if self._own_seconds > OWN_PART else BEFORE_COMPILING_ALL
        if size >= LARGE_INPUT or (spent > patience and seconds_for_compiling() > TIME_TO_COMPILE):
            return True
        is_numba_loaded = Run.compiling_seconds > 0
        is_worth_loading = spent > BEFORE_LOADING or (is_numba_loaded and size >= WORTH_A_FURTHER_KERNEL)
        return is_worth_loading and self._is_cached

    def __call__(self, *arguments: Any, size: int) -> Any:
        check_clock()
        if self.compiles(size):
            try:
                return self._compiled(*arguments)
            except (Stopped, MemoryError):
                raise
            except Exception as error:
                if self._has_code_for(arguments):  # The kernel itself failed, and may have changed its arrays.
                    raise
                self._cannot_compile = True
                compiler.give_up(error)
        began = perf_counter()
        result = self._function(*arguments)
        seconds = perf_counter() - began
        self._own_seconds += seconds
        Kernel.interpreted_seconds += seconds
        return result

    def _has_code_for(self, arguments: tuple[Any, ...]) -> bool:
        if self._compiled is self._function:
            return True
        from numba import typeof

        return tuple(map(typeof, arguments)) in self._compiled.signatures

    @property
    def cache(self) -> "HealingCache | None":
        """None where the compiler is missing or switched off, or the package has no source files."""
        cache = getattr(self._compiled, "_cache", None)
        return cache if hasattr(cache, "signatures") else None

    def signature_of(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(map(self._compiled.typeof_pyval, arguments))

    def cached_signatures(self) -> list[tuple[Any, ...]]:
        return self.cache.signatures(self._compiled.targetctx) if self.cache else []

    def compile_for(self, arguments: tuple[Any, ...]) -> None:
        self._compiled.compile(self.signature_of(arguments))

    def _code_for(self, signature: Any, load_or_compile: Callable[[Any], Any]) -> Any:
        """numba calls this for new argument types. Under a time limit, the compiler gets a thread of its own."""

        def compiled() -> Any:
            other_processes = self.cache.locked() if self.cache and not is_cached else nullcontext()
            with compiler.compiling, without_garbage_collection(), other_processes:
                return load_or_compile(signature)

        began = perf_counter()
        is_cached = signature in self.cached_signatures()
        if (is_cached and not is_compiling()) or seconds_for_compiling() == math.inf:
            code = compiled()
            Run.compiling_seconds += perf_counter() - began
            return code
        if (self, signature) not in compiler.unfinished:
            # It is no daemon, because LLVM may crash if Python ends under it.
            compiler.unfinished[self, signature] = in_thread(compiled, daemon=False)
        job = compiler.unfinished[self, signature]
        wait_for_compiler(job)
        compiler.unfinished.pop((self, signature), None)
        return job.result()

    @cached_property
    def _is_cached(self) -> bool:
        try:
            return bool(self.cached_signatures())
        except Exception as error:
            compiler.give_up(error)
            return False

    @cached_property
    @without_garbage_collection()
    def _compiled(self) -> Any:
        """numba's dispatcher, or None if there can be none."""
        began = perf_counter()
        try:
            dispatcher = compiler.dispatcher_of(self._function)
            if dispatcher is not self._function:
                dispatcher.compile = partial(self._code_for, load_or_compile=dispatcher.compile)
        except Exception as error:  # A numba whose private parts have changed may fail in any way.
            compiler.give_up(error)
            return None
        Run.compiling_seconds += perf_counter() - began
        return dispatcher
