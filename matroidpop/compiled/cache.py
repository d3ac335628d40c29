"""numba's cache of machine code, made safe to rely on. Imported only to compile."""

import hashlib
import logging
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache


@cache
def package_stamp() -> str:
    digest, root = hashlib.sha256(), Path(__file__).parents[1]
    for path in sorted(root.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def announce_compiling(how_often: str) -> None:
    logging.getLogger("matroidpop.compiling").info(f"compiling for large inputs, which takes some seconds {how_often}")


class HealingCache(FunctionCache):
    """numba stamps only a kernel's own file, though its subroutines are in others, and fails on a damaged entry."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = self._cache_file._source_stamp, package_stamp()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first import all that it can compile, which takes longer than many a solve.
            loaded = self._load_overload(signature, context)
        except Exception:  # unpickling raises many kinds
            with suppress(OSError):
                self.flush()
            loaded = None
        if loaded is None:
            announce_compiling("the first time")
        return loaded

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full or read-only disk costs only the next run's time
            super().save_overload(signature, compiled)
