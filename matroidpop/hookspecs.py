"""The hooks that a plugin may implement, and the things that they return."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pluggy
from attrs import field, frozen

from .base.arrays import Array
from .base.run import Run
from .core.instance import Instance, Outcome
from .core.margins import Margins
from .core.matroid import Matroid
from .core.preferences import Preferences
from .core.problem import Problem

hookspec = pluggy.HookspecMarker("matroidpop")
hookimpl = pluggy.HookimplMarker("matroidpop")

Document = Mapping[str, Any]


@frozen
class MatroidType:
    """A value of `matroid.type`. `build` gets the `keys`, all required, as keyword arguments."""

    name: str
    keys: tuple[str, ...]
    build: Callable[..., Matroid]


@frozen
class Model:
    """A margin builder that `model` names: it turns all preferences into one `Margins` per layer.

    `keys` are the further document keys that it reads. `witness(preferences, margins, f, e)` may
    give the ranking under which the owner of two elements votes most for `f` over `e`.
    """

    name: str
    build: Callable[[Preferences, Document], Sequence[Margins]]
    keys: tuple[str, ...] = ()
    witness: Callable[[Preferences, Margins, int, int], list[Any]] | None = None


@frozen
class PreferenceForm:
    """A margin builder for an agent written as `{"options": [...], name: value}`.

    `build(options, value, place)` returns the table of votes, row over column.
    """

    name: str
    build: Callable[[list[Any], Any, str], Array]


@frozen
class Setting:
    """A value of `setting`. `build` turns a document with these further `keys` into a problem.

    A setting that builds no `MatroidProblem` brings `methods`: its own "solve", "verify" and
    so on. `sides` names the document keys that hold agents; each is read from its own files.
    """

    name: str
    build: Callable[[Document], Problem]
    keys: tuple[str, ...] = ()
    methods: Mapping[str, Callable[..., Any]] | None = None
    sides: tuple[str, ...] = ("agents",)
    options_are_agents: bool = False
    #: Then a table's agents reach `build` as a read-only mapping over arrays, which is far faster than a dict.
    takes_any_mapping: bool = False


@frozen
class Engine:
    """Finds a popular solution that uses only `allowed` elements (None allows all).

    Of the engines that apply, the one of highest priority runs. Only a `layered` engine is
    offered instances of several layers. Best rivals are found by solving `instance.scored(...)`.
    """

    name: str
    solve: Callable[[Instance, Array | None, Run], Outcome]
    applies: Callable[[Instance], bool] = lambda instance: True
    priority: int = 0
    layered: bool = False


@frozen
class FileFormat:
    """Reads and writes the files with these suffixes.

    `readers` may have "problem", "capacities", "groups", "costs" and "solution"; each is called
    with a path and the `loading.Reading` options. `writers` may have "problem" and "answer".
    """

    name: str
    suffixes: tuple[str, ...]
    readers: Mapping[str, Callable[[Path, Any], Any]] = field(factory=dict)
    writers: Mapping[str, Callable[[Any, Path], None]] = field(factory=dict)


@frozen
class Generator:
    """Draws a problem document: `draw(rng, **parameters)`."""

    name: str
    draw: Callable[..., Document]

    def __call__(self, seed: int, **parameters: Any) -> Document:
        return self.draw(np.random.default_rng(seed), **parameters)


class Hooks:
    """Each hook takes no arguments, and returns or yields what the plugin adds."""

    @hookspec
    def matroidpop_matroids(self) -> Iterable[MatroidType]:
        raise NotImplementedError

    @hookspec
    def matroidpop_margin_builders(self) -> Iterable[Model | PreferenceForm]:
        raise NotImplementedError

    @hookspec
    def matroidpop_settings(self) -> Iterable[Setting]:
        raise NotImplementedError

    @hookspec
    def matroidpop_engines(self) -> Iterable[Engine]:
        raise NotImplementedError

    @hookspec
    def matroidpop_formats(self) -> Iterable[FileFormat]:
        raise NotImplementedError

    @hookspec
    def matroidpop_generators(self) -> Iterable[Generator]:
        raise NotImplementedError


#: Each kind of thing, with the hook that returns it and its name in messages.
KINDS: dict[type, tuple[str, str]] = {
    MatroidType: ("matroidpop_matroids", "matroid type"),
    Model: ("matroidpop_margin_builders", "model"),
    PreferenceForm: ("matroidpop_margin_builders", "preference form"),
    Setting: ("matroidpop_settings", "setting"),
    Engine: ("matroidpop_engines", "engine"),
    FileFormat: ("matroidpop_formats", "file format"),
    Generator: ("matroidpop_generators", "generator"),
}
