"""From a document to a market: each side's preferences over the pairs that both list."""

from typing import Any

import numpy as np
from attrs import evolve

from ...base.arrays import Array, offsets
from ...base.errors import InputError, counted, listing, quote, suggestion, warn
from ...compiled.kernels import Kernel
from ...core.margins import LEFT_OUT_RANK
from ...core.preferences import Preferences
from ...hookspecs import Document
from ...loading.documents import build_layers, details, read_preferences
from .market import Market

GOALS = ("popular", "dominant", "stable")


def two_sided(document: Document) -> Market:
    goal, model = document.get("goal", "popular"), document["model"]
    if goal not in GOALS:
        raise InputError(f"goal: expected one of {', '.join(GOALS)}, got {quote(goal)}")
    if goal == "stable" and model == "aggregate":
        raise InputError(
            "stability is not defined for summed votes; use model multilayer or uncertain, or another goal"
        )
    if isinstance(document["left"], np.ndarray) != isinstance(document["right"], np.ndarray):
        raise InputError("left and right: give both as arrays or both as mappings")
    left, right = _side(document, "left", "right"), _side(document, "right", "left")
    mirror = _mirror(left, right)
    mutual_left, mutual_right = (mirror >= 0) | left.left_out, right.left_out.copy()
    mutual_right[mirror[mirror >= 0]] = True
    if not (mutual_left.all() and mutual_right.all()):
        _warn_dropped(left, right, ~mutual_left, ~mutual_right)
        left, right = _keep(left, mutual_left), _keep(right, mutual_right)
        mirror = _mirror(left, right)
    if model in ("aggregate", "multilayer"):
        left, right = _same_profiles(left, right, model)
    layers = tuple(zip(build_layers(left, document), build_layers(right, document)))
    if any(votes.tables for layer in layers for votes in layer):
        raise InputError(f"the model {model} gives tables of votes, but a two-sided market needs rankings")
    return Market(document["setting"], model, left, details(document, goal=goal), right, mirror, layers)


def _side(document: Document, key: str, other_key: str) -> Preferences:
    other = document[other_key]
    if isinstance(other, np.ndarray):
        names: Any = range(other.shape[-2] if other.ndim > 1 else 0)
    elif hasattr(other, "keys"):
        names = list(other)
    else:
        raise InputError(f"{other_key}: expected a mapping (a JSON object), got {quote(other)}")
    prefs = read_preferences(document, left_out=True, options=names, key=key)

    def refuse(agents: Any, cause: str) -> None:
        for agent in agents[:1]:
            raise InputError(f"{key}[{quote(prefs.agents[agent])}]: {cause}")

    strangers = np.flatnonzero((prefs.option >= len(names)) & ~prefs.left_out)[:1]
    for name in prefs.option_labels(strangers):
        refuse(prefs.owner[strangers], f"there is no {quote(name)} on the {other_key}{suggestion(name, names)}")
    refuse(list(prefs.tables), "a two-sided market takes rankings only")
    refuse(np.flatnonzero(prefs.weight != 1), "a two-sided market takes no weights")
    for ranks in prefs.ranks.T:
        # Tie classes count up from 0, so the last is the list's length less 1 only if nothing ties.
        last = np.maximum.reduceat(np.where(prefs.left_out, -1, ranks), prefs.start[:-1]) if len(ranks) else 0
        refuse(
            np.flatnonzero(last != np.diff(prefs.start) - 2),
            "has a tie, but a two-sided market needs strict rankings (with ties the problem is NP-hard)",
        )
    return prefs


def _mirror(left: Preferences, right: Preferences) -> Array:
    mirror = np.full(len(left.option), -1, np.int32)
    first = offsets(np.bincount(left.option, minlength=len(right.agents) + 1))
    scratch = np.empty((len(mirror), 2), np.int32), np.full(len(left.agents) + 1, -1, np.int32)
    _match_lists(left.option, left.owner, right.option, right.start, first, *scratch, mirror, size=len(mirror))
    return mirror


@Kernel
def _match_lists(
    option: Array,
    owner: Array,
    their_option: Array,
    their_start: Array,
    first: Array,
    suitors: Array,
    theirs: Array,
    mirror: Array,
) -> None:
    """Bucket the left's elements by whom they name, then look each bucket up in that agent's list."""
    for e in range(len(option)):
        suitors[first[option[e]], 0], suitors[first[option[e]], 1] = e, owner[e]
        first[option[e]] += 1
    for agent in range(len(their_start) - 1):
        for e in range(their_start[agent], their_start[agent + 1]):
            theirs[their_option[e]] = e
        for at in range(first[agent - 1] if agent else 0, first[agent]):
            if theirs[suitors[at, 1]] >= their_start[agent]:
                mirror[suitors[at, 0]] = theirs[suitors[at, 1]]


def _warn_dropped(left: Preferences, right: Preferences, from_left: Array, from_right: Array) -> None:
    some = [f"{a} (left) lists {b}" for a, b in left.pairs(np.flatnonzero(from_left)[:3])]
    some += [f"{b} (right) lists {a}" for b, a in right.pairs(np.flatnonzero(from_right)[:3])]
    warn(
        f"dropped {counted(int(from_left.sum() + from_right.sum()), 'pair')} that only one side lists, such "
        f"as: {listing(some)}"
    )


def _keep(prefs: Preferences, kept: Array) -> Preferences:
    """Only the kept elements, with each ranking's positions closed up."""
    owner, ranks = prefs.owner[kept], prefs.ranks[kept]
    start = offsets(np.bincount(owner, minlength=len(prefs.agents)))
    for column in ranks.T:
        column[np.lexsort((column, owner))] = np.arange(len(owner)) - start[owner]
    ranks[start[1:] - 1] = LEFT_OUT_RANK
    return evolve(prefs, start=start, option=prefs.option[kept], ranks=ranks)


def _same_profiles(left: Preferences, right: Preferences, model: str) -> list[Preferences]:
    profiles = max(left.profiles, right.profiles)
    if min(left.profiles, right.profiles) not in (1, profiles):
        raise InputError(
            f"model {model} needs equal numbers of profiles, but left has {left.profiles} and right {right.profiles}"
        )
    return [evolve(side, ranks=np.repeat(side.ranks, profiles // side.profiles, axis=1)) for side in (left, right)]
