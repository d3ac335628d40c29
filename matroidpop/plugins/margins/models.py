"""The five ways to combine rankings. None of them lists profiles or builds a table."""

from typing import Any

import numpy as np

from ... import registry
from ...base.arrays import first_true
from ...base.errors import InputError, integer, quote
from ...core.margins import MAX, Margins
from ...hookspecs import Document, Model
from ...model.preferences import Preferences


def single(prefs: Preferences, document: Document) -> list[Margins]:
    if prefs.profiles > 1:
        models = registry.current().all(Model)
        names = ", ".join(model.name for model in models if model.takes_profiles)
        others = " and ".join(model.name for model in models if not model.takes_profiles)
        raise InputError(
            f"agent {_with_most_rankings(prefs)} has {prefs.profiles} rankings, so choose a model that combines them: "
            f"{names} ({others} take one ranking)"
        )
    return [prefs.margins()]


def aggregate(prefs: Preferences, document: Document) -> list[Margins]:
    _need_equal_counts(prefs, "aggregate")
    return [prefs.margins(tables={agent: table * prefs.profiles for agent, table in prefs.tables.items()})]


def multilayer(prefs: Preferences, document: Document) -> list[Margins]:
    _need_equal_counts(prefs, "multilayer")
    return [
        prefs.margins(ranks=prefs.ranks[:, layer : layer + 1], in_order=layer == 0) for layer in range(prefs.profiles)
    ]


def uncertain(prefs: Preferences, document: Document) -> list[Margins]:
    """Agents are independent, so against a given rival each votes by its keenest ranking."""
    return [prefs.margins(rule=MAX)]


def robust(prefs: Preferences, document: Document) -> list[Margins]:
    """The worst that k swaps can do to an agent's option is to sink it k tie classes."""
    if "swaps" not in document:
        raise InputError("model robust needs swaps: how many adjacent swaps each ranking may undergo")
    if prefs.profiles > 1:
        raise InputError(
            f"model robust takes one ranking per agent, but {_with_most_rankings(prefs)} has {prefs.profiles}"
        )
    agent = next(iter(prefs.tables), None)
    if agent is not None:
        raise InputError(f"model robust takes rankings only, but agent {quote(prefs.agents[agent])} gives none")
    return [prefs.margins(rule=MAX, swaps=integer(document["swaps"], "swaps", 0))]


def keenest_ranking(prefs: Preferences, margins: Margins, f: int, e: int) -> list[Any]:
    return prefs.ranking(prefs.owner[f], int(np.sign(prefs.ranks[e] - prefs.ranks[f]).argmax()))


def swapped_ranking(prefs: Preferences, margins: Margins, f: int, e: int) -> list[Any]:
    ranking = prefs.ranking(prefs.owner[f])
    low = int(prefs.ranks[f, 0])
    high = int(prefs.ranks[e, 0])
    if 0 < low - high <= margins.swaps and not prefs.left_out[f]:
        ranking.insert(low, ranking.pop(high))
    return ranking


def _with_most_rankings(prefs: Preferences) -> str:
    return quote(prefs.agents[int(prefs.counts.argmax())]) if len(prefs.agents) else "0"


def _need_equal_counts(prefs: Preferences, model: str) -> None:
    agent = first_true((prefs.counts != 1) & (prefs.counts != prefs.profiles))
    if agent is not None:
        raise InputError(
            f"model {model} needs the same number of profiles from every agent (or one for all), but "
            f"{quote(prefs.agents[agent])} has {prefs.counts[agent]} rankings and {_with_most_rankings(prefs)} "
            f"has {prefs.profiles}"
        )
