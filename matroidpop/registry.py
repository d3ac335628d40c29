"""Loads plugins and looks up what they add."""

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module, util
from pathlib import Path
from typing import Any, TypeVar

import pluggy

from .base.errors import InputError, PluginError, quote, suggestion
from .hookspecs import KINDS, UTILITIES, Hooks, Key, Model, Setting

T = TypeVar("T")

BUILT_IN = (
    "engines",
    "engines.flow",
    "engines.prices",
    "engines.graphic",
    "engines.paper",
    "matroids",
    "margins",
    "house_allocation",
    "assignment",
    "arborescence",
    "common_base",
    "two_sided",
    "formats",
    "tables",
    "generators",
)
NAMES = {"tables": "formats.tables"}  # A plugin from outside may be older, and have the plain name.
FILE = "file "  # how the origin of a plugin file begins
HOOKS = tuple(dict.fromkeys(hook for hook, _ in KINDS.values()))


class PluginWarning(UserWarning):
    """A plugin could not be loaded, and the rest goes on without it."""


class Registry:
    """The built-in plugins and, unless `discover` is off, those of the `matroidpop` entry points."""

    def __init__(self, discover: bool = True) -> None:  # noqa: FBT001, FBT002
        self._manager = pluggy.PluginManager("matroidpop")
        self._manager.add_hookspecs(Hooks)
        self._items: dict[type, dict[str, Any]] = {kind: {} for kind in KINDS}
        #: Per plugin: where it came from, and what it added.
        self.plugins: dict[str, tuple[str, list[Any]]] = {}
        for name in BUILT_IN:
            self.add(import_module(f"matroidpop.plugins.{name}"), NAMES.get(name, name), "built in")
        if discover:
            from importlib.metadata import entry_points

            for point in sorted(entry_points(group="matroidpop"), key=lambda point: point.name):
                package = f"package {point.dist.name} {point.dist.version}" if point.dist else "a package"
                self._try(point.load, point.name, package)
        self._found = set(self.plugins)

    def add(self, plugin: object, name: str, origin: str = "added in Python") -> None:
        """Add a module or object with hook implementations: all that it offers, or nothing."""
        if name in self.plugins:
            raise PluginError(f"plugin {name!r} ({origin}): that name is taken by a plugin ({self.plugins[name][0]})")
        try:
            items = self._offers(plugin, name)
        except BaseException:
            self._remove(name)
            raise
        self._keep(name, origin, items)

    def add_file(self, path: str | Path) -> None:
        path = Path(path)
        if not os.path.isfile(path) or path.suffix != ".py":
            raise InputError(f"{path}: a plugin must be an existing .py file")
        origin = f"{FILE}{path.resolve()}"
        if all(origin != loaded for loaded, _ in self.plugins.values()):
            self._try(partial(_import_file, path), path.name, origin)

    def files(self) -> list[Path]:
        """The plugin files that are loaded."""
        return [Path(origin.removeprefix(FILE)) for origin, _ in self.plugins.values() if origin.startswith(FILE)]

    def added_in_python(self) -> dict[str, tuple[str, list[Any]]]:
        """The entries of `plugins` that another process finds neither by itself nor in a file."""
        return {
            name: entry
            for name, entry in self.plugins.items()
            if name not in self._found and not entry[0].startswith(FILE)
        }

    def adopt(self, name: str, origin: str, items: list[Any]) -> None:
        """Take what a plugin added in another process, in place of any earlier version of it."""
        self._remove(name)
        self._keep(name, origin, items)

    def adopt_source(self, path: Path, source: bytes) -> None:
        """The same for a plugin file, which need not exist on this machine."""
        self._remove(path.name)
        self._try(partial(_import_file, path, source), path.name, f"{FILE}{path}")

    def _keep(self, name: str, origin: str, items: list[Any]) -> None:
        for item in items:
            self._items[type(item)][item.name] = item
        self.plugins[name] = origin, items

    def _remove(self, name: str) -> None:
        if self._manager.has_plugin(name):
            self._manager.unregister(name=name)
        if self.plugins.pop(name, None):
            self._items = {kind: {} for kind in KINDS}
            for other, (origin, items) in self.plugins.items():
                self._keep(other, origin, items)

    def all(self, kind: type[T]) -> list[T]:
        return list(self._items[kind].values())

    def get(self, kind: type[T], name: object) -> T:
        known = self._items[kind]
        if not isinstance(name, str) or name not in known:
            word = KINDS[kind][1]
            raise InputError(f"unknown {word} {quote(name)}{suggestion(name, known)}; choose from {', '.join(known)}")
        return known[name]

    def document_keys(self) -> list[str]:
        """The further keys of a problem document that any setting or model reads."""
        items = (item for kind in (Setting, Model) for item in self._items[kind].values())
        return [*(key for item in items for key in item.keys), UTILITIES]

    def declared(self, setting: Setting | None = None) -> dict[str, Key]:
        """The keys and shorthands of all settings and models, by name. The first to declare a name has its way.

        With a `setting`, its own declarations go first, and those of other settings count only if they are shared.
        """
        declared: dict[str, Key] = {}
        names = [name for other in self.all(Setting) for name in (*other.keys, *other.shorthands)]
        of_models = [key for model in self.all(Model) for key in model.keys]
        for name in names + of_models:
            key = name if isinstance(name, Key) else Key(name)
            is_foreign = setting is not None and name in names and not key.is_shared
            declared.setdefault(str(name), Key(name, fit=key.fit) if is_foreign else key)
        if setting is None:
            declared.setdefault("utilities", UTILITIES)
            return declared
        if UTILITIES not in (*setting.keys, *of_models):
            declared["utilities"] = UTILITIES
        mine = (*setting.keys, *setting.shorthands)
        return declared | {str(key): key for key in mine if isinstance(key, Key)}

    def _try(self, load: Callable[[], object], name: str, origin: str) -> None:
        try:
            self.add(load(), name, origin)
        except PluginError:
            raise
        except (Exception, SystemExit) as error:
            message = f"plugin {name!r} ({origin}) is skipped: {type(error).__name__}: {error}"
            warnings.warn(message, PluginWarning, stacklevel=2)

    def _check_hooks(self, plugin: object, name: str) -> None:
        """Refuse a hook that is misspelt or not marked, which pluggy would pass over in silence."""
        for attribute in dir(plugin):
            marked = self._manager.parse_hookimpl_opts(plugin, attribute)
            hook = (marked and marked.get("specname")) or attribute
            if marked is None and not (hook.startswith("matroidpop_") and callable(getattr(plugin, hook))):
                continue
            if hook not in HOOKS and marked and marked.get("optionalhook"):
                continue  # It may be a hook of a later version.
            if hook not in HOOKS:
                raise PluginError(f"plugin {name!r}: there is no hook {hook!r}{suggestion(hook, HOOKS)}")
            if marked is None:
                raise PluginError(f"plugin {name!r}: {hook} lacks the decorator @matroidpop.hookimpl")

    def _offers(self, plugin: object, name: str) -> list[Any]:
        self._check_hooks(plugin, name)
        try:
            self._manager.register(plugin, name)
        except pluggy.PluginValidationError as error:
            raise PluginError(f"plugin {name!r}: {error}") from None
        others = [other for other in self._manager.get_plugins() if other is not plugin]
        items: list[Any] = []
        for hook in HOOKS:
            for offered in self._manager.subset_hook_caller(hook, others)():
                for item in offered:
                    self._vet(item, hook, name, items)
                    items.append(item)
        return items

    def _vet(self, item: Any, hook: str, name: str, earlier: list[Any]) -> None:
        if type(item) not in KINDS or KINDS[type(item)][0] != hook:
            raise PluginError(f"plugin {name!r}: {hook} returned {quote(item)}, which is not what that hook adds")
        for other, (_, items) in [*self.plugins.items(), (name, ("", earlier))]:
            firm = (known for known in items if not getattr(known, "replaceable", False))
            if any(type(known) is type(item) and known.name == item.name for known in firm):
                word = KINDS[type(item)][1]
                raise PluginError(f"plugin {name!r}: the {word} {item.name!r} is already defined by plugin {other!r}")


def _import_file(path: Path, source: bytes | None = None) -> object:
    spec = util.spec_from_file_location(f"matroidpop_file_{path.stem}", path)
    assert spec and spec.loader
    sys.modules[spec.name] = module = util.module_from_spec(spec)
    if source is None:
        spec.loader.exec_module(module)
    else:
        exec(compile(source, path, "exec"), vars(module))
    return module


_current: Registry | None = None
_lock = threading.RLock()


def current() -> Registry:
    """The registry in use, loaded at the first call."""
    global _current
    with _lock:
        if _current is None:
            _current = Registry()
        return _current


@contextmanager
def using(registry: Registry) -> Iterator[Registry]:
    """Use another registry for a while, in all threads."""
    global _current
    previous = _current
    _current = registry
    try:
        yield registry
    finally:
        _current = previous
