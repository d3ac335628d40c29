"""The hooks that a plugin may implement, and the things that they return."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pluggy
from attrs import field, frozen

from .base.arrays import Array
from .base.run import Run
from .core.instance import Instance, Outcome
from .core.levels import NewMatcher
from .core.margins import Margins
from .core.matroid import Matroid
from .core.preferences import Preferences
from .core.problem import Problem
from .core.refutation import Refutation
from .core.request import Request
from .core.result import Result, Verdict

hookspec = pluggy.HookspecMarker("matroidpop")
hookimpl = pluggy.HookimplMarker("matroidpop")

Document = Mapping[str, Any]


@frozen
class MatroidType:
    """A value of `matroid.type`. `build` gets the `keys`, all required, as keyword arguments."""

    name: str
    keys: tuple[str, ...]
    build: Callable[..., Matroid]
    #: Whether a later plugin may take this name, as one that is older than the built-in type must be able to.
    replaceable: bool = False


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
    #: Whether an agent may give several rankings.
    takes_profiles: bool = True
    #: False if a popular lottery need not exist, whatever the preferences.
    has_lotteries: bool = True
    #: True if each agent draws one of its rankings, and its margins are the largest vote of any. It has `probability`.
    draws_rankings: bool = False


@frozen
class PreferenceForm:
    """A margin builder for an agent written as `{"options": [...], name: value}`.

    `build(options, value, place)` returns the table of votes, row over column.
    """

    name: str
    build: Callable[[list[Any], Any, str], Array]


@frozen
class Solver:
    """How to answer problems that are no common base problems. The host checks the request and keeps the clock.

    `solve(request, run)` gives a result, and `verify(problem, solution, run)` a verdict; either may let `run.check()`
    stop it. `refuses` gives, for each argument of a request that is not offered, the reason.
    `read_refutation(problem, stored)` is the way back from a refutation's `to_dict()`. `closest(request, run)` gives a
    result, and `solutions(request, run)` an iterator over solutions as arrays.
    """

    solve: Callable[[Request, Run], Result]
    verify: Callable[[Any, Array, Run], Verdict]
    refuses: Mapping[str, str] = field(factory=dict)
    read_refutation: Callable[[Any, Mapping[Any, Any]], Refutation] | None = None
    closest: Callable[[Request, Run], Result] | None = None
    solutions: Callable[[Request, Run], Iterator[Array]] | None = None


@frozen
class Setting:
    """A value of `setting`. `build` turns a document with these further `keys` into a problem.

    `from_matroid` is the short way to make one. A setting that builds no `MatroidProblem` brings a `solver`, or else
    `methods`: its own "solve", "verify" and so on, which get the public functions' arguments.
    `sides` names the document keys that hold agents; each is read from its own files.
    """

    name: str
    build: Callable[[Document], Problem]
    keys: tuple[str, ...] = ()
    methods: Mapping[str, Callable[..., Any]] | None = None
    sides: tuple[str, ...] = ("agents",)
    options_are_agents: bool = False
    #: Then a table's agents reach `build` as a read-only mapping over arrays, which is far faster than a dict.
    takes_any_mapping: bool = False
    solver: Solver | None = None

    @classmethod
    def from_matroid(
        cls, name: str, matroid: Callable[..., Matroid], keys: Sequence[str] = (), optional: bool = False
    ) -> "Setting":
        """The setting whose solutions give each agent one option, such that the chosen pairs are independent.

        `matroid(pairs, **keys)` gets the list of (agent, option) pairs that agents rank, and the document's values
        for `keys`. It returns a `Matroid` on those pairs. With `optional`, agents may be left out.
        """
        from .loading.matroid_settings import build_on_pairs

        keys = (keys,) if isinstance(keys, str) else tuple(keys)
        return cls(name, partial(build_on_pairs, matroid, keys, bool(optional)), keys, takes_any_mapping=True)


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
    #: False if it never passes its rounds to `run.on_round`.
    records: bool = True
    #: A faster way to play a round where the engine applies. Refutations are built with it.
    matcher: NewMatcher | None = None
    #: Where it applies: is it faster than the engines of lower priority? If not, it runs only when named.
    pays: Callable[[Instance], bool] = lambda instance: True
    #: For one layer: a solution that is sure to have the least margin, or None where the engine knows no way to one.
    least_margin: Callable[[Instance, Run], Array | None] = lambda instance, run: None


@frozen
class FileFormat:
    """Reads and writes the files with these suffixes.

    `readers` may have "problem", "capacities", "groups", "quotas", "fixed", "costs" and "solution"; each is
    called with a path and the `loading.Reading` options. `writers` may have "problem", "answer" and "comparison".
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
