"""`load`: one document from files, and from the options that go with them."""

import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from attrs import evolve, fields

from .. import registry
from ..base.errors import InputError, InputWarning, blaming, listing, mapping, quote, record
from ..base.frames import is_frame, is_series
from ..base.garbage import without_garbage_collection
from ..hookspecs import UTILITIES, Key, Setting
from ..model.problem import Problem
from .documents import DEFAULTS, build_problem
from .files import Frame, is_same_file, read_part, split_sheet
from .from_columns import Rankings
from .names import likeness
from .number_tables import with_series_as_mappings
from .profiles import keep_top, merge_profiles
from .reading import TABLE_OPTIONS, Given, Reading
from .utilities import set_utilities

READING_OPTIONS = [option.name for option in fields(Reading) if not option.metadata]
Document = dict[str, Any]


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
        source = with_series_as_mappings(source)
        options = _frames_in(source) | options
        if not options:
            return build_problem(source)
    plugins = registry.current()
    declared = plugins.declared()
    record(options, "load", (), dict.fromkeys(["setting", "model", *declared, *READING_OPTIONS]))
    reading = Reading(**{key: options.pop(key) for key in READING_OPTIONS if key in options})
    setting = plugins.get(Setting, options.get("setting", DEFAULTS["setting"]))
    paths = [] if isinstance(source, Mapping) else _paths(source)
    reading = evolve(reading, sources=tuple(split_sheet(path)[0] for path in paths if not isinstance(path, Frame)))
    reading = evolve(reading, per_file=_by_source(reading.per_file or {}, paths))
    files, categories = {}, dict[str, str]()
    for name, key in plugins.declared(setting).items():
        if key.read and _is_file_or_frame(value := options.get(name)):
            trial = cache(partial(_trial_document, source, paths, setting, reading, dict(options)))
            files[name] = Frame(value, f"the {name} DataFrame") if is_frame(value) else value
            options[name] = _read_key(key, files[name], evolve(reading, values=dict(options), trial_document=trial))
    if paths:
        document = _read(paths, setting, _knowing(reading, options, setting), categories)
        options |= {name: str(value) for name, value in options.items() if name in declared and declared[name].is_name}
    else:
        reading.warn_if_meant_for_tables("the document")
        document = dict(source)
    setting = plugins.get(Setting, (document | options).get("setting", DEFAULTS["setting"]))
    is_shorthand = {name for other in plugins.all(Setting) for name in other.shorthands}.difference(setting.keys)
    shorthands = {str(name): options.pop(name) for name in is_shorthand.intersection(options)}
    if reading.priority_column is not None and ("utilities" in options or "utilities" not in document):
        raise InputError("--priority-column: needs a table of one-sided preferences, and goes without --utilities")
    has_table_of_utilities = "utilities" in files and plugins.declared(setting)["utilities"] is UTILITIES
    document |= options | ({"utilities": {}} if has_table_of_utilities else {})
    try:
        for side in filter(document.__contains__, setting.sides):
            document[side] = keep_top(document[side], reading.top) if reading.top else document[side]
            if isinstance(document[side], Rankings) and not setting.takes_any_mapping:
                document[side] = dict(document[side])
        for key in plugins.declared(setting).values():
            if key.fit:
                key.fit(document, Given(reading, setting.keys, options, shorthands, files, categories))
        problem = build_problem(document)
    except InputError as error:
        if len(paths) != 1:
            raise
        raise type(error)(f"{paths[0]}: {error}") from None
    if has_table_of_utilities:  # Its names are matched with those of the problem.
        table: Any = files["utilities"]
        is_file = not isinstance(table, Frame)
        set_utilities(problem, read_part(table, "costs", evolve(reading, problem=problem)) if is_file else table.data)
    object.__setattr__(problem, "accounts", tuple(reading.workspace.accounts or ()))  # Settings need not pass them on.
    return problem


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


