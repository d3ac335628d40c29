"""`load`: one document from files, and from the options that go with them."""

import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from attrs import evolve, fields

from .. import registry
from ..core.errors import InputError, counted, integer, listing, mapping, quote, record, suggestion, warn
from ..core.problem import Problem
from ..hookspecs import Model, Setting
from .documents import DEFAULTS, build_problem
from .files import read_part, split_sheet
from .names import Lookup
from .reading import Reading

READING_OPTIONS = [option.name for option in fields(Reading) if not option.metadata]
Document = dict[str, Any]


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Reading makes millions of lists and no cycle. Each collection would scan them all again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_garbage_collection()
def load(source: Any, **options: Any) -> Problem:
    """A problem from a document, a path, or a list of paths with one profile each.

    Options are those of the command line, as keywords: `setting`, `model`, `capacity`, `top`,
    `layout` and so on. `capacities` and `groups` may be paths or values.
    """
    options = {key: value for key, value in options.items() if value is not None}
    if isinstance(source, Mapping) and not options:
        return build_problem(source)
    plugins = registry.current()
    keys = [key for kind in (*plugins.all(Setting), *plugins.all(Model)) for key in kind.keys]  # type: ignore[attr-defined]
    record(options, "load", (), dict.fromkeys(["setting", "model", "capacity", *keys, *READING_OPTIONS]))
    reading = Reading(**{key: options.pop(key) for key in READING_OPTIONS if key in options})
    default = integer(options.pop("capacity"), "capacity", 0) if "capacity" in options else None

    paths = [] if isinstance(source, Mapping) else _paths(source)
    reading = evolve(reading, sources=tuple(split_sheet(path)[0] for path in paths))
    files = {key: options[key] for key in ("capacities", "groups") if isinstance(options.get(key), str | os.PathLike)}
    options |= {key: read_part(path, key, reading) for key, path in files.items()}
    setting = plugins.get(Setting, options.get("setting", DEFAULTS["setting"]))
    document = (_read(paths, setting, _knowing(reading, options, setting)) if paths else dict(source)) | options
    setting = plugins.get(Setting, document.get("setting", DEFAULTS["setting"]))
    if default == 1 and "capacities" not in setting.keys:
        default = None  # which is what such a setting has anyway
    if paths and "root" in options:
        document["root"] = str(options["root"])  # names in files are text
    try:
        for side in filter(document.__contains__, setting.sides if reading.top else ()):
            document[side] = _top(document[side], reading.top or 0)
        _reconcile(document, files, default)
        return build_problem(document)
    except InputError as error:
        if len(paths) != 1:
            raise
        raise type(error)(f"{paths[0]}: {error}") from None


def _paths(source: Any) -> list[Any]:
    paths = list(source) if isinstance(source, list | tuple) else [source]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"load: expected a dict, a path or a list of paths, got {quote(source)}")
    return paths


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
        document = _merge(paths, [read_part(path, "problem", reading) for path in paths])
        if len(setting.sides) > 1 and "agents" in document:
            raise InputError(f"the setting {setting.name} takes a table for each side: {', then '.join(setting.sides)}")
        return document
    if len(paths) % len(setting.sides):
        raise InputError(
            f"the setting {setting.name} takes {', then '.join(setting.sides)} for each profile; got {len(paths)} files"
        )
    # One side's agents are the other's options.
    readings = reading, evolve(reading, agent_names=reading.option_names, option_names=reading.agent_names)
    document = {}
    for index, side in enumerate(setting.sides):
        own = paths[index :: len(setting.sides)]
        merged = _merge(own, [read_part(path, "problem", readings[index % 2]) for path in own])
        if "agents" not in merged:
            return _merge(paths, [read_part(path, "problem", reading) for path in paths])
        document[side] = merged["agents"]
    return document


