"""numba's cache of machine code, made safe to rely on. Imported only to compile."""

import hashlib
import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import __version__ as numba_version
from numba import config
from numba.core.caching import CompileResultCacheImpl, FunctionCache, IndexDataCacheFile

#: numba's places for a cache: under NUMBA_CACHE_DIR, beside the source, and in the user's cache folder.
_CHOSEN, _BESIDE_SOURCE, _USERS = CompileResultCacheImpl._locator_classes[:3]


@cache
def package_stamp() -> str:
    digest = hashlib.sha256()
    root = Path(__file__).parents[1]
    for path in sorted(root.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def announce_compiling(*, is_kept: bool) -> None:
    how_often = "the first time; `matroidpop compile` does it all in advance"
    if not is_kept:
        how_often = "in every run, as no folder for its cache is writable; set NUMBA_CACHE_DIR"
    logging.getLogger("matroidpop.compiling").info(f"compiling for large inputs, which takes some seconds {how_often}")


class _Unwritable(_BESIDE_SOURCE):  # type: ignore[misc, valid-type]
    def ensure_cache_path(self) -> None:
        """Accept the folder as it is, where numba would give up on caching."""


class _AnyFolder(CompileResultCacheImpl):
    _locator_classes = [_CHOSEN, _BESIDE_SOURCE, _USERS, _Unwritable]


class _StampedFile(IndexDataCacheFile):
    """numba writes the index before the code. If the second write fails, the index points at older code.

    So the code carries its own stamp and key, and is used only if they are the ones asked for.
    """

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (self._source_stamp, key, data))

    def load(self, key: Any) -> Any:
        stored = super().load(key)
        if stored is None or stored[:2] != (self._source_stamp, key):
            return None
        return stored[2]


class HealingCache(FunctionCache):
    """A cache that mends three things in numba's.

    That one stamps only a kernel's own file, though its subroutines are in others. It fails on a damaged entry. And it
    does not read from a folder that it cannot write to, as that of a read-only install.
    """

    _impl_class = _AnyFolder

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        source = function.__code__.co_filename
        #: Where `matroidpop compile` must write for every user to find it.
        self.first_folder = (_CHOSEN if config.CACHE_DIR else _BESIDE_SOURCE)(function, source).get_cache_path()
        # The stamp has no file's date, which a container image or a copy may change.
        stamp = numba_version, package_stamp(), hashlib.sha256(Path(source).read_bytes()).digest()
        folders = dict.fromkeys([self.first_folder, self.cache_path])
        self._files = [_StampedFile(folder, self._impl.filename_base, stamp) for folder in folders]
        self._cache_file = self._files[-1]

    @property
    def is_writable(self) -> bool:
        return not isinstance(self._impl.locator, _Unwritable)

    def signatures(self, context: Any) -> list[Any]:
        """The argument types for which the cache has code that this processor can run."""
        keys = []
        for file in self._files:
            with suppress(Exception):  # Unpickling raises many kinds.
                keys += [key for key in file._load_index() if file.load(key) is not None]
        return [key[0] for key in keys if key == self._index_key(key[0], context.codegen())]

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Let one process at a time compile this kernel, so that the others can load its work."""
        from filelock import FileLock

        with ExitStack() as stack:
            with suppress(OSError, NotImplementedError):  # The folder may be read-only, or know no locks.
                stack.enter_context(FileLock(Path(self.cache_path, f"{self._impl.filename_base}.lock")))
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's own would first import all that it can compile, which takes longer than many a solve."""
        for file in self._files:
            try:
                data = file.load(self._index_key(signature, context.codegen()))
                if data is not None:
                    return self._impl.rebuild(context, data)
            except Exception:  # Unpickling raises many kinds.
                with suppress(OSError):
                    file.flush()
        announce_compiling(is_kept=self.is_writable)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # A full or read-only disk costs only the next run's time.
            super().save_overload(signature, compiled)
