"""The keys that settings and models declare, as options of the command line."""

import json
import os
import re
from argparse import ArgumentError, ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import registry
from ..base.errors import InputError, quote, record
from ..base.shell import flag_of
from ..hookspecs import Key
from ..plugins.formats.json_files import read_value

PREFIX = "key "  # It keeps the keys apart from the program's own options.


def add_keys(parser: ArgumentParser) -> None:
    """Add an option for each key whose name the command does not use already."""
    group = parser.add_argument_group("keys of the settings and models")
    for name, key in registry.current().declared().items():
        with suppress(ArgumentError):
            action = "append" if key.repeats else "store"
            text = key.help.replace("%", "%%")
            group.add_argument(flag_of(name), dest=PREFIX + name, action=action, metavar=key.metavar, help=text)


def given_texts(arguments: Namespace) -> dict[str, Any]:
    """Per key that was given as an option, its text; or a list of them, if it repeats."""
    given = vars(arguments).items()
    return {name.removeprefix(PREFIX): text for name, text in given if name.startswith(PREFIX) and text is not None}


def given_values(arguments: Namespace) -> dict[str, Any]:
    """The keys that were given as options or by `--set`, as `load` takes them."""
    declared = registry.current().declared()
    values = {name: _value(declared[name], text) for name, text in given_texts(arguments).items()}
    for assignment in arguments.set:
        name, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"--set: expected KEY=VALUE, got {quote(assignment)}")
        record({name: text}, "--set", (), dict.fromkeys(registry.current().document_keys()))
        values[name] = _file_or_literal(text)
    return values


def _value(key: Key, text: Any) -> Any:
    if key.is_name or key.repeats or (key.read and os.path.isfile(text)):
        return text
    if re.fullmatch(r"[-+]?[0-9]{1,400}", text):
        return int(text)
    return literal(text) if key.read else _file_or_literal(text)


def _file_or_literal(text: str) -> Any:
    return read_value(Path(text)) if text.lower().endswith(".json") else literal(text)


def literal(text: str) -> Any:
    """The value of a text that is JSON, and otherwise the text."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
