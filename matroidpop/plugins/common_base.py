"""Agents choose distinct, independent elements of any matroid."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from itertools import repeat
from logging import INFO
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ..base.arrays import first_true
from ..base.errors import InputError, counted, quote, suggestion
from ..base.plain import savable
from ..base.run import Run, Stopped
from ..core.elements import ElementMatroid
from ..core.instance import Instance
from ..core.matroid import Matroid, is_matroid
from ..hookspecs import Document, Key, Setting, hookimpl
from ..loading.documents import build_layers, build_matroid, details, read_preferences
from ..loading.from_array import without_idle_options
from ..loading.matroid_settings import on_elements
from ..loading.reading import notes
from ..model.preferences import Preferences
from ..model.problem import MatroidProblem

SECONDS_FOR_THE_RANK = 0.3
KEYS = (
    Key("matroid", "for common-base: its description, as JSON", "FILE", read="matroid"),
    Key("optional", "for common-base: true if agents may be left out", "true|false"),
)


@frozen(eq=False, repr=False)
class CommonBaseProblem(MatroidProblem):
    matroid: Matroid

    @property
    def matroid_on_options(self) -> Matroid:
        return self.matroid

    def to_dict(self) -> dict[str, Any]:
        """The problem document. Its matroid keeps the second spellings of the options."""
        document = super().to_dict()
        twins = self.preferences.twins
        if twins and isinstance(document["matroid"], dict):
            aliases = {alias: element for alias, element in self.matroid._aliases.items() if alias in twins}
            document["matroid"]["aliases"] = savable(aliases)
        return document


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting("common-base", common_base, KEYS, takes_any_mapping=True)


def common_base(document: Document) -> MatroidProblem:
    if "matroid" not in document:
        raise InputError("the problem: the key 'matroid' is missing")
    optional = document.get("optional", False)
    if not isinstance(optional, bool | np.bool_):
        raise InputError(f"optional: expected true or false, got {quote(optional)}")
    given = document["matroid"]
    matroid = build_matroid(given)
    # The matroid says what the names are, and any other tuple is an error below.
    prefs = without_idle_options(read_preferences(document, left_out=bool(optional), is_name=lambda option: True))
    if matroid._aliases:
        prefs = _with_twins(prefs, matroid._aliases)
    if notes.isEnabledFor(INFO):
        _note_spare_rank(matroid, len(prefs.agents))
    instance = Instance(_on_elements(matroid, prefs), build_layers(prefs, document), free_exit=bool(optional))
    kept = details(document, matroid=matroid if is_matroid(given) else _copied(given), optional=bool(optional))
    return CommonBaseProblem(document["setting"], document["model"], prefs, kept, instance, matroid)


def _note_spare_rank(matroid: Matroid, agents: int) -> None:
    """Note that the matroid's rank exceeds the number of agents, if that rank is quick to compute."""
    with suppress(Stopped), Run(SECONDS_FOR_THE_RANK):
        if len(matroid.greedy(matroid.ground, agents + 1)) > agents:
            notes.info(f"the matroid's rank passes the {counted(agents, 'agent')}, so a solution is no base of it")


def _copied(description: Document) -> Document:
    return {key: deepcopy(value) if isinstance(value, list) else value for key, value in description.items()}


def _with_twins(prefs: Preferences, aliases: Mapping[Any, Any]) -> Preferences:
    """Return the preferences with the second spelling of each option. No agent may list both."""
    twins = {}
    for alias, element in aliases.items():
        if alias in prefs.option_index or element in prefs.option_index:
            twins[alias] = element
            twins[element] = alias
    prefs = evolve(prefs, twins=twins)
    pairs = prefs.owner.astype(np.int64) * (len(prefs.options) + 1) + prefs.unified(prefs.option)
    order = np.argsort(pairs, kind="stable")
    repeated = order[1:][np.diff(pairs[order]) == 0]
    if len(repeated):
        ((agent, option),) = prefs.pairs(repeated[:1])
        raise InputError(f"agents[{quote(agent)}]: {quote(option)} is also listed as {quote(twins[option])}")
    return prefs


def _on_elements(matroid: Matroid, prefs: Preferences) -> ElementMatroid:
    names = map(matroid._element_named, prefs.options) if prefs.twins else prefs.options
    positions = np.fromiter(map(matroid.position.get, names, repeat(-1)), np.int64, len(prefs.options))
    element = first_true(np.append(positions, 0)[prefs.option] < 0)
    if element is not None:
        ((agent, option),) = prefs.pairs(np.array([element]))
        hint = suggestion(option, matroid.ground)
        if isinstance(option, tuple | frozenset) and option and all(member in matroid.position for member in option):
            hint = "; write a tie as a list"
        raise InputError(f"agents[{quote(agent)}]: {quote(option)} is not an element of the matroid{hint}")
    return on_elements(matroid, positions, prefs.option)