def _merge(paths: Sequence[Any], documents: list[Document]) -> Document:
    """Several files are several profiles of the same agents."""
    first = documents[0]
    if len(documents) == 1:
        return first
    sides = {side for setting in registry.current().all(Setting) for side in setting.sides} & first.keys()
    merged: Document = first | {side: {} for side in sides}
    for path, document in zip(paths, documents):
        for key in sorted((first.keys() | document.keys()) - sides):
            if document.get(key, DEFAULTS.get(key)) != first.get(key, DEFAULTS.get(key)):
                raise InputError(
                    f"{path}: its {key!r} differs from that of {paths[0]}; profiles may differ in rankings only"
                )
        for side in sorted(sides):
            agents = mapping(document.get(side), f"{path}: {side}")
            if odd := [name for name in (*first[side], *agents) if (name in agents) != (name in first[side])]:
                raise InputError(
                    f"{path} and {paths[0]} must have the same agents, but only one has {listing(map(quote, odd))}"
                )
            for agent, entry in agents.items():
                entry = entry if isinstance(entry, Mapping) else {"rankings": [entry]}
                known = merged[side].setdefault(agent, {**entry, "rankings": []})
                if not isinstance(entry.get("rankings"), list) or {**entry, "rankings": []} != {
                    **known,
                    "rankings": [],
                }:
                    raise InputError(f"{path}: agent {quote(agent)} needs rankings, and the same weight, in every file")
                known["rankings"] += entry["rankings"]
    return merged


def _top(agents: Any, classes: int) -> Any:
    def cut(entry: Any) -> Any:
        if not isinstance(entry, Mapping):
            return entry[:classes] if isinstance(entry, list | tuple | np.ndarray) else entry
        if "options" in entry:
            raise InputError("top: keeps the best tie classes of rankings, but an agent gives an order or a table")
        return (
            {**entry, "rankings": list(map(cut, entry["rankings"]))}
            if isinstance(entry.get("rankings"), list)
            else entry
        )

    if isinstance(agents, np.ndarray):
        return agents[..., :classes]
    return {agent: cut(entry) for agent, entry in agents.items()} if isinstance(agents, Mapping) else agents


def _mentioned(value: Any, depth: int = 0) -> Iterator[Any]:
    """The options in an entry that has not been validated yet."""
    if isinstance(value, Mapping):
        value = value.get("rankings", value.get("options", []))
    if isinstance(value, list | set | tuple | np.ndarray) and depth < 3:
        for item in value:
            if isinstance(item, list | set):
                yield from _mentioned(item, depth + 1)
            elif isinstance(item, str | int | tuple | np.integer):
                yield item


def _reconcile(document: Document, files: Mapping[str, Any], default: int | None) -> None:
    """Fit what was given apart (capacities, groups) to the preferences' own names."""
    agents, capacities = document.get("agents"), document.get("capacities")
    if default is not None and not isinstance(capacities, Mapping):
        document["capacities"], default = default, None
    if default is None and not files:
        return
    entries = (
        agents.values()
        if isinstance(agents, Mapping)
        else [np.unique(agents[agents >= 0])]
        if isinstance(agents, np.ndarray)
        else []
    )
    ranked = dict.fromkeys(option for entry in entries for option in _mentioned(entry))
    lookup = Lookup(ranked, "option")

    def fitted(name: Any) -> Any:
        return name if name in ranked or (label := lookup.get(str(name))) is None else label

    if "groups" in files:
        document["groups"] = groups = {
            name: {**g, "houses": list(map(fitted, g["houses"]))} for name, g in document["groups"].items()
        }
        listed = Lookup(capacities if isinstance(capacities, Mapping) else (), "option")
        if strays := [
            h for g in groups.values() for h in g["houses"] if h not in ranked and listed.get(str(h)) is None
        ]:
            if ranked and len(strays) == sum(len(g["houses"]) for g in groups.values()):
                raise InputError(
                    f"{files['groups']}: names none of the ranked options; {lookup.missing(str(strays[0]))}"
                )
            warn(f"{files['groups']}: nobody ranks {listing(map(quote, strays))}")
    if isinstance(capacities, Mapping):
        given = {name if fitted(name) in capacities else fitted(name): places for name, places in capacities.items()}
        missing = [option for option in ranked if option not in given]
        if missing and default is None and "capacities" in files:
            names = listing((quote(option) + suggestion(option, given) for option in missing[:20]), 20)
            raise InputError(
                f"{files['capacities']} has no capacity for {counted(len(missing), 'ranked option')}: {names}; "
                "add them, or set a default with --capacity N"
            )
        if missing and "capacities" in files and (idle := [name for name in given if name not in ranked]):
            hint = f"{listing(map(quote, missing))} get the default capacity"
            warn(f"{files['capacities']}: nobody ranks {listing(map(quote, idle))}, while {hint}; check the spelling")
        document["capacities"] = given | dict.fromkeys(missing if default is not None else (), default)
