"""Reading the files of preferences into one document: one file per profile, and in a market one per side."""

from collections.abc import Mapping
from typing import Any

from attrs import evolve

from .. import registry
from ..base.errors import InputError, quote
from ..hookspecs import Setting
from .files import read_part
from .names import likeness
from .profiles import merge_profiles
from .reading import Reading

Document = dict[str, Any]


def read_preference_files(
    paths: list[Any], setting: Setting, reading: Reading, values: Document, categories: dict[str, str]
) -> Document:
    """Read the files into one document, and their category column into `categories`.

    `values` are the keys that were given beside the files.
    """
    reading = _knowing(reading, values, setting)
    if len(setting.sides) == 1:
        return _profiles(paths, reading, categories)
    if len(paths) == 1:
        return _as_market(_profiles(paths, reading, categories), setting)
    return _sides(paths, setting, reading, categories)


def _knowing(reading: Reading, values: Document, setting: Setting) -> Reading:
    """Tell the readers the options that keys name. A table then spells them alike, and takes "0" for one if it is."""
    spellings = reading.option_names
    keys = [key for name, key in registry.current().declared().items() if name in values]
    tables = [values[key] for key in keys if key.lists_options and isinstance(values[key], Mapping)]
    known = frozenset(spellings.fix(name) for table in tables for name in table if isinstance(name, str))
    reading = evolve(reading, known_options=known, values=values)
    if not setting.options_are_agents:
        return reading
    root = next((spellings.fix(str(values[key])) for key in keys if key.is_root), None)
    return evolve(reading.with_names(spellings, spellings), options_are_agents=True, root=root)


def _profiles(paths: list[Any], reading: Reading, categories: dict[str, str]) -> Document:
    documents = [read_part(path, "problem", reading) for path in paths]
    if reading.category_column is not None:
        for path, document in zip(paths, documents):
            for agent, category in document.pop("categories", {}).items():
                if likeness(categories.setdefault(agent, category)) != likeness(category):
                    raise InputError(f"{path}: {quote(agent)} already has the category {quote(categories[agent])}")
    return merge_profiles(paths, documents)


def _as_market(document: Document, setting: Setting) -> Document:
    """A market's only file must hold the whole problem, or the one side that the setting cannot do without."""
    if "agents" not in document:
        return document
    if setting.optional_sides != setting.sides[1:]:
        raise InputError(f"the setting {setting.name} takes a table for each side: {', then '.join(setting.sides)}")
    first_side = document.pop("agents")
    return {setting.sides[0]: first_side} | document


def _sides(paths: list[Any], setting: Setting, reading: Reading, categories: dict[str, str]) -> Document:
    sides = setting.sides
    if len(paths) % len(sides):
        raise InputError(
            f"the setting {setting.name} takes {', then '.join(sides)} for each profile; got {len(paths)} files"
        )
    # One side's agents are the other's options.
    swapped = reading.with_names(reading.option_names, reading.agent_names)
    swapped = evolve(swapped, known_options=frozenset(), category_column=None)
    document: Document = {}
    for index, side in enumerate(sides):
        of_side = evolve(swapped, first_side=document[sides[index - 1]]) if index % 2 else reading
        merged = _profiles(paths[index :: len(sides)], of_side, categories)
        if "agents" not in merged:  # Each file holds a whole market.
            return _profiles(paths, reading, categories)
        document[side] = merged["agents"]
    return document
