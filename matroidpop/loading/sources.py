"""`load`: one document from files, and from the options that go with them."""

import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from attrs import Factory, define, evolve, fields

from .. import registry
from ..base.errors import InputError, InputWarning, blaming, listing, mapping, quote, record
from ..base.frames import is_frame, is_series
from ..base.garbage import without_garbage_collection
from ..hookspecs import UTILITIES, Key, Setting
from ..model.problem import Problem
from .documents import DEFAULTS, build_problem
from .files import Frame, is_same_file, read_part, split_sheet
from .from_columns import Rankings
from .number_tables import with_series_as_mappings
from .options import TABLE_OPTIONS, ReadingOptions, check_pins
from .preference_files import Document, read_preference_files
from .profiles import keep_top
from .reading import Given, Reading
from .utilities import set_utilities

PerFile = dict[str, Mapping[str, Any]]
READING_OPTIONS = [option.name for option in fields(ReadingOptions)]


@without_garbage_collection()
def load(source: Any, **options: Any) -> Problem:
    """A problem from a document, a file or a table.

    Parameters
    ----------
    source : mapping, path, frame, or a list of paths or frames
        A mapping is a problem document, as a JSON file holds one. Files may be JSON, PrefLib, CSV, workbooks or
        GraphMatching's. A frame is a table of pandas, polars or pyarrow. In a list, each is one profile.
    **options
        Those of the command line, as keywords: `setting`, `model`, `capacity`, `top`, `layout`, `keep_last` and so on.
        A key that can be read from a file, such as `capacities`, `groups` or `fixed`, may also be a path or a frame.
        `per_file={"right.csv": {"columns": ["3-"]}}` gives one file options of its own; `2` would name the second.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the input is malformed or past a limit, or if a table has two plausible readings. The message then gives the
        options that choose each.

    Examples
    --------
    >>> mp.load({"setting": "assignment", "agents": {"ann": ["x", "y"]}}, capacity=2)
    <assignment problem, single: 1 agent, 2 options>
    """
    options = with_series_as_mappings({key: value for key, value in options.items() if value is not None})
    if is_series(source):
        source = {"agents": source}
    if isinstance(source, Mapping):
        return _load_document(with_series_as_mappings(source), options)
    return _load_files(source, options)


def _load_document(document: Mapping[str, Any], options: Document) -> Problem:
    options = _frames_in(document) | options
    if not options:
        return build_problem(document)
    loader = _Loader.of(options, [])
    loader.read_keys(document)
    loader.reading.warn_if_meant_for_tables("the document")
    return loader.build(dict(document))


def _load_files(source: Any, options: Document) -> Problem:
    loader = _Loader.of(options, _paths(source))
    loader.read_keys({})
    return loader.build(loader.read_preferences())


@define
class _Loader:
    """The steps of one `load`, and what they pass on."""

    #: The files of preferences. There are none if a document was given.
    paths: list[Any]
    reading: Reading
    #: The keys and shorthands that were given. Once a key's file is read, its contents stand in its place.
    values: Document
    #: The files that keys were read from.
    files: Document = Factory(dict)
    #: Each agent's cell in the category column.
    categories: dict[str, str] = Factory(dict)

    @classmethod
    def of(cls, options: Document, paths: list[Any]) -> "_Loader":
        known = ["setting", "model", *registry.current().declared(), *READING_OPTIONS]
        record(options, "load", (), dict.fromkeys(known))
        values = {key: value for key, value in options.items() if key not in READING_OPTIONS}
        for_reading = {key: value for key, value in options.items() if key in READING_OPTIONS}
        for_reading["per_file"], for_reading["pins"] = _by_source(options.get("per_file") or {}, paths, _tables(values))
        sources = tuple(split_sheet(path)[0] for path in paths if not isinstance(path, Frame))
        return cls(paths, Reading(**for_reading, sources=sources), values)

    def read_keys(self, document: Mapping[str, Any]) -> None:
        """Read the files that were given for keys. They come first, because they tell how to read the preferences."""
        for name, key in registry.current().declared(_setting_of(self.values)).items():
            value = self.values.get(name)
            if key.read and _is_file_or_frame(value):
                self.files[name] = Frame(value, f"the {name} DataFrame") if is_frame(value) else value
                trial = cache(partial(self._trial_document, document, dict(self.values)))
                reading = evolve(self.reading, values=dict(self.values), trial_document=trial)
                self.values[name] = _read_key(key, self.files[name], reading)

    def _trial_document(self, document: Mapping[str, Any], values: Document) -> Document:
        """Read the preferences without telling the user, as far as that can be done with the files read so far."""
        if not self.paths:
            return dict(document) | values
        with warnings.catch_warnings(), suppress(InputError):
            warnings.simplefilter("ignore", InputWarning)
            return read_preference_files(self.paths, _setting_of(values), self.reading.for_trial(), values, {}) | values
        return values

    def read_preferences(self) -> Document:
        setting = _setting_of(self.values)
        document = read_preference_files(self.paths, setting, self.reading, self.values, self.categories)
        for name, key in registry.current().declared().items():
            if key.is_name and name in self.values:
                self.values[name] = str(self.values[name])
        return document

    def build(self, document: Document) -> Problem:
        plugins = registry.current()
        setting = _setting_of(document | self.values)
        all_shorthands = {name for other in plugins.all(Setting) for name in other.shorthands}
        given_shorthands = all_shorthands.difference(setting.keys).intersection(self.values)
        shorthands = {str(name): self.values.pop(name) for name in given_shorthands}
        if self.reading.priority_column is not None and (UTILITIES in self.values or UTILITIES not in document):
            raise InputError("--priority-column: needs a table of one-sided preferences, and goes without --utilities")
        document |= self.values
        # A table of utilities is read last, because its names are matched with those of the problem.
        has_table_of_utilities = UTILITIES in self.files and plugins.declared(setting)[UTILITIES] is UTILITIES
        if has_table_of_utilities:
            document[UTILITIES] = {}
        try:
            self._fit(document, setting, shorthands)
            problem = build_problem(document)
        except InputError as error:
            if len(self.paths) != 1:
                raise
            raise type(error)(f"{self.paths[0]}: {error}") from None
        if has_table_of_utilities:
            set_utilities(problem, self._read_utilities(problem))
        # The accounts are set here, so that settings need not pass them on.
        object.__setattr__(problem, "accounts", tuple(self.reading.workspace.accounts or ()))
        return problem

    def _fit(self, document: Document, setting: Setting, shorthands: Document) -> None:
        """Cut the rankings to `top`, and let each key fit the document to what was given."""
        for side in setting.sides:
            if side in document and self.reading.top:
                document[side] = keep_top(document[side], self.reading.top)
            if isinstance(document.get(side), Rankings) and not setting.takes_any_mapping:
                document[side] = dict(document[side])
        given = Given(self.reading, setting.keys, self.values, shorthands, self.files, self.categories)
        for key in registry.current().declared(setting).values():
            if key.fit:
                key.fit(document, given)

    def _read_utilities(self, problem: Problem) -> Any:
        table = self.files[UTILITIES]
        if isinstance(table, Frame):
            return table.data
        return read_part(table, "costs", evolve(self.reading, problem=problem))


