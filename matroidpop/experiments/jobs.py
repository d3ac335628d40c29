"""How a spec reaches a worker, with the caller's functions and plugins."""

import pickle
import sys
import sysconfig
import threading
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache
from importlib import import_module
from io import BytesIO
from operator import getitem
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import cloudpickle

from .. import registry
from ..base.errors import InputError
from .specs import Spec

_live: WeakValueDictionary[str, "Job"] = WeakValueDictionary()
_lock = threading.RLock()


class Job:
    """A spec in the caller's process. Threads use it as it is, and pickling turns it into a `Parcel`."""

    def __init__(self, spec: Spec, files: Sequence[str | Path]) -> None:
        self._spec = spec
        self._token = uuid.uuid4().hex
        plugins = registry.current()
        self._files = {path.name: path for path in [*plugins.files(), *(Path(file).resolve() for file in files)]}
        self._added = plugins.added_in_python()
        _live[self._token] = self

    def open(self) -> Spec:
        return self._spec

    @cached_property
    def unsent(self) -> list[str]:
        """The plugins that cannot be pickled. A worker has them only if it adds them itself."""
        return [name for name, plugin in self._added.items() if _pickled(plugin) is None]

    @cached_property
    def parcel(self) -> "Parcel":
        load = self._spec, {name: plugin for name, plugin in self._added.items() if name not in self.unsent}
        try:
            by_name = _dumps(load)
        except Exception as error:
            raise InputError(f"the spec cannot be sent to workers: {error}; threads as `executor` need none") from None
        with _own_modules_by_value():
            by_value = _pickled(load)
        sources = tuple((str(path), path.read_bytes()) for path in self._files.values() if path.is_file())
        uses_sage = b"sage." in (by_value or by_name)
        sage = tuple(name for name in list(sys.modules) if uses_sage and name.startswith("sage.all"))
        return Parcel(self._token, sources, by_name, by_value, sage)

    def __reduce__(self) -> tuple[Any, ...]:
        return Parcel, tuple(self.parcel)


class Parcel(NamedTuple):
    """A pickled job. It is unpacked inside a task, where a failure is the task's and does not end the worker."""

    token: str
    sources: tuple[tuple[str, bytes], ...]
    by_name: bytes
    #: For a worker that cannot import the caller's modules.
    by_value: bytes | None
    #: Sage's parts work only once they have been imported through these.
    sage_modules: tuple[str, ...]

    def open(self) -> Spec:
        with _lock:
            job = _live.get(self.token)
            return job.open() if job else _unpacked(self)


@lru_cache(maxsize=4)
def _unpacked(parcel: Parcel) -> Spec:
    plugins = registry.current()
    for name in parcel.sage_modules:
        with suppress(ImportError):
            import_module(name)
    for path, source in parcel.sources:
        plugins.adopt_source(Path(path), source)
    try:
        spec, added = pickle.loads(parcel.by_name)
    except (ImportError, AttributeError):
        if parcel.by_value is None:
            raise
        spec, added = pickle.loads(parcel.by_value)
    for name, (origin, items) in added.items():
        plugins.adopt(name, origin, items)
    return spec


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Many of Sage's names, such as `Matroid`, are stand-ins that cannot be pickled. What they stand for can."""
        if type(value).__module__ == "sage.misc.lazy_import" and hasattr(type(value), "_get_object"):
            return getitem, ([value._get_object()], 0)
        return super().reducer_override(value)


def _dumps(value: Any) -> bytes:
    file = BytesIO()
    _Pickler(file).dump(value)
    return file.getvalue()


def _pickled(value: Any) -> bytes | None:
    try:
        return _dumps(value)
    except Exception:
        return None


@contextmanager
def _own_modules_by_value() -> Iterator[None]:
    with _lock:
        already = cloudpickle.list_registry_pickle_by_value()
        modules = {
            loaded for name, loaded in list(sys.modules.items()) if name not in already and _is_own(name, loaded)
        }
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            yield
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


def _is_own(name: str, module: Any) -> bool:
    """Is it the user's source, and no installed package?"""
    if type(module) is not ModuleType or vars(module).get("__name__") != name or name.split(".")[0] == "matroidpop":
        return False
    path = str(vars(module).get("__file__"))
    return path.endswith(".py") and "-packages" not in path and not path.startswith(sysconfig.get_path("stdlib"))
