"""`load`: one document from files, and from the options that go with them."""

import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

from attrs import evolve, fields

from .. import registry
from ..base.errors import InputError, InputWarning, integer, mapping, quote, record, warn
from ..base.garbage import without_garbage_collection
from ..hookspecs import Setting
from ..model.problem import Problem
from .documents import DEFAULTS, build_problem
from .files import Frame, is_frame, read_part, split_sheet
from .fitting import fit, ranked_options
from .from_columns import Rankings
from .names import Lookup, Spellings, likeness
from .profiles import keep_top, merge_profiles
from .quotas import QUOTA_OPTIONS, fit_quotas, houses_of
from .reading import Reading

READING_OPTIONS = [option.name for option in fields(Reading) if not option.metadata]
Document = dict[str, Any]


@without_garbage_collection()
def load(source: Any, **options: Any) -> Problem:
    """A problem from a document, a file or a table.

    Parameters
    ----------
    source : mapping, path, pandas.DataFrame, or a list of paths or frames
        A mapping is a problem document, as a JSON file holds one. Files may be JSON, PrefLib, CSV, workbooks or
        GraphMatching's. In a list, each is one profile.
    **options
        Those of the command line, as keywords: `setting`, `model`, `capacity`, `top`, `layout`, `keep_last` and so on.
        `capacities`, `groups` and `fixed` may be paths, frames or values, and `quotas` a path or a frame.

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
    options = {key: value for key, value in options.items() if value is not None}
    if isinstance(source, Mapping) and not options:
        return build_problem(source)
    plugins = registry.current()
    keys = plugins.document_keys()
    record(
        options, "load", (), dict.fromkeys(["setting", "model", "capacity", *QUOTA_OPTIONS, *keys, *READING_OPTIONS])
    )
    reading = Reading(**{key: options.pop(key) for key in READING_OPTIONS if key in options})
    default = integer(options.pop("capacity"), "capacity", 0) if "capacity" in options else None
    own = {name: options.pop(name) for name in QUOTA_OPTIONS if name in options and name not in keys}
    setting = plugins.get(Setting, options.get("setting", DEFAULTS["setting"]))

    paths = [] if isinstance(source, Mapping) else _paths(source)
    reading = evolve(reading, sources=tuple(split_sheet(path)[0] for path in paths if not isinstance(path, Frame)))
    files = _part_files(options, setting)
    for key, path in files.items():
        ranked = partial(_trial_reading, source, paths, setting, reading, options, key == "fixed")
        options[key] = read_part(path, key, evolve(reading, ranked_options=cache(ranked)))
    left_table = _left_capacities(options, reading)
    if "quotas" in own:
        own["quotas"] = read_part(_table(own["quotas"], "quotas"), "quotas", reading)
        reading = evolve(reading, quota_categories=frozenset(likeness(row.category) for row in own["quotas"]))
    if not paths:
        reading.warn_if_meant_for_tables("the document")
    document = (_read(paths, setting, _knowing(reading, options, setting)) if paths else dict(source)) | options
    setting = plugins.get(Setting, document.get("setting", DEFAULTS["setting"]))
    if default == 1 and "capacities" not in setting.keys:
        default = None  # which is what such a setting has anyway
    if paths and "root" in options:
        document["root"] = str(options["root"])  # names in files are text
    try:
        for side in filter(document.__contains__, setting.sides):
            document[side] = keep_top(document[side], reading.top) if reading.top else document[side]
            if isinstance(document[side], Rankings) and not setting.takes_any_mapping:
                document[side] = dict(document[side])
        fit(document, files, default)
        if left_table is not None:
            agents = Lookup(mapping(document.get("left", {}), "left"), "agent on the left")
            document["left_capacities"] = {
                agents.find(a, str(left_table)): n for a, n in options["left_capacities"].items()
            }
        if reading.minimums and "minimums" not in setting.keys:
            warn(f"{files['capacities']}: its minimums are not used, as the setting {setting.name} has none")
            reading.minimums.clear()
        fit_quotas(document, reading, files.get("fixed"), **own)
        problem = build_problem(document)
    except InputError as error:
        if len(paths) != 1:
            raise
        raise type(error)(f"{paths[0]}: {error}") from None
    object.__setattr__(problem, "accounts", tuple(reading.accounts or ()))  # settings need not pass them on
    return problem


def _is_file_or_frame(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) or is_frame(source)


def _paths(source: Any) -> list[Any]:
    paths = list(source) if isinstance(source, list | tuple) else [source]
    if not paths or not all(map(_is_file_or_frame, paths)):
        raise InputError(f"load: expected a dict, a path, a DataFrame or a list of paths, got {quote(source)}")
    names = ["the DataFrame"] if len(paths) == 1 else [f"DataFrame {n}" for n in range(1, len(paths) + 1)]
    return [Frame(path, name) if is_frame(path) else path for path, name in zip(paths, names)]


def _part_files(options: Document, setting: Setting) -> dict[str, Any]:
    """The further tables that have yet to be read."""
    files: dict[str, Any] = {}
    for key in ("capacities", "groups", *["fixed"] * ("unlisted" in setting.keys)):
        if _is_file_or_frame(options.get(key)):
            files[key] = _table(options[key], key)
    return files


def _left_capacities(options: Document, reading: Reading) -> Any:
    """Reads them into the options if they are a table, and returns that."""
    source = options.get("left_capacities")
    if not _is_file_or_frame(source):
        return None
    table, own = _table(source, "left_capacities"), evolve(reading, minimums={}, option_details={})
    options["left_capacities"] = read_part(table, "capacities", own)
    if any(own.minimums.values()):
        raise InputError(f"{table}: minimums on the left are not offered, only on the right")
    return table


def _table(source: Any, key: str) -> Any:
    if not _is_file_or_frame(source):
        raise InputError(f"{key}: expected a path or a DataFrame, got {quote(source)}")
    return Frame(source, f"the {key} DataFrame") if is_frame(source) else source


def _trial_reading(
    source: Any, paths: list[Any], setting: Setting, reading: Reading, options: Document, all_houses: bool
) -> Any:
    """The options that agents rank, or `all_houses` that the problem names, as far as the files read so far tell."""
    trial = evolve(reading, accounts=None, agent_names=Spellings(), option_names=Spellings(), categories={})
    with warnings.catch_warnings(), suppress(InputError):
        warnings.simplefilter("ignore", InputWarning)
        document = _read(paths, setting, _knowing(trial, options, setting)) if paths else source
        return houses_of({**document, **options}) if all_houses else ranked_options(document.get(setting.sides[0]))
    return {}


def _knowing(reading: Reading, options: Document, setting: Setting) -> Reading:
    """Tables spell an option as the capacities do, and know that "0" is one if it has a capacity."""
    capacities = options.get("capacities")
    known = [name for name in capacities if isinstance(name, str)] if isinstance(capacities, Mapping) else []
    known = list(map(reading.option_names.fix, known))
    if setting.options_are_agents:
        root = reading.option_names.fix(str(options["root"])) if "root" in options else None
        reading = evolve(reading, agent_names=reading.option_names, options_are_agents=True, root=root)
    return evolve(reading, known_options=frozenset(known))


def _read(paths: list[Any], setting: Setting, reading: Reading) -> Document:
    if len(setting.sides) == 1 or len(paths) == 1:
        document = merge_profiles(paths, [read_part(path, "problem", reading) for path in paths])
        if len(setting.sides) > 1 and "agents" in document:
            raise InputError(f"the setting {setting.name} takes a table for each side: {', then '.join(setting.sides)}")
        return document
    if len(paths) % len(setting.sides):
        raise InputError(
            f"the setting {setting.name} takes {', then '.join(setting.sides)} for each profile; got {len(paths)} files"
        )
    # One side's agents are the other's options.
    names: dict[str, Any] = {"agent_names": reading.option_names, "option_names": reading.agent_names}
    document = {}
    for index, side in enumerate(setting.sides):
        own = paths[index :: len(setting.sides)]
        first = document[setting.sides[index - 1]] if index % 2 else None
        turned = reading if first is None else evolve(reading, **names, known_options=frozenset(), first_side=first)
        merged = merge_profiles(own, [read_part(path, "problem", turned) for path in own])
        if "agents" not in merged:
            return merge_profiles(paths, [read_part(path, "problem", reading) for path in paths])
        document[side] = merged["agents"]
    return document
