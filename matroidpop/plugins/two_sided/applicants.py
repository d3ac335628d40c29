"""A right side that is stated through its applicants: it accepts them unranked, or has a maximum per category."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import evolve

from ...base.arrays import Array, offsets
from ...base.errors import InputError, integer, mapping, quote
from ...base.limits import AGENTS
from ...core.margins import LEFT_OUT_RANK
from ...hookspecs import Document, Key
from ...loading import Given
from ...loading.names import likeness
from ...model.preferences import Preferences
from ..house_allocation.quotas import fit_quotas
from ..stated import ranked_options
from .ties import closed_up


def without_rankings(document: Document) -> Any:
    """A right side of all whom the left lists or a key names, in which nobody ranks anybody."""
    bounds = [document.get(key) for key in ("capacities", "minimums", "matroids")]
    named = [name for given in bounds if isinstance(given, Mapping) for name in given]
    left = document["left"]
    if not isinstance(left, np.ndarray):
        return {name: [] for name in (*ranked_options(left), *named)}
    numbers = [
        *ranked_options(left),
        *named,
        *(len(given) - 1 for given in bounds if isinstance(given, list | np.ndarray)),
    ]
    count = max((integer(number, "a right agent of an array", -1, AGENTS) for number in numbers), default=-1) + 1
    return np.full((count, 1), -1)


def with_all_applicants(left: Preferences, right: Preferences, mirror: Array) -> Preferences:
    """The right side's rankings, each completed by a last tie of the others who list that agent."""
    unranked = np.flatnonzero((mirror < 0) & ~left.left_out)
    owner = np.append(right.owner, left.option[unranked])
    ranks = np.vstack(
        [right.ranks, np.full((len(unranked), right.ranks.shape[1]), LEFT_OUT_RANK - 1, right.ranks.dtype)]
    )
    order = np.lexsort((np.append(right.left_out, np.zeros(len(unranked), bool)), owner))
    start = offsets(np.bincount(owner, minlength=len(right.agents)))
    option = np.append(right.option, left.owner[unranked])
    return closed_up(evolve(right, start=start, option=option[order].astype(np.int32), ranks=ranks[order]))


def _fit_quotas(document: dict[str, Any], given: Given) -> None:
    """Turn the rows of the option `quotas` into a laminar matroid for each right agent that they name."""
    if "quotas" in given.files:
        for row in given.shorthands.get("quotas") or ():
            if row.minimum:
                raise InputError(f"{row.place}: a market takes a maximum per category, but no minimum")
    scratch = dict(document)
    fit_quotas(scratch, given)
    groups = scratch.get("groups")
    if groups:
        document["matroids"] = _with_laminar_matroids(document, groups, given.categories)


def _with_laminar_matroids(document: dict[str, Any], groups: Any, categories: Mapping[str, str]) -> dict[Any, Any]:
    """The document's matroids, and one for each right agent whose places the groups limit by category."""
    applicants = defaultdict(list)
    blocks = defaultdict(list)
    for agent, ranking in mapping(document["left"], "left").items():
        for option in ranked_options({agent: ranking}):
            applicants[option].append(agent)
    category = {agent: likeness(kind) for agent, kind in categories.items()}
    for group in groups.values():
        if group["agents"] and "capacity" in group:
            (option,) = group["houses"]
            kind = category[group["agents"][0]]
            members = [agent for agent in applicants[option] if category.get(agent) == kind]
            blocks[option].append({"elements": members, "capacity": group["capacity"]})
    matroids = dict(mapping(document.get("matroids", {}), "matroids"))
    for option, by_category in blocks.items():
        if option in matroids:
            raise InputError(f"{quote(option)} has both a matroid and quotas; put the quotas in the matroid")
        everyone = {"elements": applicants[option], "capacity": len(applicants[option])}
        matroids[option] = {"type": "laminar", "blocks": [*by_category, everyone]}
    return matroids


QUOTAS = Key("quotas", "a table of option, category and maximum", "FILE", read="quotas", fit=_fit_quotas)
