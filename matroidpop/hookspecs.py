"""The hooks that a plugin may implement, and the things that they return."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pluggy
from attrs import field, frozen

from .base.arrays import Array
from .base.errors import record
from .base.run import Run
from .core.algorithm.levels import NewMatcher
from .core.instance import Instance, Outcome
from .core.margins import Margins
from .core.matroid import Matroid
from .model.preferences import Preferences
from .model.problem import Problem
from .model.refutation import Refutation
from .model.request import Request
from .model.result import Result, Verdict


class _Marker(pluggy.HookimplMarker):  # type: ignore[misc]  # it adds only the docstring
    """Mark a plugin's function as the implementation of the hook of that name.

    Examples
    --------
    >>> from matroidpop.hookspecs import MatroidType
    >>> @mp.hookimpl
    ... def matroidpop_matroids():
    ...     yield MatroidType("pairs", ("elements",), lambda elements: Uniform(elements, 2))
    """


hookspec = pluggy.HookspecMarker("matroidpop")
hookimpl = _Marker("matroidpop")

Document = Mapping[str, Any]


class Key(str):
    """A key of a problem document, with what `load` and the command line need to know. A plain name will do too.

    Every key is an option of the command line: `due_dates` is `--due-dates`. Its value there is a number, a word, JSON
    or a JSON file. If the program has an option of that name already, `--set KEY=VALUE` gives the key.

    Parameters
    ----------
    name : str
        The key, which this object equals.
    help, metavar : str
        What `--help` says of it, and calls its value.
    read : str or callable, optional
        How a file that is given for it is read: as a part that a `FileFormat` reads, or by `read(path, reading)`.
    fit : callable, optional
        `fit(document, given)` may edit the document once all its files are read. `given` is a `loading.Given`.
    is_name : bool
        Whether its value is a name, and so is text whenever the agents come from a file.
    repeats : bool
        Whether the command line takes it several times, as a list of texts.
    is_shared : bool
        Whether `read` also serves other settings that have a plain key of this name.
    lists_options : bool
        Whether the keys of its value are options. Tables of preferences then spell their options as it does.
    is_root : bool
        Whether its value is the one option that is no agent, where agents rank each other.

    Examples
    --------
    >>> Key("deadlines", "each job's last hour", "FILE") == "deadlines"
    True
    """

    help: str
    metavar: str
    read: str | Callable[[Path, Any], Any] | None = None
    fit: Callable[[dict[str, Any], Any], None] | None = None
    is_name = False
    repeats = False
    is_shared = False
    lists_options = False
    is_root = False

    def __new__(cls, name: str, help: str = "a key of the problem", metavar: str = "VALUE", **traits: Any) -> "Key":
        key = super().__new__(cls, name)
        record(
            traits,
            f"the key {name!r}",
            (),
            ["read", "fit", "is_name", "repeats", "is_shared", "lists_options", "is_root"],
        )
        vars(key).update(traits, help=help, metavar=metavar)
        return key


#: The host reads this key for every one-sided setting that has none of this name. A file for it is read last.
UTILITIES = Key(
    "utilities",
    "a table like that of --costs; only the solutions of highest total utility count",
    "FILE",
    read=lambda path, reading: path,
    is_shared=True,
)


@frozen
class MatroidType:
    """A value of `matroid.type` in a problem document.

    Attributes
    ----------
    name : str
        The value.
    keys : tuple of str
        The keys that stand beside `type`. All are required.
    build : callable
        Gets those keys as keyword arguments, and returns a `Matroid`.
    replaceable : bool
        Whether a later plugin may take this name, as one that is older than the built-in type must be able to.

    Examples
    --------
    >>> MatroidType("pairs", ("elements",), lambda elements: Uniform(elements, 2)).build(elements=[1, 2, 3]).rank()
    2
    """

    name: str
    keys: tuple[str, ...]
    build: Callable[..., Matroid]
    replaceable: bool = False


@frozen
class Model:
    """A value of `model`: a way to turn the agents' rankings into votes.

    Attributes
    ----------
    name : str
        The value.
    build : callable
        `build(preferences, document)` returns one `Margins` per layer.
    keys : tuple of Key or str
        The further document keys that it reads.
    witness : callable, optional
        `witness(preferences, margins, f, e)` gives the ranking under which the owner of two elements votes most for `f`
        over `e`.
    takes_profiles : bool
        Whether an agent may give several rankings.
    has_lotteries : bool
        False if a popular lottery need not exist, whatever the preferences.
    draws_rankings : bool
        True if each agent draws one of its rankings, and its margins are the largest vote of any. It then has
        `probability`.
    compares_ranks : bool
        True if its votes depend only on which of two options each ranking puts higher. Unlisted houses then cost less.

    Examples
    --------
    >>> from matroidpop import registry
    >>> registry.current().get(Model, "robust").keys
    ('swaps',)
    """

    name: str
    build: Callable[[Preferences, Document], Sequence[Margins]]
    keys: tuple[str, ...] = ()
    witness: Callable[[Preferences, Margins, int, int], list[Any]] | None = None
    takes_profiles: bool = True
    has_lotteries: bool = True
    draws_rankings: bool = False
    compares_ranks: bool = False


@frozen
class PreferenceForm:
    """A way to write one agent, as `{"options": [...], name: value}`.

    Attributes
    ----------
    name : str
        The key.
    build : callable
        `build(options, value, place)` returns the table of votes, row over column. `place` is for error messages.

    Examples
    --------
    >>> marks = PreferenceForm("marks", lambda options, value, place: np.sign(np.subtract.outer(value, value)))
    >>> marks.build(["x", "y"], [7, 4], "ann").tolist()
    [[0, 1], [-1, 0]]
    """

    name: str
    build: Callable[[list[Any], Any, str], Array]


@frozen
class Solver:
    """How to answer problems that are no common base problems. The host checks the request and keeps the clock.

    Attributes
    ----------
    solve : callable
        `solve(request, run)` gives a result. Like the others, it may let `run.check()` stop it.
    verify : callable
        `verify(problem, solution, run)` gives a verdict.
    refuses : mapping
        For each argument of a request that is not offered, the reason.
    read_refutation : callable, optional
        `read_refutation(problem, stored)` is the way back from a refutation's `to_dict()`.
    closest : callable, optional
        `closest(request, run)` gives a result.
    solutions : callable, optional
        `solutions(request, run)` gives an iterator over solutions as arrays.
    count : callable, optional
        `count(request, run)` gives their number. Without it, they are listed.
    sample : callable, optional
        `sample(request, run)` gives a result with one of them, which `request.seed` draws with equal chances.

    Examples
    --------
    >>> from matroidpop import registry
    >>> list(registry.current().get(Setting, "two-sided").solver.refuses)
    ['record']
    """

    solve: Callable[[Request, Run], Result]
    verify: Callable[[Any, Array, Run], Verdict]
    refuses: Mapping[str, str] = field(factory=dict)
    read_refutation: Callable[[Any, Mapping[Any, Any]], Refutation] | None = None
    closest: Callable[[Request, Run], Result] | None = None
    solutions: Callable[[Request, Run], Iterator[Array]] | None = None
    count: Callable[[Request, Run], int] | None = None
    sample: Callable[[Request, Run], Result] | None = None


@frozen
class Setting:
    """A value of `setting`: what counts as a solution. `from_matroid` is the short way to make one.

    Attributes
    ----------
    name : str
        The value.
    build : callable
        Turns a document into a problem.
    keys : tuple of Key or str
        The further document keys that it reads.
    methods : mapping, optional
        In place of a `solver`: its own "solve", "verify" and so on, which get the public functions' arguments.
    sides : tuple of str
        The document keys that hold agents. Each is read from its own files.
    options_are_agents : bool
        Whether agents rank each other, as in an arborescence.
    takes_any_mapping : bool
        If so, a table's agents reach `build` as a read-only mapping over arrays, which is far faster than a dict.
    solver : Solver, optional
        For a setting whose problems are no `MatroidProblem`.
    shorthands : tuple of Key
        Further options of `load` and the command line. Their `fit` turns them into keys, so no document has them.
    optional_sides : tuple of str
        Those of `sides` that a document may lack. `build` then decides whether it can do without.

    Examples
    --------
    >>> podium = Setting.from_matroid("podium", lambda pairs: Uniform(pairs, 1), optional=True)
    >>> podium.name, podium.keys
    ('podium', ())
    """

    name: str
    build: Callable[[Document], Problem]
    keys: tuple[str, ...] = ()
    methods: Mapping[str, Callable[..., Any]] | None = None
    sides: tuple[str, ...] = ("agents",)
    options_are_agents: bool = False
    takes_any_mapping: bool = False
    solver: Solver | None = None
    shorthands: tuple[Key, ...] = ()
    optional_sides: tuple[str, ...] = ()

    @classmethod
    def from_matroid(
        cls,
        name: str,
        matroid: Callable[..., Matroid],
        keys: Sequence[str] = (),
        optional: bool = False,  # noqa: FBT001, FBT002
    ) -> "Setting":
        """The setting whose solutions give each agent one option, such that the chosen pairs are independent.

        Parameters
        ----------
        name : str
            The value of `setting`.
        matroid : callable
            `matroid(pairs, **keys)` gets the list of (agent, option) pairs that agents rank, and returns a `Matroid` on
            them.
        keys : sequence of Key or str
            The document keys whose values `matroid` gets.
        optional : bool
            Whether agents may be left out.

        Returns
        -------
        Setting
        """
        from .loading.matroid_settings import build_on_pairs

        keys = (keys,) if isinstance(keys, str) else tuple(keys)
        return cls(name, partial(build_on_pairs, matroid, keys, optional=bool(optional)), keys, takes_any_mapping=True)


@frozen
class Engine:
    """An algorithm that finds a popular common base. Of those that apply, the one of highest priority runs.

    Attributes
    ----------
    name : str
        What `solve(engine=...)` calls it.
    solve : callable
        `solve(instance, allowed, run)` gives an `Outcome` that uses only `allowed` elements; None allows all. Best
        rivals are found by solving `instance.scored(...)`.
    applies : callable
        Whether it can solve an instance.
    priority : int
        The general engine, "levels", has 0.
    layered : bool
        Whether it is offered instances of several layers.
    records : bool
        False if it never passes its rounds to `run.on_round`.
    matcher : callable, optional
        A faster way to play a round where the engine applies. Refutations are built with it.
    pays : callable
        Where it applies: is it faster than the engines of lower priority? If not, it runs only when named.
    least_margin : callable
        For one layer: a solution that is sure to have the least margin, or None where it knows no way to one.

    Examples
    --------
    >>> from matroidpop import registry
    >>> registry.current().get(Engine, "levels").priority
    0
    """

    name: str
    solve: Callable[[Instance, Array | None, Run], Outcome]
    applies: Callable[[Instance], bool] = lambda instance: True
    priority: int = 0
    layered: bool = False
    records: bool = True
    matcher: NewMatcher | None = None
    pays: Callable[[Instance], bool] = lambda instance: True
    least_margin: Callable[[Instance, Run], Array | None] = lambda instance, run: None


@frozen
class FileFormat:
    """A way to read and write files.

    Attributes
    ----------
    name : str
        What `matroidpop plugins` lists.
    suffixes : tuple of str
        The ends of the file names that it serves, with the dot.
    readers : mapping
        Any of "problem", "capacities", "groups", "quotas", "fixed", "costs" and "solution". Each is called with a path
        and the `loading.Reading` options.
    writers : mapping
        Any of "problem", "answer" and "comparison". Each is called with the value and a path.
    replaceable : bool
        Whether a later plugin may take this name, as for a `MatroidType`.

    Examples
    --------
    >>> note = FileFormat("note", (".note",), writers={"answer": lambda answer, path: path.write_text(repr(answer))})
    >>> list(note.writers)
    ['answer']
    """

    name: str
    suffixes: tuple[str, ...]
    readers: Mapping[str, Callable[[Path, Any], Any]] = field(factory=dict)
    writers: Mapping[str, Callable[[Any, Path], None]] = field(factory=dict)
    replaceable: bool = False


@frozen
class Generator:
    """A source of random problems. Call it with a seed and its parameters.

    Attributes
    ----------
    name : str
        What a spec calls it.
    draw : callable
        `draw(rng, **parameters)` gets a `numpy.random.Generator`, and returns a problem document or a problem.

    Examples
    --------
    >>> single = Generator("single", lambda rng, houses: {"agents": {"ann": rng.permutation(houses).tolist()}})
    >>> sorted(single(0, houses=3)["agents"]["ann"])
    [0, 1, 2]
    """

    name: str
    draw: Callable[..., Document | Problem]

    def __call__(self, seed: int, **parameters: Any) -> Document | Problem:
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
