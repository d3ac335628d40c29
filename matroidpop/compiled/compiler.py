"""Setting numba up for the kernels, and doing without it where it is missing or has changed."""

import os
import threading
import warnings
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..base.errors import one_line

if TYPE_CHECKING:
    from concurrent.futures import Future

_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}

#: The functions that kernels may call and numba does not know yet, each with whether to inline it.
unregistered: list[tuple[Callable[..., Any], bool]] = []
#: The compilations that run in threads of their own, by kernel and signature.
unfinished: dict[tuple[Any, Any], "Future[Any]"] = {}
setting_up = threading.RLock()
compiling = threading.RLock()
has_failed = False


class CompilerWarning(UserWarning):
    """Kernels cannot be compiled, so large problems are slow."""


def dispatcher_of(function: Callable[..., Any]) -> Any:
    """numba's dispatcher for a kernel, or the function itself if NUMBA_DISABLE_JIT is set."""
    import numba
    from numba.extending import register_jitable

    if numba.config.DISABLE_JIT:
        return function
    _wait_before_forks()
    with setting_up:
        from .cache import HealingCache

        import_module(f"{__package__}.intrinsics")
        while unregistered:
            subroutine, is_inlined = unregistered.pop()
            register_jitable(**_OPTIONS, no_cpython_wrapper=True, forceinline=is_inlined)(subroutine)
        dispatcher = numba.njit(**_OPTIONS, nogil=True)(function)
        # In a zip or a frozen program there is no source file by which a cache could tell old code from new.
        if os.path.isfile(function.__code__.co_filename):
            dispatcher._cache = HealingCache(function)
    return dispatcher


def give_up(error: Exception) -> None:
    """Compile no further kernel in this process, and say so once."""
    global has_failed
    if has_failed:
        return
    has_failed = True
    if isinstance(error, ModuleNotFoundError) and error.name == "numba":
        cause = "numba is not installed; `pip install numba` adds it, where it has a build"
    else:
        first_line = one_line(str(error).strip().partition("\n")[0][:200])
        cause = f"this numba cannot compile them ({type(error).__name__}: {first_line})"
    message = f"kernels run as plain Python, which is many times slower on large problems, because {cause}"
    warnings.warn(message, CompilerWarning, stacklevel=2)


@cache
def _wait_before_forks() -> None:
    """Make a fork wait for the compiler, whose locks would otherwise stay taken in the child for ever."""
    import_module("filelock")  # The last hook to be registered runs first, and filelock's would stop the compiler.
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=_lock, after_in_parent=_unlock, after_in_child=_unlock_in_child)


def _lock() -> None:
    compiling.acquire()
    setting_up.acquire()


def _unlock() -> None:
    setting_up.release()
    compiling.release()


def _unlock_in_child() -> None:
    unfinished.clear()  # Their threads were not copied.
    _unlock()
