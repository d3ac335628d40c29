"""The steps from a problem document to a problem, for settings to share."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from typing import Any

import numpy as np

from .. import registry
from ..base.errors import InputError, is_graph, label, labels, mapping, quote, record
from ..base.plain import plain_number
from ..base.run import Run, Stopped
from ..core.axioms import spot_check
from ..core.margins import Margins
from ..core.matroid import Matroid, as_matroid, is_matroid
from ..hookspecs import UTILITIES, Document, MatroidType, Model, Setting
from ..model.preferences import Preferences
from ..model.problem import FORMAT, Problem
from .from_array import from_array
from .from_columns import Rankings, from_columns
from .from_mapping import from_mapping
from .utilities import set_utilities

DEFAULTS = {"format": FORMAT, "setting": "house-allocation", "model": "single"}
SECONDS_FOR_AXIOMS = 0.5  # a longer spot check is left to the first solve, which has a clock


def build_problem(document: Document) -> Problem:
    document = DEFAULTS | dict(document)
    if document["format"] != FORMAT or type(document["format"]) is not int:
        raise InputError(f"format: this version reads format {FORMAT}, not {quote(document['format'])}")
    setting = registry.current().get(Setting, document["setting"])
    model = registry.current().get(Model, document["model"])
    keys = [*DEFAULTS, *setting.keys, *model.keys]
    takes_utilities = setting.solver is None and setting.methods is None and UTILITIES not in keys
    if takes_utilities:
        keys.append(UTILITIES)
    for key in document.keys() - {*keys, *setting.sides}:
        _refuse_if_foreign(key, setting, model)
    required_sides = [side for side in setting.sides if side not in setting.optional_sides]
    record(document, "the problem", required_sides, [*setting.optional_sides, *keys])
    with _blaming_absent(keys, document):
        problem = setting.build(document)
    if takes_utilities and UTILITIES in document:
        set_utilities(problem, document[UTILITIES])
    return problem


def _refuse_if_foreign(key: str, setting: Setting, model: Model) -> None:
    """Refuse a key that belongs to other settings or models, and name those."""
    plugins = registry.current()
    users = [f"model {other.name}" for other in plugins.all(Model) if key in other.keys]
    users += [f"setting {other.name}" for other in plugins.all(Setting) if key in other.keys]
    if key == UTILITIES:
        users.append("one-sided settings")
    if users:
        raise InputError(
            f"{key}: does not apply to setting {setting.name} with model {model.name}, only to {' and '.join(users)}"
        )


@contextmanager
def _blaming_absent(keys: Collection[str], document: Document) -> Iterator[None]:
    """A plugin requires one of its keys simply by reading it. Tell the user if the document lacks that key."""
    try:
        yield
    except KeyError as error:
        key = error.args[0] if error.args else None
        if not isinstance(key, str) or key not in keys or key in document:
            raise
        raise missing_key(key) from None


def missing_key(key: str) -> InputError:
    return InputError(
        f"the problem: the key {str(key)!r} is missing; on the command line, add --{key.replace('_', '-')}"
    )


def read_preferences(
    document: Document,
    *,
    left_out: bool,
    options: Sequence[Any] = (),
    key: str = "agents",
    is_name: Callable[[Any], bool] | None = None,
) -> Preferences:
    """The agents under `key`. `options` come first in the numbering; for an array only their count matters.

    A tuple that holds options draws a warning, as it may be meant as a tie, unless `is_name` says that it is an option.
    """
    if isinstance(document[key], np.ndarray):
        return from_array(document[key], key, len(options), left_out=left_out)
    if isinstance(document[key], Rankings):
        return from_columns(document[key], key, options, left_out=left_out)
    return from_mapping(document[key], key, options, is_name, left_out=left_out)


def build_layers(preferences: Preferences, document: Document) -> tuple[Margins, ...]:
    model = registry.current().get(Model, document["model"])
    if preferences.probabilities and not model.draws_rankings:
        names = " and ".join(m.name for m in registry.current().all(Model) if m.draws_rankings)
        who = quote(preferences.agents[next(iter(preferences.probabilities))])
        raise InputError(f"agent {who} gives probabilities, which apply to the model {names}, not to {model.name}")
    return tuple(model.build(preferences, document))


def details(document: Document, **checked: Any) -> dict[str, Any]:
    """What a problem keeps to write its document again: the setting's `checked` keys and the model's."""
    model = registry.current().get(Model, document["model"])
    return {str(key): plain_number(document[key]) for key in model.keys if key in document} | checked


def build_matroid(value: Any) -> Matroid:
    """A `Matroid` as it is, one of Sage's, or the one that `{"type": ..., ...}` describes."""
    if isinstance(value, Mapping) and not is_matroid(value):
        if "type" not in value:
            raise InputError("matroid: the key 'type' is missing")
        kind = registry.current().get(MatroidType, value["type"])
        record(value, "matroid", ["type", *kind.keys], ["aliases"])
        aliases = None if "aliases" in kind.keys else value.get("aliases")
        value = kind.build(**{key: value[key] for key in kind.keys})
        if aliases is not None:
            value = _with_aliases(as_matroid(value), aliases)
    elif not is_matroid(value):
        hint = "; Graphic(graph) makes one of a graph" if is_graph(value) else ""
        raise InputError(f"matroid: expected a mapping (a JSON object), a Matroid or Sage's, got {quote(value)}{hint}")
    value = as_matroid(value)
    if not value.trusted:
        with suppress(Stopped), Run(SECONDS_FOR_AXIOMS):
            spot_check(value)
    return value


def _with_aliases(matroid: Matroid, given: Any) -> Matroid:
    """Return a copy of the matroid that knows a second spelling for some of its elements."""
    place = "matroid.aliases"
    aliases = dict(matroid._aliases)
    for alias, element in mapping(given, place).items():
        if label(alias, place) in matroid.position:
            raise InputError(f"{place}: {quote(alias)} is an element itself")
        if label(element, place) not in matroid.position:
            raise InputError(f"{place}[{quote(alias)}]: {quote(element)} is not an element of the matroid")
        aliases[alias] = element
    labels(list(aliases.values()), f"{place}: an element has one alias at most, but")
    matroid = copy(matroid)
    matroid._aliases = aliases
    return matroid