def _by_source(per_file: Any, paths: list[Any]) -> dict[str, Mapping[str, Any]]:
    """The options of each file that has its own, by the file's name as it is in `paths`."""
    found: dict[str, Mapping[str, Any]] = {}
    for key, options in mapping(per_file, "per_file").items():
        named = [path for path in paths if str(path) == str(key) or is_same_file(str(path), str(key))]
        if not (named := named or [path for number, path in enumerate(paths, 1) if str(number) == str(key)]):
            raise InputError(f"--for {key}: is none of the files of preferences, which are {listing(paths) or 'none'}")
        Reading(**record(options, f"per_file[{quote(key)}]", (), [*TABLE_OPTIONS, "encoding"]))
        found |= {str(path): {**found.get(str(path), {}), **options} for path in named}
    return found


def _read_key(key: Key, source: Any, reading: Reading) -> Any:
    if not callable(key.read):
        return read_part(source, str(key.read), reading)
    if isinstance(source, Frame):
        return source.data
    with blaming(source):
        return key.read(Path(source), reading)


def _trial_document(source: Any, paths: list[Any], setting: Setting, reading: Reading, options: Document) -> Document:
    """Read the preferences without telling the user, as far as that can be done with the files read so far."""
    trial = reading.for_trial()
    with warnings.catch_warnings(), suppress(InputError):
        warnings.simplefilter("ignore", InputWarning)
        return (_read(paths, setting, _knowing(trial, options, setting), {}) if paths else dict(source)) | options
    return options


def _knowing(reading: Reading, options: Document, setting: Setting) -> Reading:
    """Tables spell an option as the capacities do, and know that "0" is one if it has a capacity."""
    capacities = options.get("capacities")
    known = [name for name in capacities if isinstance(name, str)] if isinstance(capacities, Mapping) else []
    known = list(map(reading.option_names.fix, known))
    if setting.options_are_agents:
        root = reading.option_names.fix(str(options["root"])) if "root" in options else None
        reading = evolve(
            reading.with_names(reading.option_names, reading.option_names), options_are_agents=True, root=root
        )
    return evolve(reading, known_options=frozenset(known), values=options)


def _read(paths: list[Any], setting: Setting, reading: Reading, categories: dict[str, str]) -> Document:
    """Read the files of the preferences into one document, and their category column into `categories`."""

    def profiles(files: list[Any], reading: Reading) -> Document:
        documents = [read_part(path, "problem", reading) for path in files]
        for path, document in zip(files, documents if reading.category_column is not None else ()):
            for agent, category in document.pop("categories", {}).items():
                if likeness(categories.setdefault(agent, category)) != likeness(category):
                    raise InputError(f"{path}: {quote(agent)} already has the category {quote(categories[agent])}")
        return merge_profiles(files, documents)

    if len(setting.sides) == 1 or len(paths) == 1:
        document = profiles(paths, reading)
        if len(setting.sides) > 1 and "agents" in document:
            if setting.optional_sides == setting.sides[1:]:  # The setting says if it needs the others after all.
                return {setting.sides[0]: document.pop("agents")} | document
            raise InputError(f"the setting {setting.name} takes a table for each side: {', then '.join(setting.sides)}")
        return document
    if len(paths) % len(setting.sides):
        raise InputError(
            f"the setting {setting.name} takes {', then '.join(setting.sides)} for each profile; got {len(paths)} files"
        )
    # One side's agents are the other's options.
    turned = evolve(
        reading.with_names(reading.option_names, reading.agent_names), known_options=frozenset(), category_column=None
    )
    document = {}
    for index, side in enumerate(setting.sides):
        of_side = evolve(turned, first_side=document[setting.sides[index - 1]]) if index % 2 else reading
        if "agents" not in (merged := profiles(paths[index :: len(setting.sides)], of_side)):
            return profiles(paths, reading)
        document[side] = merged["agents"]
    return document