def _setting_of(values: Document) -> Setting:
    return registry.current().get(Setting, values.get("setting", DEFAULTS["setting"]))


def _frames_in(document: Mapping[str, Any]) -> Document:
    """The keys of a document that are given as frames, and that a reader of tables knows."""
    frames = {key: value for key, value in document.items() if is_frame(value)}
    declared = registry.current().declared() if frames else {}
    return {key: value for key, value in frames.items() if key in declared and declared[key].read}


def _is_file_or_frame(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) or is_frame(source)


def _paths(source: Any) -> list[Any]:
    paths = list(source) if isinstance(source, list | tuple) else [source]
    if not paths or not all(map(_is_file_or_frame, paths)):
        raise InputError(f"load: expected a dict, a path, a DataFrame or a list of paths, got {quote(source)}")
    names = ["the DataFrame"] if len(paths) == 1 else [f"DataFrame {n}" for n in range(1, len(paths) + 1)]
    return [Frame(path, name) if is_frame(path) else path for path, name in zip(paths, names)]


def _tables(values: Document) -> dict[str, str]:
    """Per key that is given as a file or a frame, the name by which its reader knows that."""
    declared = registry.current().declared(_setting_of(values))
    given = {name: value for name, value in values.items() if name in declared and declared[name].read}
    return {
        name: f"the {name} DataFrame" if is_frame(value) else str(value)
        for name, value in given.items()
        if _is_file_or_frame(value)
    }


def _by_source(per_file: Any, paths: list[Any], tables: dict[str, str]) -> tuple[PerFile, PerFile]:
    """The options of each file of preferences that has its own, and those of each other table, by its name."""
    of_preferences: PerFile = {}
    of_others: PerFile = {}
    for key, options in mapping(per_file, "per_file").items():
        named = [str(path) for path in paths if _is_called(str(path), key)]
        named = named or [str(path) for number, path in enumerate(paths, 1) if str(number) == str(key)]
        others = [table for name, table in tables.items() if name == key or _is_called(table, key)]
        if not named and not others:
            known = listing([*paths, *tables.values()]) or "none"
            raise InputError(f"--for {key}: is none of the files of preferences or the other tables, which are {known}")
        if named:
            ReadingOptions(**record(options, f"per_file[{quote(key)}]", (), [*TABLE_OPTIONS, "encoding"]))
        else:
            check_pins(key, options)
        found = of_preferences if named else of_others
        found |= {source: {**found.get(source, {}), **options} for source in named or others}
    return of_preferences, of_others


def _is_called(source: str, key: Any) -> bool:
    return source == str(key) or is_same_file(source, str(key))


def _read_key(key: Key, source: Any, reading: Reading) -> Any:
    if not callable(key.read):
        return read_part(source, str(key.read), reading)
    if isinstance(source, Frame):
        return source.data
    with blaming(source):
        return key.read(Path(source), reading)
